"""Simulated annealing on the open sites, for a town where everybody uses the nearest.

The open sites fix the assignment, ties aside, and a site buys the cheapest option that holds its
load. A step opens and closes a few neighbouring sites. A sector with no open site in reach, and a
site that overflows, pay fines that grow for as long as that lasts.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from semiloc.core.arrays import Bools, Floats
from semiloc.solver.compiler import kernel
from semiloc.solver.formulation.space import SLACK, ReachablePairs, SiteOptions
from semiloc.solver.search.anneal import BestPlans

Indices = NDArray[np.uint32]  # numba skips its check for negative positions on these
# The entries of `NearestState.totals`. The last two are changes within a step.
COST, SCORE, FAULTS, SITES, SITE_FINE, BEST, NEW_SCORE, NEW_PENALTIES = range(8)
COLD = 0.012  # the temperature at the last step, in a site's weighted price
LENIENT_SHARE = 0.85  # of the steps, in which a site may pay the fine instead of buying more room
LEAST_OVERFLOW = 0.5  # in average sectors, added to any overflow so that no small one lingers
OPENS, CLOSES, MERGES = 0.15, 0.25, 0.35  # rising shares of the steps; the others move a site


class WalkOrder(NamedTuple):
    """Each sector's sites by rising walk. Its last pair is with *nowhere*, one site too many."""

    starts: Indices  # [sector + 1]
    site: Indices  # [pair]
    score: Floats  # [pair]
    tie_start: Indices  # [pair] the sector's first pair with the same walk
    site_starts: Indices  # [site + 1] where each site's entries begin, the nearest sector first
    entry_sector: Indices  # [entry]
    entry_pair: Indices  # [entry]

    @classmethod
    def of(cls, pairs: ReachablePairs) -> "WalkOrder":
        reach, nowhere = pairs.nearest_first(), len(pairs.site_starts) - 1
        ends, moved = reach.starts[1:], np.arange(len(reach.site)) + reach.sector
        walk = np.insert(reach.walk, ends, np.inf)
        is_new = np.append(True, (walk[1:] != walk[:-1]) | np.isinf(walk[1:]))
        entries = np.lexsort((reach.walk, reach.site))
        starts, site, *others = (
            column.astype(np.uint32)
            for column in (
                reach.starts + np.arange(len(reach.starts)),
                np.insert(reach.site, ends, nowhere),
                np.maximum.accumulate(np.arange(len(walk)) * is_new),
                *(reach.site_starts, reach.sector[entries], moved[entries]),
            )
        )
        return cls(starts, site, np.insert(reach.score, ends, reach.score[ends - 1]), *others)


class NearestState(NamedTuple):
    """The arrays of a run that minimises `score + rate * cost`. Site arrays end with nowhere."""

    order: WalkOrder
    options: SiteOptions
    rate: float
    budget: float
    site_limit: int
    steps: int
    hot: float  # the temperature at the first step
    scale: float  # the unit of the temperature
    totals: Floats
    is_open: Bools  # [site]
    pair: Indices  # [sector]
    penalty: Floats  # [sector] for being nowhere
    fine: Floats  # [site] for a unit of overflow
    used: Floats  # [site, measure]; the last measure counts sectors
    option: Indices  # [site]
    excess: Floats  # [site] the load beyond its option's room
    # Only within a step. `counts` has the lengths of `touched` and `moved`.
    counts: Indices
    touched: Indices  # sites
    moved: Indices  # sectors, some of them twice
    before: Indices  # beside `moved`, the pair that each had
    is_touched: Bools  # [site]
    extra: Floats  # [site, measure] the change in `used`
    new_option: Indices  # [site]
    new_excess: Floats  # [site]


@kernel
def anneal_nearest(
    run: NearestState, found: BestPlans, rng: Generator, first: int, last: int
) -> None:
    """Take some of the steps. Step 0 starts from `run.is_open`, with every sector nowhere."""
    totals, sweep, temperature = run.totals, len(run.pair) + 20, 0.0
    for step in range(first, last):
        done = step / run.steps
        if step % sweep == 0 or step == first:
            temperature = run.scale * run.hot * (COLD / run.hot) ** done
        if step == 0:
            _begin(run)
        elif step % sweep == 0:
            _raise_fines(run, sweep / run.steps, done)
        else:
            _propose(run, rng)
        if not run.counts[0]:
            continue
        cost, score, faults, sites, fines = _outcome(run, done < LENIENT_SHARE)
        change = _value(run, cost, score, sites) + fines
        change -= _value(run, totals[COST], totals[SCORE], totals[SITES])
        accepted = step % sweep == 0 or change <= 0
        if not accepted and change < 12 * temperature:
            accepted = rng.random() < math.exp(-change / temperature)
        _end_step(run, accepted)
        if accepted:
            totals[COST], totals[SCORE], totals[FAULTS], totals[SITES] = cost, score, faults, sites
            if not faults and sites <= run.site_limit:
                _record(run, found, cost, score)


