"""The layouts of one set of open sites that could hold a missing plan, by branch and cut.

Multipliers of Eq. (10) that rule out one layout give a cut: a lower bound on the dissatisfaction of
all others, summed over the sites. A table tells how low the undecided sites can take it.
"""

from typing import NamedTuple

import numpy as np

from semiloc.core.arrays import Bools, Floats, Ints
from semiloc.solver.compiler import kernel
from semiloc.solver.formulation.space import ReachablePairs


class LayoutSearch(NamedTuple):
    """The search's arrays. Loads count in average sectors. A place numbers an open site."""

    reach: ReachablePairs
    load: Floats  # [sector, measure]
    price: Floats  # [site, option]
    room: Floats  # [site, option, measure]
    classes: Bools  # [site, option, class]
    class_prices: Floats
    nuisance: Floats  # [site]
    score_scale: float
    cost_step: float
    budgets: Floats  # [corner] of the staircase
    targets: Floats
    work: Ints  # [0] done so far, in nodes
    # What survives:
    layouts: Ints  # [survivor, site]
    bounds: Floats  # [survivor]
    multipliers: Floats  # [survivor, site, measure]
    # Only within a set:
    sites: Ints  # [place]
    layout: Ints  # [site]
    terms: Floats  # [cut, place, option]
    sums: Floats  # [cut, place] of the constant and the earlier places' terms
    table: Floats  # [cut, place, money] the least sum of the terms from this place on
    spent: Floats  # [place] by the earlier places, beyond their cheapest mixes
    paid: Ints  # [class] the sites that need it
    trial: Floats  # [site, measure] the multipliers being tried
    direction: Floats  # [site, measure] of their next step
    best: Floats  # [site, measure] the multipliers of the best bound
    used: Floats  # [site, measure]


@kernel
def find_layouts(state: LayoutSearch, sets: Bools, most_work: int) -> tuple[int, int, bool]:
    """Search the sets until one has survivors. Return its row, their number, and if that is all."""
    row = 0
    for row in range(len(sets)):
        size = 0
        for site in range(sets.shape[1]):
            state.layout[site] = sets[row, site]
            state.sites[size], size = site, size + sets[row, site]
        survivors, is_all = _branch(state, size, most_work)
        if survivors or not is_all:
            return row, survivors, is_all
    return row, 0, True


def _branch(state: LayoutSearch, size: int, most_work: int) -> tuple[int, bool]:
    floor, least = _uncapacitated_score(state), 0.0
    for place in range(size):
        site = state.sites[place]
        floor, least = floor + state.nuisance[site], least + state.price[site, 1]
    first, last = _corner(state, least), len(state.targets) - 1
    while last >= first and state.targets[last] <= floor:
        last -= 1
    if last < first:
        return 0, True
    most = min(state.budgets[last] - least, 1e300) + state.cost_step / 2
    span = state.budgets[min(last, len(state.budgets) - 2)] - least + state.cost_step / 2
    span = min(max(span, 0.0), 1e15)
    cell = max(state.cost_step, span / (state.table.shape[2] - 3))
    cuts, high = 1 + state.load.shape[1], 1e3 * state.score_scale
    for cut in range(cuts - 1, -1, -1):  # a high multiplier on one measure, or none at all
        _fill(state.best, 0.0)
        for place in range(size if cut else 0):
            state.best[state.sites[place], cut - 1] = high
        charged = high * state.load[:, cut - 1].sum() if cut else 0.0
        _add_cut(state, size, cut, floor + charged, cell, span)
    for name in range(len(state.paid)):
        state.paid[name] = 0
    fixed, place, survivors, limit = cuts, 0, 0, state.work[0] + most_work
    state.layout[state.sites[0]] = 0
    while place >= 0:
        site = state.sites[place]
        option = _next_option(state, place, most)
        if option == 0:
            place -= 1
            continue
        active, cost = min(cuts, len(state.terms)), least + state.spent[place + 1]
        for cut in range(active):
            state.sums[cut, place + 1] = state.sums[cut, place] + state.terms[cut, place, option]
        for name in range(len(state.paid)):
            cost += state.class_prices[name] * (state.paid[name] > 0)
        state.work[0] += 1
        if state.work[0] > limit or survivors == len(state.bounds):
            return survivors, False
        if not _is_promising(state, place + 1, active, cost, cell, last):
            continue
        if place + 1 < size:
            place += 1
            state.layout[state.sites[place]] = 0
            continue
        target = state.targets[_corner(state, cost)]
        bound, credit = _lagrangian_bound(state, size, target)
        if bound < target:
            state.bounds[survivors] = bound
            for site in range(len(state.layout)):
                state.layouts[survivors, site] = state.layout[site]
                for measure in range(state.load.shape[1]):
                    state.multipliers[survivors, site, measure] = state.best[site, measure]
            survivors += 1
        cut, cuts = fixed + (cuts - fixed) % (len(state.terms) - fixed), cuts + 1
        _add_cut(state, size, cut, bound + credit, cell, span)
    return survivors, True


