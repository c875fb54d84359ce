"""Gives each home its trip to a container, and gathers the homes by postal address."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from semiloc.analysis.address_search import SAME_HOUSE_M, addresses_in
from semiloc.analysis.homes import Home
from semiloc.core.names import fold_name, free_id
from semiloc.core.study import Study
from semiloc.model.plan import Plan
from semiloc.model.problem import Problem
from semiloc.network.street_lines import street_lines
from semiloc.report.listings import home_trips, natural_order

_NUMBER = r"\d+\s?(?:bis|ter|[a-z])?(?:\s?[-/]\s?\w{1,4})*"
_NUMBER_LAST = re.compile(rf"(?P<street>.+?),?\s+(?P<number>{_NUMBER})", re.IGNORECASE)
_NUMBER_FIRST = re.compile(rf"(?P<number>{_NUMBER}),?\s+(?P<street>\D.*)", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Trip:
    """One home's site and fallback, by their ids. `number` is its place among all trips."""

    number: int
    home: Home
    site: str
    walk_m: float
    fallback: str | None
    fallback_m: float


@dataclass(frozen=True, eq=False)
class PostalAddress:
    """An address with a trip for each of its doors. The explorer shows the first."""

    key: str  # the whole address, and a number if another house has the same
    line: str
    postcode: str
    town: str
    trips: tuple[Trip, ...]

    @property
    def trip(self) -> Trip:
        return self.trips[0]

    @property
    def other_trips(self) -> list[Trip]:
        """Return the trips from other doors that differ in their site or their walk."""
        by_figures = {(trip.site, round(trip.walk_m)): trip for trip in reversed(self.trips)}
        return [trip for trip in reversed(by_figures.values()) if trip is not self.trip]


def trips_of(study: Study, problem: Problem, plan: Plan) -> list[Trip]:
    def metres(walk: float | None) -> float:
        return math.inf if walk is None else walk

    return [
        Trip(
            number,
            home,
            trip["site"],
            metres(trip["walk_m"]),
            trip["fallback_site"],
            metres(trip["fallback_walk_m"]),
        )
        for number, (home, trip) in enumerate(home_trips(study, problem, plan))
    ]


def postal_addresses(study: Study, trips: Sequence[Trip]) -> list[PostalAddress]:
    """Return the addresses in the postman's order. A bare street or building name is none."""
    streets = {fold_name(street.name) for street in study.streets}
    houses = defaultdict[tuple[str, str, str], list[list[Trip]]](list)
    for trip in trips:
        home = trip.home
        for line in [home.address] if study.doors else addresses_in(home.address):
            if line and fold_name(line) not in streets and re.search(r"\d", line + home.postcode):
                namesakes = houses[line, home.postcode, home.town]
                same = (doors for doors in namesakes if _is_near(study, doors[0].home, home))
                if (doors := next(same, None)) is None:
                    namesakes.append(doors := [])
                doors.append(trip)
    found: dict[str, PostalAddress] = {}
    for parts in sorted(houses, key=lambda p: (p[2], *map(natural_order, split_address(p[0])))):
        whole = ", ".join(filter(None, [parts[0], " ".join(parts[1:]).strip()]))
        for doors in houses[parts]:
            key = free_id(whole, found)
            found[key] = PostalAddress(key, *parts, tuple(doors))
    return list(found.values())


def split_address(line: str) -> tuple[str, str]:
    """Return the street and the house number, which is empty if none can be told."""
    found = _NUMBER_LAST.fullmatch(line) or _NUMBER_FIRST.fullmatch(line)
    return (found["street"], found["number"]) if found else (line, "")


def _is_near(study: Study, one: Home, other: Home) -> bool:
    if not study.has_map:
        return True
    places = [(home.lon or 0.0, home.lat or 0.0) for home in (one, other)]
    return math.dist(*street_lines(study).plane.to_metres(places)) <= SAME_HOUSE_M