def _value(run: NearestState, cost: float, score: float, sites: float) -> float:
    beyond = max(cost - run.budget, 0.0)
    value = score + run.rate * cost + (run.scale + 4 * run.rate * beyond if beyond else 0.0)
    return float(value + run.totals[SITE_FINE] * max(sites - run.site_limit, 0.0))


def _begin(run: NearestState) -> None:
    for site in range(len(run.is_open) - 1):
        if run.is_open[site]:
            _open(run, site)


def _propose(run: NearestState, rng: Generator) -> None:
    """Change the open sites around a random sector, or send it to a site that is just as near."""
    order, nowhere = run.order, len(run.is_open) - 1
    sector = int(rng.random() * len(run.pair))
    site, draw = int(order.site[run.pair[sector]]), rng.random()
    if rng.random() < 0.2 and _switch_tie(run, sector):
        return
    closed, also_closed, opened = nowhere, nowhere, _site_near(order, sector, rng.random())
    if site == nowhere:  # a neighbour may move over, instead of one more site opening
        if draw < 0.7:
            closed = _next_open_site(run, _sector_near(order, opened, rng.random()), opened)
    elif draw < OPENS:
        pass
    elif draw < CLOSES:
        closed, opened = site, nowhere
    elif draw < MERGES:
        closed, also_closed = site, _next_open_site(run, sector, site)
    else:
        neighbour = _sector_near(order, site, 0.3 * rng.random() ** 3)
        closed, opened = site, _site_near(order, neighbour, rng.random() ** 1.2)
    if opened != nowhere:
        if run.is_open[opened] or run.options.option_count[opened] == 1:
            return
        _open(run, opened)
    _close(run, closed)
    _close(run, also_closed)


def _site_near(order: WalkOrder, sector: int, share: float) -> int:
    first, last = int(order.starts[sector]), int(order.starts[sector + 1]) - 1
    return int(order.site[first + int(share * (last - first))])


def _sector_near(order: WalkOrder, site: int, share: float) -> int:
    first, last = int(order.site_starts[site]), int(order.site_starts[site + 1])
    return int(order.entry_sector[first + int(share * (last - first))])


def _next_open_site(run: NearestState, sector: int, site: int) -> int:
    """Return the sector's nearest open site other than this one."""
    pair = run.order.starts[sector]
    while not run.is_open[run.order.site[pair]] or run.order.site[pair] == site:
        pair += 1
    return int(run.order.site[pair])


def _switch_tie(run: NearestState, sector: int) -> bool:
    """Send the sector to the next open site that is just as near, if there is one."""
    order, pair = run.order, run.pair[sector]
    other = pair
    while True:
        other += 1
        if other == len(order.site) or order.tie_start[other] != order.tie_start[pair]:
            other = order.tie_start[pair]
        if other == pair:
            return False
        if run.is_open[order.site[other]]:
            _send(run, sector, other)
            return True


def _open(run: NearestState, site: int) -> None:
    order = run.order
    _touch(run, site)
    run.is_open[site] = True
    for entry in range(order.site_starts[site], order.site_starts[site + 1]):
        if order.entry_pair[entry] < run.pair[order.entry_sector[entry]]:
            _send(run, order.entry_sector[entry], order.entry_pair[entry])


def _close(run: NearestState, site: int) -> None:
    order = run.order
    if site == len(run.is_open) - 1 or run.options.least[site]:
        return
    _touch(run, site)
    run.is_open[site] = False
    for entry in range(order.site_starts[site], order.site_starts[site + 1]):
        if order.entry_pair[entry] == run.pair[order.entry_sector[entry]]:
            pair = order.tie_start[order.entry_pair[entry]]
            while not run.is_open[order.site[pair]]:
                pair += 1
            _send(run, order.entry_sector[entry], pair)


def _send(run: NearestState, sector: int, pair: int) -> None:
    old, count = run.pair[sector], run.counts[1]
    run.moved[count], run.before[count], run.counts[1] = sector, old, count + 1
    run.pair[sector] = pair
    source, target = run.order.site[old], run.order.site[pair]
    _touch(run, source)
    _touch(run, target)
    for measure in range(run.extra.shape[1] - 1):
        run.extra[source, measure] -= run.options.load[sector, measure]
        run.extra[target, measure] += run.options.load[sector, measure]
    run.extra[source, -1] -= 1
    run.extra[target, -1] += 1
    run.totals[NEW_SCORE] += run.order.score[pair] - run.order.score[old]
    nowhere = len(run.is_open) - 1
    if source == nowhere:
        run.totals[NEW_PENALTIES] -= run.penalty[sector]
    if target == nowhere:
        run.totals[NEW_PENALTIES] += run.penalty[sector]


