"""Lagrangian relaxation of Eq. (7): the inner loop of the lower bounds.

Pay a price (a Lagrange multiplier) for serving each sector, and let every site take whichever
sectors it likes: a knapsack per site. Whatever the prices, their sum plus the sites' net costs is
at most the optimum. One more price, per facility, holds their number between two limits. Tolls
do the same for the limit on sites, and for the rows that keep people from going past an open site.
"""

from typing import NamedTuple

import numpy as np

from semiloc.core.arrays import Bools, Floats, Ints
from semiloc.solver.compiler import kernel
from semiloc.solver.formulation.space import ReachablePairs, SiteOptions


class Tolls(NamedTuple):
    """Multipliers of 0 or more: one for each pair's row of Wagner and Falkson, then one for sites.

    A pair's toll is charged if its site opens, and if its sector goes further. It is refunded once.
    """

    site_limit: int
    by_walk: Ints  # the pairs, each sector's furthest first; empty unless people use the nearest
    amount: Floats  # [pair + 1]
    step_size: Floats  # [pair + 1]
    direction: Floats  # [pair + 1]
    # Only within a round:
    score: Floats  # [pair] weighted, with the tolls of the sector's nearer sites
    for_opening: Floats  # [site]
    is_open: Bools  # [site]
    is_used: Bools  # [pair]
    pair_of: Ints  # [sector] at the site in hand


class SubgradientState(NamedTuple):
    """The arrays of one bound. Rows are the sectors, then the facilities. Uses one measure."""

    reach: ReachablePairs
    options: SiteOptions
    weight: float
    fewest: int  # facilities
    most: int
    counted: Ints  # [site, option] its facilities that count towards those two
    most_at: Ints  # [site] facilities; `options.least` holds the fewest
    tolerance: float  # of a knapsack
    step_size: Floats  # [row] the first step of its price
    prices: Floats  # [row]
    direction: Floats  # [row] the subgradient, smoothed
    served: Floats  # [row] how often, in this round
    openness: Floats  # [site] its facilities on average, late rounds counting most
    tolls: Tolls
    # Only within a knapsack:
    gain: Floats  # [sector]
    items: Ints  # the sectors that gain, by falling gain per load
    taken: Ints  # positions in `items`
    best: Ints  # the same, after their number


@kernel
def subgradient_rounds(state: SubgradientState, first: int, last: int, rounds: int) -> float:
    """Run some rounds of the subgradient method, and return their best bound."""
    prices, bound = state.prices, -np.inf
    for iteration in range(first, last):
        facilities = state.fewest if prices[-1] >= 0 else state.most
        value = prices[-1] * (facilities - 1) - _charge_tolls(state)
        for row in range(len(prices)):
            value, state.served[row] = value + prices[row], 0
        for site in range(len(state.openness)):
            value += _net_cost(state, site, iteration / rounds**2)
        bound, before, decay = max(bound, value), prices[-1], 0.005 ** (iteration / rounds)
        if before == 0:
            facilities = int(min(max(state.served[-1], state.fewest), state.most))
        for row in range(len(prices)):
            short = (1 if row < len(prices) - 1 else facilities) - state.served[row]
            state.direction[row] += (short - state.direction[row]) / 10
            prices[row] += state.step_size[row] * decay * state.direction[row]
        if before * prices[-1] < 0:
            prices[-1] = state.direction[-1] = 0
        _adjust_tolls(state, decay)
    return bound


def _charge_tolls(state: SubgradientState) -> float:
    """Add the tolls to the scores of pairs and sites, and return the refund."""
    reach, tolls = state.reach, state.tolls
    refund = tolls.amount[-1] * tolls.site_limit
    for site in range(len(tolls.is_open)):
        tolls.for_opening[site] = tolls.amount[-1]
    for sector in range(len(state.gain) if len(tolls.by_walk) else 0):
        nearer, so_far, walk = 0.0, 0.0, -1.0
        for at in range(reach.starts[sector + 1] - 1, reach.starts[sector] - 1, -1):
            pair = tolls.by_walk[at]
            if reach.walk[pair] > walk:
                nearer, walk = so_far, reach.walk[pair]
            tolls.score[pair] = (1 - state.weight) * reach.score[pair] + nearer
            tolls.for_opening[reach.site[pair]] += tolls.amount[pair]
            so_far += tolls.amount[pair]
        refund += so_far
    return float(refund)


