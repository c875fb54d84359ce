"""The plan on the screen while better ones arrive."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

from semiloc.model.front import Choice, Front
from semiloc.model.problem import build_problem
from semiloc.solver.service.pool import shared_service
from semiloc.ui.state import storage
from semiloc.ui.widgets import solving
from semiloc.work.chunks import unpack_work
from semiloc.work.link_token import decode
from semiloc.work.visit import Visit
from tests.analysis.lane_plans import east_only, plan_of, two_small
from tests.support import lane
from tests.ui.app_driver import figure, open_app, widget, words
from tests.ui.workshop.room import PAGES, go, press, visit

PROBLEM = build_problem(lane())
WASTEFUL = plan_of(PROBLEM, {"West": {"large": 1}, "East": {"small": 1}}, "West West East")
BEATEN = "A better plan has been found."
OLD_LINK = (
    "1.eNoljM0KwjAQhN9lzqHE-gPN1VfwVoqs6aLBbSLdFAul726Cc5vvG2YDrzR9hOFAkgkG6jnSHBLchonW-5fkDddebGMN"
    "fNKs1dwOhR27rjnvhUpSHuF6XO0Jg0FcglL0_1dBnbxSqL3HYxmfnGFaWzLsP3XHKAA"
)


@pytest.fixture
def find(monkeypatch):
    """Sets the plans that the search has found so far."""
    done = shared_service().watch("test", PROBLEM)
    state = SimpleNamespace(snapshot=done)
    service = SimpleNamespace(watch=lambda *_, **__: state.snapshot, release=lambda *_: None)
    monkeypatch.setattr(solving, "shared_service", lambda: service)

    def found(*plans, status="preview"):
        state.snapshot = replace(done, front=Front(plans, status), running=status == "preview")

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
        assert BEATEN in words(app)
    report = app.get("iframe")[0].proto.srcdoc
    assert "<dd>€250</dd>" in report and "A better plan for this money is known" in report
    assert "**Plan for €200**" in words(press(app, "take_offer"))
    assert not offer(app) and BEATEN not in words(app)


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


def test_an_old_link_without_a_plan_ends_on_the_proven_plan():
    app = open_app(token=OLD_LINK)
    assert (figure(app, "Cost"), offer(app)) == ("€19,858", "")


def plan_in_address(app):
    plan = decode(visit(app).address).plan
    return plan and plan.cost


@pytest.mark.parametrize("page", ["explore", "tables", *PAGES])
def test_an_untouched_page_follows_the_search_until_it_ends(find, page):
    find(WASTEFUL)
    app = open_app(lane(), page)
    assert "**Plan for €250**" in words(app) and plan_in_address(app) is None
    assert decode(visit(app).token).plan.cost == 250  # the link to copy shows what is seen
    find(two_small(PROBLEM), status="proven")
    assert "**Plan for €200**" in words(app.run()) and not offer(app)
    assert plan_in_address(app) == 200


def test_the_browser_keeps_a_previews_plan_only_after_a_touch(find, monkeypatch):
    saves = []
    monkeypatch.setattr(storage, "has_browser", lambda: True)
    monkeypatch.setattr(storage, "mount", lambda role, key, data: saves.append(data))

    def stored_plan():
        entry, texts = saves[-1]["entry"], {k: v for s in saves for k, v in s["texts"].items()}
        digests = entry["digests"]
        work, _ = unpack_work({name: texts[digests[name]] for name in digests}, digests)
        assert bool(decode(entry["token"]).plan) == bool(work.plan)
        return work.plan and work.plan.cost

    find(WASTEFUL)
    app = open_app(lane())
    assert stored_plan() is None
    go(app, "bill")
    assert stored_plan() == plan_in_address(app) == 250


@pytest.mark.parametrize(
    "act",
    [
        lambda visit: visit.change({"max_walk": 499}),
        lambda visit: visit.open_study(lane()),
        lambda visit: visit.follow(Visit(lane()).token),
    ],
    ids=["assumptions", "study", "link"],
)
def test_a_held_plan_is_let_go_for_something_new(find, act):
    find(WASTEFUL)
    app = go(open_app(lane()), "data")
    act(visit(app))
    assert figure(go(app, "explore"), "Cost") == "€250"
    find(two_small(PROBLEM))
    assert (figure(app.run(), "Cost"), offer(app)) == ("€200", "")


def test_a_link_that_names_a_beaten_plan_shows_it_and_says_so(find):
    find(WASTEFUL)
    app = open_app(lane())
    token = visit(app).token
    visit(app).open_study(lane())
    visit(app).follow(token)
    find(two_small(PROBLEM))
    assert figure(app.run(), "Cost") == "€250" and BEATEN in words(app)
