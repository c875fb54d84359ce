from dataclasses import replace
from math import inf

import pytest

from semiloc.analysis.comparison import plans_better_than, score_today
from semiloc.core.errors import InputError
from semiloc.model.front import Front
from semiloc.model.problem import build_problem
from semiloc.solver.today import assign_today
from tests.analysis.lane_plans import east_only, two_small, with_metres
from tests.support import lane


def scored(problem):
    return score_today(problem, assign_today)


def test_today_follows_the_rule_on_where_people_go():
    # B's nearest is East, which then gets 500 L. Given West, it fills both bins exactly.
    today = {"West": {"small": 1}, "East": {"small": 1}}
    given = scored(build_problem(lane(), today=today))
    assert (given.plan.assignment["B"], given.faults, given.is_assigned) == ("West", (), True)
    nearest = scored(build_problem(lane(residents_go="nearest"), today=today))
    assert nearest.plan.assignment["B"] == "East"
    assert (nearest.faults, nearest.is_assigned) == (("Containers overflow at East.",), False)


def test_today_is_held_to_the_margin_the_share_and_the_limit():
    study = lane(max_fill=80, target_walk=50, target_share=90, max_sites=1, residents_go="nearest")
    today = scored(build_problem(study, today={"West": {"small": 1}, "East": {"large": 1}}))
    assert today.faults == (
        "Containers are over 80% full at East.",
        "Under 90% are within 50 m.",
        "2 sites are in use, and the limit is 1.",
    )


def test_today_is_scored_even_though_it_overflows_and_is_too_far():
    # All use West: 10 * 12 + 20 * 6.5 + 30 * 18 = 790. 600 L meet 300; C walks 190 m.
    today = scored(build_problem(lane(max_walk=150), today={"West": {"small": 1}}))
    assert (today.plan.cost, today.plan.dissatisfaction) == (100, 790)
    assert today.faults == (
        "Containers overflow at West.",
        "The walk is over 150 m for 30 people.",
    )


def test_a_walk_of_exactly_the_limit_is_fine():
    assert scored(build_problem(lane(max_walk=190), today={"West": {"large": 1}})).faults == ()


def test_nuisance_from_every_container_counts_when_asked():
    # A stands 10 m from West and 5 m from East, and uses East: 10 * (18 + 12) + 20 * 6.5 = 430.
    study = with_metres(lane(nuisance="all"), [[10, 5], [90, 60], [190, 40]])
    today = scored(build_problem(study, today={"West": {"small": 1}, "East": {"large": 1}}))
    assert today.plan.dissatisfaction == 430


def test_people_with_no_way_get_the_worst_walking_score():
    # 10 * 12 + 20 * 6.5 + 30 * 24 = 970, and only 300 L arrive.
    study = with_metres(lane(), [[10, 160], [90, 60], [inf, 40]])
    today = scored(build_problem(study, today={"West": {"small": 1}}))
    assert today.plan.dissatisfaction == 970
    assert today.faults == ("There is no way to any container for 30 people.",)


def test_broken_site_rules_are_named():
    problem = build_problem(lane(closed=["West"], open=["East"]), today={"West": {"large": 1}})
    assert scored(problem).faults == (
        "Containers stand at West, where the scenario bans them.",
        "Nothing stands at East, where the scenario wants some.",
    )
    west, east = lane().sites
    study = replace(lane(), sites=(replace(west, arrangements=("large",)), east))
    assert scored(build_problem(study, today={"West": {"small": 2}})).faults == (
        "More stands at West than the study has room for.",
        "A type that is not allowed stands at West.",
    )


@pytest.mark.parametrize("today", [{}, {"West": {}}, {"West": {"small": 0}}])
def test_no_containers_is_no_baseline(today):
    assert scored(build_problem(lane(), today=today)) is None


def test_an_unknown_site_is_named():
    with pytest.raises(InputError, match="North"):
        scored(build_problem(lane(), today={"North": {"small": 1}}))


def test_improvements_are_no_worse_on_either_objective():
    problem = build_problem(lane())
    front = Front((east_only(problem), two_small(problem)), "proven")
    west_only = scored(build_problem(lane(), today={"West": {"large": 1}})).plan  # 150 and 790
    assert plans_better_than(front, west_only) == front.plans[:1]
    assert plans_better_than(front, east_only(problem)) == ()
