"""The best plans found so far."""

import threading
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from semiloc.arrays import Floats
from semiloc.plan import Plan, broken_rules
from semiloc.solver.space import Space


def just_below(value: ArrayLike) -> Floats:
    """What it takes to beat a dissatisfaction: less is a real gain, not rounding noise."""
    value = np.asarray(value, dtype=float)
    return np.asarray(np.minimum(value - 1e-5, value * (1 - 1e-9 * np.sign(value))))


class Archive:
    """Non-dominated plans by rising cost, each checked on entry. Threads may share it."""

    def __init__(self, space: Space) -> None:
        self.space = space
        self._lock = threading.Lock()
        self._store(())

    def _store(self, plans: tuple[Plan, ...]) -> None:
        self._corners = self.corners(plans)  # one assignment, so that readers need no lock
        self.plans = plans

    def target(self, cost: ArrayLike) -> Floats:
        """A plan of this cost is new only with a dissatisfaction below this."""
        budgets, targets = self._corners
        corner = np.searchsorted(budgets, np.asarray(cost) - self.space.cost_step / 2)
        return np.asarray(targets[corner])

    def corners(self, plans: tuple[Plan, ...] | None = None) -> tuple[Floats, Floats]:
        """Budgets and targets: any missing plan is within one budget and below its target."""
        if plans is None:
            return self._corners
        budgets = np.array([*(plan.cost - self.space.cost_step for plan in plans), np.inf])
        ceiling = self.space.harm_range[1] + 1
        return budgets, np.append(ceiling, just_below([plan.dissatisfaction for plan in plans]))

    def add(self, plan: Plan) -> bool:
        """Keep the plan if it is new and keeps every rule."""
        with self._lock:
            if plan.dissatisfaction >= self.target(plan.cost):
                return False
            if broken_rules(self.space.problem, plan):
                return False
            better = float(just_below(plan.dissatisfaction))
            cheaper = [p for p in self.plans if p.cost < plan.cost]
            dearer = [p for p in self.plans if p.cost > plan.cost and p.dissatisfaction < better]
            self._store((*cheaper, plan, *dearer))
            return True

    def add_all(self, plans: Iterable[Plan]) -> None:
        for plan in plans:
            self.add(plan)

    def add_layouts(self, layouts: NDArray[np.integer], site_of: NDArray[np.integer]) -> None:
        """Offer many plans at once, building only those that look new."""
        space = self.space
        costs = space.costs(layouts)
        harms = space.harm[np.arange(site_of.shape[1]), site_of].sum(axis=1)
        harms += ((layouts > 0) * space.problem.site_nuisance).sum(axis=1)
        promising = np.flatnonzero(harms < self.target(costs))
        for row in promising[np.lexsort((harms[promising], costs[promising]))]:
            if harms[row] < self.target(costs[row]):
                self.add(space.plan(layouts[row], site_of[row]))
