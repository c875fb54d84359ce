"""The front of efficient plans, how sure it is, and the rules for choosing a plan from it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, get_args

import numpy as np

from semiloc.core.curves import is_number
from semiloc.core.errors import input_error
from semiloc.model.plan import Plan
from semiloc.model.tradeoffs import Point, Tradeoffs, analyse_tradeoffs

Status = Literal["proven", "partial", "preview"]
Rule = Literal["cheapest", "balanced", "satisfying", "weight", "budget", "cost", "own"]


@dataclass(frozen=True, eq=False)
class Front:
    """Plans by rising cost and falling dissatisfaction.

    Only a `proven` front is known to be complete. A `partial` one has a `gap`: a proven bound,
    in percent, on how far the best plan shown for any weight is from the optimum for it.
    """

    plans: tuple[Plan, ...]
    status: Status
    seconds: float = 0.0
    gap: float | None = None
    weights_proven: bool = False  # the supported plans and their weight ranges are final
    note: str | None = None  # why a partial front stopped

    @property
    def points(self) -> list[Point]:
        return [(plan.cost, plan.dissatisfaction) for plan in self.plans]

    @cached_property
    def tradeoffs(self) -> Tradeoffs:
        """Return the weight ranges and the distances from the ideal. Needs at least one plan."""
        return analyse_tradeoffs(self.points)

    def best_for_weight(self, weight: float) -> Plan:
        """Return the plan that minimises `weight * cost + (1 - weight) * dissatisfaction`."""
        return min(self.plans, key=lambda p: weight * p.cost + (1 - weight) * p.dissatisfaction)

    def best_within(self, budget: float) -> Plan | None:
        """Return the most satisfying plan that the budget buys, if it buys any."""
        return next((plan for plan in reversed(self.plans) if plan.cost <= budget), None)

    def including(self, plan: Plan) -> "tuple[Front, Plan]":
        """Return the front with a feasible plan from elsewhere in it (unless beaten), and the plan.

        The plan comes back proven if it scores as a proven one does. The gap still holds.
        """
        score, rival = plan.dissatisfaction, self.best_within(plan.cost)
        if rival and rival.cost == plan.cost and _is_tie(rival.dissatisfaction, score):
            if rival.has_layout_of(plan):
                return self, rival
            plan = replace(plan, proven=rival.proven)
        elif rival and (rival.dissatisfaction < score or _is_tie(rival.dissatisfaction, score)):
            return self, plan
        cheaper = [other for other in self.plans if other.cost < plan.cost]
        dearer = [p for p in self.plans if p.cost > plan.cost and p.dissatisfaction < score]
        return replace(self, plans=(*cheaper, plan, *dearer)), plan


@dataclass(frozen=True)
class Choice:
    """A rule for choosing a plan from a front.

    `value` is a weight on cost in percent, a budget, or the cost of one particular plan.
    An "own" plan was changed by hand, so a front has only a stand-in for it.
    """

    rule: Rule = "balanced"
    value: float = 0.0

    def __post_init__(self) -> None:
        if self.rule not in get_args(Rule):
            raise input_error("{rule} is not a way to choose a plan", rule=repr(self.rule))
        is_amount = is_number(self.value) and self.value >= 0
        if not is_amount or (self.rule == "weight" and self.value > 100):
            raise input_error(
                "{value} is not a possible {rule}", value=repr(self.value), rule=self.rule
            )

    def pick(self, front: Front, preferred: Sequence[Plan] = ()) -> Plan:
        """Return the plan that suits the rule best. The front needs at least one.

        A rule without a value keeps to the `preferred` plans, by rising cost, if there are any.
        """
        match self.rule:
            case "cheapest":
                return (preferred or front.plans)[0]
            case "satisfying":
                return (preferred or front.plans)[-1]
            case "balanced":
                return balanced_plan(front, preferred)
            case "weight":
                return front.best_for_weight(self.value / 100)
            case "budget":
                return front.best_within(self.value) or front.plans[0]
            case "cost" | "own":
                return min(front.plans, key=lambda plan: abs(plan.cost - self.value))


def balanced_plan(front: Front, among: Sequence[Plan] = ()) -> Plan:
    """Return the plan nearest the ideal by L2, in shares of the front's span if an ideal is 0."""
    tradeoffs, plans = front.tradeoffs, among or front.plans
    if (nearest := tradeoffs.closest("l2")) is not None and front.plans[nearest] in plans:
        return front.plans[nearest]
    (cheapest, best), (dearest, worst) = tradeoffs.ideal, tradeoffs.anti_ideal
    unit = (dearest - cheapest or 1, worst - best or 1) if nearest is None else tradeoffs.ideal
    points = [(plan.cost, plan.dissatisfaction) for plan in plans]
    squares = (np.subtract(points, tradeoffs.ideal) / unit) ** 2
    return plans[int(squares.sum(axis=1).argmin())]


def _is_tie(one: float, other: float) -> bool:
    """Return whether two scores are equal within the solver's tolerance."""
    return math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-5)
