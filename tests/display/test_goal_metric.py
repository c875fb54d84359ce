import pytest

from semiloc.display.goal_metric import GoalMetric
from semiloc.model.problem import build_problem
from tests.analysis.lane_plans import east_only, two_small
from tests.support import lane


@pytest.mark.parametrize(
    ("goal", "told", "change"),
    [
        ("satisfaction", "5.17 points per resident", "19.4% less dissatisfaction"),
        ("walk", "average walk 66.7 m", "15 m less to walk on average"),
        ("target", "83.3% within 100 m", "10 people more within 100 m"),
    ],
)
def test_each_goal_speaks_in_its_own_terms(goal, told, change):
    problem = build_problem(lane(goal=goal))
    goal_metric, before, after = GoalMetric.of(problem), east_only(problem), two_small(problem)
    assert goal_metric.describe_score(before.dissatisfaction) == told
    assert goal_metric.phrase(goal_metric.measure(problem, before)) == told
    assert goal_metric.change(before.dissatisfaction, after.dissatisfaction) == change


def test_a_share_is_never_rounded_up_to_everybody():
    assert GoalMetric("target", 100, 50_000).describe_score(100.5) == "99.9% within 100 m"
