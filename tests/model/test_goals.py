"""The two presets on the lane, whose distances are in tests/analysis/lane_plans.py."""

import itertools
from dataclasses import replace

import pytest

from semiloc import solve
from semiloc.analysis.target_rule import plans_meeting_rule, target_reach
from semiloc.analysis.walks import mean_walk, share_within
from semiloc.display.goal_metric import GoalMetric
from semiloc.model.problem import build_problem
from tests.analysis.lane_plans import with_metres, with_people
from tests.solver.brute_force import random_study, true_front
from tests.solver.test_exactness import SEEDS, truth
from tests.support import lane


def solved(study):
    """Cost, the reading on the front's axis, and the average walk."""
    problem, front = build_problem(study), solve(study)
    assert front.status == "proven"
    read = GoalMetric.of(problem).read
    rows = [(p.cost, read(p.dissatisfaction), mean_walk(problem, p)) for p in front.plans]
    return [tuple(round(figure, 2) for figure in row) for row in rows]


def test_the_shortest_average_walk_on_paper():
    # East alone: (10*160 + 20*60 + 30*40) / 60. Two small bins send B West: (100 + 1800 + 1200)
    # / 60. A large one at East takes B back: (100 + 1200 + 1200) / 60. Nuisance does not count.
    assert solved(lane(goal="walk")) == [
        (150, 66.67, 66.67),
        (200, 51.67, 51.67),
        (250, 41.67, 41.67),
    ]


def test_most_people_within_a_target_on_paper():
    # Within 60 m: East alone has B and C. Two small bins have only A and C, so although their
    # walks are shorter they are no step forward. With a large one at East, all are within.
    assert solved(lane(goal="target", target_walk=60)) == [(150, 83.33, 66.67), (250, 100, 41.67)]


def test_a_tie_goes_to_the_shorter_walk():
    # Within 100 m, the last two both have everybody.
    assert solved(lane(goal="target")) == [
        (150, 83.33, 66.67),
        (200, 100, 51.67),
        (250, 100, 41.67),
    ]


def test_one_more_person_within_outweighs_any_walks():
    # One large bin. At West, all walk 100 m; at East, 59 people walk 0 m and one walks 101 m.
    study = with_metres(with_people(lane(goal="target"), 1, 29, 30), [[100, 101], *[[100, 0]] * 2])
    assert solved(study)[0] == (150, 100, 100)


def test_the_longest_walk_stays_the_limit_for_exceptions():
    assert solved(lane(goal="target", target_walk=60, max_walk=150))[0] == (200, 66.67, 51.67)


def test_a_target_beyond_the_longest_walk_leaves_only_the_ties():
    assert [row[1] for row in solved(lane(goal="target", target_walk=900))] == [100] * 3


@pytest.mark.parametrize(("share", "cost"), [(0, 150), (83, 150), (84, 250), (100, 250)])
def test_the_cheapest_plan_that_meets_a_share(share, cost):
    study = lane(goal="target", target_walk=60, target_share=share)
    assert plans_meeting_rule(build_problem(study), solve(study).plans)[0].cost == cost


def test_a_share_that_no_plan_meets():
    problem = build_problem(study := lane(goal="target", target_walk=50, target_share=70))
    assert not plans_meeting_rule(problem, solve(study).plans)
    assert target_reach(problem).without_candidate == 20


def test_the_shares_on_the_front_are_those_of_a_plain_step():
    """Brute force knows nothing of goals: it counts the people beyond 60 m by the curves."""
    step = {"attraction": [[60.001, 1], [60.001, 0]], "repulse": [[0, 0]]}
    for seed in itertools.islice(filter(truth, SEEDS), 50):
        study = random_study(seed)
        counting = replace(study, scenario=study.scenario.updated(step))
        study = replace(
            study, scenario=study.scenario.updated({"goal": "target", "target_walk": 60})
        )
        problem, cheapest = build_problem(study), {}
        for plan in solve(study).plans:
            within = share_within(problem, plan)
            assert GoalMetric.of(problem).read(plan.dissatisfaction) == pytest.approx(within)
            cheapest.setdefault(round((100 - within) * problem.inhabitants.sum() / 100), plan.cost)
        assert [(cost, beyond) for beyond, cost in cheapest.items()] == true_front(counting)
