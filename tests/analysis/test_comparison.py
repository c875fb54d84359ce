from dataclasses import replace

import pytest

from semiloc.analysis.comparison import compare_plans, score_alike
from semiloc.core.errors import InputError
from semiloc.model.problem import build_problem
from tests.analysis.lane_plans import east_only, plan_of, two_small
from tests.support import lane


def test_opening_west_helps_the_ten_people_of_a():
    problem = build_problem(lane())
    change = compare_plans(problem, east_only(problem), two_small(problem))
    assert (change.opened, change.closed, change.refitted) == (("West",), (), ("East",))
    assert change.score_change.tolist() == [12 - 18, 0, 0]
    assert (change.better_off, change.worse_off, change.unaffected) == (10, 0, 50)
    assert change.score_change @ (10, 20, 30) == 250 - 310


def test_moving_the_only_bin_has_winners_and_losers():
    # A falls from 18 to 12; C rises from 0 to 18.
    problem = build_problem(lane())
    west_only = plan_of(problem, {"West": {"large": 1}}, "West West West")
    change = compare_plans(problem, east_only(problem), west_only)
    assert (change.opened, change.closed, change.refitted) == (("West",), ("East",), ())
    assert (change.better_off, change.worse_off, change.unaffected) == (10, 30, 20)


def test_a_redrawn_curve_makes_nobody_better_off():
    usual = build_problem(lane())
    tolerant = build_problem(lane(repulse=[[0, 0]]))
    change = compare_plans(tolerant, two_small(usual), two_small(tolerant))
    assert (change.better_off, change.worse_off) == (0, 0)
    assert not change.score_change.any()
    assert not score_alike(usual, tolerant)
    assert score_alike(usual, build_problem(lane(max_walk=100, closed=["West"])))


def test_a_new_container_next_door_is_a_loss_only_if_all_nuisance_counts():
    def worse_off(nuisance):
        problem = build_problem(lane(nuisance=nuisance))
        both = plan_of(problem, {"West": {"small": 1}, "East": {"large": 1}}, "East West East")
        return compare_plans(problem, east_only(problem), both).worse_off

    assert (worse_off("assigned"), worse_off("all")) == (0, 10)


def test_plans_of_different_studies_are_refused():
    problem = build_problem(lane())
    other = build_problem(replace(lane(), sites=lane().sites[::-1]))
    with pytest.raises(InputError, match="one study"):
        compare_plans(problem, east_only(problem), east_only(other))


def test_curves_that_differ_only_beyond_reach_matter_to_a_plan_that_goes_there():
    flat = build_problem(lane(max_walk=100, attraction=[[0, 9]]))
    falling = build_problem(lane(max_walk=100, attraction=[[100, 9], [200, 0]]))
    assert score_alike(flat, falling, two_small(flat))
    assert not score_alike(flat, falling, east_only(flat))
