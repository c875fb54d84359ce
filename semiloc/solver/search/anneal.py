"""Ruin and recreate under simulated annealing: the search's inner loop.

The state is the assignment alone; a site buys the cheapest option that holds its load. A step
touches a few neighbouring sites, so it takes as long in a city as in a village. A sector may stay
out for a penalty, which grows until there is a place for it.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from semiloc.core.arrays import Floats, Ints
from semiloc.solver.compiler import kernel
from semiloc.solver.formulation.space import SLACK, ReachablePairs, SiteOptions

OUT = -1  # no pair, no sector or no option
COST, SCORE, UNSERVED, SITES, SITE_FINE, BEST = range(6)  # the entries of `AnnealState.totals`


class AnnealParams(NamedTuple):
    """The settings of a run. Temperatures and penalties count in a site's weighted price."""

    hot: float = 0.25  # the temperature at the first step
    cold: float = 0.005  # and at the last
    penalty: float = 0.25  # at first, for leaving out a sector; six times that for a site's load
    bans: float = 0.7  # the share of the steps that close the first site
    rivals: int = 6  # at most, for a site to open


FRESH = AnnealParams()  # forgets its start
LOOSE = AnnealParams(hot=0.1, penalty=0.05)  # leaves sectors out for long, which saves a facility
TIGHT = AnnealParams(hot=0.06, cold=0.003, penalty=0.05, bans=0.35)  # the same for full sites
ROVING = AnnealParams(penalty=2.0)  # meets many plans on its way
WARM = AnnealParams(hot=0.05, penalty=2.0)  # stays near its start
GENTLE = TIGHT._replace(hot=0.02, penalty=0.5)  # shortens walks without buying a facility
STRICT = AnnealParams(penalty=1e4)  # leaves nobody out who fits somewhere


class AnnealState(NamedTuple):
    """The arrays of a run that minimises `score + rate * cost`. Excess cost or sites pay a fine."""

    reach: ReachablePairs
    options: SiteOptions
    rate: float
    budget: float
    site_limit: int
    steps: int
    params: AnnealParams
    scale: float  # the unit of the temperature
    totals: Floats
    pair: Ints  # [sector]
    penalty: Floats  # [sector]
    used: Floats  # [site, measure]
    members: Ints  # [site]
    option: Ints  # [site]
    # Only within a step. Two lists, whose entry 0 is their length, and marks of who is on them:
    touched: Ints
    taken: Ints
    is_touched: Ints  # [site]
    is_taken: Ints  # [sector]
    paid: Ints  # [site] the option that counts as paid for; OUT if the site is banned
    before: Ints  # [sector] the pair that it had
    key: Floats  # [sector] to sort by


class BestPlans(NamedTuple):
    """The most satisfying plan met in each bucket of cost. The last row is the run's best."""

    edges: Floats  # [bucket] where it ends
    cost: Floats  # [row]
    score: Floats  # [row]
    layout: NDArray[np.int16]  # [row, site]
    site_of: NDArray[np.int32]  # [row, sector]


@kernel
def anneal(run: AnnealState, found: BestPlans, rng: Generator, first: int, last: int) -> None:
    """Take some of the steps. Step 0 starts from as much of `run.pair` as fits."""
    totals, params = run.totals, run.params
    for step in range(first, last):
        done = step / run.steps
        if step == 0:
            _begin(run)
        else:
            _ruin(run, rng)
            _sort(run, rng)
        _recreate(run)
        cost, score, unserved, sites, penalties = _outcome(run)
        if not unserved and sites <= run.site_limit:
            _record(run, found, cost, score)
        change = _value(run, cost, score) + penalties - _value(run, totals[COST], totals[SCORE])
        temperature = run.scale * params.hot * (params.cold / params.hot) ** done
        accepted = step == 0 or change < -temperature * math.log(1 - rng.random())
        if accepted:
            totals[COST], totals[SCORE] = cost, score
            totals[UNSERVED], totals[SITES] = unserved, sites
        _end_step(run, accepted, done)


