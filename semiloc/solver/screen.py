"""Lists every layout that could hold a missing plan, so that the solver need try only those."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from semiloc.arrays import Bools, Floats, Ints
from semiloc.solver.archive import Archive
from semiloc.solver.layouts import SiteSets, promising_layouts
from semiloc.solver.packing import try_layouts
from semiloc.solver.space import SLACK, Space
from semiloc.solver.tolls import toll_bounds

MOST_FREE_SITES = 32
BATCH_CELLS = 100_000  # sets or layouts × sectors
TOLL_ROUNDS = 40
PACKED_LAYOUTS = 40
# Counted in toll bounds: a layout that needs the solver, and what a set may use up.
CANDIDATE_EFFORT, SET_EFFORT = 1500, 40_000


@dataclass(frozen=True, eq=False)
class Candidate:
    """One layout, or without `tolls` every layout that opens the same sites."""

    layout: Ints
    cost: float  # at least
    bound: float  # on the dissatisfaction
    tolls: Floats | None


def can_screen(space: Space) -> bool:
    free = space.can_open & ~space.problem.must_open
    return int(free.sum()) <= MOST_FREE_SITES and space.all_mixes_listed


def own_candidates(archive: Archive) -> list[Candidate]:
    """The layouts of the plans in hand. A plan a hair above its best would flood the screen."""
    layouts = archive.space.layouts_of(archive.plans)
    return [candidate for _, candidate in _unrefuted(archive, layouts)]


def screen(archive: Archive) -> Iterator[list[Candidate]]:
    """Yields candidates, often none, in short steps; improves the archive on the way."""
    space = archive.space
    found = []
    for step in _promising_sets(space, archive):
        found.append(step)
        yield []
    sets, costs, harms = map(np.concatenate, zip(*found, strict=True))
    sizes = sets.sum(axis=1)
    for size in np.unique(sizes)[::-1].tolist():
        waiting = np.flatnonzero(sizes == size)
        waiting = waiting[np.argsort(harms[waiting], kind="stable")]
        batch = max(1, min(BATCH_CELLS // len(space.harm), 15_000 // (size * space.price.shape[1])))
        while len(waiting := waiting[harms[waiting] < archive.stairs.target(costs[waiting])]):
            now, waiting = np.split(waiting, [batch])
            yield from _screen_sets(archive, sets[now])


def _screen_sets(archive: Archive, is_open: Bools) -> Iterator[list[Candidate]]:
    """A set with too many layouts to rule out one by one goes to the solver whole.

    That is quick where room is plentiful, and slow where it is tight.
    """
    space, sets = archive.space, SiteSets.of(archive.space, is_open)
    batch = max(1, BATCH_CELLS // (4 * len(space.harm)))
    effort, whole = np.zeros(len(is_open)), np.zeros(len(is_open), dtype=bool)
    found: list[tuple[int, Candidate]] = []
    levels: Counter[tuple[int, int]] = Counter()
    for step in promising_layouts(space, sets, lambda: archive.stairs, whole, 4 * BATCH_CELLS):
        yield []
        costs = space.costs(step.layouts)
        waiting = np.argsort(costs, kind="stable")
        while len(waiting):
            waiting = waiting[step.bounds[waiting] < archive.stairs.target(costs[waiting])]
            now, waiting = np.split(waiting[~whole[step.sets[waiting]]], [batch])
            np.add.at(effort, step.sets[now], 1)
            distinct = []
            for row, candidate in _unrefuted(archive, step.layouts[now]):
                its_set = int(step.sets[now[row]])
                level = (its_set, round(candidate.bound / (0.02 * space.typical_regret)))
                levels[level] += 1
                if levels[level] > 2:  # these layouts differ by room that nobody needs
                    effort[its_set] += CANDIDATE_EFFORT
                    found.append((its_set, candidate))
                else:
                    distinct.append(candidate)
            whole |= effort > SET_EFFORT
            yield distinct
    least_price = np.where(np.isfinite(sets.loss), space.price[sets.sites, 1:], np.inf).min(axis=2)
    bounds = sets.floor + sets.loss.min(axis=2).sum(axis=1)
    candidates = [candidate for row, candidate in found if not whole[row]]
    for row in np.flatnonzero(whole).tolist():
        candidates.append(Candidate(is_open[row] * 1, least_price[row].sum(), bounds[row], None))
    yield candidates


def _unrefuted(archive: Archive, layouts: Ints) -> list[tuple[int, Candidate]]:
    """The layouts, with their rows, that neither the toll bound nor a quick packing settles."""
    if not len(layouts):
        return []
    space = archive.space
    costs = space.costs(layouts)
    bounds, tolls = toll_bounds(space, layouts, archive.stairs.target(costs), TOLL_ROUNDS)
    left = np.flatnonzero(bounds < archive.stairs.target(costs))
    try_layouts(archive, layouts[left[:PACKED_LAYOUTS]], tolls[left[:PACKED_LAYOUTS]])
    left = left[bounds[left] < archive.stairs.target(costs[left])]
    return [
        (n, Candidate(layouts[n].copy(), costs[n], bounds[n], tolls[n].copy()))
        for n in left.tolist()
    ]


def _promising_sets(space: Space, archive: Archive) -> Iterator[tuple[Bools, Floats, Floats]]:
    """Sets with their least cost and harm, by branching on each site.

    Undecided sites serve for free, which bounds the harm.
    """
    problem = space.problem
    busiest = np.bincount(space.ranked_sites[:, 0], space.load.sum(axis=1), len(space.sites))
    order = np.lexsort((-busiest, ~problem.must_open))
    order = order[space.can_open[order]]
    unserved = space.harm_range[1] - space.harm_range[0] + np.abs(problem.site_nuisance).sum() + 2
    least = space.harm.min(axis=1)
    extra = np.minimum(space.harm.T[order] - least, unserved)  # [site, sector] over its best
    price, room = space.price[order, 1], space.room[order].max(axis=1)
    nuisance = problem.site_nuisance[order]

    def from_each(ufunc: np.ufunc, amounts: Floats, last: float) -> Floats:
        padded = np.concatenate([amounts, np.full((1, *amounts.shape[1:]), last)])
        return np.asarray(ufunc.accumulate(padded[::-1], axis=0)[::-1])

    later_extra = from_each(np.minimum, extra, unserved)
    later_room = from_each(np.add, room, 0) - space.load.sum(axis=0) + SLACK * len(order)
    later_gain = from_each(np.add, np.minimum(nuisance, 0), 0) + least.sum()
    later_price = from_each(np.minimum, price, np.inf)

    batch = max(1, BATCH_CELLS // len(least))
    stack = [(np.zeros((1, 0), dtype=bool), np.full((1, len(least)), unserved))]
    while stack:
        chosen, served = stack.pop()
        depth = chosen.shape[1]
        if len(chosen) > batch:
            stack.append((chosen[batch:], served[batch:]))
            chosen, served = chosen[:batch], served[:batch]
        options = [True] if problem.must_open[order[depth]] else [True, False]
        served = np.vstack([np.minimum(served, extra[depth]) if o else served for o in options])
        taken = np.repeat(options, len(chosen))
        chosen = np.column_stack([np.tile(chosen, (len(options), 1)), taken])
        depth += 1
        cost = chosen @ price[:depth]
        harm = chosen @ nuisance[:depth] + later_gain[depth]
        roomy = (chosen @ room[:depth] + later_room[depth] >= 0).all(axis=1)
        # Either no more sites open, and the set is complete, or at least one more does.
        set_harm = harm + served.sum(axis=1)
        is_set = taken & (set_harm < archive.stairs.target(cost))
        is_set &= not problem.must_open[order[depth:]].any()
        sets = np.zeros((int(is_set.sum()), len(space.sites)), dtype=bool)
        sets[:, order[:depth]] = chosen[is_set]
        yield sets, cost[is_set], set_harm[is_set]
        if depth < len(order):
            harm += np.minimum(served, later_extra[depth]).sum(axis=1)
            keep = roomy & (harm < archive.stairs.target(cost + later_price[depth]))
            if keep.any():
                stack.append((chosen[keep], served[keep]))
