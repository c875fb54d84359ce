from types import SimpleNamespace

from semiloc.ui import session


def test_mirror_passes_on_edits_but_not_echoes_of_a_replaced_widget(monkeypatch):
    state, edits = {}, []
    monkeypatch.setattr(session, "st", SimpleNamespace(session_state=state))
    first = session.mirror("budget", 100, edits.append)
    state["budget"] = 150
    first["on_change"]()
    assert edits == [150]
    assert session.mirror("budget", 150, edits.append)["key"] == "budget"

    assert session.mirror("budget", 900, edits.append)["key"] == "budget-1"
    first["on_change"]()
    assert edits == [150]
