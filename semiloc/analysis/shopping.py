"""What a plan buys."""

from dataclasses import dataclass

import numpy as np

from semiloc.plan import Plan
from semiloc.problem import MONEY_DECIMALS, Problem


@dataclass(frozen=True)
class Item:
    id: str
    units: int
    price: float

    @property
    def total(self) -> float:
        return round(self.units * self.price, MONEY_DECIMALS)


def shopping_list(problem: Problem, plan: Plan) -> tuple[list[Item], list[Item]]:
    """The arrangements, and the classes paid once, at the scenario's prices."""
    bought, ids = plan.units.sum(axis=0), problem.ids
    classes = np.flatnonzero(problem.in_class[bought > 0].any(axis=0))
    return (
        [
            Item(ids.arrangements[index], int(bought[index]), float(problem.prices[index]))
            for index in np.flatnonzero(bought)
        ],
        [Item(ids.classes[index], 1, float(problem.class_prices[index])) for index in classes],
    )
