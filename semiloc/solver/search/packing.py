"""Sectors into given facilities, by ejection chains: a sector moves, and may push another on.

Sites may overflow for a fine, which rises wherever they do. This finds the near-exact fits that
ruin and recreate misses.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from semiloc.core.arrays import Floats, Ints
from semiloc.solver.compiler import kernel, scaled
from semiloc.solver.formulation.milp import NO_LIMITS, Limits
from semiloc.solver.formulation.space import SLACK, ReachablePairs, SearchSpace

NOBODY = -1


class Packing(NamedTuple):
    reach: ReachablePairs
    load: Floats  # [sector, measure]
    spare: Floats  # [site, measure]; below 0 where it overflows
    fine: Floats  # [site] for a unit of overflow
    pair: Ints  # [sector]
    best: Ints  # [sector] the pairs of the best packing that fits
    harm: Floats  # of `pair`, and of `best`


def pack(
    space: SearchSpace, layout: Ints, sweeps: int, seed: int, limits: Limits = NO_LIMITS
) -> Ints | None:
    """[sector] sites, which may overflow if no fit was found; `None` if one has none in reach."""
    reach, unit = space.reach.only(layout[space.reach.site] > 0), space.load_unit
    if not np.diff(reach.starts).all():
        return None
    pair, spare = reach.starts[:-1].copy(), space.room[space.sites, layout] + SLACK
    np.subtract.at(spare, reach.site[pair], space.load)
    second = np.minimum(pair + 1, reach.starts[1:] - 1)
    regret = float((reach.harm[second] - reach.harm[pair]).mean()) or space.typical_regret
    fine, harm = np.full(len(layout), regret), np.array([reach.harm[pair].sum(), np.inf])
    state = Packing(reach, space.load / unit, spare / unit, fine, pair, pair.copy(), harm)
    rng, chunk = np.random.default_rng(seed), 1 + scaled(20_000) // len(pair)
    for first in range(0, sweeps if (spare < 0).any() else 0, chunk):
        packing_sweeps(state, rng, regret, first, min(first + chunk, sweeps), sweeps)
        if limits.reached():
            break
    return reach.site[state.best if harm[1] < np.inf else pair]


@kernel
def packing_sweeps(
    state: Packing, rng: Generator, regret: float, first: int, last: int, sweeps: int
) -> None:
    """Let every sector try to move, once a sweep, at a temperature that falls."""
    crowded = 0
    for site in range(len(state.fine)):
        crowded += _overflow(state, site, NOBODY, NOBODY) > 0
    for turn in range(first, last):
        heat = 0.2 * regret * 0.05 ** (turn / sweeps)
        for sector in range(len(state.pair)):
            pair, pushed = _chain(state, sector, -heat * math.log(1 - rng.random()))
            crowded += _move(state, pair) + _move(state, pushed)
            if not crowded and state.harm[0] < state.harm[1] - SLACK:
                state.harm[1] = state.harm[0]
                for each in range(len(state.pair)):
                    state.best[each] = state.pair[each]
        pace = min(3 / math.sqrt(sweeps), 0.5)
        for site in range(len(state.fine)):
            if _overflow(state, site, NOBODY, NOBODY) > 0:
                state.fine[site] = min(state.fine[site] * (1 + pace), 1e6 * regret)
            elif not crowded:
                state.fine[site] *= 1 - pace / 3


def _chain(state: Packing, sector: int, allowed: float) -> tuple[int, int]:
    """The first move that changes harm and fines by less than allowed, as one or two new pairs."""
    reach, old = state.reach, state.pair[sector]
    home = reach.site[old]
    relief, size = _fined(state, home, NOBODY, sector), state.load[sector].sum()
    for pair in range(reach.starts[sector], reach.starts[sector + 1]):
        site, loss = reach.site[pair], reach.harm[pair] - reach.harm[old]
        if loss > allowed + 0.3 * state.fine[home] * size - relief:
            break
        if pair == old:
            continue
        least, pushed = loss + relief + _fined(state, site, sector, NOBODY), NOBODY
        is_full = _overflow(state, site, sector, NOBODY) > 0
        for at in range(reach.site_starts[site], reach.site_starts[site + 1] * is_full):
            other = reach.sector[reach.by_site[at]]
            if state.pair[other] != reach.by_site[at]:
                continue
            swap = loss + _fined(state, site, sector, other) - reach.harm[state.pair[other]]
            for onward in range(reach.starts[other], reach.starts[other + 1]):
                change, to = swap + reach.harm[onward], reach.site[onward]
                if change + relief >= min(least, allowed):
                    break
                change += _fined(state, to, other, sector if to == home else NOBODY)
                if to != site and change + relief * (to != home) < least:
                    least, pushed = change + relief * (to != home), onward
        if least < allowed:
            return pair, pushed
    return NOBODY, NOBODY


def _overflow(state: Packing, site: int, comer: int, leaver: int) -> float:
    total = 0.0
    for measure in range(state.load.shape[1]):
        more = state.load[comer, measure] if comer != NOBODY else 0.0
        less = state.load[leaver, measure] if leaver != NOBODY else 0.0
        total += max(more - less - state.spare[site, measure], 0.0)
    return total


def _fined(state: Packing, site: int, comer: int, leaver: int) -> float:
    growth = _overflow(state, site, comer, leaver) - _overflow(state, site, NOBODY, NOBODY)
    return float(state.fine[site] * growth)


def _move(state: Packing, pair: int) -> int:
    """Returns how many more sites overflow."""
    if pair == NOBODY:
        return 0
    sector, crowded = state.reach.sector[pair], 0
    for changed, sign in ((state.pair[sector], -1), (pair, 1)):
        site = state.reach.site[changed]
        crowded -= _overflow(state, site, NOBODY, NOBODY) > 0
        for measure in range(state.load.shape[1]):
            state.spare[site, measure] -= sign * state.load[sector, measure]
        crowded += _overflow(state, site, NOBODY, NOBODY) > 0
        state.harm[0] += sign * state.reach.harm[changed]
    state.pair[sector] = pair
    return crowded