def _touch(run: NearestState, site: int) -> None:
    if not run.is_touched[site]:
        run.touched[run.counts[0]], run.is_touched[site] = site, True
        run.counts[0] += 1


def _outcome(run: NearestState, is_lenient: bool) -> tuple[float, float, float, float, float]:
    """Return the new cost, score, faults and open sites, and the change in fines."""
    totals, options, nowhere = run.totals, run.options, len(run.is_open) - 1
    cost, score, sites = totals[COST], totals[SCORE] + totals[NEW_SCORE], totals[SITES]
    fines, faults = totals[NEW_PENALTIES], totals[FAULTS] + run.extra[nowhere, -1]
    for n in range(run.counts[0]):
        site = run.touched[n]
        if site != nowhere:
            old = run.option[site]
            new, excess = _fit(run, site, is_lenient)
            run.new_option[site], run.new_excess[site] = new, excess
            opened = int(new > 0) - int(old > 0)
            cost += options.price[site, new] - options.price[site, old]
            score, sites = score + options.nuisance[site] * opened, sites + opened
            faults += int(excess > 0) - int(run.excess[site] > 0)
            fines += run.fine[site] * (excess - run.excess[site])
    return cost, score, faults, sites, fines


def _fit(run: NearestState, site: int, is_lenient: bool) -> tuple[int, float]:
    """Return the option with the least price and fine, and its overflow. An unused site closes."""
    options = run.options
    if run.used[site, -1] + run.extra[site, -1] == 0:
        return int(options.least[site]), 0.0
    chosen, least, its_excess = 0, np.inf, 0.0
    for option in range(1, options.option_count[site]):
        excess = 0.0
        for measure in range(run.used.shape[1] - 1):
            load = run.used[site, measure] + run.extra[site, measure]
            excess += max(load - options.room[site, option, measure], 0.0)
        excess += LEAST_OVERFLOW * (excess > 0)
        value = run.rate * options.price[site, option] + run.fine[site] * excess
        if value < least or not (excess or is_lenient):
            chosen, least, its_excess = option, value, excess
        if excess == 0:
            break
    return chosen, its_excess


def _end_step(run: NearestState, accepted: bool) -> None:
    """Keep the step or undo it."""
    for n in range(0 if accepted else run.counts[1], 0, -1):
        run.pair[run.moved[n - 1]] = run.before[n - 1]
    for n in range(run.counts[0]):
        site = run.touched[n]
        if accepted:
            run.option[site], run.excess[site] = run.new_option[site], run.new_excess[site]
        for measure in range(run.used.shape[1]):
            run.used[site, measure] += accepted * run.extra[site, measure]
            run.extra[site, measure] = 0.0
        run.is_open[site], run.is_touched[site] = run.option[site] > 0, False
    run.counts[0] = run.counts[1] = 0
    run.totals[NEW_SCORE] = run.totals[NEW_PENALTIES] = 0.0


def _raise_fines(run: NearestState, pace: float, done: float) -> None:
    """Raise the fines that are being paid, ever faster. Sites that overflow choose again."""
    rise, most = 1 + min(10 * pace / (1.01 - done), 1.0), 1e6 * run.scale
    for sector in range(len(run.pair)):
        if run.pair[sector] + 1 == run.order.starts[sector + 1]:
            run.penalty[sector] = min(run.penalty[sector] * rise, most)
    for site in range(len(run.fine) - 1):
        if run.excess[site]:
            run.fine[site] = min(run.fine[site] * rise, most)
            _touch(run, site)
    # A fine that also falls lets one site too many open now and then, before another closes.
    change = rise if run.totals[SITES] > run.site_limit else rise**-0.3
    run.totals[SITE_FINE] = min(run.totals[SITE_FINE] * change, most)


def _record(run: NearestState, found: BestPlans, cost: float, score: float) -> None:
    bucket = min(int(np.searchsorted(found.edges, cost)), len(found.edges) - 1)
    if score < found.score[bucket] - SLACK:
        _keep(run, found, bucket, cost, score)
    if _value(run, cost, score, 0.0) < run.totals[BEST] - SLACK:
        run.totals[BEST] = _value(run, cost, score, 0.0)
        _keep(run, found, len(found.edges), cost, score)


def _keep(run: NearestState, found: BestPlans, row: int, cost: float, score: float) -> None:
    found.cost[row], found.score[row] = cost, score
    for site in range(len(run.option) - 1):
        found.layout[row, site] = run.options.origin[site, run.option[site]]
    for sector in range(len(run.pair)):
        found.site_of[row, sector] = run.order.site[run.pair[sector]]
