"""Moves, adds or removes one site's containers, and repairs a plan after a site is banned."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from semiloc.core.arrays import Bools, Floats, Ints
from semiloc.core.cache import BoundedCache
from semiloc.model.plan import Plan, broken_rules, score_plan
from semiloc.model.problem import Problem
from semiloc.solver.formulation.space import SLACK, SearchSpace

NOWHERE = -1

_spaces = BoundedCache[SearchSpace](500_000, lambda space: 5000 + len(space.reach.site))


class PlanDraft:
    """A plan while it is being changed. Its sectors may lack a site."""

    def __init__(self, space: SearchSpace, units: Ints, site_of: Ints) -> None:
        self.space, self.units, self.site_of = space, units, site_of
        self.is_open: Bools = np.asarray(units.any(axis=1))
        self.spare = space.measures.room(units @ space.problem.capacity) + SLACK
        housed = site_of != NOWHERE
        np.subtract.at(self.spare, site_of[housed], space.load[housed])

    def copy(self) -> "PlanDraft":
        return PlanDraft(self.space, self.units.copy(), self.site_of.copy())

    def users(self, site: int) -> Ints:
        return np.flatnonzero(self.site_of == site)

    def choices(self, sector: int) -> Ints:
        """Return the sites in the sector's reach, the best first."""
        reach = self.space.reach
        return reach.site[reach.starts[sector] : reach.starts[sector + 1]]

    def open_choices(self, sector: int) -> Ints:
        sites = self.choices(sector)
        return np.asarray(sites[self.is_open[sites]])

    def choices_with_room(self, sector: int) -> Ints:
        sites = self.open_choices(sector)
        return np.asarray(sites[(self.spare[sites] >= self.space.load[sector]).all(axis=1)])

    def send_those_that_fit(self, sectors: Ints, site: int) -> None:
        for sector in sectors.tolist():
            if (self.spare[site] >= self.space.load[sector]).all():
                self.send(sector, site)

    def send(self, sector: int, site: int) -> None:
        for place, sign in ((self.site_of[sector], 1), (site, -1)):
            if place != NOWHERE:
                self.spare[place] += sign * self.space.load[sector]
        self.site_of[sector] = site

    def close(self, site: int) -> Ints:
        """Close the site. Return its users, who now have no site, the largest first."""
        users = self.users(site)
        self.site_of[users] = NOWHERE
        self.equip(site, np.zeros_like(self.units[site]))
        return np.asarray(users[np.argsort(-self.space.load[users].sum(axis=1), kind="stable")])

    def equip(self, site: int, mix: Ints) -> None:
        self.units[site], self.is_open[site] = mix, mix.any()
        room = self.space.measures.room(mix[None] @ self.space.problem.capacity)[0]
        self.spare[site] = room + SLACK - self.space.load[self.users(site)].sum(axis=0)

    def cheapest(self, site: int, load: Floats) -> tuple[float, Ints]:
        """Return the extra cost (infinite if none) and units of the cheapest mix for a load."""
        space = self.space
        holds = (space.room[site] + SLACK >= load).all(axis=1)
        prices = np.where(holds, space.price[site] + self._class_prices(site), np.inf)
        option = 1 + int(prices[1:].argmin())
        paid = space.problem.unit_prices(self.units[site], space.problem.stock[site])
        paid += space.problem.groundworks[site] * self.is_open[site]
        return float(prices[option] - paid), space.units[space.mix[site, option]]

    def sized_for(self, site: int, load: Floats) -> Ints:
        """Return the cheapest mix that holds as much of a load as it can without a new class."""
        space = self.space
        extra = np.where(np.isfinite(space.price[site]), self._class_prices(site), np.inf)[1:]
        held = np.minimum(space.room[site, 1:], load).sum(axis=1)
        option = 1 + np.lexsort((space.price[site, 1:], -held, extra))[0]
        return np.asarray(space.units[space.mix[site, option]])

    def settle(self, sectors: Iterable[int], *, may_open: bool = False) -> list[int]:
        """Find room for each sector, changing as little as will do. Return those left without."""
        if self.space.problem.uses_nearest:
            return self._send_all_to_the_nearest()
        ways = [self._use_spare_room, self._push_a_neighbour, self._buy_room]
        if may_open:
            ways.append(self._open_a_site)
        return [sector for sector in sectors if not any(way(sector) for way in ways)]

    def _send_all_to_the_nearest(self) -> list[int]:
        """Enlarge the sites that then overflow. On a tie, a sector keeps its site."""
        pairs, load = self.space.problem.pairs, self.space.load
        nearest, shortest = pairs.nearest(self.is_open)
        rows = pairs.find(np.arange(len(load)), np.maximum(self.site_of, 0))
        stays = (self.site_of != NOWHERE) & (rows >= 0) & (pairs.walk_m[rows] <= shortest)
        for sector in np.flatnonzero(~stays).tolist():
            self.send(sector, nearest[sector] if shortest[sector] < np.inf else NOWHERE)
        for site in np.flatnonzero(self.is_open & (self.spare < 0).any(axis=1)).tolist():
            needed = load[self.users(site)].sum(axis=0)
            price, mix = self.cheapest(site, needed)
            users = self.close(site)
            self.equip(site, mix if price < np.inf else self.sized_for(site, needed))
            self.send_those_that_fit(users, site)
        return list(np.flatnonzero(self.site_of == NOWHERE).tolist())

    def _use_spare_room(self, sector: int) -> bool:
        if len(sites := self.choices_with_room(sector)):
            self.send(sector, sites[0])
        return bool(len(sites))

    def _push_a_neighbour(self, sector: int) -> bool:
        load = self.space.load
        for site in self.open_choices(sector).tolist():
            users = self.users(site)
            users = users[(self.spare[site] + load[users] >= load[sector]).all(axis=1)]
            for other in users[np.argsort(load[users].sum(axis=1), kind="stable")].tolist():
                if onward := [to for to in self.choices_with_room(other).tolist() if to != site]:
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
        least, site, mix = np.inf, NOWHERE, self.units[0]
        for each in sites.tolist():
            price, units = self.cheapest(each, load[self.users(each)].sum(axis=0) + load[sector])
            if price < least:
                least, site, mix = price, each, units
        if site == NOWHERE:
            return False
        self.equip(site, mix)
        self.send(sector, site)
        return True

    def _class_prices(self, site: int) -> Floats:
        """Return each option's price for the classes that the plan does not use yet."""
        problem = self.space.problem
        unpaid = problem.class_prices * ~problem.classes_of(self.units[self.is_open])
        return np.asarray(self.space.classes[site] @ unpaid)


