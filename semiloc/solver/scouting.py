"""Better plans and bounds for a problem that is too large to prove soon."""

import math

import numpy as np

from semiloc.arrays import Floats, Ints
from semiloc.solver.archive import Archive
from semiloc.solver.covering import cheap_layouts
from semiloc.solver.milp import Limits
from semiloc.solver.model import Model
from semiloc.solver.packing import try_layouts
from semiloc.solver.tolls import toll_bounds
from semiloc.tradeoffs import Point

# Weights on cost, were both objectives to span the same range. Fronts bend most at the cheap end.
EVEN_WEIGHTS = np.array([0.1, 0.25, 0.4, 0.55, 0.7, 0.8, 0.9, 0.96])
DECIDED = 0.01  # a site that the relaxation opens less than this stays closed, and the reverse
CLOSE_ENOUGH = 0.003


def scouting_weights(points: list[Point]) -> list[float]:
    cost, harm = (float(np.ptp(values)) or 1.0 for values in zip(*points, strict=True))
    weights = EVEN_WEIGHTS * harm / (EVEN_WEIGHTS * harm + (1 - EVEN_WEIGHTS) * cost)
    return list(weights.tolist())


def scout_weight(archive: Archive, weight: float, openness: Floats, limits: Limits) -> None:
    """Let the solver decide the sites that the relaxation left half open."""
    near = archive.space.narrowed(openness > 1 - DECIDED, openness > DECIDED)
    model = Model(near, weight, 1 - weight, split=True)
    if (
        layout := model.suggest(limits.within(0.7 * limits.seconds_left), CLOSE_ENOUGH)
    ) is not None:
        _fill(archive, layout, weight, limits)


def scout_cheap_end(archive: Archive, weight: float, limits: Limits) -> float:
    """Returns a bound on the cost. `weight`, a little under 1, guides the assignment."""
    bound, last = -math.inf, None
    for last, found in cheap_layouts(archive.space, limits.within(0.8 * limits.seconds_left)):
        bound = max(bound, found)
        try_layouts(archive, last[None])
    if last is not None:
        _fill(archive, last, weight, limits)
    return bound


def _fill(archive: Archive, layout: Ints, weight: float, limits: Limits) -> None:
    """Make a real plan of a layout: by packing, and by the solver if that costs more."""
    space, layouts, plans = archive.space, layout[None], archive.plans
    tolls = toll_bounds(space, layouts, np.array([space.harm_range[1]]), 100)[1]
    try_layouts(archive, layouts, tolls)
    if any(p not in plans and p.cost <= space.costs(layout) for p in archive.plans):
        return
    model = Model(space.narrowed(layout > 0, layout > 0), weight, 1 - weight)
    if (plan := model.solve(limits, searching=True, gap=CLOSE_ENOUGH).plan) is not None:
        archive.add(plan)
