"""From sets of open sites to layouts: which mix to buy at each open site."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from semiloc.arrays import Bools, Floats, Ints
from semiloc.solver.choices import Choices, by_site
from semiloc.solver.space import SLACK, Space
from semiloc.solver.staircase import Staircase


@dataclass(frozen=True)
class SiteSets:
    """Equally large sets of open sites that serve everybody, with bounds on their harm.

    A layout harms at least `floor` plus the `loss` of each of its mixes: what it takes to send
    the site's surplus to the second-best sites, as if those had room and sectors could be split.
    """

    sites: Ints  # [set, position]
    floor: Floats  # [set] dissatisfaction with unlimited room
    loss: Floats  # [set, position, mix]; infinite where the mix cannot work

    @classmethod
    def of(cls, space: Space, is_open: Bools) -> "SiteSets":
        two = Choices.of(space, is_open, 2)
        home, first = two.site[..., 0], two.harm[..., 0]
        sites = np.nonzero(is_open)[1].reshape(len(is_open), -1)
        regret = two.harm[..., 1] - first
        loss = np.where(np.isfinite(space.price[sites, 1:]), 0.0, np.inf)
        for m, load in enumerate(space.load.T):
            shed = _shedding_loss(space, home, regret, load, sites, space.room[sites, 1:, m])
            loss = np.maximum(loss, shed)
        return cls(sites, first.sum(axis=1) + space.problem.site_nuisance[sites].sum(axis=1), loss)

    def layouts(self, space: Space, rows: Ints, mixes: Ints) -> Ints:
        layouts = np.zeros((len(rows), len(space.sites)), dtype=np.int64)
        np.put_along_axis(layouts, self.sites[rows], mixes + 1, axis=1)
        return layouts


def _shedding_loss(
    space: Space, home: Ints, regret: Floats, load: Floats, sites: Ints, room: Floats
) -> Floats:
    """A fractional knapsack per site and mix, all read off one running total."""
    can_move = np.isfinite(regret) & (load > 0)
    size, harm = np.where(can_move, load, 0), np.where(can_move, regret, 0)
    order = np.lexsort((harm / np.where(can_move, load, 1), home))
    sizes, harms = (np.append(0, np.take_along_axis(a, order, 1).cumsum()) for a in (size, harm))
    movable = by_site(home, size, len(space.sites))
    start = movable.cumsum().reshape(movable.shape) - movable

    def at_sites(table: Floats) -> Floats:
        return np.take_along_axis(table, sites, axis=1)[..., None]

    surplus = np.maximum(at_sites(by_site(home, load, len(space.sites))) - room - SLACK, 0)
    surplus = surplus if space.measures.litres_per_person is None else np.ceil(surplus)
    before = np.interp(at_sites(start), sizes, harms)
    loss = np.interp(at_sites(start) + surplus, sizes, harms) - before
    return np.where(surplus > at_sites(movable) + SLACK, np.inf, loss)


def sweep_layouts(space: Space, sets: SiteSets, rates: Floats) -> tuple[Ints, Floats]:
    """Layouts, and bounds on their harm, that trade money for satisfaction at each rate."""
    price = np.where(np.isfinite(sets.loss), space.price[sets.sites, 1:], np.inf)
    classes = space.classes[sets.sites, 1:]
    found, bounds = [], []

    def sweep(banned: list[int]) -> None:
        loss = np.where(classes[..., banned].any(axis=-1), np.inf, sets.loss)
        value = loss + rates[:, None, None, None] * price
        rate, row = np.nonzero(np.isfinite(loss.min(axis=2)).all(axis=1) & (rates[:, None] > 0))
        mixes = value.argmin(axis=3)[rate, row]
        found.append(sets.layouts(space, row, mixes))
        lost = loss[row[:, None], np.arange(mixes.shape[1]), mixes].sum(axis=1)
        bounds.append(sets.floor[row] + lost)

    sweep([])
    # A class is paid once, which no rate can express: try without each, and without all.
    used = np.flatnonzero(space.classes[space.sites, found[0]].any(axis=(0, 1))).tolist()
    for banned in [*([one] for one in used), list(range(classes.shape[-1]))] if used else []:
        sweep(banned)
    return np.vstack(found), np.concatenate(bounds)


class Step(NamedTuple):
    layouts: Ints  # often none
    sets: Ints  # the row of each layout's set
    bounds: Floats  # on each layout's dissatisfaction
    work: int


def promising_layouts(
    space: Space, sets: SiteSets, stairs: Callable[[], Staircase], dropped: Bools, cells: int
) -> Iterator[Step]:
    """Every layout of the sets that the bounds cannot rule out, in batches.

    Branches on one site after another. Between two steps the caller may pause, lower the stairs
    or mark sets as `dropped`. A step handles about `cells` numbers; fewer reach layouts sooner.
    """
    terms, limits = _additive_tests(space, sets, stairs())
    size, mixes, tests = terms.shape[1:]
    least = terms.min(axis=2)
    rest = np.zeros((len(terms), size + 1, tests))  # the least that later sites can add
    rest[:, :size] = least[:, ::-1].cumsum(axis=1)[:, ::-1]
    class_prices = space.problem.class_prices
    rows = np.flatnonzero((rest[:, 0] < limits).all(axis=1))
    nothing = (np.zeros((0, len(space.sites)), dtype=np.int64), rows[:0], np.zeros(0))
    yield Step(*nothing, terms.size)
    stack = [(rows, np.zeros((len(rows), tests)), np.zeros((len(rows), 0), dtype=np.int64))]
    batch = max(1, cells // (mixes * tests))
    while stack:
        rows, sums, chosen = stack.pop()
        if len(rows) > batch:
            stack.append((rows[batch:], sums[batch:], chosen[batch:]))
            rows, sums, chosen = rows[:batch], sums[:batch], chosen[:batch]
        depth = chosen.shape[1]
        ahead = sums + rest[rows, depth + 1]
        spare = limits[rows] - ahead
        node, mix = np.nonzero(
            terms[rows, depth, :, 0] < np.where(dropped[rows], -1, spare[:, 0])[:, None]
        )
        added = terms[rows[node], depth, mix]
        work = added.size + len(rows) * mixes
        passes = (added < spare[node]).all(axis=1)
        node, mix, added = node[passes], mix[passes], added[passes]
        rows = rows[node]
        bound = ahead[node] + added
        harm = sets.floor[rows] + bound[:, 1]
        cost = bound[:, 0] + (bound[:, 2 : 2 + len(class_prices)] > 0) @ class_prices
        keep = harm < stairs().target(cost)
        rows, node = rows[keep], node[keep]
        chosen = np.column_stack([chosen[node], mix[keep]])
        if depth + 1 == size:
            yield Step(sets.layouts(space, rows, chosen), rows, harm[keep], work)
            continue
        if len(rows):
            stack.append((rows, sums[node] + added[keep], chosen))
        yield Step(*nothing, work)


def _additive_tests(space: Space, sets: SiteSets, stairs: Staircase) -> tuple[Floats, Floats]:
    """[set, position, mix, test] terms whose sum over a new plan's sites is below [set, test].

    The first tests are the price, the loss and the use of each class.
    """
    # A mix that takes a set past every budget at which it could be news need not be tested.
    price = np.where(np.isfinite(sets.loss), space.price[sets.sites, 1:], np.inf)
    surcharge = price - price.min(axis=2, keepdims=True, initial=np.finfo(float).max)
    last_corner = np.maximum(np.searchsorted(-stairs.targets, -sets.floor) - 1, 0)
    spare = stairs.budgets[last_corner] - price.min(axis=2).sum(axis=1).clip(max=1e30)
    works = np.isfinite(price) & (surcharge < spare[:, None, None] + space.cost_step / 2)
    mixes = 1 + np.flatnonzero(works.any(axis=(0, 1))).max(initial=0)
    works, options = works[..., :mixes], slice(1, 1 + mixes)
    price = np.where(works, price[..., :mixes], 0)[..., None]
    loss = np.where(works, sets.loss[..., :mixes], 0)[..., None]
    room = space.room[sets.sites, options]
    needed = space.load.sum(axis=0) - SLACK * len(space.sites)
    rates = space.exchange_rates
    room_rates = space.room_rates  # [rate, measure] money per unit of room

    def least(terms: Floats) -> Floats:
        return np.asarray((terms + np.where(works, 0, np.inf)[..., None]).min(axis=2).sum(axis=1))

    traded = loss + price * rates
    net_price = price - room @ room_rates.T
    cheapest = (least(net_price) + room_rates @ needed).max(axis=1)
    budgets, targets = stairs.budgets, stairs.targets
    relevant = (budgets + space.cost_step >= cheapest.min()) & (targets > sets.floor.min())
    budgets, targets = budgets[relevant], targets[relevant]
    dearest = price.max(axis=2).sum(axis=1) + space.problem.class_prices.sum()
    budgets = np.minimum(budgets, dearest) + space.cost_step / 2
    spare_harm = targets - sets.floor[:, None]
    traded_limits = spare_harm[..., None] + budgets[..., None] * rates
    in_play = (budgets >= cheapest[:, None]) & (spare_harm > least(loss))
    in_play &= (traded_limits > least(traded)[:, None]).all(axis=2)

    budget = budgets.max(axis=1, where=in_play, initial=-1)[:, None]
    classes = space.classes[sets.sites, options]
    tests = [
        (price, budget),
        (loss, spare_harm.max(axis=1, where=in_play, initial=-1)[:, None]),
        (classes, np.full((len(budget), classes.shape[-1]), 1e9)),
        (traded, traded_limits.max(axis=1, where=in_play[..., None], initial=-1)),
        (net_price, budget - room_rates @ needed),
        (-room, np.tile(-needed, (len(budget), 1))),
    ]
    terms = np.concatenate([term for term, _ in tests], axis=3)
    terms[~works] = np.inf
    return terms, np.concatenate([limit for _, limit in tests], axis=1)
