"""Why there? The best unused candidate that could take a site's place, all else being equal."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from semiloc.analysis.walks import sector_walks
from semiloc.core.arrays import Floats, Ints
from semiloc.model.plan import Plan, site_loads
from semiloc.model.problem import LITRE_TOLERANCE, MONEY_DECIMALS, Problem

TIE_DECIMALS = 4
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
        changes = self.cost_change, round(self.dissatisfaction_change, TIE_DECIMALS)
        return max(changes) <= 0 and min(changes) < 0


def best_alternatives(problem: Problem, plan: Plan, move: Move) -> dict[int, Alternative | None]:
    """By open site: the move with the least dissatisfaction, and on a tie the least groundworks."""
    mover = _Mover(problem, plan, move)
    return {site: mover.best_for(site) for site in np.flatnonzero(plan.is_open).tolist()}


def _refits_others(plan: Plan, moved: Plan, ends: list[int]) -> bool:
    return bool(np.delete(moved.units != plan.units, ends, axis=0).any())


class _Mover:
    def __init__(self, problem: Problem, plan: Plan, move: Move) -> None:
        self._problem, self._plan, self._move, self._is_open = problem, plan, move, plan.is_open
        room = plan.units @ problem.capacity
        self._spare = room - site_loads(problem, plan.site_of) + LITRE_TOLERANCE

    def best_for(self, site: int) -> Alternative | None:
        plan, own = self._plan, np.flatnonzero(self._plan.site_of == site)
        if not len(own):
            return None
        best: Alternative | None = None
        for to, hope in self._hopes(site, own):
            if best and hope >= round(best.dissatisfaction_change, TIE_DECIMALS):
                break
            moved = self._move(site, to)
            if isinstance(moved, Plan) and not _refits_others(plan, moved, [site, to]):
                other = self._described(moved, to, own)
                if not best or other.dissatisfaction_change < best.dissatisfaction_change:
                    best = other
        return best

    def _hopes(self, site: int, own: Ints) -> list[tuple[int, float]]:
        """Candidates, each with the change in dissatisfaction if all goes well. The least first."""
        problem, (near, scores) = self._problem, self._reach(own)
        others = np.where(self._is_open[near] & (near != site), scores, np.inf)
        has_room = (problem.waste[own, None] <= self._spare[near]).all(axis=2)
        roomy = np.where(has_room, others, np.inf).min(axis=1, keepdims=True)
        # For somebody who cannot follow, another sector may make way.
        each = np.where(np.isinf(scores), others.min(axis=1)[:, None], np.minimum(scores, roomy))
        usable = np.isfinite(each).all(axis=0) & ~self._is_open[near]
        people, sites = problem.inhabitants[own], near[usable]
        now = people @ scores[:, near.searchsorted(site)] + problem.site_nuisance[site]
        hopes = (people @ each[:, usable] + problem.site_nuisance[sites] - now).round(TIE_DECIMALS)
        order = np.lexsort((problem.groundworks[sites], hopes))
        return list(zip(sites[order].tolist(), hopes[order].tolist(), strict=True))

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
            mean_walk=float(
                people @ sector_walks(self._problem, moved)[own] / max(people.sum(), 1)
            ),
            people_elsewhere=int(people[moved.site_of[own] != to].sum()),
        )
