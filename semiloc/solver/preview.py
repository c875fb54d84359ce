"""Good plans at once, without the solver. Every plan is real; none is proven."""

from collections.abc import Sequence

import numpy as np

from semiloc.arrays import Bools, Floats, Ints
from semiloc.plan import Plan, score_plan
from semiloc.solver.archive import Archive
from semiloc.solver.choices import Choices
from semiloc.solver.layouts import SiteSets, promising_layouts, sweep_layouts
from semiloc.solver.milp import NO_LIMITS, Limits
from semiloc.solver.neighbours import Neighbours
from semiloc.solver.packing import try_layouts
from semiloc.solver.site_search import Level, good_sets
from semiloc.solver.staircase import Staircase
from semiloc.solver.tolls import toll_bounds

# Effort is counted in work, not in seconds, so that equal problems get equal previews.
BEAM_CELLS = 1_600_000  # sets × sectors × reach, summed over the sizes
SWEPT_SETS = 4  # per size
MOST_BRANCHED_SITES = 30
BRANCHING_WORK = 200_000  # per size and round
BRANCHING_ROUNDS = 3
RELISTED_SIZES = 2  # the smallest, where room is tightest
MARGIN = 0.005  # smaller gains are left to the proof
SWEPT_LAYOUTS, BOUNDED_LAYOUTS, PACKED_LAYOUTS = 60, 120, 30
TOLL_ROUNDS = 10
EXPLORED_CELLS = 12_000  # plans × sectors × sites, per round
EXPLORING_ROUNDS, PACKED_NEIGHBOURS = 3, 12
CHEAP_END = 3  # plans
REPACKED_LAYOUTS, REPACKING_ROUNDS = 24, 15

Bounded = tuple[Ints, Floats]  # layouts, and bounds on their dissatisfaction


def preview(archive: Archive, limits: Limits = NO_LIMITS) -> None:
    """Fill the archive. It may stay empty, which does not mean that there is no plan."""
    space = archive.space
    width = int(np.clip(BEAM_CELLS / (space.ranked_sites.size * len(space.sites)), 2, 120))
    levels = []
    for level in good_sets(space, width):
        levels.append(level)
        if limits.reached():
            break
    search = _Search(archive, limits)
    search.sweep(levels)
    if levels[0].size <= 2 * MOST_BRANCHED_SITES:
        settled = search.branch([level for level in levels if level.size <= MOST_BRANCHED_SITES])
        _explore(archive, settled, limits)


