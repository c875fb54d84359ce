"""Expresses dissatisfaction and weights in the terms of the goal: points, metres or percent."""

import math
from dataclasses import dataclass

from semiloc.analysis.walks import mean_walk, share_within
from semiloc.core.messages import Message
from semiloc.core.scenario import BEYOND_TARGET, Goal
from semiloc.model.plan import Plan, score_plan
from semiloc.model.problem import Problem
from semiloc.text.formatting import metres, money, number, percent, points, share
from semiloc.text.translation import _, ngettext

GOALS: dict[Goal, str] = {
    "satisfaction": Message("Near, but not at the door"),
    "walk": Message("Shortest average walk"),
    "target": Message("Most people within a target walk"),
}
POINTS: dict[Goal, str] = {
    "walk": Message(
        "For this goal, a point of dissatisfaction is one metre that one resident walks."
    ),
    "target": Message(
        "For this goal, each resident beyond the target scores {points:g} points of "
        "dissatisfaction. The remainder breaks ties by the length of the walks.",
        points=BEYOND_TARGET,
    ),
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
        if self.goal == "target":
            return _("Within {walk:g} m", walk=self.target_walk)
        return _("Dissatisfaction") if self.in_points else _("Average walk")

    @property
    def axis(self) -> str:
        if self.goal == "target":
            return _("Residents within {walk:g} m (%)", walk=self.target_walk)
        if self.goal == "walk":
            return _("Average walk (m)")
        return _("Dissatisfaction (points per resident)")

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
        if self.goal == "walk":
            return f"{number(reading)} m"
        return _("{points} points", points=points(reading))

    def phrase(self, reading: float) -> str:
        """Word a reading: "5.17 points per resident", "average walk 52 m", "83.3% within 100 m"."""
        if self.in_points:
            return _("{points} points per resident", points=points(reading))
        if self.goal == "walk":
            return _("average walk {walk}", walk=self.text(reading))
        return _("{share} within {walk:g} m", share=share(reading), walk=self.target_walk)

    def describe_score(self, dissatisfaction: float) -> str:
        return self.phrase(self.read(dissatisfaction))

    def change(self, before: float, after: float) -> str:
        """Describe a change in dissatisfaction, such as "12 m more to walk on average"."""
        if self.goal == "target":
            return self._change_in_people(before, after)
        if self.goal == "walk":
            return _change_in_metres(self.read(after) - self.read(before))
        return self._change_in_points(before, after)

    def _change_in_people(self, before: float, after: float) -> str:
        beyond, walk = self._beyond(after) - self._beyond(before), self.target_walk
        if beyond > 0:
            return ngettext(
                "{count:,} person fewer within {walk:g} m",
                "{count:,} people fewer within {walk:g} m",
                beyond,
                walk=walk,
            )
        if beyond < 0:
            return ngettext(
                "{count:,} person more within {walk:g} m",
                "{count:,} people more within {walk:g} m",
                -beyond,
                walk=walk,
            )
        if after > before:
            return _("as many people within {walk:g} m, with longer walks", walk=walk)
        if after < before:
            return _("as many people within {walk:g} m, with shorter walks", walk=walk)
        return _("as many people within {walk:g} m", walk=walk)

    def _change_in_points(self, before: float, after: float) -> str:
        worse = after - before
        amount = 100 * abs(worse) / before if before > 0 else abs(self.read(worse))
        if not round(amount, 1):
            return _("nearly the same dissatisfaction") if worse else _("the same dissatisfaction")
        if before > 0 and worse > 0:
            return _("{percent} more dissatisfaction", percent=percent(amount))
        if before > 0:
            return _("{percent} less dissatisfaction", percent=percent(amount))
        if worse > 0:
            return _("{points} points per resident more dissatisfaction", points=points(amount))
        return _("{points} points per resident less dissatisfaction", points=points(amount))

    @staticmethod
    def _beyond(dissatisfaction: float) -> int:
        return math.floor(dissatisfaction / BEYOND_TARGET + 1e-9)


def _change_in_metres(longer: float) -> str:
    if not round(longer, 1):
        return _("nearly the same average walk") if longer else _("the same average walk")
    if longer > 0:
        return _("{metres} m more to walk on average", metres=number(longer))
    return _("{metres} m less to walk on average", metres=number(-longer))


def weight_in_money(problem: Problem, weight: float, currency: str) -> str:
    """Express a weight in percent as money, such as "€3,600 for a point per resident"."""
    goal, walk = problem.scenario.goal, metres(problem.scenario.target_walk)
    if math.isinf(paid := _paid(problem, weight)):
        return {
            "satisfaction": _("any sum for a point per resident"),
            "walk": _("any sum for {step} m off the average walk", step=STEP_M),
            "target": _("any sum for one more resident within {walk}", walk=walk),
        }[goal]
    if not paid:
        return {
            "satisfaction": _("nothing for a point per resident"),
            "walk": _("nothing for {step} m off the average walk", step=STEP_M),
            "target": _("nothing for one more resident within {walk}", walk=walk),
        }[goal]
    amount = money(paid, currency)
    return {
        "satisfaction": _("{amount} for a point per resident", amount=amount),
        "walk": _("{amount} for {step} m off the average walk", amount=amount, step=STEP_M),
        "target": _("{amount} for one more resident within {walk}", amount=amount, walk=walk),
    }[goal]


def explain_weight(problem: Problem, weight: float, currency: str) -> str:
    """Explain in one or two sentences what a weight on cost pays for."""
    values = {"weight": weight, "amount_for_gain": weight_in_money(problem, weight, currency)}
    if 0 < _paid(problem, weight) < math.inf:
        sentence = _("A weight of {weight:g}% on cost pays up to {amount_for_gain}.", **values)
    else:
        sentence = _("A weight of {weight:g}% on cost pays {amount_for_gain}.", **values)
    longest, attraction = problem.scenario.max_walk, problem.attraction
    lost = float(attraction(0) - attraction(longest))
    if problem.scenario.goal != "satisfaction" or lost <= 0:
        return sentence
    return " ".join([sentence, _("A point is about {walk} of walk.", walk=metres(longest / lost))])


def _paid(problem: Problem, weight: float) -> float:
    """Return the most that a weight pays for a gain that people can picture, in round figures."""
    if weight <= 0:
        return math.inf
    residents = int(problem.inhabitants.sum())
    gains = {"satisfaction": residents, "walk": STEP_M * residents, "target": BEYOND_TARGET}
    amount = gains[problem.scenario.goal] * (100 - weight) / weight
    return round(amount, min(1 - math.floor(math.log10(amount)), 2)) if amount > 0 else 0
