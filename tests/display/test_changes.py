import pytest

from semiloc import load_study
from semiloc.display import changes, goal_metric
from semiloc.model.front import Front
from semiloc.model.problem import build_problem
from semiloc.solver.service.stored import stored_front
from tests.analysis.lane_plans import east_only, plan_of, two_small
from tests.support import lane, matrices_of


def test_a_change_in_money_metres_and_people():
    problem = build_problem(lane())
    before, after = east_only(problem), two_small(problem)
    assert changes.cost_change(before, after, "EUR") == "€50 more"
    assert changes.walk_change(problem, before, after) == "average walk 67 → 52 m"
    # A goes from 160 to 10 m and B from 60 to 90 m.
    assert (
        changes.local_walk_change(problem, before, after) == "average walk 93 → 63 m for 30 people"
    )
    assert changes.local_walk_change(problem, after, after) == "nobody's walk changes"


def test_an_own_plan_is_measured_against_the_best_for_its_money():
    problem = build_problem(lane())
    own = plan_of(problem, {"West": {"large": 1}, "East": {"large": 1}}, "East East East")
    plans = east_only(problem), two_small(problem)
    assert changes.distance_from_best(problem, Front(plans, "proven"), own, "EUR") == (
        "Against the best plan for this money: 24% more dissatisfaction, average walk 52 → 67 m. "
        "One as good costs €150 less."
    )
    unbeaten = changes.distance_from_best(problem, Front(plans, "preview"), plans[0], "EUR")
    assert unbeaten == "No plan found so far does better for this money."


def test_why_the_most_satisfying_plan_bothers_more_people_is_said_only_where_it_does():
    problem = build_problem(load_study("alta"))
    front = stored_front(problem)
    is_near = matrices_of(load_study("alta")).street_m < 20
    few, many = (
        problem.inhabitants @ is_near[:, front.plans[end].is_open].any(axis=1) for end in (0, -1)
    )
    assert f"bothers {many} people, the cheapest {few}." in changes.bothered_note(problem, front)
    assert changes.bothered_note(problem, Front(front.plans[:1], "preview")) == ""


@pytest.mark.parametrize(
    ("goal", "weight", "worth"),
    [
        ("satisfaction", 50, "€60 for a point per resident"),
        ("satisfaction", 100, "nothing for a point per resident"),
        ("walk", 25, "€1,800 for 10 m off the average walk"),
        ("target", 80, "€25 for one more resident within 100 m"),
        ("target", 0, "any sum for one more resident within 100 m"),
    ],
)
def test_a_weight_in_money(goal, weight, worth):
    assert goal_metric.weight_in_money(build_problem(lane(goal=goal)), weight, "EUR") == worth
