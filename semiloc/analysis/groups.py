"""Finds each group's favourite plan, and the plan that the least happy group regrets least.

Regret runs from 0 at a group's favourite to 100 at the plan on the front that it likes least,
which makes a weight and a budget comparable.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from semiloc.core.arrays import Floats
from semiloc.core.curves import is_number
from semiloc.core.errors import input_error
from semiloc.model.front import Choice, Front
from semiloc.model.plan import Plan

REGRET_DECIMALS = 9


@dataclass(frozen=True)
class Group:
    """A group's wish: a weight on cost in percent, or a budget. It is `None` until they answer."""

    name: str
    kind: Literal["weight", "budget"]
    value: float | None

    def __post_init__(self) -> None:
        if self.value is None:
            return
        name, value = self.name, self.value
        if not is_number(value) or value < 0:
            if self.kind == "weight":
                raise input_error("{name}: the weight must be a number of 0 or more", name=name)
            raise input_error("{name}: the budget must be a number of 0 or more", name=name)
        if self.kind == "weight" and value > 100:
            raise input_error(
                "{name}: a weight runs from 0 to 100%, found {value:g}", name=name, value=value
            )


@dataclass(frozen=True, eq=False)
class GroupResult:
    group: Group
    wish: float
    favourite: Plan  # the cheapest plan if the budget buys none
    weight: float  # where the wish lands on the weight ranges, in percent on cost
    regrets: Floats  # [plan] in percent


@dataclass(frozen=True, eq=False)
class Agreement:
    group_results: tuple[GroupResult, ...]
    position: int  # of the plan with the least worst regret
    worst_regret: float


def find_agreement(front: Front, groups: Sequence[Group]) -> Agreement:
    """Find the plan with the least worst regret. Needs a plan and an answer.

    Ties go to the lower total regret, then to the cheaper plan.
    """
    results = tuple(_group_result(front, g, g.value) for g in groups if g.value is not None)
    regrets = np.array([result.regrets for result in results])
    worst = regrets.max(axis=0)
    position = int(np.lexsort((regrets.sum(axis=0), worst))[0])
    return Agreement(results, position, float(worst[position]))


def _group_result(front: Front, group: Group, wish: float) -> GroupResult:
    costs, scores = np.array(front.points).T
    favourite = Choice(group.kind, wish).pick(front)
    if group.kind == "weight":
        weight = wish
        losses = np.round(weight * costs + (100 - weight) * scores, 4)
    else:
        weight = _weight_of(front, favourite)
        overspent = _share(costs - max(wish, favourite.cost), costs)
        losses = np.maximum(overspent, _share(scores - favourite.dissatisfaction, scores))
        losses = np.maximum(losses, 0)
    regrets = 100 * _share(losses - losses.min(), losses)
    return GroupResult(group, wish, favourite, weight, np.round(regrets, REGRET_DECIMALS))


def _share(amounts: Floats, scale: Floats) -> Floats:
    """Return amounts as a share of the span of `scale`, or zeros if it has no span."""
    span = np.ptp(scale)
    return np.asarray(amounts / span) if span else np.zeros_like(amounts)


def _weight_of(front: Front, plan: Plan) -> float:
    """Return the middle of a plan's weight range or, without one, its neighbours' border."""
    position = front.plans.index(plan)
    ranges = [row.weight_range for row in front.tradeoffs.rows[: position + 1]]
    if own := ranges[-1]:
        return (own[0] + own[1]) / 2
    return next(cheaper[0] for cheaper in reversed(ranges) if cheaper)