def reuse(archive: Archive, plans: Sequence[Plan], *, repack: bool) -> None:
    """Offer another scenario's plans as they are and, with `repack`, with new assignments."""
    space = archive.space
    for plan in plans:
        archive.add(score_plan(space.problem, plan.units, plan.site_of))
    if repack:
        layouts = space.layouts_of(plans[:: 1 + len(plans) // REPACKED_LAYOUTS])
        try_layouts(archive, space.reaching_all(layouts), rounds=REPACKING_ROUNDS)


def improve_from(archive: Archive, is_open: Bools, limits: Limits) -> None:
    """Look for good plans with the sites that a solver has opened."""
    level = Level.of(archive.space, is_open[None], Choices.of(archive.space, is_open[None], 2))
    _Search(archive, limits).sweep([level])


def _explore(archive: Archive, settled_sizes: set[int], limits: Limits) -> None:
    """Where room is tight the bounds mislead: at the cheap end, and at sizes left unsettled."""
    neighbours = Neighbours(archive)
    for _ in range(EXPLORING_ROUNDS):
        if limits.reached():
            return
        plans = [
            plan
            for plan in neighbours.unexplored()
            if plan in archive.plans[:CHEAP_END] or plan.is_open.sum() not in settled_sizes
        ]
        most = max(1, EXPLORED_CELLS // archive.space.harm.size)
        neighbours.explore(plans[:most], PACKED_NEIGHBOURS, limits, MARGIN)


class _Search:
    """Tries the most promising layouts, never the same one twice."""

    def __init__(self, archive: Archive, limits: Limits) -> None:
        self.archive, self.space, self.limits = archive, archive.space, limits
        self._tried: set[bytes] = set()

    def sweep(self, levels: list[Level]) -> None:
        """A few layouts for the best sets of each size."""
        space, rates = self.space, self.space.exchange_rates
        rates = np.array([rates[0] / 1e4, *rates[2:7], rates[-1] * 1e3])
        best = (SiteSets.of(space, level.sets[:SWEPT_SETS]) for level in levels)
        found = [sweep_layouts(space, sets, rates) for sets in best]
        layouts = self._most_promising(found, self.archive.stairs, SWEPT_LAYOUTS)
        roomy = space.has_room(layouts)
        self._try(layouts[roomy] if 2 * roomy.sum() > len(layouts) else layouts)

    def branch(self, levels: list[Level]) -> set[int]:
        """Try layouts that could clearly beat the plans in hand, which each round improves.

        Returns the sizes at which none is left.
        """
        found: list[Bounded] = []
        listed: set[int] = set()
        for _ in range(BRANCHING_ROUNDS):
            if self.limits.reached():
                break
            stairs = self.archive.stairs.by_a_margin(MARGIN)
            listed |= {v.size for v in levels if self._list_into(found, v, stairs)}
            levels = [v for v in levels if v.size not in listed][-RELISTED_SIZES:]
            layouts = self._most_promising(found, stairs, BOUNDED_LAYOUTS)
            if not len(layouts):
                break
            targets = stairs.target(self.space.costs(layouts))
            bounds, tolls = toll_bounds(self.space, layouts, targets, TOLL_ROUNDS)
            self._tried.update(layout.tobytes() for layout in layouts[bounds >= targets])
            keep = np.flatnonzero(bounds < targets)
            keep = keep[_first_fronts(bounds[keep], PACKED_LAYOUTS)]
            self._try(layouts[keep], tolls[keep])
        left, _ = self._untried(found, self.archive.stairs.by_a_margin(2 * MARGIN))
        return listed - set((left > 0).sum(axis=1).tolist())

    def _list_into(self, found: list[Bounded], level: Level, stairs: Staircase) -> bool:
        """Returns whether the level was listed to its end."""
        space = self.space
        hopeful = level.sets[level.harm < stairs.target(level.sets @ space.least_price)]
        if not len(hopeful):
            return True
        spent, sets = 0, SiteSets.of(space, hopeful)
        dropped = np.zeros(len(hopeful), dtype=bool)
        for step in promising_layouts(space, sets, lambda: stairs, dropped, BRANCHING_WORK // 4):
            found.append((step.layouts, step.bounds))
            spent += step.work
            if spent > BRANCHING_WORK * (1 if len(step.layouts) else 2):
                return False
        return True

    def _try(self, layouts: Ints, tolls: Floats | None = None) -> None:
        self._tried.update(layout.tobytes() for layout in layouts)
        try_layouts(self.archive, layouts, tolls, self.limits)

    def _untried(self, found: list[Bounded], stairs: Staircase) -> Bounded:
        """Those that their bounds do not rule out, by rising cost."""
        layouts = np.vstack([np.zeros((0, len(self.space.sites)), int), *(f[0] for f in found)])
        bounds, costs = np.concatenate([[], *(f[1] for f in found)]), self.space.costs(layouts)
        order = np.flatnonzero(bounds < stairs.target(costs))
        order = order[np.lexsort((bounds[order], costs[order]))]
        fresh = {layouts[row].tobytes(): row for row in order.tolist()}
        order = np.array([row for key, row in fresh.items() if key not in self._tried], dtype=int)
        return layouts[order], bounds[order]

    def _most_promising(self, found: list[Bounded], stairs: Staircase, enough: int) -> Ints:
        """Of too many, more of the cheap ones are kept."""
        layouts, bounds = self._untried(found, stairs)
        order = np.flatnonzero(_first_fronts(bounds, enough))
        if len(order) > 3 * enough:
            spread = np.linspace(0, 1, 3 * enough) ** 1.5 * (len(order) - 1)
            order = order[np.unique(spread.astype(int))]
        return np.asarray(layouts[order])


def _first_fronts(bounds: Floats, enough: int) -> Bools:
    """Peel non-dominated layers off points sorted by cost, until there are enough."""
    taken = np.zeros(len(bounds), dtype=bool)
    while taken.sum() < min(enough, len(bounds)):
        left = np.where(taken, np.inf, bounds)
        taken |= left < np.minimum.accumulate(np.append(np.inf, left[:-1]))
    return taken
