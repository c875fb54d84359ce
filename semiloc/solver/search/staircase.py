"""What a new plan has to beat."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from semiloc.arrays import Floats
from semiloc.plan import Plan
from semiloc.solver.model.space import SearchSpace


def just_below(value: ArrayLike) -> Floats:
    """What it takes to beat a dissatisfaction: less is a real gain, not rounding noise."""
    value = np.asarray(value, dtype=float)
    return np.asarray(np.minimum(value - 1e-5, value * (1 - 1e-9 * np.sign(value))))


@dataclass(frozen=True)
class Staircase:
    """Corner n lies just before plan n: cheaper than it, and better than the plan before.

    A plan that is missing from the front is within some corner's budget and below its target.
    """

    budgets: Floats
    targets: Floats
    cost_step: float

    @classmethod
    def under(cls, space: SearchSpace, plans: Sequence[Plan]) -> "Staircase":
        budgets = np.array([*(plan.cost - space.cost_step for plan in plans), np.inf])
        targets = just_below([plan.dissatisfaction for plan in plans])
        return cls(budgets, np.append(space.harm_range[1] + 1, targets), space.cost_step)

    def corner(self, cost: ArrayLike) -> np.ndarray:
        return np.asarray(np.searchsorted(self.budgets, np.asarray(cost) - self.cost_step / 2))

    def target(self, cost: ArrayLike) -> Floats:
        """A plan of this cost is new only with a dissatisfaction below this."""
        return np.asarray(self.targets[self.corner(cost)])

    def by_a_margin(self, share: float) -> "Staircase":
        """Only plans that would be news by more than this share, on either objective, count."""
        targets = np.append(self.targets[0], self.targets[1:] - share * np.abs(self.targets[1:]))
        return replace(self, budgets=self.budgets / (1 + share), targets=targets)
