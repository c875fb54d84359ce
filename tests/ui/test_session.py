from types import SimpleNamespace

import pytest
from streamlit.runtime.scriptrunner import StopException

from semiloc.ui.state import session


def test_a_bound_widget_passes_on_edits_but_not_echoes_of_a_replaced_widget(monkeypatch):
    state, edits = {}, []
    monkeypatch.setattr(session, "st", SimpleNamespace(session_state=state))
    first = session.bind_widget("budget", 100, edits.append)
    state["budget"] = 150
    first["on_change"]()
    assert edits == [150]
    assert session.bind_widget("budget", 150, edits.append)["key"] == "budget"

    assert session.bind_widget("budget", 900, edits.append)["key"] == "budget-1"
    first["on_change"]()
    assert edits == [150]


@pytest.mark.parametrize(("state", "expected"), [({}, []), ({"rule": None}, [None])])
def test_a_widget_that_is_gone_is_not_one_that_was_cleared(monkeypatch, state, expected):
    monkeypatch.setattr(session, "st", SimpleNamespace(session_state=dict(state)))
    edits = []
    session.bind_widget("rule", "balanced", edits.append)["on_change"]()
    assert edits == expected


@pytest.mark.parametrize(("value_by_then", "expected"), [(100, [150, "rerun"]), (900, [])])
def test_an_edit_whose_callback_was_stopped_is_finished(monkeypatch, value_by_then, expected):
    def stopped(_):
        raise StopException

    state, edits = {}, []
    page = SimpleNamespace(session_state=state, rerun=lambda: edits.append("rerun"))
    monkeypatch.setattr(session, "st", page)
    widget = session.bind_widget("budget", 100, stopped)
    state["budget"] = 150
    with pytest.raises(StopException):
        widget["on_change"]()
    for _ in range(2):
        session.bind_widget("budget", value_by_then, edits.append)
    assert edits == expected
