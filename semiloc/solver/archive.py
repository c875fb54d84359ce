"""The best plans found so far."""

import threading

import numpy as np

from semiloc.arrays import Ints
from semiloc.plan import Plan, broken_rules
from semiloc.solver.space import Space
from semiloc.solver.staircase import Staircase, just_below


class Archive:
    """Non-dominated plans by rising cost, each checked on entry. Threads may share it."""

    def __init__(self, space: Space) -> None:
        self.space = space
        self.plans: tuple[Plan, ...] = ()
        self.stairs = Staircase.under(space, ())
        self._lock = threading.Lock()

    def add(self, plan: Plan) -> None:
        """Keep the plan if it is new and keeps every rule."""
        with self._lock:
            if plan.dissatisfaction >= self.stairs.target(plan.cost):
                return
            if broken_rules(self.space.problem, plan):
                return
            better = float(just_below(plan.dissatisfaction))
            cheaper = [p for p in self.plans if p.cost < plan.cost]
            dearer = [p for p in self.plans if p.cost > plan.cost and p.dissatisfaction < better]
            self.plans = (*cheaper, plan, *dearer)
            self.stairs = Staircase.under(self.space, self.plans)

    def add_layouts(self, layouts: Ints, site_of: Ints) -> None:
        """Offer many plans at once, building only those that look new."""
        space = self.space
        costs = space.costs(layouts)
        harms = space.harm[np.arange(site_of.shape[1]), site_of].sum(axis=1)
        harms += (layouts > 0) @ space.problem.site_nuisance
        promising = np.flatnonzero(harms < self.stairs.target(costs))
        for row in promising[np.lexsort((harms[promising], costs[promising]))]:
            if harms[row] < self.stairs.target(costs[row]):
                self.add(space.plan(layouts[row], site_of[row]))
