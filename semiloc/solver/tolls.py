"""A lower bound on a layout's dissatisfaction, from tolls on capacity (Lagrangian relaxation).

Charge any non-negative toll per unit of load at each site, let every sector pick freely, and
refund the toll on all the room. No assignment that fits can harm less than the result.
"""

import numpy as np

from semiloc.arrays import Floats, Ints
from semiloc.solver.choices import Choices, loads_by_site, slots_of
from semiloc.solver.space import SLACK, Space


def toll_bounds(
    space: Space,
    layouts: Ints,
    targets: Floats,
    rounds: int,
    *,
    start: Floats | None = None,
    ranks: int | None = None,
) -> tuple[Floats, Floats]:
    """Bounds and their [layout, site, measure] tolls. A layout rests once it reaches its target.

    With `ranks`, sectors see only that many sites: quicker, but the result is no longer a bound.
    """
    choices = Choices.for_layouts(space, layouts, ranks)
    room = space.room[space.sites, layouts] + SLACK * (space.measures.litres_per_person is None)
    nuisance = ((layouts > 0) * space.problem.site_nuisance).sum(axis=1)
    unit = np.maximum(space.load.mean(axis=0), SLACK)
    bounds, best_tolls = np.full(len(layouts), -np.inf), np.zeros(room.shape)
    alive, heading = np.arange(len(layouts)), np.zeros(room.shape)
    tolls = np.zeros(room.shape) if start is None else start
    # Rank first: numpy is slow along a short last axis.
    site, harm = choices.site.transpose(2, 0, 1).copy(), choices.harm.transpose(2, 0, 1).copy()
    slots = slots_of(site, len(space.sites))
    for turn in range(rounds):
        tolled = harm + sum(
            tolls[:, :, m].take(slots) * load for m, load in enumerate(space.load.T)
        )
        least = tolled.min(axis=0)
        site_of = site[-1]
        for rank in range(len(site) - 2, -1, -1):
            site_of = np.where(tolled[rank] == least, site[rank], site_of)
        value = least.sum(axis=1) - (tolls * room).sum(axis=(1, 2)) + nuisance[alive]
        better = value > bounds[alive]
        bounds[alive[better]], best_tolls[alive[better]] = value[better], tolls[better]

        excess = (loads_by_site(space, site_of) - room) / unit
        excess[(tolls <= 0) & (excess < 0)] = 0
        heading = excess + 0.5 * heading
        heading[(tolls <= 0) & (heading < 0)] = 0
        aim = np.minimum(targets[alive], bounds[alive] + 20 * space.typical_regret)
        aim += space.typical_regret * 0.93**turn
        length = np.maximum((heading**2).sum(axis=(1, 2)), 0.5)
        step = 1.2 * 0.97**turn * np.maximum(aim - value, 0) / length
        tolls = np.maximum(tolls + step[:, None, None] * heading / unit, 0)

        keep = (bounds[alive] < targets[alive]) & excess.any(axis=(1, 2))
        if not keep.any():
            break
        if keep.mean() < 0.85:
            alive, tolls, heading, room = alive[keep], tolls[keep], heading[keep], room[keep]
            site, harm = site.compress(keep, axis=1), harm.compress(keep, axis=1)
            slots = slots_of(site, len(space.sites))
    return bounds, best_tolls