def _value(run: AnnealState, cost: float, score: float) -> float:
    beyond = max(cost - run.budget, 0.0)
    return score + run.rate * cost + (run.scale + 4 * run.rate * beyond if beyond else 0.0)


def _begin(run: AnnealState) -> None:
    for sector in range(len(run.pair)):
        pair, run.pair[sector] = run.pair[sector], OUT
        _take(run, sector)
        if pair != OUT and _fit(run, run.reach.site[pair], sector) != OUT:
            _shift(run, pair, 1)
    for site in range(len(run.option)):
        _touch(run, site)
        run.paid[site] = _fit(run, site, OUT)


def _ruin(run: AnnealState, rng: Generator) -> None:
    """Empty one to three neighbouring sites, wholly or by half, and open up to two others.

    Each is prepaid for a random size: greedy insertion alone never opens or enlarges a site.
    """
    reach, sector = run.reach, int(rng.random() * len(run.pair))
    if run.totals[UNSERVED] and rng.random() < 0.5:
        while run.pair[sector] != OUT:
            sector = sector + 1 if sector + 1 < len(run.pair) else 0
    pair, bans, halves = run.pair[sector], rng.random() < run.params.bans, rng.random() < 2 / 3
    if pair == OUT:
        _take(run, sector)
    for n in range(1 + int(3 * rng.random())):
        if n or pair == OUT:
            near = _site_near(reach, sector, rng)
            at = reach.site_starts[near]
            at += int(rng.random() * (reach.site_starts[near + 1] - at))
            sector = reach.sector[reach.by_site[at]]
            pair = run.pair[sector]
        if pair == OUT or run.is_touched[reach.site[pair]]:
            continue
        site = reach.site[pair]
        _touch(run, site)
        for at in range(reach.site_starts[site], reach.site_starts[site + 1]):
            other = reach.sector[reach.by_site[at]]
            is_here = run.pair[other] == reach.by_site[at]
            if run.pair[other] == OUT or (is_here and (bans or not halves or rng.random() < 0.5)):
                _take(run, other)
        draw = rng.random()
        if bans:
            run.paid[site], bans = OUT, False
        elif draw < 0.6:
            _prepay(run, site, run.options.room[site, run.option[site], 0] * (draw < 0.3), rng)
    for _ in range(int(1.8 * rng.random() + 0.35) if run.taken[0] else 0):
        _open(run, rng)


def _site_near(reach: ReachablePairs, sector: int, rng: Generator) -> int:
    first, last = reach.starts[sector], reach.starts[sector + 1]
    return int(reach.site[first + int(rng.random() ** 2 * (last - first))])


def _prepay(run: AnnealState, site: int, load: float, rng: Generator) -> None:
    option, room, wanted = 1, run.options.room[site], load * (0.4 + 1.3 * rng.random())
    while option + 1 < run.options.option_count[site] and room[option, 0] < wanted:
        option += 1
    run.paid[site] = option


def _open(run: AnnealState, rng: Generator) -> None:
    """Prepay the most useful of a few closed sites, and take out the sectors that prefer it."""
    reach, options, sector = run.reach, run.options, run.taken[1 + int(rng.random() * run.taken[0])]
    for n in range(1, run.taken[0] + 1):
        run.key[run.taken[n]] = _two_best(run, run.taken[n])[0]
    site, most, its_load = OUT, -np.inf, 0.0
    for _ in range(1 + int(rng.random() * run.params.rivals)):
        rival = _site_near(reach, sector, rng)
        if run.paid[rival] == 0:
            gain, load = -run.rate * options.price[rival, 1] - options.nuisance[rival], 0.0
            for at in range(reach.site_starts[rival], reach.site_starts[rival + 1]):
                other = reach.sector[reach.by_site[at]]
                now = run.key[other] if run.pair[other] == OUT else reach.score[run.pair[other]]
                saved = now - reach.score[reach.by_site[at]]
                if saved > 0:
                    gain, load = gain + saved, load + options.load[other, 0]
            if gain > most:
                site, most, its_load = rival, gain, load
    if site != OUT:
        _touch(run, site)
        _prepay(run, site, its_load, rng)
        for at in range(reach.site_starts[site], reach.site_starts[site + 1]):
            other = reach.sector[reach.by_site[at]]
            if run.pair[other] == OUT or reach.by_site[at] < run.pair[other]:
                _take(run, other)


