"""Finds the best unused candidate that could take a site's place, all else being equal."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from semiloc.analysis.walks import mean_by_people, sector_walks
from semiloc.core.arrays import Floats, Ints
from semiloc.model.plan import Plan, site_loads
from semiloc.model.problem import LITRE_TOLERANCE, MONEY_DECIMALS, Problem

TIE_DECIMALS = 4
Move = Callable[[int, int], object]  # from a site to another: a checked plan, or else a refusal


@dataclass(frozen=True, eq=False)
class Alternative:
    """A move to another site that keeps every rule. Changes are the move minus the plan."""

    site: int
    cost_change: float
    dissatisfaction_change: float
    mean_walk: float  # of the people who use the site that it replaces
    people_elsewhere: int  # those of them who would use other open sites

    @property
    def is_better(self) -> bool:
        """Return whether it beats the plan, as it can if that is unproven or the site required."""
        changes = self.cost_change, round(self.dissatisfaction_change, TIE_DECIMALS)
        return max(changes) <= 0 and min(changes) < 0


def best_alternatives(problem: Problem, plan: Plan, move: Move) -> dict[int, Alternative | None]:
    """Return each open site's move with the least dissatisfaction, then the least groundworks."""
    search = _AlternativeSearch(problem, plan, move)
    return {site: search.best_for(site) for site in np.flatnonzero(plan.is_open).tolist()}


class _AlternativeSearch:
    def __init__(self, problem: Problem, plan: Plan, move: Move) -> None:
        self._problem, self._plan, self._move, self._is_open = problem, plan, move, plan.is_open
        room = plan.units @ problem.capacity
        self._spare = room - site_loads(problem, plan.site_of) + LITRE_TOLERANCE

    def best_for(self, site: int) -> Alternative | None:
        plan, own = self._plan, np.flatnonzero(self._plan.site_of == site)
        if not len(own):
            return None
        best: Alternative | None = None
        for to, best_case in self._best_cases(site, own):
            if best and best_case >= round(best.dissatisfaction_change, TIE_DECIMALS):
                break
            moved = self._move(site, to)
            if isinstance(moved, Plan) and not _refits_others(plan, moved, [site, to]):
                other = self._alternative(moved, to, own)
                if not best or other.dissatisfaction_change < best.dissatisfaction_change:
                    best = other
        return best

    def _best_cases(self, site: int, own: Ints) -> list[tuple[int, float]]:
        """Return the candidates with their least possible change in dissatisfaction, best first."""
        problem, (near, scores) = self._problem, self._reachable(own)
        others = np.where(self._is_open[near] & (near != site), scores, np.inf)
        has_room = (problem.waste[own, None] <= self._spare[near]).all(axis=2)
        roomy = np.where(has_room, others, np.inf).min(axis=1, keepdims=True)
        # For somebody who cannot follow, another sector may make way.
        each = np.where(np.isinf(scores), others.min(axis=1)[:, None], np.minimum(scores, roomy))
        usable = np.isfinite(each).all(axis=0) & ~self._is_open[near]
        people, sites = problem.inhabitants[own], near[usable]
        now = people @ scores[:, near.searchsorted(site)] + problem.site_nuisance[site]
        least = (people @ each[:, usable] + problem.site_nuisance[sites] - now).round(TIE_DECIMALS)
        order = np.lexsort((problem.groundworks[sites], least))
        return list(zip(sites[order].tolist(), least[order].tolist(), strict=True))

    def _reachable(self, sectors: Ints) -> tuple[Ints, Floats]:
        """Return the sites that these sectors can use, and their scores by sector and site."""
        pairs = self._problem.pairs
        rows = np.concatenate([np.arange(*pairs.starts[at : at + 2]) for at in sectors])
        near, column = np.unique(pairs.site[rows], return_inverse=True)
        scores = np.full((len(sectors), len(near)), np.inf)
        scores[sectors.searchsorted(pairs.sector[rows]), column] = pairs.score[rows]
        return near, scores

    def _alternative(self, moved: Plan, to: int, own: Ints) -> Alternative:
        plan, people = self._plan, self._problem.inhabitants[own]
        return Alternative(
            site=to,
            cost_change=round(moved.cost - plan.cost, MONEY_DECIMALS),
            dissatisfaction_change=moved.dissatisfaction - plan.dissatisfaction,
            mean_walk=mean_by_people(sector_walks(self._problem, moved)[own], people),
            people_elsewhere=int(people[moved.site_of[own] != to].sum()),
        )


def _refits_others(plan: Plan, moved: Plan, ends: list[int]) -> bool:
    return bool(np.delete(moved.units != plan.units, ends, axis=0).any())
