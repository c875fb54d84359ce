"""Lagrangian relaxation of Eq. (7): the inner loop of the lower bounds.

Pay a dual price for serving each sector, and let every site take whichever sectors it likes: a
knapsack per site. Whatever the prices, their sum plus the sites' net costs is at most the optimum.
One more price, per facility, holds their number between two limits.
"""

from typing import NamedTuple

import numpy as np

from semiloc.core.arrays import Floats, Ints
from semiloc.solver.compiler import kernel
from semiloc.solver.formulation.space import ReachablePairs, SiteOptions


class SubgradientState(NamedTuple):
    """A row is a sector, and the last row the facilities. Only the first measure counts."""

    reach: ReachablePairs
    offer: SiteOptions
    weight: float
    fewest: int  # facilities
    most: int
    counted: Ints  # [site, option] its facilities that count towards those two
    most_at: Ints  # [site] facilities; `offer.least` holds the fewest
    tolerance: float  # of a knapsack
    stride: Floats  # [row] the first step of its price
    prices: Floats  # [row]
    heading: Floats  # [row] the subgradient, smoothed
    served: Floats  # [row] how often, in this round
    openness: Floats  # [site] its facilities on average, late rounds counting most
    # Only within a knapsack:
    gain: Floats  # [sector]
    items: Ints  # the sectors that gain, by falling gain per load
    taken: Ints  # positions in `items`
    best: Ints  # the same, after their number


@kernel
def subgradient_rounds(state: SubgradientState, first: int, last: int, rounds: int) -> float:
    """Some rounds of the subgradient method. Returns their best bound."""
    prices, bound = state.prices, -np.inf
    for turn in range(first, last):
        facilities = state.fewest if prices[-1] >= 0 else state.most
        value = prices[-1] * (facilities - 1)
        for row in range(len(prices)):
            value, state.served[row] = value + prices[row], 0
        for site in range(len(state.openness)):
            value += _net_cost(state, site, turn / rounds**2)
        bound, before = max(bound, value), prices[-1]
        if before == 0:
            facilities = int(min(max(state.served[-1], state.fewest), state.most))
        for row in range(len(prices)):
            short = (1 if row < len(prices) - 1 else facilities) - state.served[row]
            state.heading[row] += (short - state.heading[row]) / 10
            prices[row] += state.stride[row] * 0.005 ** (turn / rounds) * state.heading[row]
        if before * prices[-1] < 0:
            prices[-1] = state.heading[-1] = 0
    return bound


def _net_cost(state: SubgradientState, site: int, stress: float) -> float:
    """A bound on the site's least cost, net of the prices. Notes whom it then serves."""
    reach, offer, gain, items = state.reach, state.offer, state.gain, state.items
    count, total = 0, 0.0
    for at in range(reach.site_starts[site], reach.site_starts[site + 1]):
        sector = reach.sector[reach.by_site[at]]
        gain[sector] = state.prices[sector] - (1 - state.weight) * reach.harm[reach.by_site[at]]
        if gain[sector] > 0:
            items[count], count, total = sector, count + 1, total + gain[sector]
    least = bound = np.inf if offer.least[site] else 0.0
    chosen, is_sorted = 0, False
    for option in range(1, offer.options[site]):
        cost = (1 - state.weight) * offer.nuisance[site] + state.weight * offer.price[site, option]
        units = offer.units[site, option]
        cost -= state.prices[-1] * state.counted[site, option]
        if cost - total < least and offer.least[site] <= units <= state.most_at[site]:
            for n in range(1, 0 if is_sorted else count):
                _sift(state, n)
            found, most = _knapsack(state, count, offer.room[site, option, 0], cost - least)
            bound, is_sorted = min(bound, cost - most), True
            if found > -np.inf:
                least, chosen = cost - found, option
    if chosen:
        state.openness[site] += 2 * stress * offer.units[site, chosen]
        state.served[-1] += state.counted[site, chosen]
        for n in range(1, state.best[0] + 1):
            state.served[items[state.best[n]]] += 1
    return bound


def _sift(state: SubgradientState, n: int) -> None:
    items, gain, load, sector = state.items, state.gain, state.offer.load, state.items[n]
    while n and gain[items[n - 1]] * load[sector, 0] < gain[sector] * load[items[n - 1], 0]:
        items[n], n = items[n - 1], n - 1
    items[n] = sector


def _knapsack(state: SubgradientState, count: int, room: float, best: float) -> tuple[float, float]:
    """Branch and bound, ever less fussy. Returns a gain above `best` if any, and a true bound."""
    items, gain, load, taken = state.items, state.gain, state.offer.load, state.taken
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
