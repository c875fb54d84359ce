"""Why there? The best unused candidate that could take a site's place, all else being equal."""

from dataclasses import dataclass, replace

import numpy as np

from semiloc.analysis.nearest import walks
from semiloc.analysis.overflow import CheapestMix
from semiloc.arrays import Floats, Ints
from semiloc.plan import Plan, broken_rules, score_plan, site_loads
from semiloc.problem import LITRE_TOLERANCE, MONEY_DECIMALS, Problem


@dataclass(frozen=True, eq=False)
class Alternative:
    """Changes are the alternative minus the plan. It keeps every rule."""

    site: int
    cost_change: float
    dissatisfaction_change: float
    mean_walk: float  # of the people who use the site that it replaces
    people_elsewhere: int  # those of them who could not reach it, and use other open sites

    @property
    def is_better(self) -> bool:
        """It can be, where the plan is not proven or the site is required."""
        changes = self.cost_change, round(self.dissatisfaction_change, 4)
        return max(changes) <= 0 and min(changes) < 0


def best_alternatives(
    problem: Problem, plan: Plan, cheapest_mix: CheapestMix
) -> dict[int, Alternative | None]:
    """By open site: the move with the least dissatisfaction, and on a tie the least groundworks."""
    mover = _Mover(problem, plan, cheapest_mix)
    return {site: mover.best_for(site) for site in np.flatnonzero(plan.is_open).tolist()}


class _Mover:
    def __init__(self, problem: Problem, plan: Plan, cheapest_mix: CheapestMix) -> None:
        self._problem = replace(problem, must_open=np.zeros_like(problem.must_open))
        self._plan, self._cheapest_mix = plan, cheapest_mix
        self._units, self._is_open = plan.units, plan.is_open
        room = self._units @ problem.capacity
        self._spare = room - site_loads(problem, plan.site_of) + LITRE_TOLERANCE

    def best_for(self, site: int) -> Alternative | None:
        problem, own = self._problem, np.flatnonzero(self._plan.site_of == site)
        if not len(own):
            return None
        near, scores = self._reach(own)
        has_room = (problem.waste[own, None] <= self._spare[near]).all(axis=2)
        others = np.where(has_room & self._is_open[near] & (near != site), scores, np.inf)
        reaches = np.isfinite(scores)
        each = np.where(reaches, scores, others.min(axis=1, keepdims=True))
        usable = np.flatnonzero(np.isfinite(each).all(axis=0) & ~self._is_open[near])
        harms = problem.inhabitants[own] @ each[:, usable] + problem.site_nuisance[near[usable]]
        for column in usable[np.lexsort((problem.groundworks[near[usable]], harms.round(6)))]:
            goes = np.where(reaches[:, column], near[column], near[others.argmin(axis=1)])
            if found := self._moved(site, int(near[column]), own, goes):
                return found
        return None

    def _reach(self, sectors: Ints) -> tuple[Ints, Floats]:
        """The sites that any of the sectors can use, and [sector, those] one resident's score."""
        pairs = self._problem.pairs
        rows = np.concatenate([np.arange(*pairs.starts[at : at + 2]) for at in sectors])
        near, column = np.unique(pairs.site[rows], return_inverse=True)
        scores = np.full((len(sectors), len(near)), np.inf)
        scores[sectors.searchsorted(pairs.sector[rows]), column] = pairs.score[rows]
        return near, scores

    def _moved(self, site: int, to: int, own: Ints, goes: Ints) -> Alternative | None:
        problem, plan, units = self._problem, self._plan, self._units.copy()
        mix: Ints | None = self._units[site]
        units[site] = 0
        same_fits = self._units[site].sum() <= problem.max_facilities[to]
        same_fits &= problem.allowed[to][self._units[site] > 0].all()
        if not same_fits or problem.stock[[site, to]].any():
            paid = problem.classes_of(units)
            litres = problem.waste[own[goes == to]].sum(axis=0)
            mix = self._cheapest_mix(problem, to, litres, paid_classes=paid)
        if mix is None:
            return None
        site_of = plan.site_of.copy()
        units[to], site_of[own] = mix, goes
        moved, people = score_plan(problem, units, site_of), problem.inhabitants[own]
        if broken_rules(problem, moved):
            return None
        return Alternative(
            site=to,
            cost_change=round(moved.cost - plan.cost, MONEY_DECIMALS),
            dissatisfaction_change=moved.dissatisfaction - plan.dissatisfaction,
            mean_walk=float(people @ walks(problem, moved)[own] / max(people.sum(), 1)),
            people_elsewhere=int(people[goes != to].sum()),
        )
