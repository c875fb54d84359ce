"""Fills in a front that is too large to screen, by small changes to the plans in hand."""

import numpy as np

from semiloc.plan import Plan
from semiloc.solver.archive import Archive
from semiloc.solver.milp import Limits
from semiloc.solver.packing import try_layouts
from semiloc.solver.space import CLOSED
from semiloc.solver.tolls import toll_bounds

MOST_PAIRS = 60_000  # sectors × sites; beyond it the time is better spent on scouting
TOLL_ROUNDS = 20
PACKED_LAYOUTS = 40


def try_neighbours(archive: Archive, plan: Plan, limits: Limits) -> None:
    """Close one site, open one, or change its mix by a step or two."""
    space = archive.space
    for layout in space.layouts_of([plan]):
        step = np.arange(space.price.shape[1]) - layout[:, None]
        near = np.abs(step) <= np.where(layout > 0, 2, 4)[:, None]
        near[:, CLOSED] = ~space.problem.must_open
        site, option = np.nonzero(near & (step != 0) & np.isfinite(space.price))
        layouts = np.tile(layout, (len(site), 1))
        layouts[np.arange(len(site)), site] = option
        layouts = layouts[((layouts > 0) @ np.isfinite(space.harm).T).all(axis=1)]
        if len(layouts):
            targets = archive.stairs.target(space.costs(layouts))
            bounds, tolls = toll_bounds(space, layouts, targets, TOLL_ROUNDS)
            best = np.argsort(bounds - targets)[: min(PACKED_LAYOUTS, (bounds < targets).sum())]
            try_layouts(archive, layouts[best], tolls[best], limits)
