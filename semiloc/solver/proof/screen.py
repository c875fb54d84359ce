"""Lists every layout that could hold a missing plan, so that the solver need try only those."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from semiloc.core.arrays import Bools, Floats, Ints, int_zeros
from semiloc.solver.compiler import SLOWDOWN, is_fast, scaled
from semiloc.solver.formulation.space import SLACK, SearchSpace
from semiloc.solver.proof.layouts import LayoutSearch, find_layouts
from semiloc.solver.search.archive import Archive
from semiloc.solver.search.tactics import try_packing

MAX_FREE_SITES = 32
MAX_LAYOUTS, MAX_NODES = 300, 3_000_000  # of a set; with more it goes to the solver whole
RETRY_WORK = 45  # nodes that a preview counts for each pair when it packs a layout once more


@dataclass(frozen=True, eq=False)
class CandidateLayout:
    """One layout, or without `multipliers` every layout that opens the same sites."""

    layout: Ints
    cost: float  # at least
    bound: float  # on the dissatisfaction
    multipliers: Floats | None


def can_screen(space: SearchSpace) -> bool:
    free = space.can_open & ~space.problem.must_open
    few = int(free.sum()) <= MAX_FREE_SITES and space.can_open.sum() <= 4 * MAX_FREE_SITES
    return bool(few and space.listed.all() and not space.problem.uses_nearest)


def screen(archive: Archive) -> Iterator[list[CandidateLayout]]:
    """Yield candidates, often none, in short steps, and improve the archive on the way."""
    # First improve the known plans: one that is slightly off its best lets many layouts through.
    for _ in screen_open_sites(archive, 0, MAX_NODES):
        yield []
    found = []
    for step in _promising_sets(archive):
        found.append(step)
        yield []
    sets, scores = map(np.concatenate, zip(*found, strict=True))
    yield from _screen_sets(archive, sets[np.lexsort((scores, -sets.sum(axis=1)))], 0, math.inf)


def screen_open_sites(
    archive: Archive, margin: float, work: float
) -> Iterator[list[CandidateLayout]]:
    """Screen other mixes at the known plans' open sites, if they could gain the share `margin`."""
    few = [p.is_open for p in archive.plans if len(p.purchases) <= MAX_FREE_SITES]
    sets = np.array(list({each.tobytes(): each for each in few}.values()))
    return _screen_sets(archive, sets, margin, work)


def _screen_sets(
    archive: Archive, sets: Bools, margin: float, work: float
) -> Iterator[list[CandidateLayout]]:
    space, most_open = archive.space, int(sets.sum(axis=-1).max(initial=0))
    state, most_nodes = _new_layout_search(space, most_open), scaled(int(min(work / 10, MAX_NODES)))
    while len(sets) and state.work[0] * (1 if is_fast() else SLOWDOWN) < work:
        plans, stairs = archive.plans, archive.stairs.with_margin(margin)
        state = state._replace(budgets=stairs.budgets, targets=stairs.targets)
        row, count, is_all = find_layouts(state, sets[: scaled(50)], most_nodes)
        layouts, bounds = state.layouts[:count].copy(), state.bounds[:count]
        costs, multipliers = space.costs(layouts), state.multipliers[:count] / space.load_unit
        found = list(map(CandidateLayout, layouts, costs, bounds, multipliers))
        for candidate in _likeliest(archive, found, margin):
            retries = (try_packing(archive, candidate.layout) - 1) * bool(margin)
            pairs = np.count_nonzero(candidate.layout[space.reach.site])
            state.work[0] += 30 * space.load.size + RETRY_WORK * retries * pairs
            yield []
            if retries and state.work[0] >= work:
                break
        retry = not is_all and archive.plans is not plans  # the new plans may rule out more
        if not is_all:
            cost, bound = space.price[sets[row], 1].sum(), state.sums[0, 0]
            found = [] if retry else [CandidateLayout(sets[row] * 1, cost, bound, None)]
        sets = sets[row if retry else row + 1 :]
        yield found


