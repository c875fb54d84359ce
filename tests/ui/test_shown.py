"""The plan on the screen while better ones arrive."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

from semiloc.choice import Choice
from semiloc.front import Front
from semiloc.problem import build_problem
from semiloc.solver.service.pool import shared_service
from semiloc.ui import result
from semiloc.ui.visit import Visit
from tests.analysis.lane_plans import east_only, plan_of, two_small
from tests.support import lane
from tests.ui.app_driver import figure, open_app, widget, words
from tests.ui.workshop.room import PAGES, go, press, visit

PROBLEM = build_problem(lane())
WASTEFUL = plan_of(PROBLEM, {"West": {"large": 1}, "East": {"small": 1}}, "West West East")


@pytest.fixture
def find(monkeypatch):
    """Sets the plans that the search has found so far."""
    done = shared_service().watch("test", PROBLEM)
    state = SimpleNamespace(snapshot=done)
    service = SimpleNamespace(watch=lambda *_, **__: state.snapshot, release=lambda *_: None)
    monkeypatch.setattr(result, "shared_service", lambda: service)

    def found(*plans):
        state.snapshot = replace(done, front=Front(plans, "preview"), running=True)

    return found


def offer(app):
    labels = [button.label for button in app.button if button.key == "take_offer"]
    return "".join(labels).replace("\\", "")


def test_a_beaten_plan_stays_on_every_page_until_the_better_one_is_taken(find):
    find(WASTEFUL)
    app = open_app(lane())
    visit(app).select(WASTEFUL)
    assert not offer(app.run())
    find(east_only(PROBLEM), two_small(PROBLEM))
    for page in ("explore", "tables", *PAGES):
        assert "**Plan for €250**" in words(go(app, page))
        assert offer(app) == "Show a better plan: €50 less, the same dissatisfaction"
    report = app.get("iframe")[0].proto.srcdoc
    assert "costs €250" in report and "A better plan has been found" in report
    assert "**Plan for €200**" in words(press(app, "take_offer"))
    assert not offer(app)


def test_a_shortcut_offers_its_new_plan_and_keeps_its_rule(find):
    find(two_small(PROBLEM))
    app = open_app(lane())
    widget(app, "shortcut").set_value("cheapest").run()
    find(east_only(PROBLEM), two_small(PROBLEM))
    assert figure(app.run(), "Cost") == "€200"
    assert offer(app) == "Show a cheaper plan: €50 less, walk 52 → 67 m"
    assert figure(press(app, "take_offer"), "Cost") == "€150"
    assert visit(app).choice == Choice("cheapest")


@pytest.mark.parametrize("found", [(), (WASTEFUL,)])
def test_a_link_shows_the_senders_plan_though_this_search_lacks_it(find, found):
    find(east_only(PROBLEM))
    guest = open_app(lane())
    guest.session_state["visit"] = Visit.from_token(visit(guest).token)
    visit(guest).open_study(lane())
    find(*found)
    assert (figure(guest.run(), "Cost"), figure(guest, "Sites in use")) == ("€150", "1 of 2")
    assert "proven" not in words(guest).lower().replace("not proven", "")
