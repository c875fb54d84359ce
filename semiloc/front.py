"""The efficient plans of a problem, and how sure they are."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from semiloc.plan import Plan
from semiloc.tradeoffs import Tradeoffs, analyse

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
        return analyse([(plan.cost, plan.dissatisfaction) for plan in self.plans])

    def best_for_weight(self, weight: float) -> Plan:
        """The plan that minimises `weight * cost + (1 - weight) * dissatisfaction`."""
        return min(self.plans, key=lambda p: weight * p.cost + (1 - weight) * p.dissatisfaction)

    def best_within(self, budget: float) -> Plan | None:
        """The most satisfying plan that the budget buys, if it buys any."""
        return next((plan for plan in reversed(self.plans) if plan.cost <= budget), None)
