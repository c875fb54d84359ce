"""Which plan somebody wants, put so that it still makes sense on another front."""

from dataclasses import dataclass
from typing import Literal, get_args

from semiloc.curves import is_number
from semiloc.errors import InputError
from semiloc.front import Front
from semiloc.plan import Plan

Rule = Literal["cheapest", "balanced", "satisfying", "weight", "budget", "cost", "own"]


@dataclass(frozen=True)
class Choice:
    """`value` is a weight on cost in percent, a budget, or the cost of one particular plan.

    An "own" plan was changed by hand, so a front has only a stand-in for it.
    """

    rule: Rule = "balanced"
    value: float = 0.0

    def __post_init__(self) -> None:
        if self.rule not in get_args(Rule):
            raise InputError(f"{self.rule!r} is not a way to choose a plan")
        is_amount = is_number(self.value) and self.value >= 0
        if not is_amount or (self.rule == "weight" and self.value > 100):
            raise InputError(f"{self.value!r} is not a possible {self.rule}")

    def pick(self, front: Front) -> Plan:
        """The plan that suits best, on a front with at least one."""
        match self.rule:
            case "cheapest":
                return front.plans[0]
            case "satisfying":
                return front.plans[-1]
            case "balanced":
                return balanced_plan(front)
            case "weight":
                return front.best_for_weight(self.value / 100)
            case "budget":
                return front.best_within(self.value) or front.plans[0]
            case "cost" | "own":
                return min(front.plans, key=lambda plan: abs(plan.cost - self.value))


def balanced_plan(front: Front) -> Plan:
    """The plan nearest the ideal by L2; where an ideal is 0, in shares of the front's span."""
    tradeoffs = front.tradeoffs
    if (nearest := tradeoffs.closest("l2")) is not None:
        return front.plans[nearest]
    (cheapest, best), (dearest, worst) = tradeoffs.ideal, tradeoffs.anti_ideal
    return min(
        front.plans,
        key=lambda plan: (
            ((plan.cost - cheapest) / (dearest - cheapest or 1)) ** 2
            + ((plan.dissatisfaction - best) / (worst - best or 1)) ** 2
        ),
    )
