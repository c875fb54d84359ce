"""The choices that a problem leaves open, as the arrays that searches and proofs work on."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from semiloc.core.arrays import Bools, Floats, Ints
from semiloc.model.plan import Plan, score_plan
from semiloc.model.problem import LITRE_TOLERANCE, MONEY_DECIMALS, Problem
from semiloc.solver.formulation.mixes import LoadUnits, site_mix_lists

CLOSED = 0  # the option that buys nothing; a site's other options are its mixes by rising price
SLACK = 1e-7  # floating-point noise in a sum of loads


class ReachablePairs(NamedTuple):
    """The pairs that may be assigned, Eq. (14): by sector, and each sector's best site first."""

    sector: Ints  # [pair]
    site: Ints  # [pair]
    score: Floats  # [pair] the dissatisfaction summed over the sector's residents
    walk: Floats  # [pair]
    starts: Ints  # [sector + 1] where each sector's pairs begin
    by_site: Ints  # the pairs again, by site
    site_starts: Ints  # [site + 1] where each site's begin in `by_site`

    @classmethod
    def of(
        cls, sector: Ints, site: Ints, score: Floats, walk: Floats, sectors: int, sites: int
    ) -> "ReachablePairs":
        """Index pairs that are already in order."""
        by_site = np.argsort(site, kind="stable")
        starts = np.searchsorted(sector, np.arange(sectors + 1))
        site_starts = np.searchsorted(site[by_site], np.arange(sites + 1))
        return cls(sector, site, score, walk, starts, by_site, site_starts)

    def only(self, keep: Bools | Ints) -> "ReachablePairs":
        columns = self.sector[keep], self.site[keep], self.score[keep], self.walk[keep]
        return ReachablePairs.of(*columns, len(self.starts) - 1, len(self.site_starts) - 1)

    def nearest_first(self) -> "ReachablePairs":
        """Return the pairs with each sector's nearest site first, and the better one on a tie."""
        return self.only(np.lexsort((self.score, self.walk, self.sector)))

    def at(self, site: int) -> Ints:
        return self.by_site[self.site_starts[site] : self.site_starts[site + 1]]

    def least(self, values: Floats) -> Floats:
        """Return the least value of each sector's pairs, which is infinite if it has none."""
        least = np.full(len(self.starts) - 1, np.inf)
        np.minimum.at(least, self.sector, values)
        return least

    def arriving(self, load: Floats) -> Floats:
        """Return the load [site, measure] if everybody in reach came."""
        sites = len(self.site_starts) - 1
        return np.array([np.bincount(self.site, m[self.sector], sites) for m in load.T], float).T


