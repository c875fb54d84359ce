"""Tests changes by hand, as a resident at the crossroads of tests/streets.py makes them."""

import time
from dataclasses import replace

import pytest

from semiloc.solver.service.job import Job
from semiloc.solver.service.pool import shared_service
from semiloc.ui.map.marks import kept_colours
from semiloc.ui.widgets.hand_edits import edit_plan, focus_of
from semiloc.work.chunks import pack_work, unpack_work
from semiloc.work.state import Pin
from semiloc.work.visit import Visit
from semiloc.work.workshop_file import read_workshop, workshop_zip
from tests.analysis.lane_plans import plan_of
from tests.streets import at, crossroads
from tests.ui.app_driver import deck, figure, finished, names, open_app, words
from tests.ui.workshop.room import control, enter, go, press, visit

BINS = {name: {"bin": 1} for name in ("K4", "K11", "K19")}


@pytest.fixture
def app():
    """Open the page with Rue Émile 12 found, on a plan whose first bin stands at 120 m."""
    app = open_app(replace(crossroads(), today={"K0": {"bin": 1}}))
    visit(app).select(plan_of(visit(app).problem, BINS, "K4 K4 K4 K11 K11 K19 K19"))
    return enter(app.run(), "find", "12 rue emile")


def moved(app, where):
    press(app, "hand_move")
    return enter(app, "hand_to", next(o for o in control(app, "hand_to").options if where in o))


def test_an_address_shows_its_walks_and_routes_today_and_in_the_plan(app):
    assert "**20 m** to Rue Émile, 25 m east of no. 12" in words(app)
    assert ":gray[Today]  \n**100 m** to Rue Émile, 300 m west of Hauptstraße" in words(app)
    assert sum(layer["id"] in ("way-4", "way-7") for layer in deck(app)["layers"]) == 2
    assert deck(app)["initialViewState"]["longitude"] == pytest.approx(at(60, 0)[0])
    assert {row["text"] for row in names(app)["streets"]} == {"Rue Émile", "Hauptstraße"}


def test_what_is_not_found_is_said_as_text(app):
    assert "no address or street like “*Oxford*”" in words(enter(app, "find", "*Oxford*"))
    assert r"\*Oxford\*" in " ".join(each.value for each in app.markdown)
    assert "lacks that number" in words(enter(app, "find", "emile 99"))


def test_a_move_is_priced_keeps_its_colour_and_is_undone(app):
    colour = kept_colours(visit(app))["K4"]
    moved(app, "30 m east: same cost, average walk 73 → 83 m for 60 people")
    assert list(visit(app).work.plan.facilities) == ["K5", "K11", "K19"]
    assert "**Moved 30 m: same cost**" in words(app)
    assert "Your walk 20 → 50 m" in words(app)
    assert "**Our own plan.** Against the best plan" in words(app)
    assert kept_colours(visit(app))["K5"] == colour
    press(app, "hand_undo")
    assert (visit(app).work.plan.facilities, visit(app).choice.rule) == (BINS, "cost")
    assert "**Rue Émile, 25 m east of no. 12**" in words(app)


def test_an_own_plan_is_pinned_reported_and_outlives_assumptions_that_allow_it(app):
    own = visit(moved(app, "30 m east")).work.plan
    press(go(app, "compare"), "pin_plan")
    assert visit(app).notebook.pins == {"Our plan for €300": Pin(visit(app).scenario, own, True)}
    assert "The plan was changed by hand" in go(app, "share").get("iframe")[0].proto.srcdoc
    enter(go(app, "explore"), "max_walk", 200.0)
    assert visit(app).work.plan.facilities == own.facilities
    enter(app, "max_walk", 140.0)
    assert (visit(app).choice.rule, "Undo" in app.toast[0].value) == ("cost", True)
    assert visit(press(app, "undo")).work.plan.facilities == own.facilities
    enter(app, "shortcut", "cheapest")
    assert visit(press(app, "undo")).choice.rule == "own"


def test_containers_are_added_and_removed_and_a_refusal_changes_nothing(app):
    press(app, "hand_move")
    press(app, "hand_remove")
    assert "Not possible. 40 people would have no container within 170 m." in words(app)
    assert (visit(app).work.plan.facilities, visit(app).history.past) == (BINS, [])
    press(enter(press(app, "wish_done"), "find", "emile 12"), "hand_add_nearby")
    enter(
        app,
        "hand_to",
        next(o for o in control(app, "hand_to").options if o.startswith("61 m west")),
    )
    assert (figure(app, "Cost"), "1 site added: €100 more" in words(app)) == ("€400", True)
    assert figure(press(app, "hand_remove"), "Cost") == "€300"


