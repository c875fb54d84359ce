import pytest
from streamlit.runtime.scriptrunner import StopException
from streamlit.runtime.state import SessionStateProxy

from semiloc.ui.data.review import TableDraft, _apply
from semiloc.work.visit import Visit
from tests.support import lane


def test_an_edit_is_made_before_a_second_action_can_stop_it(monkeypatch):
    def stopped(*_):
        raise StopException

    monkeypatch.setattr(SessionStateProxy, "__getitem__", stopped)
    visit = Visit(lane())
    changes = {"edited_rows": {0: {"inhabitants": 77}}, "added_rows": [], "deleted_rows": []}
    with pytest.raises(StopException):
        _apply(visit, TableDraft("table", "Sectors", visit.study, visit.study), changes)
    assert visit.study.sectors[0].inhabitants == 77