@dataclass(frozen=True, eq=False)
class SearchSpace:
    """The options of each site and the sites of each sector. A layout is an option per site."""

    problem: Problem
    measures: LoadUnits
    reach: ReachablePairs
    units: Ints  # [mix, arrangement] of the mixes that all sites choose from
    mix: Ints  # [site, option] its row in `units`
    price: Floats  # [site, option]; infinite beyond the end of the site's mixes
    room: Floats  # [site, option, measure], capped at the load in reach
    classes: Bools  # [site, option, class]
    listed: Bools  # [site] whether its options hold every useful mix

    @classmethod
    def of(cls, problem: Problem) -> "SearchSpace":
        measures, pairs, sites = LoadUnits.of(problem), problem.pairs, len(problem.ids.sites)
        score = problem.inhabitants[pairs.sector] * pairs.score  # the terms of Eq. (6)
        order = np.lexsort((pairs.score, pairs.sector))
        ordered = pairs.sector[order], pairs.site[order], score[order], pairs.walk_m[order]
        reach = ReachablePairs.of(*ordered, *pairs.shape)
        arriving = reach.arriving(measures.load)
        groups = list(site_mix_lists(problem, measures, arriving))
        shape = (sites, 1 + max(1, *(len(mixes.price) for _, mixes in groups)))
        mix, price = np.zeros(shape, dtype=np.int64), np.full(shape, np.inf)
        room = np.zeros((*shape, measures.load.shape[1]))
        classes = np.zeros((*shape, len(problem.ids.classes)), dtype=bool)
        units, listed = [np.zeros(len(problem.prices), dtype=np.int64)], np.ones(sites, dtype=bool)
        price[:, CLOSED] = 0
        for members, mixes in groups:
            cells = members, slice(1, 1 + len(mixes.price))
            mix[cells] = len(units) + np.arange(len(mixes.price))
            price[cells], classes[cells] = mixes.price, mixes.classes
            listed[members] = mixes.complete
            room[cells] = np.minimum(mixes.room, arriving[members, None])
            units.extend(mixes.units)
        price[:, 1:] += problem.groundworks[:, None]
        return cls(problem, measures, reach, np.array(units), mix, price, room, classes, listed)

    @property
    def load(self) -> Floats:
        """Return the load [sector, measure]."""
        return self.measures.load

    @cached_property
    def sites(self) -> Ints:
        return np.arange(len(self.price))

    @cached_property
    def can_open(self) -> Bools:
        return np.asarray(np.isfinite(self.price[:, 1]))

    @cached_property
    def cost_step(self) -> float:
        """Return an amount that divides the difference of any two costs."""
        problem = self.problem
        prices = {*problem.prices, *problem.class_prices, *problem.groundworks}
        prices |= {*problem.upkeep[problem.stock.any(axis=0)]}
        scale: int = 10**MONEY_DECIMALS
        return (math.gcd(*(round(price * scale) for price in prices)) or scale) / scale

    @property
    def is_plainly_infeasible(self) -> bool:
        """Return whether counting alone shows that there is no plan."""
        most, reach = np.where(self.listed[:, None], self.room.max(axis=1), np.inf), self.reach
        fits = (self.load[reach.sector] <= most[reach.site] + SLACK).all(axis=1)
        limit = self.problem.site_limit or len(most)
        return bool(
            len(np.unique(reach.sector[fits])) < len(self.load)
            or (self.problem.must_open & ~self.can_open).any()
            or self.problem.must_open.sum() > limit
            or (np.sort(most + SLACK, axis=0)[-limit:].sum(axis=0) < self.load.sum(axis=0)).any()
        )

    def narrowed(self, must_open: Bools, may_open: Bools) -> "SearchSpace":
        """Return the part of the space in which some sites are open and only some others may be."""
        price = self.price.copy()
        price[~may_open, 1:] = np.inf
        problem = replace(self.problem, must_open=self.problem.must_open | must_open)
        reach = self.reach.only(may_open[self.reach.site])
        return replace(self, problem=problem, reach=reach, price=price)

    def classes_of(self, layouts: NDArray[np.integer]) -> Bools:
        """Return which priced classes a layout needs, or each row of several; Eq. (12)-(13)."""
        return np.asarray(self.classes[self.sites, layouts].any(axis=-2))

    def costs(self, layouts: NDArray[np.integer]) -> Floats:
        """Return the cost, Eq. (5), of each row of `layouts`."""
        needed = self.classes_of(layouts)
        total = self.price[self.sites, layouts].sum(axis=-1) + needed @ self.problem.class_prices
        return np.asarray(np.round(total, MONEY_DECIMALS))

    def plan(self, layout: NDArray[np.integer], site_of: NDArray[np.integer]) -> Plan:
        return score_plan(self.problem, self.units[self.mix[self.sites, layout]], site_of)

    @cached_property
    def score_range(self) -> tuple[float, float]:
        """Return a lower and an upper bound on every plan's dissatisfaction."""
        nuisance, reach = self.problem.site_nuisance * self.can_open, self.reach
        least = reach.least(reach.score).sum() + nuisance[nuisance < 0].sum()
        most = -reach.least(-reach.score).sum() + nuisance[nuisance > 0].sum()
        return float(least), float(most)

    @cached_property
    def least_cost(self) -> float:
        """Return a lower bound on cost: a plan needs a facility, the forced sites and room."""
        problem = self.problem
        sold = problem.allowed[self.can_open].any(axis=0)
        if not sold.any():
            return 0.0
        price, held = problem.prices[sold, None], problem.capacity[sold]
        per_litre = np.divide(price, held, out=np.full(held.shape, np.inf), where=held > 0).min(0)
        litres = problem.waste.sum(axis=0) - LITRE_TOLERANCE * len(self.sites)
        per_litre = np.where(np.isfinite(per_litre), per_litre, 0)
        saved = np.maximum(held * per_litre - problem.upkeep[sold, None], 0)  # by a kept unit
        stock = problem.stock[self.can_open].sum(axis=0)[sold]
        for_room = (litres * per_litre - stock @ saved).max(initial=0)
        forced = self.price[problem.must_open & self.can_open, 1].sum()
        least = max(for_room, forced, self.price[:, 1].min())
        return float(math.floor(least / self.cost_step + 1e-6) * self.cost_step)

    @cached_property
    def score_scale(self) -> float:
        """Return roughly the dissatisfaction of sending one sector elsewhere."""
        least, most = self.score_range
        return (most - least) / len(self.load) or 1.0

    @cached_property
    def typical_price(self) -> float:
        """Return roughly what it costs to open one more site."""
        paid = (self.price > 0) & np.isfinite(self.price)
        least = self.price.min(axis=1, where=paid, initial=np.inf)[paid.any(axis=1)]
        return float(np.median(least)) if len(least) else 1.0

    @property
    def typical_rate(self) -> float:
        """Return the rate at which serving one sector better pays for a site."""
        return self.score_scale / self.typical_price

    @property
    def site_worth(self) -> float:
        """Return roughly the dissatisfaction that a site beyond the limit would save; else 0."""
        limit = self.problem.site_limit
        return 0.15 * self.score_scale * len(self.load) / limit if limit else 0.0

    @cached_property
    def load_unit(self) -> Floats:
        """Return an average sector's load in each measure."""
        return np.asarray(np.maximum(self.load.mean(axis=0), SLACK))