def _likeliest(
    archive: Archive, found: list[CandidateLayout], margin: float
) -> Iterator[CandidateLayout]:
    """Yield for each cost the lowest bound that could be new; in a preview, one per measure."""
    lowest = [math.inf] * (archive.space.load.shape[1] if margin else 1)
    for candidate in sorted(found, key=lambda each: (each.cost, each.bound)):
        target = float(archive.stairs.with_margin(margin).target(candidate.cost))
        if candidate.bound < min(lowest[-1], target):
            lowest = sorted([*lowest[:-1], candidate.bound])
            yield candidate


def _new_layout_search(space: SearchSpace, most_open: int) -> LayoutSearch:
    problem, unit, (sites, options, measures) = space.problem, space.load_unit, space.room.shape
    places, cuts = most_open + 1, 40 + measures
    return LayoutSearch(
        *(space.reach, space.load / unit, space.price, (space.room + SLACK) / unit + 1e-10),
        *(space.classes, problem.class_prices, problem.site_nuisance),
        score_scale=space.score_scale,
        cost_step=space.cost_step,
        budgets=np.array([np.inf]),
        targets=np.array([np.inf]),
        work=int_zeros(1),
        layouts=int_zeros(MAX_LAYOUTS, sites),
        bounds=np.zeros(MAX_LAYOUTS),
        multipliers=np.zeros((MAX_LAYOUTS, sites, measures)),
        sites=int_zeros(places),
        layout=int_zeros(sites),
        terms=np.zeros((cuts, places, options)),
        sums=np.zeros((cuts, places)),
        table=np.zeros((cuts, places, 256)),
        spent=np.zeros(places),
        paid=int_zeros(len(problem.class_prices)),
        trial=np.zeros((sites, measures)),
        direction=np.zeros((sites, measures)),
        best=np.zeros((sites, measures)),
        used=np.zeros((sites, measures)),
    )


def _promising_sets(archive: Archive) -> Iterator[tuple[Bools, Floats]]:
    """Yield sets of open sites with their least score, by branching on each site.

    Undecided sites serve for free, which bounds the score.
    """
    space, problem, reach = archive.space, archive.space.problem, archive.space.reach
    busiest = np.bincount(reach.site[reach.starts[:-1]], space.load.sum(axis=1), len(space.sites))
    order = np.lexsort((-busiest, ~problem.must_open))
    order = order[space.can_open[order]]
    unserved = space.score_range[1] - space.score_range[0] + np.abs(problem.site_nuisance).sum() + 2
    least = reach.score[reach.starts[:-1]]
    extra = np.full((len(order), len(least)), unserved)  # [site, sector] over its best
    for row, pairs in enumerate(map(reach.at, order.tolist())):
        extra[row, reach.sector[pairs]] = reach.score[pairs] - least[reach.sector[pairs]]
    price, room = space.price[order, 1], space.room[order].max(axis=1)
    nuisance = problem.site_nuisance[order]

    def from_each(ufunc: np.ufunc, amounts: Floats, last: float) -> Floats:
        padded = np.concatenate([amounts, np.full((1, *amounts.shape[1:]), last)])
        return np.asarray(ufunc.accumulate(padded[::-1], axis=0)[::-1])

    later_extra = from_each(np.minimum, extra, unserved)
    later_room = from_each(np.add, room, 0) - space.load.sum(axis=0) + SLACK * len(order)
    later_gain = from_each(np.add, np.minimum(nuisance, 0), 0) + least.sum()
    later_price = from_each(np.minimum, price, np.inf)

    limit = problem.site_limit or len(order)
    batch = max(1, 100_000 // len(least))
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
        score = chosen @ nuisance[:depth] + later_gain[depth]
        roomy = (chosen @ room[:depth] + later_room[depth] >= 0).all(axis=1)
        # Either no more sites open, and the set is complete, or at least one more does.
        set_score = score + served.sum(axis=1)
        is_set = taken & (set_score < archive.stairs.target(cost))
        is_set &= chosen.sum(axis=1) <= limit
        is_set &= not problem.must_open[order[depth:]].any()
        sets = np.zeros((int(is_set.sum()), len(space.sites)), dtype=bool)
        sets[:, order[:depth]] = chosen[is_set]
        yield sets, set_score[is_set]
        if depth < len(order):
            score += np.minimum(served, later_extra[depth]).sum(axis=1)
            keep = roomy & (score < archive.stairs.target(cost + later_price[depth]))
            keep &= chosen.sum(axis=1) < limit
            if keep.any():
                stack.append((chosen[keep], served[keep]))
