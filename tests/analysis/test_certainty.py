from semiloc.analysis.certainty import site_shares, sort_sites
from semiloc.front import Front
from semiloc.problem import build_problem
from tests.analysis.lane_plans import east_only, two_small
from tests.support import lane


def test_east_is_in_both_plans_and_west_in_one():
    problem = build_problem(lane())
    front = Front((east_only(problem), two_small(problem)), "proven")
    assert site_shares(front).tolist() == [0.5, 1]
    assert sort_sites(front) == (["East"], ["West"], [])


def test_a_front_of_one_plan_leaves_no_doubt():
    front = Front((east_only(build_problem(lane())),), "proven")
    assert sort_sites(front) == (["East"], [], ["West"])


def test_nine_plans_in_ten_are_nearly_all_and_one_in_ten_is_hardly_any():
    problem = build_problem(lane())
    for count, expected in [(9, (["East", "West"], [], [])), (1, (["East"], [], ["West"]))]:
        plans = (two_small(problem),) * count + (east_only(problem),) * (10 - count)
        assert sort_sites(Front(plans, "preview")) == expected