class SiteOptions(NamedTuple):
    """The options of the sites once some classes are paid for. Loads count in average sectors."""

    option_count: Ints  # [site]; its options rise in price, and the first is to stay closed
    origin: Ints  # [site, option] its number in the `SearchSpace`
    price: Floats  # [site, option]
    room: Floats  # [site, option, measure]
    units: Ints  # [site, option] facilities
    load: Floats  # [sector, measure]
    size: Floats  # [sector] its largest measure, a little above 0
    nuisance: Floats  # [site]
    least: Ints  # [site] facilities: 1 where it opens even if nobody comes, else 0

    @classmethod
    def of(cls, space: SearchSpace, paid: Bools) -> "SiteOptions":
        sold = np.isfinite(space.price) & ~space.classes[..., ~paid].any(axis=2)
        origin = np.argsort(~sold, axis=1, kind="stable")[:, : max(2, sold.sum(axis=1).max())]
        cells, unit = (space.sites[:, None], origin), space.load_unit
        return cls(
            option_count=sold.sum(axis=1, dtype=np.int64),
            origin=origin.astype(np.int64),
            price=np.where(sold[cells], space.price[cells], np.inf),
            room=(space.room[cells] + SLACK) / unit + 1e-10,
            units=space.units.sum(axis=1)[space.mix[cells]],
            load=space.load / unit,
            size=(space.load / unit).max(axis=1) + 0.01,
            nuisance=space.problem.site_nuisance.astype(float),
            least=space.problem.must_open.astype(np.int64),
        )

    @property
    def allows_forced_sites(self) -> bool:
        return bool((self.option_count > self.least).all())
