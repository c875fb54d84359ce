"""The layouts of one set of open sites that could hold a missing plan, by branch and cut.

Tolls that rule out one layout give a cut: a lower bound on the dissatisfaction of all the others,
which adds up over the sites. A table tells how low the undecided ones can take it for the money.
"""

from typing import NamedTuple

import numpy as np

from semiloc.core.arrays import Bools, Floats, Ints
from semiloc.solver.compiler import kernel
from semiloc.solver.formulation.space import ReachablePairs


class LayoutSearch(NamedTuple):
    """Loads count in average sectors. A place is a position among the open sites."""

    reach: ReachablePairs
    load: Floats  # [sector, measure]
    price: Floats  # [site, option]
    room: Floats  # [site, option, measure]
    classes: Bools  # [site, option, class]
    class_prices: Floats
    nuisance: Floats  # [site]
    regret: float  # a typical one
    cost_step: float
    budgets: Floats  # [corner] of the staircase
    targets: Floats
    work: Ints  # [0] done so far, in nodes
    # What survives:
    layouts: Ints  # [survivor, site]
    bounds: Floats  # [survivor]
    tolls: Floats  # [survivor, site, measure]
    # Only within a set:
    sites: Ints  # [place]
    layout: Ints  # [site]
    terms: Floats  # [cut, place, option]
    sums: Floats  # [cut, place] of the constant and the earlier places' terms
    table: Floats  # [cut, place, money] the least sum of the terms from this place on
    spent: Floats  # [place] by the earlier places, beyond their cheapest mixes
    paid: Ints  # [class] the sites that need it
    toll: Floats  # [3, site, measure] the trial, its heading and the best
    used: Floats  # [site, measure]


@kernel
def find_layouts(sieve: LayoutSearch, sets: Bools, most_work: int) -> tuple[int, int, bool]:
    """Go through the sets until one has survivors. Returns it, how many, and if that is all."""
    row = 0
    for row in range(len(sets)):
        size = 0
        for site in range(sets.shape[1]):
            sieve.layout[site] = sets[row, site]
            sieve.sites[size], size = site, size + sets[row, site]
        survivors, is_all = _branch(sieve, size, most_work)
        if survivors or not is_all:
            return row, survivors, is_all
    return row, 0, True


def _branch(sieve: LayoutSearch, size: int, most_work: int) -> tuple[int, bool]:
    floor, least = _unlimited_harm(sieve), 0.0
    for place in range(size):
        site = sieve.sites[place]
        floor, least = floor + sieve.nuisance[site], least + sieve.price[site, 1]
    first, last = _corner(sieve, least), len(sieve.targets) - 1
    while last >= first and sieve.targets[last] <= floor:
        last -= 1
    if last < first:
        return 0, True
    most = min(sieve.budgets[last] - least, 1e300) + sieve.cost_step / 2
    span = sieve.budgets[min(last, len(sieve.budgets) - 2)] - least + sieve.cost_step / 2
    span = min(max(span, 0.0), 1e15)
    cell = max(sieve.cost_step, span / (sieve.table.shape[2] - 3))
    cuts, high = 1 + sieve.load.shape[1], 1e3 * sieve.regret
    for cut in range(cuts - 1, -1, -1):  # a high toll on one measure everywhere, or none at all
        _fill(sieve.toll[2], 0.0)
        for place in range(size if cut else 0):
            sieve.toll[2, sieve.sites[place], cut - 1] = high
        charged = high * sieve.load[:, cut - 1].sum() if cut else 0.0
        _add_cut(sieve, size, cut, floor + charged, cell, span)
    for name in range(len(sieve.paid)):
        sieve.paid[name] = 0
    fixed, place, survivors, limit = cuts, 0, 0, sieve.work[0] + most_work
    sieve.layout[sieve.sites[0]] = 0
    while place >= 0:
        site = sieve.sites[place]
        option = _next_option(sieve, place, most)
        if option == 0:
            place -= 1
            continue
        active, cost = min(cuts, len(sieve.terms)), least + sieve.spent[place + 1]
        for cut in range(active):
            sieve.sums[cut, place + 1] = sieve.sums[cut, place] + sieve.terms[cut, place, option]
        for name in range(len(sieve.paid)):
            cost += sieve.class_prices[name] * (sieve.paid[name] > 0)
        sieve.work[0] += 1
        if sieve.work[0] > limit or survivors == len(sieve.bounds):
            return survivors, False
        if not _is_hopeful(sieve, place + 1, active, cost, cell, last):
            continue
        if place + 1 < size:
            place += 1
            sieve.layout[sieve.sites[place]] = 0
            continue
        target = sieve.targets[_corner(sieve, cost)]
        bound, refund = _toll_bound(sieve, size, target)
        if bound < target:
            sieve.bounds[survivors] = bound
            for site in range(len(sieve.layout)):
                sieve.layouts[survivors, site] = sieve.layout[site]
                for measure in range(sieve.load.shape[1]):
                    sieve.tolls[survivors, site, measure] = sieve.toll[2, site, measure]
            survivors += 1
        cut, cuts = fixed + (cuts - fixed) % (len(sieve.terms) - fixed), cuts + 1
        _add_cut(sieve, size, cut, bound + refund, cell, span)
    return survivors, True