def _adjust_tolls(state: SubgradientState, decay: float) -> None:
    reach, tolls = state.reach, state.tolls
    _step(tolls, len(tolls.amount) - 1, tolls.is_open.sum() - tolls.site_limit, decay)
    for sector in range(len(state.gain) if len(tolls.by_walk) else 0):
        further, so_far, walk = 0, 0, np.inf
        for at in range(reach.starts[sector], reach.starts[sector + 1]):
            pair = tolls.by_walk[at]
            if reach.walk[pair] < walk:
                further, walk = so_far, reach.walk[pair]
            _step(tolls, pair, further + int(tolls.is_open[reach.site[pair]]) - 1, decay)
            so_far, tolls.is_used[pair] = so_far + int(tolls.is_used[pair]), False


def _step(tolls: Tolls, row: int, excess: int, decay: float) -> None:
    tolls.direction[row] += (excess - tolls.direction[row]) / 10
    moved = tolls.amount[row] + tolls.step_size[row] * decay * tolls.direction[row]
    tolls.amount[row] = max(moved, 0.0)


def _net_cost(state: SubgradientState, site: int, share: float) -> float:
    """Return a bound on the site's least cost, net of the prices, and note whom it then serves."""
    reach, options, gain, items = state.reach, state.options, state.gain, state.items
    tolls, count, total = state.tolls, 0, 0.0
    for at in range(reach.site_starts[site], reach.site_starts[site + 1]):
        sector = reach.sector[reach.by_site[at]]
        gain[sector] = state.prices[sector] - tolls.score[reach.by_site[at]]
        if gain[sector] > 0:
            tolls.pair_of[sector] = reach.by_site[at]
            items[count], count, total = sector, count + 1, total + gain[sector]
    least = bound = np.inf if options.least[site] else 0.0
    chosen, is_sorted = 0, False
    for option in range(1, options.option_count[site]):
        price, units = options.price[site, option], options.units[site, option]
        cost = (1 - state.weight) * options.nuisance[site] + state.weight * price
        cost += tolls.for_opening[site] - state.prices[-1] * state.counted[site, option]
        if cost - total < least and options.least[site] <= units <= state.most_at[site]:
            for n in range(1, 0 if is_sorted else count):
                _insert_by_ratio(state, n)
            found, most = _knapsack(state, count, options.room[site, option, 0], cost - least)
            bound, is_sorted = min(bound, cost - most), True
            if found > -np.inf:
                least, chosen = cost - found, option
    tolls.is_open[site] = chosen > 0
    if chosen:
        state.openness[site] += 2 * share * options.units[site, chosen]
        state.served[-1] += state.counted[site, chosen]
        for n in range(1, state.best[0] + 1):
            state.served[items[state.best[n]]] += 1
            tolls.is_used[tolls.pair_of[items[state.best[n]]]] = True
    return bound


def _insert_by_ratio(state: SubgradientState, n: int) -> None:
    items, gain, load, sector = state.items, state.gain, state.options.load, state.items[n]
    while n and gain[items[n - 1]] * load[sector, 0] < gain[sector] * load[items[n - 1], 0]:
        items[n], n = items[n - 1], n - 1
    items[n] = sector


def _knapsack(state: SubgradientState, count: int, room: float, best: float) -> tuple[float, float]:
    """Return a gain above `best` if any, and a true bound. The tolerance grows with the nodes."""
    items, gain, load, taken = state.items, state.gain, state.options.load, state.taken
    depth, first, nodes, total, found, most = 0, 0, 0, 0.0, -np.inf, best
    while True:
        filled, left, n, nodes = total, room, first, nodes + 1
        while n < count and load[items[n], 0] <= max(left, 0.0):
            filled, left, n = filled + gain[items[n]], left - load[items[n], 0], n + 1
        bound = filled + (gain[items[n]] * left / load[items[n], 0] if n < count else 0.0)
        if bound > best + state.tolerance * (1 + nodes / 10) ** 2:
            for item in range(first, n):
                taken[depth], depth = item, depth + 1
            total, room, first = filled, left, n + 1
            if total > best:
                best, found, state.best[0] = total, total, depth
                for level in range(depth):
                    state.best[level + 1] = taken[level]
            if first < count:
                continue
        else:
            most = max(most, bound)
        if depth == 0:
            return found, max(most, best)
        depth, first = depth - 1, taken[depth - 1] + 1
        total, room = total - gain[items[first - 1]], room + load[items[first - 1], 0]
