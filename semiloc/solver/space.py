"""The choices that a problem leaves open, in the form that every search works on."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from semiloc.arrays import Bools, Floats, Ints, digest
from semiloc.cache import BoundedCache
from semiloc.plan import Plan, score_plan
from semiloc.problem import LITRE_TOLERANCE, MONEY_DECIMALS, Problem
from semiloc.solver.mixes import Measures, Menu, for_site, list_mixes
from semiloc.solver.ranks import Ranks

CLOSED = 0  # the option that buys nothing; option n is mix n - 1 of the site's menu
SLACK = 1e-7  # floating-point noise in a sum of loads

_menus: BoundedCache[Menu] = BoundedCache(8e6, weigh=lambda menu: 1000 + 2 * menu.units.nbytes)


@dataclass(frozen=True, eq=False)
class Space:
    """Each site takes one option, each sector one site. A layout is an option per site."""

    problem: Problem
    measures: Measures
    menus: tuple[Menu, ...]
    score: Floats  # [sector, site] per resident; infinite where the pair cannot be assigned
    harm: Floats  # [sector, site] the same for all of the sector's residents
    units: Ints  # [site, option, arrangement]
    price: Floats  # [site, option]; infinite beyond the end of the site's menu
    room: Floats  # [site, option, measure]
    classes: Bools  # [site, option, class]

    @classmethod
    def of(cls, problem: Problem) -> "Space":
        measures = Measures.of(problem)
        catalogue = (problem.capacity, problem.prices, problem.in_class, problem.class_prices > 0)
        common = digest(*catalogue, problem.waste, problem.inhabitants)

        def menu(site: int) -> Menu:
            allowed, most = problem.allowed[site], int(problem.max_facilities[site])
            listed = _menus.fetch(
                (common, allowed.tobytes(), most),
                lambda: list_mixes(problem, measures, allowed, most),
            )
            return for_site(listed, problem.reach[:, site] @ measures.load)

        menus = tuple(map(menu, range(len(problem.ids.sites))))
        shape = (len(menus), 1 + max(1, *(len(menu.price) for menu in menus)))
        price = np.full(shape, np.inf)
        price[:, CLOSED] = 0
        room = np.zeros((*shape, measures.load.shape[1]))
        classes = np.zeros((*shape, len(problem.ids.classes)), dtype=bool)
        units = np.zeros((*shape, len(problem.prices)), dtype=np.int64)
        for site, mixes in enumerate(menus):
            options = slice(1, 1 + len(mixes.price))
            price[site, options], room[site, options] = mixes.price, mixes.room
            units[site, options], classes[site, options] = mixes.units, mixes.classes
        usable = problem.reach & np.isfinite(price[:, 1])
        score = np.where(usable, problem.score, np.inf)
        harm = np.where(usable, problem.inhabitants[:, None] * problem.score, np.inf)
        return cls(problem, measures, menus, score, harm, units, price, room, classes)

    @property
    def load(self) -> Floats:
        """[sector, measure]."""
        return self.measures.load

    @cached_property
    def sites(self) -> Ints:
        return np.arange(len(self.menus))

    @cached_property
    def can_open(self) -> Bools:
        return np.asarray(np.isfinite(self.price[:, 1]))

    @cached_property
    def least_price(self) -> Floats:
        """[site] of its cheapest mix; 0 where it cannot open."""
        return np.where(self.can_open, self.price[:, 1], 0)

    @property
    def all_mixes_listed(self) -> bool:
        return all(menu.complete for menu in self.menus)

    @cached_property
    def roomiest(self) -> Ints:
        """[site] the option that holds most of its scarcest measure; the cheapest of equals."""
        share = (self.room / np.maximum(self.room.max(axis=1, keepdims=True), SLACK)).min(axis=2)
        return np.asarray(share[:, 1:].argmax(axis=1) + 1)

    @cached_property
    def cost_step(self) -> float:
        """Any two different costs differ by a multiple of this."""
        prices = [*self.problem.prices, *self.problem.class_prices]
        scale: int = 10**MONEY_DECIMALS
        return (math.gcd(*(round(price * scale) for price in prices)) or scale) / scale

    def narrowed(self, must_open: Bools, may_open: Bools) -> "Space":
        """The part of the space in which some sites are open and only some others may be."""
        price = self.price.copy()
        price[~may_open, 1:] = np.inf
        return replace(
            self,
            problem=replace(self.problem, must_open=self.problem.must_open | must_open),
            score=np.where(may_open, self.score, np.inf),
            harm=np.where(may_open, self.harm, np.inf),
            price=price,
        )

    def costs(self, layouts: NDArray[np.integer]) -> Floats:
        """Eq. (5) for each row of `layouts`."""
        needed = self.classes[self.sites, layouts].any(axis=-2)
        total = self.price[self.sites, layouts].sum(axis=-1) + needed @ self.problem.class_prices
        return np.asarray(np.round(total, MONEY_DECIMALS))

    def has_room(self, layouts: Ints) -> Bools:
        """[layout] whether its room, added up over the sites, holds the whole load."""
        room = self.room[self.sites, layouts].sum(axis=1)
        return np.asarray((room >= self.load.sum(axis=0)).all(axis=1))

    def reaching_all(self, layouts: Ints) -> Ints:
        """Those of the layouts that have an open site in reach of every sector."""
        reach = np.isfinite(self.harm).T.astype(np.float32)
        return layouts[((layouts > 0) @ reach > 0).all(axis=1)]

    def layouts_of(self, plans: Iterable[Plan]) -> Ints:
        """The layouts of those plans whose mixes are all on the menus."""
        matches = ((self.units == plan.units[:, None]).all(axis=2) for plan in plans)
        found = [match.argmax(axis=1) for match in matches if match.any(axis=1).all()]
        return np.array(found, dtype=np.int64).reshape(-1, len(self.sites))

    def plan(self, layout: NDArray[np.integer], site_of: NDArray[np.integer]) -> Plan:
        return score_plan(self.problem, self.units[self.sites, layout], site_of)

    @cached_property
    def ranked_sites(self) -> Ints:
        """[sector, rank] each sector's sites from best to worst, as far as any is in reach."""
        width = max(2, int(np.isfinite(self.score).sum(axis=1).max()))
        return np.argsort(self.score, axis=1, kind="stable")[:, :width]

    @cached_property
    def ranked_harm(self) -> Floats:
        return np.take_along_axis(self.harm, self.ranked_sites, axis=1)

    @cached_property
    def ranks(self) -> Ranks:
        return Ranks.of(self.ranked_sites, self.ranked_harm, len(self.sites))

    @cached_property
    def harm_range(self) -> tuple[float, float]:
        """Every plan's dissatisfaction lies between these."""
        nuisance = self.problem.site_nuisance
        least = self.harm.min(axis=1).sum() + nuisance[nuisance < 0].sum()
        most = self.harm.max(axis=1, where=np.isfinite(self.harm), initial=0).sum()
        return float(least), float(most + nuisance[nuisance > 0].sum())

    @cached_property
    def least_cost(self) -> float:
        """No plan is cheaper: it needs a facility, those that are forced, and enough room."""
        problem = self.problem
        sold = problem.allowed[self.can_open].any(axis=0)
        if not sold.any():
            return 0.0
        price, held = problem.prices[sold, None], problem.capacity[sold]
        per_litre = np.divide(price, held, out=np.full(held.shape, np.inf), where=held > 0).min(
            axis=0
        )
        litres = problem.waste.sum(axis=0) - LITRE_TOLERANCE * len(self.sites)
        for_room = (litres * np.where(np.isfinite(per_litre), per_litre, 0)).max(initial=0)
        least = max(for_room, price.min() * max(problem.must_open.sum(), 1))
        return float(math.floor(least / self.cost_step + 1e-6) * self.cost_step)

    @cached_property
    def typical_regret(self) -> float:
        """Roughly what it harms to send one sector elsewhere."""
        least, most = self.harm_range
        return (most - least) / len(self.harm) or 1.0

    @cached_property
    def exchange_rates(self) -> Floats:
        """Dissatisfaction per unit of money, spread over the range in which choices turn."""
        steps = np.concatenate([np.diff(menu.price, prepend=0) for menu in self.menus])
        typical = np.quantile(steps[steps > 0], 0.25) if (steps > 0).any() else 1.0
        return np.asarray(self.typical_regret / typical * 3.0 ** np.arange(-4, 4))

    @cached_property
    def room_rates(self) -> Floats:
        """[rate, measure] money per unit of room: none, then typical rates for each measure."""
        rates = [np.zeros(self.load.shape[1])]
        for m, unit in enumerate(np.eye(self.load.shape[1])):
            more_room = np.concatenate([np.diff(menu.room[:, m], prepend=0) for menu in self.menus])
            more_money = np.concatenate([np.diff(menu.price, prepend=0) for menu in self.menus])
            if (grows := more_room > 0).any():
                slopes = more_money[grows] / more_room[grows]
                rates += [unit * rate for rate in np.quantile(slopes, [0.1, 0.3, 0.6])]
                rates.append(
                    unit * (self.price / np.maximum(self.room[..., m], SLACK))[:, 1:].min()
                )
        return np.array(rates)
