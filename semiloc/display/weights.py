"""What a weight on cost means in money. All is plain text."""

import math

from semiloc.display.text import metres, money
from semiloc.goals import BEYOND_TARGET
from semiloc.problem import Problem

STEP_M = 10


def weight_in_money(problem: Problem, weight: float, currency: str) -> str:
    """Such as "€3,600 for a point per resident". The weight is in percent."""
    points, gain = _gain(problem)
    if weight <= 0:
        return f"any sum for {gain}"
    amount = points * (100 - weight) / weight
    if amount > 0:
        amount = round(amount, min(1 - math.floor(math.log10(amount)), 2))
    return f"{money(amount, currency) if amount else 'nothing'} for {gain}"


def explain_weight(problem: Problem, weight: float, currency: str) -> str:
    """One or two sentences."""
    sentence = (
        f"A weight of {weight:g}% on cost pays up to {weight_in_money(problem, weight, currency)}."
    )
    longest, attraction = problem.scenario.max_walk, problem.attraction
    lost = float(attraction(0) - attraction(longest))
    if problem.scenario.goal != "satisfaction" or lost <= 0:
        return sentence
    return f"{sentence} A point is about {metres(longest / lost)} of walk."


def _gain(problem: Problem) -> tuple[float, str]:
    """Something that a room can picture, and its points."""
    scenario, residents = problem.scenario, int(problem.inhabitants.sum())
    if scenario.goal == "target":
        return BEYOND_TARGET, f"one more resident within {metres(scenario.target_walk)}"
    if scenario.goal == "walk":
        return STEP_M * residents, f"{STEP_M} m off the average walk"
    return residents, "a point per resident"
