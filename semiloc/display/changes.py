"""From one plan to another in money, metres and people. All is plain text."""

import numpy as np

from semiloc.analysis.nearest import mean_walk, sector_walks
from semiloc.analysis.residents import people_bothered
from semiloc.display.text import money, people
from semiloc.display.yardstick import GoalMetric
from semiloc.front import Front
from semiloc.plan import Plan
from semiloc.problem import Problem


def cost_change(before: Plan, after: Plan, currency: str) -> str:
    if not (more := round(after.cost - before.cost, 2)):
        return "same cost"
    return f"{money(abs(more), currency)} {'more' if more > 0 else 'less'}"


def from_to(before: float, after: float) -> str:
    """Whole metres, such as "81 → 84 m"."""
    was, now = f"{before:,.0f}", f"{after:,.0f}"
    return f"stays {now} m" if was == now else f"{was} → {now} m"


def walk_change(problem: Problem, before: Plan, after: Plan) -> str:
    return f"average walk {from_to(mean_walk(problem, before), mean_walk(problem, after))}"


def local_walk_change(problem: Problem, before: Plan, after: Plan) -> str:
    """For those whose walk changes, whom the town's average would hide."""
    was, now = sector_walks(problem, before), sector_walks(problem, after)
    counts = problem.inhabitants * ((was != now) & np.isfinite(was + now))
    if not (affected := int(counts.sum())):
        return "nobody's walk changes"
    means = (float(counts @ np.where(counts, walk, 0)) / affected for walk in (was, now))
    return f"average walk {from_to(*means)} for {people(affected)}"


def score_change(problem: Problem, before: Plan, after: Plan) -> str:
    return GoalMetric.of(problem).change(before.dissatisfaction, after.dissatisfaction)


def distance_from_best(problem: Problem, front: Front, plan: Plan, currency: str) -> str:
    """A sentence on a plan that was changed by hand. The front holds it unless it is beaten."""
    found = "" if front.status == "proven" else " found so far"
    best = front.best_within(plan.cost)
    if best is None or plan in front.plans:
        return f"No plan{found} does better for this money."
    as_good = next(
        p
        for p in front.plans
        if p.dissatisfaction <= max(plan.dissatisfaction, best.dissatisfaction)
    )
    saving = plan.cost - as_good.cost
    cheaper = f" One as good costs {money(saving, currency)} less." * (saving > 0)
    return (
        f"Against the best plan{found} for this money: {score_change(problem, best, plan)}"
        f"{f', {walk_change(problem, best, plan)}' * (problem.scenario.goal != 'walk')}.{cheaper}"
    )


def bothered_note(problem: Problem, front: Front) -> str:
    """Empty unless the most satisfying plan bothers more people than the cheapest."""
    cheapest, dearest = (people_bothered(problem, front.plans[end]) for end in (0, -1))
    return (
        "Short walks take more containers, each near somebody's door: the most satisfying plan "
        f"bothers {people(dearest)}, the cheapest {cheapest:,}."
    ) * (dearest > cheapest)
