"""The best plans found so far, and the staircase that a new plan has to beat."""

import threading
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from semiloc.core.arrays import Floats
from semiloc.model.plan import Plan, broken_rules
from semiloc.model.tradeoffs import edge_weights, lower_hull
from semiloc.solver.formulation.space import SearchSpace

MANY_PLANS = 120  # plans. A town has thousands that barely differ, and nobody could look at them


def just_below(value: ArrayLike) -> Floats:
    """Return what it takes to beat a dissatisfaction by more than rounding noise."""
    value = np.asarray(value, dtype=float)
    return np.asarray(np.minimum(value - 1e-5, value * (1 - 1e-9 * np.sign(value))))


@dataclass(frozen=True)
class Staircase:
    """The corners between plans. Corner n is cheaper than plan n, and better than plan n - 1.

    A plan that is missing from the front is within some corner's budget and below its target.
    """

    budgets: Floats
    targets: Floats
    cost_step: float

    @classmethod
    def under(cls, space: SearchSpace, plans: Sequence[Plan]) -> "Staircase":
        budgets = np.array([*(plan.cost - space.cost_step for plan in plans), np.inf])
        targets = just_below([plan.dissatisfaction for plan in plans])
        return cls(budgets, np.append(space.score_range[1] + 1, targets), space.cost_step)

    def corner(self, cost: ArrayLike) -> np.ndarray:
        return np.asarray(np.searchsorted(self.budgets, np.asarray(cost) - self.cost_step / 2))

    def target(self, cost: ArrayLike) -> Floats:
        """Return the dissatisfaction that a plan of this cost must be below to be new."""
        return np.asarray(self.targets[self.corner(cost)])

    def with_margin(self, share: float) -> "Staircase":
        """Return the staircase for plans that gain more than this share on either objective."""
        targets = np.append(self.targets[0], self.targets[1:] - share * np.abs(self.targets[1:]))
        return replace(self, budgets=self.budgets / (1 + share), targets=targets)


class UncheckedPlan(NamedTuple):
    """A plan as the search believes it to be, not yet scored or checked."""

    cost: float
    score: float
    layout: NDArray[np.integer]
    site_of: NDArray[np.integer]


class Archive:
    """Non-dominated plans by rising cost, each checked on entry. Threads may share it."""

    def __init__(self, space: SearchSpace) -> None:
        self.space = space
        self.plans: tuple[Plan, ...] = ()
        self.stairs = Staircase.under(space, ())
        self.lock = threading.RLock()

    def add(self, plan: Plan) -> None:
        """Keep the plan if it is new and keeps every rule."""
        with self.lock:
            if plan.dissatisfaction >= self.stairs.target(plan.cost):
                return
            if broken_rules(self.space.problem, plan):
                return
            better = float(just_below(plan.dissatisfaction))
            cheaper = [p for p in self.plans if p.cost < plan.cost]
            dearer = [p for p in self.plans if p.cost > plan.cost and p.dissatisfaction < better]
            self.plans = (*cheaper, plan, *dearer)
            self.stairs = Staircase.under(self.space, self.plans)

    def add_unchecked(self, drafts: Iterable[UncheckedPlan]) -> None:
        """Add the new plans. Once there are many, one must replace a plan or differ from all."""
        with self.lock:
            news: list[UncheckedPlan] = []
            for draft in sorted(drafts, key=lambda draft: draft[:2]):
                undominated = not news or draft.score < news[-1].score
                if undominated and draft.score < self.stairs.target(draft.cost):
                    news.append(draft)
            has_many = len(self.plans) + len(news) > MANY_PLANS
            hull = set(lower_hull([draft[:2] for draft in news]))
            for n in sorted(range(len(news)), key=lambda n: (0 < n < len(news) - 1, n not in hull)):
                if not has_many or self._stands_out(news[n]):
                    self.add(self.space.plan(news[n].layout, news[n].site_of))

    def _stands_out(self, draft: UncheckedPlan) -> bool:
        points = np.array([(plan.cost, plan.dissatisfaction) for plan in self.plans]).reshape(-1, 2)
        if len(points) < 2 or (points >= draft[:2]).all(axis=1).any():
            return True
        if (points > draft[:2]).all(axis=0).any():  # a new end
            return True
        # Spaced by a share of the front's span; a better plan for some weight needs far less.
        spans = points / np.ptp(points, axis=0), draft[:2] / np.ptp(points, axis=0)
        if not (spans[0] <= spans[1] + 0.5 / MANY_PLANS).all(axis=1).any():
            return True
        weights = np.array([(w, 1 - w) for w in edge_weights(points.tolist())]).T
        best = (points @ weights).min(axis=0)
        return bool((draft[:2] @ weights < best - 0.1 / MANY_PLANS * np.abs(best)).any())