def test_not_here_bans_a_stretch_with_the_smallest_repair(app):
    press(press(app, "hand_move"), "hand_closed")
    assert visit(app).scenario.closed == ("K3", "K4", "K5")
    assert list(visit(app).work.plan.facilities) == ["K1", "K11", "K19"]  # as good as K2
    assert "Smallest repair found" in words(app)
    assert "Banned: 3 sites" in words(finished(app))  # no plan beats the repair


def test_a_new_solve_is_offered_beside_the_repair_and_a_pin_is_no_repair():
    app = open_app()
    focus_of(visit(app)).trail = ["C06"]
    press(app.run(), "hand_closed")
    while shared_service().watch(visit(app).id, visit(app).problem).running:
        time.sleep(0.02)
    offer = app.run().button(key="take_offer").label.replace("\\", "")
    assert offer == "Solve afresh: same cost, walk 90 → 83 m, 4 sites changed"
    assert "Smallest repair found" in words(app)
    pin = Pin(visit(app).scenario, visit(app).work.plan, is_own=True)
    assert visit(press(app, "take_offer")).choice.rule == "cost"
    press(press(app, "wish_done"), "reset")
    visit(app).open_pin(pin)
    assert "Our own plan" in words(app.run())


def test_the_most_satisfying_plan_says_why_it_bothers_more_people():
    shown = words(enter(open_app(), "shortcut", "satisfying"))
    assert "Short walks take more containers, each near somebody's door" in shown


def test_a_ban_that_leaves_no_plan_offers_the_nearest_place_that_works():
    study = crossroads()
    app = open_app(replace(study, sites=tuple(s for s in study.sites if s.id in BINS)))
    focus_of(visit(app)).trail = ["K4"]
    finished(press(app.run(), "hand_closed"))
    assert "**The nearest place found that works** is 3" in words(app)
    assert "max_walk" not in words(app)
    finished(press(app, "fix_place"))
    assert (visit(app).scenario.closed, "New 1" in visit(app).work.plan.facilities) == (
        ("K4",),
        True,
    )


@pytest.fixture
def dropped():
    """Return a visit to an example, with one container moved to where there was no candidate."""
    app = open_app()
    site = next(s for s in visit(app).study.sites if s.id in visit(app).work.plan.facilities)
    edit_plan(visit(app), site.id, (site.lon + 1e-4, site.lat))
    return visit(app.run())


def test_a_plan_with_a_dropped_site_is_judged_against_all_that_was_found(monkeypatch):
    app = finished(open_app())
    best = shared_service().watch(visit(app).id, visit(app).problem).front.plans
    site = next(s for s in visit(app).study.sites if s.id in visit(app).work.plan.facilities)
    shared_service().release(visit(app).id)  # as when the room has talked for a while
    monkeypatch.setattr(Job, "take", lambda *_: None)
    edit_plan(visit(app), site.id, (site.lon + 2e-4, site.lat))
    app.run()
    front = shared_service().watch(visit(app).id, visit(app).problem).front
    assert len(front.plans) > 40
    assert all(front.best_within(p.cost).dissatisfaction <= p.dissatisfaction + 1 for p in best)


def test_a_dropped_site_becomes_a_candidate_and_undo_takes_it_back(dropped):
    assert (dropped.study.sites[-1].id, dropped.example) == ("New 1", "alta")
    assert "New 1" in dropped.work.plan.facilities
    dropped.undo()
    assert len(dropped.study.sites) == 19


@pytest.mark.parametrize("is_example", [True, False])
def test_a_dropped_site_travels_in_the_link_the_file_and_the_browser(dropped, is_example):
    work = dropped.history.now = replace(dropped.work, example="alta" if is_example else None)
    work.notebook.pins["Ours"] = Pin(work.scenario, work.plan, is_own=True)
    parcels = pack_work(work)
    texts, digests = (
        {n: getattr(p, key) for n, p in parcels.items()} for key in ("text", "digest")
    )
    saved = [read_workshop({"w.zip": workshop_zip(work)}).work, unpack_work(texts, digests)[0]]
    linked = Visit.from_token(dropped.token, None if is_example else Visit(work.base).work)
    for back in (*saved, linked.work):
        assert (back.study, back.base, back.example) == (work.study, work.base, work.example)
        assert (back.choice, back.plan) == (work.choice, work.plan)
    assert [back.notebook.pins for back in saved] == [work.notebook.pins] * 2
    assert linked.notice is None
