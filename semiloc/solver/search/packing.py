"""Packs sectors into given facilities by ejection chains: a sector moves, and may push another on.

Sites may overflow for a penalty, which rises wherever they do. This finds the near-exact fits that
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
    penalty: Floats  # [site] for a unit of overflow
    pair: Ints  # [sector]
    best: Ints  # [sector] the pairs of the best packing that fits
    score: Floats  # of `pair`, and of `best`


def pack(
    space: SearchSpace, layout: Ints, sweeps: int, seed: int, limits: Limits = NO_LIMITS
) -> Ints | None:
    """Return each sector's site, overflowing if no fit was found; `None` if one reaches no site."""
    reach, unit = space.reach.only(layout[space.reach.site] > 0), space.load_unit
    if not np.diff(reach.starts).all():
        return None
    pair, spare = reach.starts[:-1].copy(), space.room[space.sites, layout] + SLACK
    np.subtract.at(spare, reach.site[pair], space.load)
    second = np.minimum(pair + 1, reach.starts[1:] - 1)
    scale = float((reach.score[second] - reach.score[pair]).mean()) or space.score_scale
    penalty, score = np.full(len(layout), scale), np.array([reach.score[pair].sum(), np.inf])
    state = Packing(reach, space.load / unit, spare / unit, penalty, pair, pair.copy(), score)
    rng, chunk = np.random.default_rng(seed), 1 + scaled(20_000) // len(pair)
    for first in range(0, sweeps if (spare < 0).any() else 0, chunk):
        packing_sweeps(state, rng, scale, first, min(first + chunk, sweeps), sweeps)
        if limits.reached():
            break
    return reach.site[state.best if score[1] < np.inf else pair]


@kernel
def packing_sweeps(
    state: Packing, rng: Generator, scale: float, first: int, last: int, sweeps: int
) -> None:
    """Let every sector try to move, once a sweep, at a temperature that falls."""
    crowded = 0
    for site in range(len(state.penalty)):
        crowded += _overflow(state, site, NOBODY, NOBODY) > 0
    for sweep in range(first, last):
        temperature = 0.2 * scale * 0.05 ** (sweep / sweeps)
        for sector in range(len(state.pair)):
            pair, pushed = _chain(state, sector, -temperature * math.log(1 - rng.random()))
            crowded += _move(state, pair) + _move(state, pushed)
            if not crowded and state.score[0] < state.score[1] - SLACK:
                state.score[1] = state.score[0]
                for each in range(len(state.pair)):
                    state.best[each] = state.pair[each]
        pace = min(3 / math.sqrt(sweeps), 0.5)
        for site in range(len(state.penalty)):
            if _overflow(state, site, NOBODY, NOBODY) > 0:
                state.penalty[site] = min(state.penalty[site] * (1 + pace), 1e6 * scale)
            elif not crowded:
                state.penalty[site] *= 1 - pace / 3


def _chain(state: Packing, sector: int, allowed: float) -> tuple[int, int]:
    """Return the first move that adds less score and penalty than allowed, as one or two pairs."""
    reach, old = state.reach, state.pair[sector]
    home = reach.site[old]
    relief, size = _extra_penalty(state, home, NOBODY, sector), state.load[sector].sum()
    for pair in range(reach.starts[sector], reach.starts[sector + 1]):
        site, loss = reach.site[pair], reach.score[pair] - reach.score[old]
        if loss > allowed + 0.3 * state.penalty[home] * size - relief:
            break
        if pair == old:
            continue
        least, pushed = loss + relief + _extra_penalty(state, site, sector, NOBODY), NOBODY
        is_full = _overflow(state, site, sector, NOBODY) > 0
        for at in range(reach.site_starts[site], reach.site_starts[site + 1] * is_full):
            other = reach.sector[reach.by_site[at]]
            if state.pair[other] != reach.by_site[at]:
                continue
            swap = loss + _extra_penalty(state, site, sector, other)
            swap -= reach.score[state.pair[other]]
            for onward in range(reach.starts[other], reach.starts[other + 1]):
                change, to = swap + reach.score[onward], reach.site[onward]
                if change + relief >= min(least, allowed):
                    break
                change += _extra_penalty(state, to, other, sector if to == home else NOBODY)
                if to != site and change + relief * (to != home) < least:
                    least, pushed = change + relief * (to != home), onward
        if least < allowed:
            return pair, pushed
    return NOBODY, NOBODY


def _overflow(state: Packing, site: int, entering: int, leaving: int) -> float:
    total = 0.0
    for measure in range(state.load.shape[1]):
        more = state.load[entering, measure] if entering != NOBODY else 0.0
        less = state.load[leaving, measure] if leaving != NOBODY else 0.0
        total += max(more - less - state.spare[site, measure], 0.0)
    return total


def _extra_penalty(state: Packing, site: int, entering: int, leaving: int) -> float:
    growth = _overflow(state, site, entering, leaving) - _overflow(state, site, NOBODY, NOBODY)
    return float(state.penalty[site] * growth)


def _move(state: Packing, pair: int) -> int:
    """Assign the pair, and return how many more sites overflow."""
    if pair == NOBODY:
        return 0
    sector, crowded = state.reach.sector[pair], 0
    for changed, sign in ((state.pair[sector], -1), (pair, 1)):
        site = state.reach.site[changed]
        crowded -= _overflow(state, site, NOBODY, NOBODY) > 0
        for measure in range(state.load.shape[1]):
            state.spare[site, measure] -= sign * state.load[sector, measure]
        crowded += _overflow(state, site, NOBODY, NOBODY) > 0
        state.score[0] += sign * state.reach.score[changed]
    state.pair[sector] = pair
    return crowded
