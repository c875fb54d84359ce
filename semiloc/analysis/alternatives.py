"""Why there? The best unused candidate that could take a site's place, all else being equal."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from semiloc.analysis.nearest import walks
from semiloc.arrays import Floats, Ints
from semiloc.plan import Plan, site_loads
from semiloc.problem import LITRE_TOLERANCE, MONEY_DECIMALS, Problem

Move = Callable[[int, int], object]  # from a site to another: a checked plan, or else a refusal


@dataclass(frozen=True, eq=False)
class Alternative:
    """Changes are the alternative minus the plan. It keeps every rule."""

    site: int
    cost_change: float
    dissatisfaction_change: float
    mean_walk: float  # of the people who use the site that it replaces
    people_elsewhere: int  # those of them who would use other open sites

    @property
    def is_better(self) -> bool:
        """It can be, where the plan is not proven or the site is required."""
        changes = self.cost_change, round(self.dissatisfaction_change, 4)
        return max(changes) <= 0 and min(changes) < 0


def best_alternatives(problem: Problem, plan: Plan, move: Move) -> dict[int, Alternative | None]:
    """By open site: the move with the least dissatisfaction, and on a tie the least groundworks."""
    mover = _Mover(problem, plan, move)
    return {site: mover.best_for(site) for site in np.flatnonzero(plan.is_open).tolist()}


class _Mover:
    def __init__(self, problem: Problem, plan: Plan, move: Move) -> None:
        self._problem, self._plan, self._move, self._is_open = problem, plan, move, plan.is_open
        room = plan.units @ problem.capacity
        self._spare = room - site_loads(problem, plan.site_of) + LITRE_TOLERANCE

    def best_for(self, site: int) -> Alternative | None:
        problem, own = self._problem, np.flatnonzero(self._plan.site_of == site)
        if not len(own):
            return None
        near, scores = self._reach(own)
        has_room = (problem.waste[own, None] <= self._spare[near]).all(axis=2)
        others = np.where(has_room & self._is_open[near] & (near != site), scores, np.inf)
        each = np.minimum(scores, others.min(axis=1, keepdims=True))
        usable = np.flatnonzero(np.isfinite(each).all(axis=0) & ~self._is_open[near])
        harms = problem.inhabitants[own] @ each[:, usable] + problem.site_nuisance[near[usable]]
        for column in usable[np.lexsort((problem.groundworks[near[usable]], harms.round(6)))]:
            if isinstance(moved := self._move(site, to := int(near[column])), Plan):
                return self._described(moved, to, own)
        return None

    def _reach(self, sectors: Ints) -> tuple[Ints, Floats]:
        """The sites that any of the sectors can use, and [sector, those] one resident's score."""
        pairs = self._problem.pairs
        rows = np.concatenate([np.arange(*pairs.starts[at : at + 2]) for at in sectors])
        near, column = np.unique(pairs.site[rows], return_inverse=True)
        scores = np.full((len(sectors), len(near)), np.inf)
        scores[sectors.searchsorted(pairs.sector[rows]), column] = pairs.score[rows]
        return near, scores

    def _described(self, moved: Plan, to: int, own: Ints) -> Alternative:
        plan, people = self._plan, self._problem.inhabitants[own]
        return Alternative(
            site=to,
            cost_change=round(moved.cost - plan.cost, MONEY_DECIMALS),
            dissatisfaction_change=moved.dissatisfaction - plan.dissatisfaction,
            mean_walk=float(people @ walks(self._problem, moved)[own] / max(people.sum(), 1)),
            people_elsewhere=int(people[moved.site_of[own] != to].sum()),
        )