def _next_option(sieve: LayoutSearch, place: int, most: float) -> int:
    """Buy the site's next mix instead; 0 after the last that the money allows."""
    site = sieve.sites[place]
    old = sieve.layout[site]
    new = (old + 1) % sieve.price.shape[1]
    sieve.spent[place + 1] = sieve.spent[place] + sieve.price[site, new] - sieve.price[site, 1]
    sieve.layout[site] = new = new if sieve.spent[place + 1] <= most else 0
    for name in range(len(sieve.paid)):
        needs, needed = sieve.classes[site, new, name], sieve.classes[site, old, name]
        sieve.paid[name] += int(needs) - int(needed)
    return int(new)


def _corner(sieve: LayoutSearch, cost: float) -> int:
    corner = 0
    while sieve.budgets[corner] < cost - sieve.cost_step / 2:
        corner += 1
    return corner


def _is_hopeful(
    sieve: LayoutSearch, place: int, cuts: int, cost: float, cell: float, last: int
) -> bool:
    """Whether some corner has a budget and a target that no cut rules out."""
    cut = 0
    for corner in range(last, -1, -1):
        left = sieve.budgets[corner] - cost + sieve.cost_step / 2
        if left < 0:
            break
        money = int(left / cell) if left < 1e15 else -1
        for _ in range(cuts):  # starting with the one that served last
            if sieve.sums[cut, place] + sieve.table[cut, place, money] >= sieve.targets[corner]:
                break
            cut = cut + 1 if cut + 1 < cuts else 0
        else:
            return True
    return False


def _add_cut(
    sieve: LayoutSearch, size: int, cut: int, constant: float, cell: float, span: float
) -> None:
    """From the best tolls. Its table is a knapsack, with prices rounded down to whole cells."""
    cells, sieve.sums[cut, 0] = int(span / cell) + 2, constant
    for place in range(size, -1, -1):
        row, site = sieve.table[cut, place], sieve.sites[place]
        for money in range(cells):  # and the last cell is for any amount
            row[money] = row[-1] = 0.0 if place == size else np.inf
        for option in range(1, sieve.price.shape[1] if place < size else 0):
            term, extra = 0.0, sieve.price[site, option] - sieve.price[site, 1]
            for measure in range(sieve.load.shape[1]):
                term -= sieve.toll[2, site, measure] * sieve.room[site, option, measure]
            sieve.terms[cut, place, option], later = term, sieve.table[cut, place + 1]
            row[-1] = min(row[-1], term + later[-1])
            richer = row[int(extra / cell + 1e-12) if extra <= span else cells : cells]
            for money in range(len(richer)):
                richer[money] = min(richer[money], term + later[money])
    for place in range(size):
        term = sieve.terms[cut, place, sieve.layout[sieve.sites[place]]]
        sieve.sums[cut, place + 1] = sieve.sums[cut, place] + term


def _unlimited_harm(sieve: LayoutSearch) -> float:
    reach, total = sieve.reach, 0.0
    for sector in range(len(sieve.load)):
        pair = reach.starts[sector]
        while pair < reach.starts[sector + 1] and not sieve.layout[reach.site[pair]]:
            pair += 1
        total += reach.harm[pair] if pair < reach.starts[sector + 1] else np.inf
    return total


def _toll_bound(sieve: LayoutSearch, size: int, target: float) -> tuple[float, float]:
    """Charge a toll on each site's load, let the sectors choose, and refund it on all the room.

    No assignment that fits harms less (Lagrangian relaxation of Eq. 10). Returns that bound and
    its refund, once it is well past the target or the rounds are over.
    """
    reach, toll, measures = sieve.reach, sieve.toll, sieve.load.shape[1]
    bound, its_refund = -np.inf, 0.0
    for place in range(size):
        for m in range(measures):
            site = sieve.sites[place]
            toll[0, site, m], toll[1, site, m] = toll[2, site, m], 0.0
    for turn in range(60):
        value, refund, length = 0.0, 0.0, 0.0
        sieve.work[0] += sieve.load.size // 10
        _fill(sieve.used, 0.0)
        for sector in range(len(sieve.load)):
            least, chosen = np.inf, 0
            for pair in range(reach.starts[sector], reach.starts[sector + 1]):
                site, harm = reach.site[pair], reach.harm[pair]
                if harm >= least:
                    break
                for m in range(measures):
                    harm += toll[0, site, m] * sieve.load[sector, m]
                if harm < least and sieve.layout[site]:
                    least, chosen = harm, site
            value += least
            for m in range(measures):
                sieve.used[chosen, m] += sieve.load[sector, m]
        for place in range(size):
            site = sieve.sites[place]
            value += sieve.nuisance[site]
            for m in range(measures):
                room = sieve.room[site, sieve.layout[site], m]
                refund += toll[0, site, m] * room
                heading = sieve.used[site, m] - room + toll[1, site, m] / 2
                toll[1, site, m] = heading if heading > 0 or toll[0, site, m] > 0 else 0.0
                length += toll[1, site, m] ** 2
        is_best = value - refund > bound
        if is_best:
            bound, its_refund = value - refund, refund
        aim = min(target, bound + 20 * sieve.regret) + sieve.regret * 0.93**turn
        step = 1.2 * 0.97**turn * max(aim - value + refund, 0.0) / max(length, 0.5)
        for place in range(size):
            site = sieve.sites[place]
            for m in range(measures):
                toll[2, site, m] = toll[0, site, m] if is_best else toll[2, site, m]
                toll[0, site, m] = max(toll[0, site, m] + step * toll[1, site, m], 0.0)
        if length == 0 or (bound >= target and turn >= 5):
            break
    return bound, its_refund


def _fill(table: Floats, value: float) -> None:
    for row in range(table.shape[0]):
        for column in range(table.shape[1]):
            table[row, column] = value
