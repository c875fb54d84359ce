"""A lower bound on a layout's dissatisfaction, from tolls on capacity (Lagrangian relaxation).

Charge any non-negative toll per unit of load at each site, let every sector pick freely, and
refund the toll on all the room. No assignment that fits can harm less than the result.
"""

import numpy as np

from semiloc.arrays import Floats, Ints
from semiloc.solver.choices import Choices, loads_by_site
from semiloc.solver.space import SLACK, Space


def toll_bounds(space: Space, layouts: Ints, targets: Floats, rounds: int) -> tuple[Floats, Floats]:
    """Bounds and their [layout, site, measure] tolls. A layout rests once it reaches its target."""
    choices = Choices.for_layouts(space, layouts)
    room = space.room[space.sites, layouts] + SLACK * (space.measures.litres_per_person is None)
    nuisance = ((layouts > 0) * space.problem.site_nuisance).sum(axis=1)
    unit = np.maximum(space.load.mean(axis=0), SLACK)
    bounds, best_tolls = np.full(len(layouts), -np.inf), np.zeros(room.shape)
    alive, tolls, heading = np.arange(len(layouts)), np.zeros(room.shape), np.zeros(room.shape)
    for turn in range(rounds):
        slots = choices.site + len(space.sites) * np.arange(len(alive))[:, None, None]
        tolled = choices.harm.copy()
        for m, load in enumerate(space.load.T):
            tolled += tolls[:, :, m].take(slots) * load[:, None]
        picked = tolled.argmin(axis=2).ravel() + np.arange(0, tolled.size, tolled.shape[2])
        picked = picked.reshape(len(alive), -1)
        value = tolled.take(picked).sum(axis=1) - (tolls * room).sum(axis=(1, 2)) + nuisance[alive]
        better = value > bounds[alive]
        bounds[alive[better]], best_tolls[alive[better]] = value[better], tolls[better]

        excess = (loads_by_site(space, choices.site.take(picked)) - room) / unit
        excess[(tolls <= 0) & (excess < 0)] = 0
        heading = excess + 0.5 * heading
        heading[(tolls <= 0) & (heading < 0)] = 0
        aim = np.minimum(targets[alive], bounds[alive] + 20 * space.typical_regret)
        aim += space.typical_regret * 0.93**turn
        step = 1.2 * 0.97**turn * (aim - value) / np.maximum((heading**2).sum(axis=(1, 2)), 0.5)
        tolls = np.maximum(tolls + step[:, None, None] * heading / unit, 0)

        keep = (bounds[alive] < targets[alive]) & excess.any(axis=(1, 2))
        if not keep.any():
            break
        if not keep.all():
            alive, tolls, heading, room = alive[keep], tolls[keep], heading[keep], room[keep]
            choices = choices.rows(keep)
    return bounds, best_tolls