@dataclass(frozen=True)
class EditRefusal:
    """The reason why a change gives no plan."""

    out_of_reach: int = 0  # people with no open site within the longest walk
    without_room: int = 0  # people for whom no room was found, though there may be a way
    is_unusable: bool = False  # the site can take no container
    is_over_limit: bool = False  # as many sites are in use as the scenario allows


class PlanEditor:
    """Changes one plan. Every plan that it returns is scored afresh and checked.

    Where people use the nearest site, they do so after every change, and sites grow to suit.
    A site that must be open may be moved or removed all the same.
    """

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self._problem, self._plan = problem, plan
        self._without_forced_sites = replace(problem, must_open=np.zeros_like(problem.must_open))
        self._space = _spaces.fetch(problem.key, lambda: SearchSpace.of(problem))
        self._start = PlanDraft(self._space, plan.units, plan.site_of.astype(np.int64))

    def change(self, source: int | None, target: int | None) -> Plan | EditRefusal:
        """Move a site's containers. Without a source add some, and without a target remove them."""
        if source is None:
            return EditRefusal(is_unusable=True) if target is None else self.add(target)
        return self.remove(source) if target is None else self.move(source, target)

    def move(self, site: int, to: int) -> Plan | EditRefusal:
        """Move a site's containers. Its users follow, unless a better site has room for them."""
        if not self._is_free(to):
            return EditRefusal(is_unusable=True)
        work = self._start.copy()
        return self._checked(work, self._move(work, site, to))

    def remove(self, site: int) -> Plan | EditRefusal:
        work = self._start.copy()
        return self._checked(work, work.settle(work.close(site).tolist()))

    def add(self, site: int) -> Plan | EditRefusal:
        """Open a site, with room for everybody who gains by it, as far as the site allows."""
        if not self._is_free(site):
            return EditRefusal(is_unusable=True)
        if self._start.is_open.sum() >= (self._problem.scenario.max_sites or np.inf):
            return EditRefusal(is_over_limit=True)
        work = self._start.copy()
        self._add(work, site)
        return self._checked(work, work.settle([]))

    def repair(self) -> Plan | None:
        """Return the plan, changed to respect banned and forced sites, and where people go.

        Each banned site's containers move or go, in the way that changes the fewest other sites,
        then adds the least cost, then serves people best. `None` if no way is found.
        """
        problem, work = self._problem, self._start.copy()
        wanted = np.flatnonzero(problem.must_open & ~work.is_open & self._space.can_open)
        for site in wanted.tolist():
            self._add(work, site)
        banned = np.flatnonzero(work.is_open & (problem.max_facilities == 0))
        for site in banned.tolist():
            if (mended := self._without_site(work, site)) is None:
                return None
            work = mended
        if work.settle([]):
            return None
        plan = score_plan(problem, work.units, work.site_of)
        return None if broken_rules(problem, plan) else plan

    def _without_site(self, work: PlanDraft, site: int) -> PlanDraft | None:
        near = {to for sector in work.users(site) for to in work.choices(sector).tolist()}
        ways = []
        for to in [site, *sorted(near - set(np.flatnonzero(work.is_open).tolist()))]:
            tried = work.copy()
            if to == site:
                left = tried.settle(tried.close(site).tolist())
            else:
                left = self._move(tried, site, to, may_open=True)
            if not left:
                plan = score_plan(self._problem, tried.units, tried.site_of)
                others = np.delete((tried.units != work.units).any(axis=1), [site, to]).sum()
                dearer = max(plan.cost - self._plan.cost, 0)
                ways.append(((float(others), dearer, plan.dissatisfaction), tried))
        return min(ways, key=lambda way: way[0])[1] if ways else None

    def _is_free(self, site: int) -> bool:
        return bool(self._space.can_open[site] and not self._start.is_open[site])

    def _move(self, work: PlanDraft, site: int, to: int, *, may_open: bool = False) -> list[int]:
        problem, space, mix = self._problem, self._space, work.units[site].copy()
        users = work.close(site)
        followers = users[np.isin(users, space.reach.sector[space.reach.at(to)])]
        followers = followers[:0] if problem.uses_nearest else followers  # `settle` finds them
        suits = mix.sum() <= problem.max_facilities[to] and problem.allowed[to][mix > 0].all()
        if not suits or problem.stock[[site, to]].any():
            load = space.load[followers].sum(axis=0)
            price, mix = work.cheapest(to, load)
            mix = mix if price < np.inf else work.sized_for(to, load)
        work.equip(to, mix)
        work.send_those_that_fit(followers, to)
        waiting = [sector for sector in users.tolist() if work.site_of[sector] != to]
        left = work.settle(waiting, may_open=may_open)
        for sector in () if problem.uses_nearest else work.users(to).tolist():
            if len(roomy := work.choices_with_room(sector)):
                own, other = self._scores(np.array([sector] * 2), np.array([to, roomy[0]]))
                work.send(sector, roomy[0] if other < own else to)
        return left

    def _add(self, work: PlanDraft, site: int) -> None:
        space = self._space
        near = space.reach.sector[space.reach.at(site)]
        gains = self._scores(near, work.site_of[near]) - self._scores(near, 0 * near + site)
        count = 0 if self._problem.uses_nearest else np.count_nonzero(gains > 0)
        gainers = near[np.argsort(-gains, kind="stable")][:count]
        work.equip(site, work.sized_for(site, space.load[gainers].sum(axis=0)))
        work.send_those_that_fit(gainers, site)

    def _scores(self, sectors: Ints, sites: Ints) -> Floats:
        """Return one resident's dissatisfaction for each pair, which is infinite beyond reach."""
        pairs = self._problem.pairs
        rows = pairs.find(sectors, sites)
        return np.where(rows < 0, np.inf, pairs.score[rows])

    def _checked(self, work: PlanDraft, left: Sequence[int]) -> Plan | EditRefusal:
        people = self._problem.inhabitants
        if left:
            stranded = [sector for sector in left if not len(work.open_choices(sector))]
            far = int(people[stranded].sum())
            return EditRefusal(far, int(people[list(left)].sum()) - far)
        plan = score_plan(self._problem, work.units, work.site_of)
        return EditRefusal() if broken_rules(self._without_forced_sites, plan) else plan
