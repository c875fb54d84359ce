from dataclasses import replace
from math import inf

from semiloc.analysis.walks import Overflow, fill_shares, overflows, site_fills, walk_to_nearest
from semiloc.core.study import Arrangement
from semiloc.model.problem import build_problem
from tests.analysis.lane_plans import two_small, with_metres
from tests.support import lane


def test_b_leaves_west_for_the_nearer_east_which_then_overflows():
    problem = build_problem(lane())
    nearest = walk_to_nearest(problem, two_small(problem).units)
    assert nearest.assignment == {"A": "West", "B": "East", "C": "East"}
    assert overflows(problem, nearest) == (Overflow("East", "mixed", 200 + 300, 300),)
    assert site_fills(problem, nearest).tolist() == [100 / 300, 500 / 300]


def test_a_bin_full_to_the_brim_does_not_overflow():
    problem = build_problem(lane())
    assert overflows(problem, two_small(problem)) == ()


def test_on_a_tie_people_keep_their_site():
    problem = build_problem(with_metres(lane(), [[10, 160], [90, 60], [40, 40]]))
    plan = two_small(problem)
    assert walk_to_nearest(problem, plan.units, habit=plan).assignment["C"] == "East"


def test_a_sector_with_no_way_brings_no_waste():
    problem = build_problem(with_metres(lane(), [[10, 160], [90, 60], [inf, inf]]))
    nearest = walk_to_nearest(problem, two_small(problem).units)
    assert site_fills(problem, nearest).tolist() == [100 / 300, 200 / 300]


def test_a_site_is_as_full_as_its_fullest_container():
    small = Arrangement("small", 100, {"mixed": 600, "glass": 40, "oil": 0})
    rates = {"mixed": 10, "glass": 1, "oil": 0}
    problem = build_problem(replace(lane(), waste_rates=rates, arrangements=(small,)))
    assert fill_shares(problem, two_small(problem)).tolist() == [[300 / 600, 30 / 40, 0]] * 2
    assert site_fills(problem, two_small(problem)).tolist() == [30 / 40] * 2
