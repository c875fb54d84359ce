"""What each group wants, and the plan that the least happy group regrets least.

Regret runs from 0 at a group's favourite to 100 at the plan on the front that it likes least,
which makes a weight and a budget comparable.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from semiloc.core.arrays import Floats
from semiloc.core.curves import is_number
from semiloc.core.errors import InputError
from semiloc.model.front import Front
from semiloc.model.plan import Plan

REGRET_DECIMALS = 9


@dataclass(frozen=True)
class Group:
    """A wish: a weight on cost in percent, or a budget. It has no value until the group answers."""

    name: str
    kind: Literal["weight", "budget"]
    value: float | None

    def __post_init__(self) -> None:
        if self.value is None:
            return
        if not is_number(self.value) or self.value < 0:
            raise InputError(f"{self.name}: the {self.kind} must be a number of 0 or more")
        if self.kind == "weight" and self.value > 100:
            raise InputError(f"{self.name}: a weight runs from 0 to 100%, found {self.value:g}")


@dataclass(frozen=True, eq=False)
class GroupResult:
    group: Group
    wish: float
    favourite: Plan  # the cheapest plan if the budget buys none
    weight: float  # where the wish lands on the weight ranges, in percent on cost
    regrets: Floats  # [plan] in percent


@dataclass(frozen=True, eq=False)
class Agreement:
    stances: tuple[GroupResult, ...]
    position: int  # of the plan with the least worst regret
    worst_regret: float


def find_agreement(front: Front, groups: Sequence[Group]) -> Agreement:
    """Needs a plan and an answer. Ties go to the lower total regret, then to the cheaper plan."""
    stances = tuple(_stance(front, g, g.value) for g in groups if g.value is not None)
    regrets = np.array([stance.regrets for stance in stances])
    worst = regrets.max(axis=0)
    position = int(np.lexsort((regrets.sum(axis=0), worst))[0])
    return Agreement(stances, position, float(worst[position]))


def _stance(front: Front, group: Group, wish: float) -> GroupResult:
    costs, scores = np.array([(plan.cost, plan.dissatisfaction) for plan in front.plans]).T
    if group.kind == "weight":
        weight = wish
        favourite = front.best_for_weight(weight / 100)
        losses = np.round(weight * costs + (100 - weight) * scores, 4)
    else:
        favourite = front.best_within(wish) or front.plans[0]
        weight = _weight_of(front, favourite)
        overspent = _share(costs - max(wish, favourite.cost), costs)
        losses = np.maximum(overspent, _share(scores - favourite.dissatisfaction, scores))
        losses = np.maximum(losses, 0)
    regrets = 100 * _share(losses - losses.min(), losses)
    return GroupResult(group, wish, favourite, weight, np.round(regrets, REGRET_DECIMALS))


def _share(amounts: Floats, scale: Floats) -> Floats:
    """Amounts as a share of the span of `scale`; nothing where that has no span."""
    span = np.ptp(scale)
    return np.asarray(amounts / span) if span else np.zeros_like(amounts)


def _weight_of(front: Front, plan: Plan) -> float:
    """The middle of a plan's weight range or, if it has none, the border that it hides behind."""
    position = front.plans.index(plan)
    ranges = [row.weight_range for row in front.tradeoffs.rows[: position + 1]]
    if own := ranges[-1]:
        return (own[0] + own[1]) / 2
    return next(cheaper[0] for cheaper in reversed(ranges) if cheaper)
