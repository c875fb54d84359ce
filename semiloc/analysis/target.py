"""The town's own rule: a share of the residents within a target walk."""

from semiloc.analysis.nearest import sector_walks
from semiloc.front import Front
from semiloc.plan import Plan
from semiloc.problem import Problem


def people_beyond(problem: Problem, plan: Plan) -> int:
    return int(
        problem.inhabitants[sector_walks(problem, plan) > problem.scenario.target_walk].sum()
    )


def people_out_of_target(problem: Problem) -> int:
    """Those who are beyond it in every plan."""
    shortest = problem.nearest(problem.max_facilities > 0)[1]
    return int(problem.inhabitants[shortest > problem.scenario.target_walk].sum())


def share_within(problem: Problem, plan: Plan) -> float:
    """In percent of the residents; 100 where there are none."""
    people = int(problem.inhabitants.sum())
    return 100 * (people - people_beyond(problem, plan)) / people if people else 100.0


def cheapest_meeting(problem: Problem, front: Front, share: float) -> Plan | None:
    """No plan at all is cheaper if the front is proven, and was found for the goal "target"."""
    return next((plan for plan in front.plans if share_within(problem, plan) >= share), None)
