"""Gives each home its trip to a container, and gathers the homes by postal address."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from semiloc.analysis.address_search import SAME_HOUSE_M, addresses_in
from semiloc.analysis.homes import Home, homes_of
from semiloc.analysis.walks import door_walks
from semiloc.core.names import fold_name, free_id
from semiloc.core.study import Study
from semiloc.model.plan import Plan
from semiloc.model.problem import Problem
from semiloc.network.plane import metres_between
from semiloc.report.listings import home_trips, natural_order
from semiloc.text.addresses import address_line, split_address


@dataclass(frozen=True, eq=False)
class Trip:
    """One home's walk to a site, by its id. `number` is the home's place among all homes."""

    number: int
    home: Home
    site: str
    walk_m: float


@dataclass(frozen=True, eq=False)
class PostalAddress:
    """An address with a trip for each of its doors. The explorer shows the first."""

    key: str  # the whole address, and a number if another house has the same
    line: str
    postcode: str
    town: str
    trips: tuple[Trip, ...]

    @property
    def in_full(self) -> str:
        """Return the key as people read it in the current language."""
        return address_line(self.line) + self.key.removeprefix(self.line)

    @property
    def trip(self) -> Trip:
        return self.trips[0]

    @property
    def other_trips(self) -> list[Trip]:
        """Return the trips from other doors that differ in their site or their walk."""
        by_figures = {(trip.site, round(trip.walk_m)): trip for trip in reversed(self.trips)}
        return [trip for trip in reversed(by_figures.values()) if trip is not self.trip]


def home_address(home: Home) -> str:
    """Write a home's one or more addresses in the current language's order."""
    lines = addresses_in(home.address)
    written = [address_line(line) for line in lines]
    return home.address if written == lines else ", ".join(written)


def trips_of(study: Study, problem: Problem, plan: Plan) -> list[Trip]:
    walks, sites = door_walks(problem, plan).tolist(), problem.ids.sites
    return [
        Trip(number, home, sites[plan.site_of[home.sector]], walks[home.row])
        for number, home in enumerate(homes_of(study))
    ]


def fallback_trips(study: Study, problem: Problem, plan: Plan) -> list[Trip | None]:
    """Return each home's trip to its fallback, if it has one. This takes seconds in a town."""
    return [
        None
        if (walk := trip["fallback_walk_m"]) is None
        else Trip(n, home, trip["fallback_site"], walk)
        for n, (home, trip) in enumerate(home_trips(study, problem, plan))
    ]


def postal_addresses(study: Study, trips: Sequence[Trip]) -> list[PostalAddress]:
    """Return the addresses by street and number. A bare street or building name is none."""
    streets = {fold_name(street.name) for street in study.streets}
    houses = defaultdict[str, list[list[Trip]]](list)
    for trip in trips:
        home = trip.home
        for line in [home.address] if study.doors else addresses_in(home.address):
            if line and fold_name(line) not in streets and re.search(r"\d", line + home.postcode):
                same = (doors for doors in houses[line] if _is_house(doors[0].home, home))
                if (doors := next(same, None)) is None:
                    houses[line].append(doors := [])
                doors.append(trip)
    found: dict[str, PostalAddress] = {}
    for line in sorted(houses, key=lambda line: (*map(natural_order, split_address(line)), line)):
        for doors in houses[line]:
            postcode, town = max(t.home.postcode for t in doors), max(t.home.town for t in doors)
            key = free_id(", ".join(filter(None, [line, f"{postcode} {town}".strip()])), found)
            found[key] = PostalAddress(key, line, postcode, town, tuple(doors))
    return list(found.values())


def _is_house(one: Home, other: Home) -> bool:
    """Return whether two homes with one address line are doors of the same house."""
    if one.building and one.building == other.building:
        return True
    if any(a and b and a != b for a, b in ((one.postcode, other.postcode), (one.town, other.town))):
        return False
    places = [(home.lon or 0.0, home.lat or 0.0) for home in (one, other)]
    return bool(metres_between(*np.array(places)[:, None])[0] <= SAME_HOUSE_M)
