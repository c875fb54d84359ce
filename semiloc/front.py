"""The efficient plans of a problem, and how sure they are."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from semiloc.plan import Plan
from semiloc.tradeoffs import Tradeoffs, analyse_tradeoffs

Status = Literal["proven", "partial", "preview"]


def shown_gap(gap: float) -> str:
    """To two decimals, rounded up so that it stays a bound."""
    return f"{math.ceil(100 * gap) / 100:,.2f}"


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

    @cached_property
    def tradeoffs(self) -> Tradeoffs:
        """Weight ranges and distances from the ideal. Needs at least one plan."""
        return analyse_tradeoffs([(plan.cost, plan.dissatisfaction) for plan in self.plans])

    def best_for_weight(self, weight: float) -> Plan:
        """The plan that minimises `weight * cost + (1 - weight) * dissatisfaction`."""
        return min(self.plans, key=lambda p: weight * p.cost + (1 - weight) * p.dissatisfaction)

    def best_within(self, budget: float) -> Plan | None:
        """The most satisfying plan that the budget buys, if it buys any."""
        return next((plan for plan in reversed(self.plans) if plan.cost <= budget), None)

    def including(self, plan: Plan) -> "tuple[Front, Plan]":
        """The front with a feasible plan from elsewhere in it, unless that is beaten.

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


def _is_tie(one: float, other: float) -> bool:
    """As the solver sees it."""
    return math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-5)
