"""What a real server answers at an address, which a test without a server cannot see."""

import shutil

import pytest

from semiloc.model.front import Choice
from semiloc.solver.service.stored import stored_front
from semiloc.text.formatting import money
from semiloc.work.visit import Visit
from tests.server.client import visit
from tests.server.explorer import ROOT, explorer
from tests.server.quick_server import quick_explorer


@pytest.mark.parametrize("name", sorted(path.stem for path in (ROOT / "pages").glob("*.py")))
def test_a_link_opens_any_page_of_a_cold_server(name):
    sender = Visit.from_token(None)
    cheapest = stored_front(sender.problem).plans[0]
    sender.choose(Choice("cheapest"))
    sender.hold(cheapest)
    with quick_explorer() as server, visit(server, name, f"view={sender.token}") as client:
        assert (client.page, len(client.drawn("heading")) > 0) == (name, True)
        client.go("tables")
        assert f"Plan for {money(cheapest.cost, 'EUR')}" in client.text()
        assert (client.page, client.query) == ("tables", f"view={sender.token}")
        assert client.faults == []


def test_a_page_that_is_newer_than_the_running_modules_asks_for_a_restart(tmp_path):
    for name in ("semiloc", "pages", "data", ".streamlit"):
        shutil.copytree(ROOT / name, tmp_path / name)
    shutil.copy(ROOT / "app.py", tmp_path)
    # The copy would compile the search anew, which this test does not need.
    with (
        explorer(root=tmp_path, NUMBA_DISABLE_JIT="1") as server,
        visit(server, "method") as client,
    ):
        with (tmp_path / "semiloc/ui/widgets/frame.py").open("a") as module:
            module.write("ADDED = 1\n")
        (tmp_path / "pages/tables.py").write_text("from semiloc.ui.widgets.frame import ADDED\n")
        client.go("tables")
        assert "needs a restart" in client.text()
        assert client.faults == []
