"""Finds the best unused candidate that could take a site's place, all else being equal."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from semiloc.analysis.target_rule import breaks_rule
from semiloc.analysis.walks import mean_walk_from
from semiloc.core.arrays import Floats, Ints
from semiloc.model.plan import Plan, site_loads
from semiloc.model.problem import LITRE_TOLERANCE, MONEY_DECIMALS, AllowedPairs, Problem

TIE_DECIMALS = 4
Move = Callable[[int, int], object]  # from a site to another: a checked plan, or else a refusal


@dataclass(frozen=True, eq=False)
class Alternative:
    """A move to another site that keeps every rule. Changes are the move minus the plan."""

    site: int
    plan: Plan  # after the move
    cost_change: float
    dissatisfaction_change: float
    mean_walk: float  # of the people who use the site that it replaces
    people_elsewhere: int  # those of them who would use other open sites

    @property
    def is_better(self) -> bool:
        """Return whether it beats the plan, as it can if that is unproven or the site required."""
        changes = self.cost_change, round(self.dissatisfaction_change, TIE_DECIMALS)
        return max(changes) <= 0 and min(changes) < 0


def best_alternatives(
    problem: Problem, plan: Plan, move: Move, sites: Sequence[int] = ()
) -> dict[int, Alternative | None]:
    """Return each site's move with the least dissatisfaction, then the least groundworks.

    Without `sites`, all open ones are tried.
    """
    spare = plan.units @ problem.capacity - site_loads(problem, plan.site_of) + LITRE_TOLERANCE
    found: dict[int, Alternative | None] = dict.fromkeys(
        sites or np.flatnonzero(plan.is_open).tolist()
    )
    best_cases = _best_cases_if_nearest if problem.uses_nearest else _best_cases
    for site in found:
        for to, best_case in best_cases(problem, plan, spare, site):
            best = found[site]
            if best and best_case >= round(best.dissatisfaction_change, TIE_DECIMALS):
                break
            moved = move(site, to)
            if not isinstance(moved, Plan) or _refits_others(plan, moved, [site, to]):
                continue
            if breaks_rule(problem, plan) or not breaks_rule(problem, moved):
                other = _alternative(problem, plan, moved, site, to)
                if not best or other.dissatisfaction_change < best.dissatisfaction_change:
                    found[site] = other
    return found


def _best_cases(problem: Problem, plan: Plan, spare: Floats, site: int) -> list[tuple[int, float]]:
    """Return the candidates with their least possible change in dissatisfaction, best first."""
    own, is_open = np.flatnonzero(plan.site_of == site), plan.is_open
    if not len(own):
        return []
    near, scores = _reachable(problem.pairs, own)
    others = np.where(is_open[near] & (near != site), scores, np.inf)
    has_room = (problem.waste[own, None] <= spare[near]).all(axis=2)
    roomy = np.where(has_room, others, np.inf).min(axis=1, keepdims=True)
    # For somebody who cannot follow, another sector may make way.
    each = np.where(np.isinf(scores), others.min(axis=1)[:, None], np.minimum(scores, roomy))
    usable = np.isfinite(each).all(axis=0) & ~is_open[near]
    people, sites = problem.inhabitants[own], near[usable]
    now = people @ scores[:, near.searchsorted(site)] + problem.site_nuisance[site]
    least = (people @ each[:, usable] + problem.site_nuisance[sites] - now).round(TIE_DECIMALS)
    return _ranked(problem, sites, least)


def _best_cases_if_nearest(
    problem: Problem, plan: Plan, spare: Floats, site: int
) -> list[tuple[int, float]]:
    """Return the same where people use the nearest. A move also draws other sites' people."""
    pairs, others = problem.pairs, plan.is_open
    others[site] = False
    in_reach = np.unique(pairs.site[plan.site_of[pairs.sector] == site])
    if not len(sites := in_reach[~plan.is_open[in_reach]]):
        return []
    near = np.union1d(
        pairs.sector[np.isin(pairs.site, sites)], np.flatnonzero(plan.site_of == site)
    )
    fallback, shortest = pairs.nearest(others)
    fallback, shortest = fallback[near], shortest[near]
    was, waste = plan.site_of[near], problem.waste[near]
    fallback, rows = np.where(was == site, fallback, was), pairs.find(near[:, None], sites)
    comes = (rows >= 0) & (pairs.walk_m[rows] < shortest[:, None])  # [sector, candidate]
    scores = np.where(comes, pairs.score[rows], pairs.score[pairs.find(near, fallback)][:, None])
    change = problem.inhabitants[near] @ (scores - pairs.score[pairs.find(near, was)][:, None])
    usable = comes[np.isinf(shortest)].all(axis=0)
    for other in np.unique(fallback[(was == site) & np.isfinite(shortest)]).tolist():
        more = (~comes.T & (fallback == other)) @ waste - (was == other) @ waste
        usable &= (more <= spare[other]).all(axis=1)
    change += problem.site_nuisance[sites] - problem.site_nuisance[site]
    return _ranked(problem, sites[usable], change[usable].round(TIE_DECIMALS))


def _ranked(problem: Problem, sites: Ints, changes: Floats) -> list[tuple[int, float]]:
    order = np.lexsort((problem.groundworks[sites], changes))
    return list(zip(sites[order].tolist(), changes[order].tolist(), strict=True))


def _reachable(pairs: AllowedPairs, sectors: Ints) -> tuple[Ints, Floats]:
    """Return the sites that these sectors can use, and their scores by sector and site."""
    rows = np.concatenate([np.arange(*pairs.starts[at : at + 2]) for at in sectors])
    near, column = np.unique(pairs.site[rows], return_inverse=True)
    scores = np.full((len(sectors), len(near)), np.inf)
    scores[sectors.searchsorted(pairs.sector[rows]), column] = pairs.score[rows]
    return near, scores


def _alternative(problem: Problem, plan: Plan, moved: Plan, site: int, to: int) -> Alternative:
    own = plan.site_of == site
    return Alternative(
        site=to,
        plan=moved,
        cost_change=round(moved.cost - plan.cost, MONEY_DECIMALS),
        dissatisfaction_change=moved.dissatisfaction - plan.dissatisfaction,
        mean_walk=mean_walk_from(problem, moved, own),
        people_elsewhere=int(problem.inhabitants[own & (moved.site_of != to)].sum()),
    )


def _refits_others(plan: Plan, moved: Plan, ends: list[int]) -> bool:
    return bool(np.delete(moved.units != plan.units, ends, axis=0).any())
