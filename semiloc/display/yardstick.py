"""The second objective in the terms of the scenario's goal: points each, metres or percent."""

import math
from dataclasses import dataclass

from semiloc.analysis.nearest import mean_walk
from semiloc.analysis.target import share_within
from semiloc.display.text import number, people, percent, points, share
from semiloc.goals import BEYOND_TARGET
from semiloc.plan import Plan, score_plan
from semiloc.problem import Problem
from semiloc.scenario import Goal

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
        """More is better."""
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
        """For a plan that was scored under this goal, and leaves nobody without a way."""
        everybody = max(self.people, 1)
        if self.goal == "target":
            return 100 * (everybody - self._beyond(dissatisfaction)) / everybody
        return dissatisfaction / everybody

    def measure(self, problem: Problem, plan: Plan) -> float:
        """For any layout of the problem's study, such as today's."""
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
        """Such as "5.17 points per resident", "average walk 52 m" or "83.3% within 100 m"."""
        if self.in_points:
            return f"{self.text(reading)} per resident"
        name, text = self.name.lower(), self.text(reading)
        return f"{text} {name}" if self.goal == "target" else f"{name} {text}"

    def told(self, dissatisfaction: float) -> str:
        return self.phrase(self.read(dissatisfaction))

    def change(self, before: float, after: float) -> str:
        """From one dissatisfaction to another, such as "12 m more to walk on average"."""
        worse = after - before
        more = "more" if worse > 0 else "less"
        if self.goal == "target":
            if not (beyond := self._beyond(after) - self._beyond(before)):
                walks = f", with {'longer' if worse > 0 else 'shorter'} walks" * bool(worse)
                return f"as many people {self.name.lower()}{walks}"
            return f"{people(abs(beyond))} {'fewer' if beyond > 0 else 'more'} {self.name.lower()}"
        amount = abs(self.read(after) - self.read(before))
        is_share = self.in_points and before > 0
        amount = 100 * abs(worse) / before if is_share else amount
        if not round(amount, 1):
            return f"{'nearly ' * bool(worse)}the same {self.name.lower()}"
        if self.goal == "walk":
            return f"{number(amount)} m {more} to walk on average"
        how_much = percent(amount) if is_share else f"{self.text(amount)} per resident"
        return f"{how_much} {more} dissatisfaction"

    @staticmethod
    def _beyond(dissatisfaction: float) -> int:
        return math.floor(dissatisfaction / BEYOND_TARGET + 1e-9)
