from dataclasses import replace

import numpy as np
import pytest

from semiloc import NoFeasiblePlan, load_study
from semiloc.analysis.kerbs import kerbs_of
from semiloc.model.front import Choice
from semiloc.model.plan import Plan
from semiloc.model.problem import build_problem
from semiloc.solver.editing import EditRefusal, PlanEditor
from semiloc.solver.service.stored import stored_front
from tests.analysis.lane_plans import east_only, plan_of, two_small
from tests.solver.brute_force import random_study
from tests.solver.rescore import rescored
from tests.solver.test_exactness import preview_of
from tests.streets import crossroads
from tests.support import lane, matrices_of

WEST, EAST = 0, 1


def assert_rescores(study, plan, table=None):
    figures = rescored(study, plan.facilities, plan.assignment, table)
    assert figures == pytest.approx((plan.cost, plan.dissatisfaction), abs=1e-4)
    assert not plan.proven


def editor(study, make):
    return PlanEditor(problem := build_problem(study), make(problem))


def test_a_move_an_addition_and_a_removal_on_paper():
    moved = editor(lane(), east_only).move(EAST, WEST)
    assert (moved.facilities, moved.cost, moved.dissatisfaction) == (
        {"West": {"large": 1}},
        150,
        790,
    )
    added = editor(lane(), east_only).add(WEST)  # only A gains there
    assert (added.facilities["West"], added.cost, added.dissatisfaction) == ({"small": 1}, 250, 250)
    removed = editor(lane(), two_small).remove(WEST)  # East must grow
    assert (removed.facilities, removed.dissatisfaction) == ({"East": {"large": 1}}, 310)


def test_a_refusal_says_why():
    assert editor(lane(max_walk=160), east_only).move(EAST, WEST) == EditRefusal(out_of_reach=30)
    small_only = replace(lane(), arrangements=lane().arrangements[:1])
    assert editor(small_only, two_small).remove(WEST) == EditRefusal(without_room=30)
    assert editor(lane(closed=["West"]), east_only).add(WEST) == EditRefusal(is_unusable=True)


def test_a_neighbour_makes_way_before_anything_is_bought():
    mixes = {name: {"bin": 1} for name in ("K0", "K7", "K14", "K20")}
    problem = build_problem(crossroads(max_walk=210))
    plan = plan_of(problem, mixes, "K0 K7 K7 K7 K14 K14 K20")
    removed = PlanEditor(problem, plan).remove(0)  # S0 reaches only K7, which is full
    assert (removed.cost, removed.assignment["S0"], removed.assignment["S3"]) == (300, "K7", "K14")


@pytest.mark.parametrize("first", [0, 1000, 2000])
def test_every_change_equals_an_independent_score(first):
    checked = 0
    for seed in range(first, first + 40):
        study = random_study(seed)
        try:
            plans = preview_of(seed).plans[:3]
        except NoFeasiblePlan:
            continue
        for plan in plans:
            edits = PlanEditor(build_problem(study), plan)
            for source in (None, *np.flatnonzero(plan.is_open).tolist()):
                for target in (None, *range(len(study.sites))):
                    if isinstance(changed := edits.change(source, target), Plan):
                        assert_rescores(study, changed)
                        checked += 1
    assert checked > 60


def test_a_move_in_a_real_district_leaves_the_rest_and_equals_an_independent_score():
    study = load_study("kotka-kerbs")
    problem, kerbs, table = build_problem(study), kerbs_of(study), matrices_of(study)
    plan = Choice().pick(stored_front(problem))
    edits, checked = PlanEditor(problem, plan), 0
    for site in np.flatnonzero(plan.is_open)[:12].tolist():
        for to in np.flatnonzero((kerbs.gaps(kerbs.xy[site]) < 45) & ~plan.is_open).tolist():
            if isinstance(moved := edits.move(site, to), Plan):
                assert_rescores(study, moved, table)
                assert np.flatnonzero(moved.is_open != plan.is_open).tolist() == sorted([site, to])
                checked += 1
    assert checked > 15


@pytest.mark.parametrize("name", ["alta", "kotka-kerbs"])
def test_a_ban_moves_one_container_where_a_new_solve_would_move_many(name):
    study = load_study(name)
    plan, table, changed = Choice().pick(stored_front(build_problem(study))), matrices_of(study), []
    for site in list(plan.facilities)[:9]:
        banned = replace(study, scenario=study.scenario.updated({"closed": [site]}))
        if mended := PlanEditor(build_problem(banned), plan).repair():
            assert_rescores(banned, mended, table)
            assert plan.facilities.keys() - mended.facilities.keys() == {site}
            changed.append(len(mended.facilities.keys() - plan.facilities.keys()))
    assert len(changed) >= 7
    assert np.median(changed) == 1 and max(changed) <= 2


def test_a_forced_site_is_added_and_a_hopeless_ban_has_no_repair():
    plan = east_only(build_problem(lane()))
    forced = PlanEditor(build_problem(lane(open=["West"])), plan).repair()
    assert forced.facilities == {"West": {"small": 1}, "East": {"large": 1}}
    assert PlanEditor(build_problem(lane(closed=["East"], max_walk=160)), plan).repair() is None


def test_where_people_use_the_nearest_a_new_site_takes_them_and_a_neighbour_grows():
    study = lane(residents_go="nearest")
    added = editor(study, east_only).add(WEST)
    assert added.assignment == {"A": "West", "B": "East", "C": "East"}
    mended = editor(study, two_small).repair()  # B goes to East, whatever the plan said
    assert mended.facilities == {"West": {"small": 1}, "East": {"large": 1}}
    small_only = replace(study, arrangements=study.arrangements[:1])
    assert editor(small_only, two_small).repair() is None


def test_no_site_is_added_beyond_the_limit():
    edits = editor(lane(max_sites=1), east_only)
    assert edits.add(WEST) == EditRefusal(is_over_limit=True)
    assert edits.move(EAST, WEST).facilities == {"West": {"large": 1}}