def _score_if_out(run: AnnealState, sector: int) -> float:
    return float(run.reach.score[run.reach.starts[sector + 1] - 1] + run.penalty[sector])


def _two_best(run: AnnealState, sector: int) -> tuple[float, float]:
    """Return a sector's two least scores at sites that are paid for."""
    first = out = _score_if_out(run, sector)
    for pair in range(run.reach.starts[sector], run.reach.starts[sector + 1]):
        if run.paid[run.reach.site[pair]] > 0:
            if first < out:
                return first, run.reach.score[pair]
            first = run.reach.score[pair]
    return first, out


def _sort(run: AnnealState, rng: Generator) -> None:
    """Sort the taken sectors by the lead of their best site, by load or at random, with noise."""
    rule, taken = int(3 * rng.random()), run.taken
    for n in range(1, taken[0] + 1):
        sector, key = taken[n], 1 + rng.random()
        if rule == 0:
            first, second = _two_best(run, sector)
            key *= second - first
        elif rule == 1:
            key *= run.options.size[sector]
        while n > 1 and run.key[taken[n - 1]] < key:
            taken[n], n = taken[n - 1], n - 1
        taken[n], run.key[sector] = sector, key


def _recreate(run: AnnealState) -> None:
    """Send each taken sector where its score and the price beyond what is paid are least."""
    reach, options = run.reach, run.options
    for n in range(1, run.taken[0] + 1):
        sector = run.taken[n]
        if run.pair[sector] != OUT:
            continue
        chosen, least, its_option = OUT, _score_if_out(run, sector), OUT
        for pair in range(reach.starts[sector], reach.starts[sector + 1]):
            value, site = reach.score[pair], reach.site[pair]
            if value >= least:
                break
            paid = option = run.paid[site]
            if paid == 0:
                value += options.nuisance[site] + min(run.totals[SITE_FINE], run.scale)
            if paid == OUT or (paid == 0 and value + run.rate * options.price[site, 1] >= least):
                continue
            if paid == 0 or not _holds(run, site, paid, sector):
                option = _fit(run, site, sector)
                extra = options.price[site, option] - options.price[site, paid]
                value += run.rate * max(extra, 0.0)
            if option != OUT and value < least:
                chosen, least, its_option = pair, value, option
        if chosen != OUT:
            _touch(run, reach.site[chosen])
            _shift(run, chosen, 1)
            run.paid[reach.site[chosen]] = its_option


def _holds(run: AnnealState, site: int, option: int, entering: int) -> bool:
    for measure in range(run.used.shape[1]):
        more = run.options.load[entering, measure] if entering != OUT else 0.0
        if run.used[site, measure] + more > run.options.room[site, option, measure]:
            return False
    return True


def _fit(run: AnnealState, site: int, entering: int) -> int:
    """Return the cheapest option that holds the site's load and that of an entering sector."""
    if entering == OUT and run.members[site] == 0:
        return int(run.options.least[site])
    for option in range(1, run.options.option_count[site]):
        if _holds(run, site, option, entering):
            return option
    return OUT


def _touch(run: AnnealState, site: int) -> None:
    if not run.is_touched[site]:
        run.touched[0] += 1
        run.touched[run.touched[0]], run.is_touched[site] = site, 1