def _next_option(state: LayoutSearch, place: int, most: float) -> int:
    """Switch the site to its next mix and return it, or 0 after the last that the money allows."""
    site = state.sites[place]
    old = state.layout[site]
    new = (old + 1) % state.price.shape[1]
    state.spent[place + 1] = state.spent[place] + state.price[site, new] - state.price[site, 1]
    state.layout[site] = new = new if state.spent[place + 1] <= most else 0
    for name in range(len(state.paid)):
        needs, needed = state.classes[site, new, name], state.classes[site, old, name]
        state.paid[name] += int(needs) - int(needed)
    return int(new)


def _corner(state: LayoutSearch, cost: float) -> int:
    corner = 0
    while state.budgets[corner] < cost - state.cost_step / 2:
        corner += 1
    return corner


def _is_promising(
    state: LayoutSearch, place: int, cuts: int, cost: float, cell: float, last: int
) -> bool:
    """Return whether some corner has a budget and a target that no cut rules out."""
    cut = 0
    for corner in range(last, -1, -1):
        left = state.budgets[corner] - cost + state.cost_step / 2
        if left < 0:
            break
        money = int(left / cell) if left < 1e15 else -1
        for _ in range(cuts):  # starting with the one that served last
            if state.sums[cut, place] + state.table[cut, place, money] >= state.targets[corner]:
                break
            cut = cut + 1 if cut + 1 < cuts else 0
        else:
            return True
    return False


def _add_cut(
    state: LayoutSearch, size: int, cut: int, constant: float, cell: float, span: float
) -> None:
    """Add the best multipliers' cut. Its table is a knapsack, with prices rounded down to cells."""
    cells, state.sums[cut, 0] = int(span / cell) + 2, constant
    for place in range(size, -1, -1):
        row, site = state.table[cut, place], state.sites[place]
        for money in range(cells):  # and the last cell is for any amount
            row[money] = row[-1] = 0.0 if place == size else np.inf
        for option in range(1, state.price.shape[1] if place < size else 0):
            term, extra = 0.0, state.price[site, option] - state.price[site, 1]
            for measure in range(state.load.shape[1]):
                term -= state.best[site, measure] * state.room[site, option, measure]
            state.terms[cut, place, option], later = term, state.table[cut, place + 1]
            row[-1] = min(row[-1], term + later[-1])
            richer = row[int(extra / cell + 1e-12) if extra <= span else cells : cells]
            for money in range(len(richer)):
                richer[money] = min(richer[money], term + later[money])
    for place in range(size):
        term = state.terms[cut, place, state.layout[state.sites[place]]]
        state.sums[cut, place + 1] = state.sums[cut, place] + term


def _uncapacitated_score(state: LayoutSearch) -> float:
    reach, total = state.reach, 0.0
    for sector in range(len(state.load)):
        pair = reach.starts[sector]
        while pair < reach.starts[sector + 1] and not state.layout[reach.site[pair]]:
            pair += 1
        total += reach.score[pair] if pair < reach.starts[sector + 1] else np.inf
    return total


def _lagrangian_bound(state: LayoutSearch, size: int, target: float) -> tuple[float, float]:
    """Return a bound by Lagrangian relaxation of Eq. (10), and the credit for room within it.

    Sites charge their multipliers for load and are credited with them for room, so no assignment
    that fits scores less. It stops once it is well past the target or the rounds are over.
    """
    reach, trial, direction, best = state.reach, state.trial, state.direction, state.best
    measures, bound, best_credit = state.load.shape[1], -np.inf, 0.0
    for place in range(size):
        for m in range(measures):
            site = state.sites[place]
            trial[site, m], direction[site, m] = best[site, m], 0.0
    for iteration in range(60):
        value, credit, length = 0.0, 0.0, 0.0
        state.work[0] += state.load.size // 10
        _fill(state.used, 0.0)
        for sector in range(len(state.load)):
            least, chosen = np.inf, 0
            for pair in range(reach.starts[sector], reach.starts[sector + 1]):
                site, score = reach.site[pair], reach.score[pair]
                if score >= least:
                    break
                for m in range(measures):
                    score += trial[site, m] * state.load[sector, m]
                if score < least and state.layout[site]:
                    least, chosen = score, site
            value += least
            for m in range(measures):
                state.used[chosen, m] += state.load[sector, m]
        for place in range(size):
            site = state.sites[place]
            value += state.nuisance[site]
            for m in range(measures):
                room = state.room[site, state.layout[site], m]
                credit += trial[site, m] * room
                slope = state.used[site, m] - room + direction[site, m] / 2
                direction[site, m] = slope if slope > 0 or trial[site, m] > 0 else 0.0
                length += direction[site, m] ** 2
        is_best = value - credit > bound
        if is_best:
            bound, best_credit = value - credit, credit
        aim = min(target, bound + 20 * state.score_scale) + state.score_scale * 0.93**iteration
        step = 1.2 * 0.97**iteration * max(aim - value + credit, 0.0) / max(length, 0.5)
        for place in range(size):
            site = state.sites[place]
            for m in range(measures):
                best[site, m] = trial[site, m] if is_best else best[site, m]
                trial[site, m] = max(trial[site, m] + step * direction[site, m], 0.0)
        if length == 0 or (bound >= target and iteration >= 5):
            break
    return bound, best_credit


def _fill(table: Floats, value: float) -> None:
    for row in range(table.shape[0]):
        for column in range(table.shape[1]):
            table[row, column] = value
