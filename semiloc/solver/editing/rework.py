"""A plan in the middle of a change: sites close and open, and their people look for room."""

from collections.abc import Iterable

import numpy as np

from semiloc.arrays import Bools, Floats, Ints
from semiloc.plan import Plan
from semiloc.solver.model.space import SLACK, SearchSpace

NOWHERE = -1


class PlanDraft:
    def __init__(self, space: SearchSpace, units: Ints, site_of: Ints) -> None:
        self.space, self.units, self.site_of = space, units, site_of
        self.is_open: Bools = np.asarray(units.any(axis=1))
        self.spare = space.measures.room(units @ space.problem.capacity) + SLACK
        housed = site_of != NOWHERE
        np.subtract.at(self.spare, site_of[housed], space.load[housed])

    @staticmethod
    def of(space: SearchSpace, plan: Plan) -> "PlanDraft":
        return PlanDraft(space, plan.units, plan.site_of.astype(np.int64))

    def copy(self) -> "PlanDraft":
        return PlanDraft(self.space, self.units.copy(), self.site_of.copy())

    def users(self, site: int) -> Ints:
        return np.flatnonzero(self.site_of == site)

    def choices(self, sector: int) -> Ints:
        """The sites in its reach, the best first."""
        reach = self.space.reach
        return reach.site[reach.starts[sector] : reach.starts[sector + 1]]

    def open_choices(self, sector: int) -> Ints:
        sites = self.choices(sector)
        return np.asarray(sites[self.is_open[sites]])

    def roomy_choices(self, sector: int) -> Ints:
        sites = self.open_choices(sector)
        return np.asarray(sites[(self.spare[sites] >= self.space.load[sector]).all(axis=1)])

    def fits(self, sector: int, site: int) -> bool:
        return bool((self.spare[site] >= self.space.load[sector]).all())

    def send(self, sector: int, site: int) -> None:
        for place, sign in ((self.site_of[sector], 1), (site, -1)):
            if place != NOWHERE:
                self.spare[place] += sign * self.space.load[sector]
        self.site_of[sector] = site

    def close(self, site: int) -> Ints:
        """Returns its users, who now have no site, the largest first."""
        users = self.users(site)
        self.site_of[users] = NOWHERE
        self.equip(site, np.zeros_like(self.units[site]))
        return np.asarray(users[np.argsort(-self.space.load[users].sum(axis=1), kind="stable")])

    def equip(self, site: int, mix: Ints) -> None:
        self.units[site], self.is_open[site] = mix, mix.any()
        room = self.space.measures.room(mix[None] @ self.space.problem.capacity)[0]
        self.spare[site] = room + SLACK - self.space.load[self.users(site)].sum(axis=0)

    def cheapest(self, site: int, load: Floats) -> tuple[float, Ints]:
        """The extra cost and the units of a mix that holds a load. The cost is infinite if none."""
        space = self.space
        holds = (space.room[site] + SLACK >= load).all(axis=1)
        prices = np.where(holds, space.price[site] + self._class_prices(site), np.inf)
        option = 1 + int(prices[1:].argmin())
        paid = space.problem.unit_prices(self.units[site], space.problem.stock[site])
        paid += space.problem.groundworks[site] * self.is_open[site]
        return float(prices[option] - paid), space.units[space.mix[site, option]]

    def sized_for(self, site: int, load: Floats) -> Ints:
        """The cheapest mix that holds as much of a load as it can without paying for a class."""
        space = self.space
        extra = np.where(np.isfinite(space.price[site]), self._class_prices(site), np.inf)[1:]
        held = np.minimum(space.room[site, 1:], load).sum(axis=1)
        option = 1 + np.lexsort((space.price[site, 1:], -held, extra))[0]
        return np.asarray(space.units[space.mix[site, option]])

    def settle(self, sectors: Iterable[int], *, may_open: bool = False) -> list[int]:
        """Find room for each, changing as little as will do. Returns those left without."""
        ways = [self._use_spare_room, self._push_a_neighbour, self._buy_room]
        ways += [self._open_a_site] * may_open
        return [sector for sector in sectors if not any(way(sector) for way in ways)]

    def _use_spare_room(self, sector: int) -> bool:
        if len(sites := self.roomy_choices(sector)):
            self.send(sector, sites[0])
        return bool(len(sites))

    def _push_a_neighbour(self, sector: int) -> bool:
        load = self.space.load
        for site in self.open_choices(sector).tolist():
            users = self.users(site)
            users = users[(self.spare[site] + load[users] >= load[sector]).all(axis=1)]
            for other in users[np.argsort(load[users].sum(axis=1), kind="stable")].tolist():
                if onward := [to for to in self.roomy_choices(other).tolist() if to != site]:
                    self.send(other, onward[0])
                    self.send(sector, site)
                    return True
        return False

    def _buy_room(self, sector: int) -> bool:
        return self._equip_one(sector, self.open_choices(sector))

    def _open_a_site(self, sector: int) -> bool:
        sites = self.choices(sector)
        return self._equip_one(sector, sites[~self.is_open[sites]])

    def _equip_one(self, sector: int, sites: Ints) -> bool:
        load = self.space.load
        offers = [
            (*self.cheapest(site, load[self.users(site)].sum(axis=0) + load[sector]), site)
            for site in sites.tolist()
        ]
        if not (offers := [offer for offer in offers if offer[0] < np.inf]):
            return False
        _, mix, site = min(offers, key=lambda offer: offer[0])
        self.equip(site, mix)
        self.send(sector, site)
        return True

    def _class_prices(self, site: int) -> Floats:
        """[option] for the classes that the plan does not use yet."""
        problem = self.space.problem
        unpaid = problem.class_prices * ~problem.classes_of(self.units[self.is_open])
        return np.asarray(self.space.classes[site] @ unpaid)