def _take(run: AnnealState, sector: int) -> None:
    if not run.is_taken[sector]:
        run.taken[0] += 1
        run.taken[run.taken[0]], run.is_taken[sector] = sector, 1
        run.before[sector] = run.pair[sector]
        if run.pair[sector] != OUT:
            _touch(run, run.reach.site[run.pair[sector]])
            _shift(run, run.pair[sector], -1)


def _shift(run: AnnealState, pair: int, sign: int) -> None:
    """Make a pair (1) or break it (-1)."""
    if pair != OUT:
        sector, site = run.reach.sector[pair], run.reach.site[pair]
        run.pair[sector] = pair if sign > 0 else OUT
        run.members[site] += sign
        for measure in range(run.used.shape[1]):
            run.used[site, measure] += sign * run.options.load[sector, measure]


def _outcome(run: AnnealState) -> tuple[float, float, float, float, float]:
    """Return the new totals and the change in penalties. Sites now pay for what they need."""
    cost, score, unserved = run.totals[COST], run.totals[SCORE], run.totals[UNSERVED]
    sites, penalties = run.totals[SITES], 0.0
    for n in range(1, run.taken[0] + 1):
        sector = run.taken[n]
        for pair, sign in ((run.pair[sector], 1), (run.before[sector], -1)):
            if pair == OUT:
                unserved, penalties = unserved + sign, penalties + sign * _score_if_out(run, sector)
            else:
                score += sign * run.reach.score[pair]
    for n in range(1, run.touched[0] + 1):
        site = run.touched[n]
        old = run.option[site]
        new = run.paid[site] = _fit(run, site, OUT)
        cost += run.options.price[site, new] - run.options.price[site, old]
        opened = min(new, 1) - min(old, 1)
        score, sites = score + run.options.nuisance[site] * opened, sites + opened
    too_many = max(sites, run.site_limit) - max(run.totals[SITES], run.site_limit)
    return cost, score, unserved, sites, penalties + run.totals[SITE_FINE] * too_many


def _end_step(run: AnnealState, accepted: bool, done: float) -> None:
    """Keep the step or undo it. Penalties rise ever faster, so that nobody is out in the end."""
    pace = len(run.pair) / run.steps
    for n in range(1, run.taken[0] + 1):
        sector = run.taken[n]
        if not accepted:
            _shift(run, run.pair[sector], -1)
            _shift(run, run.before[sector], 1)
        rise = 0.6 * pace / (1 - done) if run.pair[sector] == OUT else 0.09 * pace * (done - 1)
        run.penalty[sector] = min(run.penalty[sector] * (1 + max(rise, -0.1)), 1e6 * run.scale)
        run.is_taken[sector] = 0
    for n in range(1, run.touched[0] + 1):
        site = run.touched[n]
        run.option[site] = run.paid[site] = run.paid[site] if accepted else run.option[site]
        run.is_touched[site] = 0
    run.taken[0] = run.touched[0] = 0
    rise = 10 / run.steps / (1.01 - done) * (1 if run.totals[SITES] > run.site_limit else -0.3)
    run.totals[SITE_FINE] *= 1 + min(max(rise, -0.1), 0.1)


def _record(run: AnnealState, found: BestPlans, cost: float, score: float) -> None:
    bucket = min(int(np.searchsorted(found.edges, cost)), len(found.edges) - 1)
    if score < found.score[bucket] - SLACK:
        _keep(run, found, bucket, cost, score)
    if _value(run, cost, score) < run.totals[BEST] - SLACK:
        run.totals[BEST] = _value(run, cost, score)
        _keep(run, found, len(found.edges), cost, score)


def _keep(run: AnnealState, found: BestPlans, row: int, cost: float, score: float) -> None:
    found.cost[row], found.score[row] = cost, score
    for site in range(len(run.paid)):
        found.layout[row, site] = run.options.origin[site, run.paid[site]]
    for sector in range(len(run.pair)):
        found.site_of[row, sector] = run.reach.site[run.pair[sector]]
