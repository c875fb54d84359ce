from dataclasses import replace

import numpy as np
import pytest

from semiloc import Plan, load_study, solve
from semiloc.analysis.alternatives import best_alternatives
from semiloc.core.study import Distances, Site
from semiloc.model.problem import build_problem
from semiloc.solver.editing import PlanEditor
from tests.analysis.lane_plans import east_only, plan_of, two_small
from tests.support import STUDIES, lane

WEST, EAST, THIRD = range(3)


def alternatives(study, make):
    problem = build_problem(study)
    return best_alternatives(problem, plan := make(problem), PlanEditor(problem, plan).move)


def test_the_price_of_the_other_site_on_paper():
    # All at West: 10*12 + 20*6.5 + 30*18 = 790 against 310, and (100 + 1800 + 5700) / 60 metres.
    other = alternatives(lane(site_costs={"West": 25}), east_only)[EAST]
    assert (other.site, other.cost_change, other.dissatisfaction_change) == (WEST, 25, 480)
    assert (other.mean_walk, other.is_better) == (pytest.approx(126.67, abs=0.01), False)


def test_moving_a_kept_container_means_buying_one():
    study = replace(lane(reuse_today=True), today={"East": {"large": 1}})
    assert alternatives(study, east_only)[EAST].cost_change == 150


@pytest.mark.parametrize("scenario", [{"max_walk": 160}, {"closed": ["West"]}])
def test_an_alternative_keeps_the_rules(scenario):
    assert alternatives(lane(**scenario), east_only) == {EAST: None}


def test_an_open_site_is_no_alternative():
    assert alternatives(lane(), two_small) == {WEST: None, EAST: None}


def test_who_cannot_reach_it_goes_to_a_neighbour_with_room():
    metres = [[10, 160, 30], [90, 60, 999], [190, 40, 999]]
    study = replace(
        lane(open=["West"]),
        sites=(*lane().sites, Site("Third", 1)),
        distance_table=Distances.from_matrices(metres, metres),
    )
    mixes = {"West": {"small": 1}, "East": {"large": 1}}
    other = alternatives(study, lambda problem: plan_of(problem, mixes, "West West East"))[WEST]
    assert (other.site, other.people_elsewhere, other.is_better) == (THIRD, 20, True)
    assert alternatives(study, two_small)[WEST] is None  # East is full


def test_no_move_improves_a_proven_plan():
    study = load_study(STUDIES / "small-stock")
    problem = build_problem(study)
    found = [best_alternatives(problem, p, PlanEditor(problem, p).move) for p in solve(study).plans]
    others = [other for by_site in found for other in by_site.values() if other]
    assert len(others) > 10
    assert not any(other.is_better for other in others)


def test_no_move_that_leaves_the_other_containers_beats_the_alternative():
    study = load_study("kotka-kerbs")
    problem, plan = build_problem(study), solve(study, preview=True).plans[0]  # the fullest sites
    move, pairs = PlanEditor(problem, plan).move, problem.pairs
    for site, other in best_alternatives(problem, plan, move).items():
        near = np.unique(pairs.site[plan.site_of[pairs.sector] == site]).tolist()
        changes = [
            moved.dissatisfaction - plan.dissatisfaction
            for to in near
            if isinstance(moved := move(site, to), Plan)
            and (moved.units != plan.units).any(axis=1).sum() == 2
        ]
        assert (other and other.dissatisfaction_change) == pytest.approx(min(changes, default=None))
