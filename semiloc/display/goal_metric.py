"""Expresses dissatisfaction and weights in the terms of the goal: points, metres or percent."""

import math
from dataclasses import dataclass

from semiloc.analysis.walks import mean_walk, share_within
from semiloc.core.scenario import BEYOND_TARGET, Goal
from semiloc.model.plan import Plan, score_plan
from semiloc.model.problem import Problem
from semiloc.text.formatting import metres, money, number, people, percent, points, share

GOALS: dict[Goal, str] = {
    "satisfaction": "Near, but not at the door",
    "walk": "Shortest average walk",
    "target": "Most people within a target walk",
}
POINTS: dict[Goal, str] = {
    "walk": "For this goal, a point of dissatisfaction is one metre that one resident walks.",
    "target": f"For this goal, each resident beyond the target scores {BEYOND_TARGET:g} points of "
    "dissatisfaction. The remainder breaks ties by the length of the walks.",
}
STEP_M = 10


@dataclass(frozen=True)
class GoalMetric:
    goal: Goal
    target_walk: float
    people: int

    @staticmethod
    def of(problem: Problem) -> "GoalMetric":
        scenario = problem.scenario
        return GoalMetric(scenario.goal, scenario.target_walk, int(problem.inhabitants.sum()))

    @property
    def in_points(self) -> bool:
        return self.goal == "satisfaction"

    @property
    def rises(self) -> bool:
        """Return whether a higher reading is better."""
        return self.goal == "target"

    @property
    def name(self) -> str:
        within = f"Within {self.target_walk:g} m"
        return {"walk": "Average walk", "target": within}.get(self.goal, "Dissatisfaction")

    @property
    def axis(self) -> str:
        within = f"Residents within {self.target_walk:g} m (%)"
        titles = {"walk": "Average walk (m)", "target": within}
        return titles.get(self.goal, "Dissatisfaction (points per resident)")

    def read(self, dissatisfaction: float) -> float:
        """Convert the score of a plan under this goal. It must leave nobody without a way."""
        everybody = max(self.people, 1)
        if self.goal == "target":
            return 100 * (everybody - self._beyond(dissatisfaction)) / everybody
        return dissatisfaction / everybody

    def measure(self, problem: Problem, plan: Plan) -> float:
        """Return the reading for any layout of the problem's study, such as today's."""
        if self.goal == "walk":
            return mean_walk(problem, plan)
        if self.goal == "target":
            return share_within(problem, plan)
        return self.read(score_plan(problem, plan.units, plan.site_of).dissatisfaction)

    def text(self, reading: float) -> str:
        if self.goal == "target":
            return share(reading)
        return f"{number(reading)} m" if self.goal == "walk" else f"{points(reading)} points"

    def phrase(self, reading: float) -> str:
        """Word a reading: "5.17 points per resident", "average walk 52 m", "83.3% within 100 m"."""
        if self.in_points:
            return f"{self.text(reading)} per resident"
        name, text = self.name.lower(), self.text(reading)
        return f"{text} {name}" if self.goal == "target" else f"{name} {text}"

    def describe_score(self, dissatisfaction: float) -> str:
        return self.phrase(self.read(dissatisfaction))

    def change(self, before: float, after: float) -> str:
        """Describe a change in dissatisfaction, such as "12 m more to walk on average"."""
        worse = after - before
        more = "more" if worse > 0 else "less"
        if self.goal == "target":
            if not (beyond := self._beyond(after) - self._beyond(before)):
                walks = f", with {'longer' if worse > 0 else 'shorter'} walks" if worse else ""
                return f"as many people {self.name.lower()}{walks}"
            return f"{people(abs(beyond))} {'fewer' if beyond > 0 else 'more'} {self.name.lower()}"
        amount = abs(self.read(after) - self.read(before))
        is_share = self.in_points and before > 0
        amount = 100 * abs(worse) / before if is_share else amount
        if not round(amount, 1):
            return f"{'nearly ' if worse else ''}the same {self.name.lower()}"
        if self.goal == "walk":
            return f"{number(amount)} m {more} to walk on average"
        how_much = percent(amount) if is_share else f"{self.text(amount)} per resident"
        return f"{how_much} {more} dissatisfaction"

    @staticmethod
    def _beyond(dissatisfaction: float) -> int:
        return math.floor(dissatisfaction / BEYOND_TARGET + 1e-9)


def weight_in_money(problem: Problem, weight: float, currency: str) -> str:
    """Express a weight in percent as money, such as "€3,600 for a point per resident"."""
    points, gain = _gain(problem)
    if weight <= 0:
        return f"any sum for {gain}"
    amount = points * (100 - weight) / weight
    if amount > 0:
        amount = round(amount, min(1 - math.floor(math.log10(amount)), 2))
    return f"{money(amount, currency) if amount else 'nothing'} for {gain}"


def explain_weight(problem: Problem, weight: float, currency: str) -> str:
    """Explain in one or two sentences what a weight on cost pays for."""
    sentence = (
        f"A weight of {weight:g}% on cost pays up to {weight_in_money(problem, weight, currency)}."
    )
    longest, attraction = problem.scenario.max_walk, problem.attraction
    lost = float(attraction(0) - attraction(longest))
    if problem.scenario.goal != "satisfaction" or lost <= 0:
        return sentence
    return f"{sentence} A point is about {metres(longest / lost)} of walk."


def _gain(problem: Problem) -> tuple[float, str]:
    """Return the points of a gain that people can picture, and the words for it."""
    scenario, residents = problem.scenario, int(problem.inhabitants.sum())
    if scenario.goal == "target":
        return BEYOND_TARGET, f"one more resident within {metres(scenario.target_walk)}"
    if scenario.goal == "walk":
        return STEP_M * residents, f"{STEP_M} m off the average walk"
    return residents, "a point per resident"
