"""A study: the people, the candidate sites, the catalogue, and the streets or distances."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence, Sized
from dataclasses import dataclass, field, fields
from functools import cached_property
from statistics import mode
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from semiloc.core.arrays import Bools, Floats, Ints, digest
from semiloc.core.cache import BoundedCache
from semiloc.core.curves import is_number
from semiloc.core.errors import InputError
from semiloc.core.messages import Message
from semiloc.core.scenario import ID_KEYS, Scenario
from semiloc.core.waste import WasteFigures

Position = tuple[float, ...]  # lon, lat and, on a street, optionally the height in metres
Ring = tuple[Position, ...]
Facilities = Mapping[str, Mapping[str, int]]  # site id -> arrangement id -> units
Origin = Literal["own", "map", "assumed"]
_WRONG_SHAPE = Message("the distance table needs one row per sector and one column per site")


@dataclass(frozen=True)
class Sector:
    """A stretch of street whose residents count as living at one point."""

    id: str
    inhabitants: int
    lon: float | None = None
    lat: float | None = None
    waste: Mapping[str, float] = field(default_factory=dict)  # litres; replaces the rate
    exception_walk: float | None = None  # metres; it may walk this far, even beyond `max_walk`

    def litres(self, rates: Mapping[str, float]) -> list[float]:
        """Return its waste of each type: its own amount, or else the rate for each inhabitant."""
        return [self.waste.get(kind, rate * self.inhabitants) for kind, rate in rates.items()]


@dataclass(frozen=True)
class Site:
    """A place that could hold facilities."""

    id: str
    max_facilities: int
    lon: float | None = None
    lat: float | None = None
    arrangements: tuple[str, ...] = ()  # empty allows all
    site_cost: float | None = None  # groundworks; `None` takes the scenario's usual figure
    mapped_waste: tuple[str, ...] = ()  # what the map says is collected there, where it does


@dataclass(frozen=True)
class Arrangement:
    """One purchasable facility: a container for each waste type."""

    id: str
    cost: float
    capacity: Mapping[str, float]  # litres by waste type
    brand: str = ""
    cost_class: str | None = None
    yearly_cost: float = 0.0  # emptying and upkeep
    only_today: bool = False  # it describes today's containers, and plans put it nowhere else
    unit_groundworks: float = 0.0  # for each one that is bought, such as its pit


PRICES = ("cost", "unit_groundworks", "yearly_cost")  # the fields of an arrangement


@dataclass(frozen=True)
class Street:
    points: tuple[Position, ...]
    stairs: bool = False
    impedance: float = 1.0
    name: str = ""
    through_only: bool = False  # no home or site joins it, as on a bridge or in a tunnel


@dataclass(frozen=True)
class Building:
    rings: tuple[Ring, ...]  # the outline, then any courtyards
    sector: str | None = None
    inhabitants: int | None = None  # its part of the sector's, where that is known
    address: str = ""

    def without_residents(self) -> "Building":
        return Building(self.rings, address=self.address)


@dataclass(frozen=True, slots=True)
class Door:
    """A front door, from which walks are measured."""

    sector: str
    inhabitants: int  # its share, should the doors not add up to the sector's
    lon: float
    lat: float
    street_lon: float  # where its way meets the street
    street_lat: float
    address: str = ""
    postcode: str = ""
    town: str = ""
    building: int | None = None  # counted from 1, in the study's order


SiteRule = Literal[
    "expressway",
    "bridge",
    "tunnel",
    "roundabout",
    "truck size",
    "truck access",
    "no stopping",
    "junction",
    "slope",
    "keep clear",
    "facade",
    "other way",
    "no homes",
    "other waste",
]


@dataclass(frozen=True, slots=True)
class LeftOut:
    """A place that is no candidate site, and the rule that it breaks."""

    lon: float
    lat: float
    rule: SiteRule
    layer: str = ""  # the file that says to keep clear
    site: str = ""  # its id, if it was listed or mapped


@dataclass(frozen=True, slots=True)
class SiteCheck:
    """The limits that an import found a place to keep. `None` means that one was not checked.

    It belongs to the position, so a site that is moved has no check any more.
    """

    lon: float
    lat: float
    keep_clear: str = ""  # the layers with their distances, such as "trees.gpkg (2 m)"
    junction_m: float | None = None
    clearance_m: float | None = None
    max_slope: float | None = None
    truck_width_m: float | None = None
    truck_height_m: float | None = None
    truck_tonnes: float | None = None

    @property
    def is_makeshift(self) -> bool:
        """Return whether the import chose the place for want of a kerb that keeps every rule."""
        return self.junction_m is not None and self.truck_tonnes is None


@dataclass(frozen=True, eq=False)
class Distances:
    """Metres for pairs of a sector and a site, sorted by sector and then by site.

    A pair that is not listed has no way. In a study's table one of the two may be infinite.
    """

    shape: tuple[int, int]  # how many sectors and sites there are
    sector: Ints
    site: Ints
    street_m: Floats
    walk_m: Floats

    @staticmethod
    def of(
        shape: tuple[int, int], parts: Sequence[tuple[Ints, Ints, Floats, Floats]]
    ) -> "Distances":
        """Join columns of sector, site, street_m and walk_m that come in any order."""
        empty = (np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0), np.empty(0))
        sector, site, street_m, walk_m = map(np.concatenate, zip(empty, *parts, strict=True))
        order = np.argsort(sector * shape[1] + site, kind="stable")
        order = order[(np.minimum(street_m, walk_m) != np.inf)[order]]
        return Distances(shape, sector[order], site[order], street_m[order], walk_m[order])

    @staticmethod
    def from_matrices(street: ArrayLike, walk: ArrayLike) -> "Distances":
        """Build the table from metres by sector (rows) and site (columns); infinite for no way."""
        street_m, walk_m = np.asarray(street, dtype=float), np.asarray(walk, dtype=float)
        if street_m.ndim != 2 or street_m.shape != walk_m.shape:
            raise InputError(_WRONG_SHAPE)
        sector, site = np.indices(street_m.shape).reshape(2, -1)
        shape = (street_m.shape[0], street_m.shape[1])
        return Distances.of(shape, [(sector, site, street_m.ravel(), walk_m.ravel())])

    def where(self, kept: Bools) -> "Distances":
        rows = np.flatnonzero(kept)
        columns = self.sector[rows], self.site[rows], self.street_m[rows], self.walk_m[rows]
        return Distances(self.shape, *columns)

    def find(self, sectors: NDArray[np.integer], sites: NDArray[np.integer]) -> Ints:
        """Return the row of each pair, or -1 where it is not listed."""
        wanted = sectors * np.int64(self.shape[1]) + sites
        rows = self._codes.searchsorted(wanted)
        return np.where(self._codes[rows] == wanted, rows, -1)

    @cached_property
    def _codes(self) -> Ints:
        """Return a rising number for each pair, and a last one that ends every search."""
        return np.append(self.sector * self.shape[1] + self.site, np.iinfo(np.int64).max)

    @cached_property
    def key(self) -> str:
        return digest(self.shape, self.sector, self.site, self.street_m, self.walk_m)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Distances) and self.key == other.key

    def __repr__(self) -> str:
        return f"Distances({self.key})"


@dataclass(frozen=True, kw_only=True, repr=False)
class Study:
    """Everything known about one neighbourhood. A distance table wins over streets."""

    name: str
    currency: str
    waste_rates: Mapping[str, float]  # litres per inhabitant by waste type
    sectors: tuple[Sector, ...]
    sites: tuple[Site, ...]
    arrangements: tuple[Arrangement, ...]
    classes: Mapping[str, float] = field(default_factory=dict)
    scenario: Scenario = field(default_factory=Scenario)
    streets: tuple[Street, ...] = ()
    distance_table: Distances | None = None
    buildings: tuple[Building, ...] = ()
    doors: tuple[Door, ...] = ()  # a sector without any is measured from its own point
    left_out: tuple[LeftOut, ...] = ()
    site_checks: tuple[SiteCheck, ...] = ()
    today: Facilities = field(default_factory=dict)  # the containers that stand there now
    synthetic: bool = False  # invented data: labelled so, and never drawn over a basemap
    notes: tuple[str, ...] = ()  # what is estimated or assumed
    credit: str = ""  # attribution that must go with maps and exports
    waste_figures: Mapping[str, WasteFigures] = field(default_factory=dict)  # behind the rates
    origins: Mapping[str, Origin] = field(default_factory=dict)  # read them with `origins_of`

    def __post_init__(self) -> None:
        faults = [*_table_faults(self), *_count_faults(self), *_amount_faults(self)]
        faults += [*_distance_faults(self), *_reference_faults(self)]
        faults += self.scenario_faults(self.scenario)
        if faults:
            raise InputError(faults)

    def __repr__(self) -> str:
        return f"Study({self.name!r}, {len(self.sectors)} sectors, {len(self.sites)} sites)"

    @cached_property
    def key(self) -> str:
        """Return a digest that changes whenever any content does."""
        large = ("sectors", "streets", "buildings", "doors", "left_out", "site_checks")
        small = (getattr(self, f.name) for f in fields(self) if f.name not in large)
        imported = map(cached_digest, (self.left_out, self.site_checks))
        return digest(self.geometry_key, *imported, *small)

    @cached_property
    def geometry_key(self) -> str:
        """Return a digest of the sectors, streets and homes, which most edits leave alone."""
        return digest(self.sectors, *map(cached_digest, (self.streets, self.buildings, self.doors)))

    @cached_property
    def has_map(self) -> bool:
        places: list[Sector | Site] = [*self.sectors, *self.sites]
        return all(place.lon is not None and place.lat is not None for place in places)

    @cached_property
    def usual_max_facilities(self) -> int:
        """Return the `max_facilities` for a new site: the most common one, and at least 1."""
        return mode(site.max_facilities for site in self.sites) or 1

    @property
    def today_units(self) -> int:
        """Return how many facilities stand today, at all sites together."""
        return sum(sum(mix.values()) for mix in self.today.values())

    @cached_property
    def ids(self) -> dict[str, set[str]]:
        """Return all ids that a scenario can name, by the kinds of `ID_KEYS`."""
        return {
            "site": {site.id for site in self.sites},
            "arrangement": {item.id for item in self.arrangements},
            "class": set(self.classes),
            "waste type": set(self.waste_rates),
        }

    def scenario_faults(self, scenario: Scenario) -> list[Message]:
        """Name every id that the scenario uses and this study lacks."""
        return [
            Message("{key}: {fault}", key=key, fault=unknown_ids(kind, unknown))
            for key, kind in ID_KEYS.items()
            if (unknown := sorted(set(getattr(scenario, key)) - self.ids[kind]))
        ]


def unknown_ids(kind: str, ids: list[str]) -> Message:
    """Say that the study lacks these sectors, or these things of a kind in `ID_KEYS`."""
    return {
        "sector": Message("the study has no sector called {ids}", ids=ids),
        "site": Message("the study has no site called {ids}", ids=ids),
        "arrangement": Message("the study has no arrangement called {ids}", ids=ids),
        "class": Message("the study has no class called {ids}", ids=ids),
        "waste type": Message("the study has no waste type called {ids}", ids=ids),
    }[kind]


def positions_of(places: Iterable[Sector | Site | Door | LeftOut]) -> Floats:
    """Return a row of lon, lat for each place."""
    return np.array([(place.lon, place.lat) for place in places], dtype=float).reshape(-1, 2)


_digests: BoundedCache[tuple[Sized, str]] = BoundedCache(200_000, lambda entry: 500 + len(entry[0]))


def cached_digest(shapes: tuple[object, ...]) -> str:
    # Hashing every vertex is too slow for each rerun. The entry keeps the tuple, and so its id.
    return _digests.fetch(id(shapes), lambda: (shapes, digest(shapes)))[1]


def _table_faults(study: Study) -> Iterator[Message]:
    sectors = Counter(sector.id for sector in study.sectors)
    if not sectors:
        yield Message("the study needs at least one sector")
    if "" in sectors:
        yield Message("every sector needs an id")
    if ids := _repeated(sectors):
        yield Message("sector ids must differ, but these repeat: {ids}", ids=ids)
    sites = Counter(site.id for site in study.sites)
    if not sites:
        yield Message("the study needs at least one site")
    if "" in sites:
        yield Message("every site needs an id")
    if ids := _repeated(sites):
        yield Message("site ids must differ, but these repeat: {ids}", ids=ids)
    arrangements = Counter(item.id for item in study.arrangements)
    if not arrangements:
        yield Message("the study needs at least one arrangement")
    if "" in arrangements:
        yield Message("every arrangement needs an id")
    if ids := _repeated(arrangements):
        yield Message("arrangement ids must differ, but these repeat: {ids}", ids=ids)


def _repeated(ids: Counter[str]) -> list[str]:
    return [name for name, count in ids.items() if count > 1]


def _count_faults(study: Study) -> Iterator[Message]:
    wrong = []
    for sector in study.sectors:
        if not _is_count(sector.inhabitants):
            what = Message("sector {id}: {key}", id=sector.id, key="inhabitants")
            wrong.append((what, sector.inhabitants))
    for site in study.sites:
        if not _is_count(site.max_facilities):
            what = Message("site {id}: {key}", id=site.id, key="max_facilities")
            wrong.append((what, site.max_facilities))
    for at, mix in study.today.items():
        for name, units in mix.items():
            if not _is_count(units):
                wrong.append((Message("today at {site}: units of {id}", site=at, id=name), units))
    for what, n in wrong:
        yield Message("{what} must be a whole number of 0 or more, found {n!r}", what=what, n=n)


def _is_count(value: float) -> bool:
    return is_number(value) and value >= 0 and value == int(value)


def _amount_faults(study: Study) -> Iterator[Message]:
    amounts = [(Message("waste rate of {id}", id=k), rate) for k, rate in study.waste_rates.items()]
    amounts += [(Message("cost of class {id}", id=k), cost) for k, cost in study.classes.items()]
    for sector in study.sectors:
        for key, litres in sector.waste.items():
            amounts.append((Message("sector {id}: {key}", id=sector.id, key=key), litres))
        if sector.exception_walk is not None:
            what = Message("sector {id}: {key}", id=sector.id, key="exception_walk")
            amounts.append((what, sector.exception_walk))
    for site in study.sites:
        if site.site_cost:
            what = Message("site {id}: {key}", id=site.id, key="site_cost")
            amounts.append((what, site.site_cost))
    for item in study.arrangements:
        figures = [*item.capacity.items(), *((price, getattr(item, price)) for price in PRICES)]
        amounts += [(Message("arrangement {id}: {key}", id=item.id, key=k), v) for k, v in figures]
    for what, x in amounts:
        if not is_number(x) or x < 0:
            yield Message("{what} must be a number of 0 or more, found {x!r}", what=what, x=x)


def _distance_faults(study: Study) -> Iterator[Message]:
    table = study.distance_table
    if table is None:
        if not study.streets:
            yield Message("the study needs streets or a distance table")
        elif not study.has_map:
            yield Message(
                "with streets and no distance table, every sector and site needs lon and lat"
            )
        return
    if table.shape != (len(study.sectors), len(study.sites)):
        yield _WRONG_SHAPE
    elif not (np.all(table.street_m >= 0) and np.all(table.walk_m >= 0)):
        yield Message("distances must be numbers of 0 or more")


def _reference_faults(study: Study) -> Iterator[Message]:
    catalogue, waste_types = study.ids["arrangement"], study.ids["waste type"]
    for site in study.sites:
        if ids := sorted(set(site.arrangements) - catalogue):
            yield Message("site {id} allows {ids}, which the catalogue lacks", id=site.id, ids=ids)
    for item in study.arrangements:
        if (name := item.cost_class) is not None and name not in study.classes:
            yield Message(
                "arrangement {id} is in class {name}, which has no cost", id=item.id, name=name
            )
        if ids := sorted(waste_types - set(item.capacity)):
            yield Message("arrangement {id} gives no litres for {ids}", id=item.id, ids=ids)
    if ids := sorted({kind for sector in study.sectors for kind in sector.waste} - waste_types):
        yield Message("sectors give litres of {ids}, which is not a waste type", ids=ids)
    used = {b.sector for b in study.buildings if b.sector is not None}
    if ids := sorted(used - {sector.id for sector in study.sectors}):
        yield Message("buildings name sectors that the study lacks: {ids}", ids=ids)
    if ids := sorted({door.sector for door in study.doors} - {s.id for s in study.sectors}):
        yield Message("doors name sectors that the study lacks: {ids}", ids=ids)
    if ids := sorted(set(study.today) - study.ids["site"]):
        yield Message("today's containers name sites that the study lacks: {ids}", ids=ids)
    if ids := sorted({name for mix in study.today.values() for name in mix} - catalogue):
        yield Message("today's containers name {ids}, which the catalogue lacks", ids=ids)
