"""A study: the people, the candidate sites, the catalogue and the ground between them."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence, Sized
from dataclasses import dataclass, field, fields
from functools import cached_property
from statistics import mode

import numpy as np
from numpy.typing import ArrayLike, NDArray

from semiloc.core.arrays import Bools, Floats, Ints, digest
from semiloc.core.cache import BoundedCache
from semiloc.core.curves import is_number
from semiloc.core.errors import InputError
from semiloc.core.messages import abbreviate
from semiloc.core.scenario import ID_KEYS, Scenario

Position = tuple[float, ...]  # lon, lat and, on a street, optionally the height in metres
Ring = tuple[Position, ...]
Facilities = Mapping[str, Mapping[str, int]]  # site id -> arrangement id -> units
_WRONG_SHAPE = "the distance table needs one row per sector and one column per site"


@dataclass(frozen=True)
class Sector:
    """A stretch of street whose residents count as living at one point."""

    id: str
    inhabitants: int
    lon: float | None = None
    lat: float | None = None
    waste: Mapping[str, float] = field(default_factory=dict)  # litres; replaces the rate


@dataclass(frozen=True)
class Site:
    """A place that could hold facilities."""

    id: str
    max_facilities: int
    lon: float | None = None
    lat: float | None = None
    arrangements: tuple[str, ...] = ()  # empty allows all
    site_cost: float | None = None  # groundworks; `None` takes the scenario's usual figure


@dataclass(frozen=True)
class Arrangement:
    """One purchasable facility: a container for each waste type."""

    id: str
    cost: float
    capacity: Mapping[str, float]  # litres by waste type
    brand: str = ""
    cost_class: str | None = None
    yearly_cost: float = 0.0  # emptying and upkeep


@dataclass(frozen=True)
class Street:
    points: tuple[Position, ...]
    stairs: bool = False
    impedance: float = 1.0
    name: str = ""


@dataclass(frozen=True)
class Building:
    rings: tuple[Ring, ...]  # the outline, then any courtyards
    sector: str | None = None
    inhabitants: int | None = None  # its part of the sector's, where that is known
    address: str = ""

    def emptied(self) -> "Building":
        return Building(self.rings, address=self.address)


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
        """From metres by sector (rows) and site (columns), infinite where there is no way."""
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
        """The row of each pair, or -1 where it is not listed."""
        wanted = sectors * np.int64(self.shape[1]) + sites
        rows = self._codes.searchsorted(wanted)
        return np.where(self._codes[rows] == wanted, rows, -1)

    @cached_property
    def _codes(self) -> Ints:
        """A rising number for each pair, and a last one that ends every search."""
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
    today: Facilities = field(default_factory=dict)  # the containers that stand there now
    synthetic: bool = False  # invented data: labelled so, and never drawn over a basemap
    notes: tuple[str, ...] = ()  # what is estimated or assumed
    credit: str = ""  # attribution that must go with maps and exports

    def __post_init__(self) -> None:
        faults = [*_table_faults(self), *_number_faults(self), *_ground_faults(self)]
        faults += [*_reference_faults(self), *self.scenario_faults(self.scenario)]
        if faults:
            raise InputError(faults)

    def __repr__(self) -> str:
        return f"Study({self.name!r}, {len(self.sectors)} sectors, {len(self.sites)} sites)"

    @cached_property
    def key(self) -> str:
        """Changes whenever any content does."""
        small = (f.name for f in fields(self) if f.name not in ("sectors", "streets", "buildings"))
        return digest(self.scenery_key, *(getattr(self, name) for name in small))

    @cached_property
    def scenery_key(self) -> str:
        """Of the sectors, streets and buildings, which most edits leave as they are."""
        return digest(self.sectors, cached_digest(self.streets), cached_digest(self.buildings))

    @cached_property
    def has_map(self) -> bool:
        places: list[Sector | Site] = [*self.sectors, *self.sites]
        return all(place.lon is not None and place.lat is not None for place in places)

    @cached_property
    def usual_room(self) -> int:
        """`max_facilities` for a new site."""
        return mode(site.max_facilities for site in self.sites) or 1

    @cached_property
    def ids(self) -> dict[str, set[str]]:
        """All that a scenario can name, by the kinds of `ID_KEYS`."""
        return {
            "site": {site.id for site in self.sites},
            "arrangement": {item.id for item in self.arrangements},
            "class": set(self.classes),
            "waste type": set(self.waste_rates),
        }

    def scenario_faults(self, scenario: Scenario) -> list[str]:
        """Name every id that the scenario uses and this study lacks."""
        return [
            f"{key}: the study has no {kind} called {abbreviate(sorted(unknown))}"
            for key, kind in ID_KEYS.items()
            if (unknown := set(getattr(scenario, key)) - self.ids[kind])
        ]


_digests: BoundedCache[tuple[Sized, str]] = BoundedCache(80_000, lambda entry: 500 + len(entry[0]))


def cached_digest(shapes: tuple[Street, ...] | tuple[Building, ...]) -> str:
    # Hashing every vertex is too slow for each rerun. The entry keeps the tuple, and so its id.
    return _digests.fetch(id(shapes), lambda: (shapes, digest(shapes)))[1]


def _table_faults(study: Study) -> Iterator[str]:
    tables = {"sector": study.sectors, "site": study.sites, "arrangement": study.arrangements}
    for kind, rows in tables.items():
        ids = Counter(row.id for row in rows)  # type: ignore[attr-defined]
        if not ids:
            yield f"the study needs at least one {kind}"
        if "" in ids:
            yield f"every {kind} needs an id"
        if repeated := [name for name, count in ids.items() if count > 1]:
            yield f"{kind} ids must differ, but these repeat: {abbreviate(repeated)}"


def _number_faults(study: Study) -> Iterator[str]:
    counts = [(f"sector {s.id}: inhabitants", s.inhabitants) for s in study.sectors]
    counts += [(f"site {s.id}: max_facilities", s.max_facilities) for s in study.sites]
    counts += [
        (f"today at {site}: units of {name}", units)
        for site, mix in study.today.items()
        for name, units in mix.items()
    ]
    for label, count in counts:
        if not is_number(count) or count < 0 or count != int(count):
            yield f"{label} must be a whole number of 0 or more, found {count!r}"
    amounts = [(f"waste rate of {kind}", rate) for kind, rate in study.waste_rates.items()]
    amounts += [(f"cost of class {name}", cost) for name, cost in study.classes.items()]
    amounts += [(f"sector {s.id}: {k}", v) for s in study.sectors for k, v in s.waste.items()]
    amounts += [(f"site {s.id}: site_cost", s.site_cost or 0) for s in study.sites]
    for item in study.arrangements:
        amounts += [(f"arrangement {item.id}: {k}", v) for k, v in item.capacity.items()]
        amounts.append((f"arrangement {item.id}: cost", item.cost))
        amounts.append((f"arrangement {item.id}: yearly_cost", item.yearly_cost))
    for label, amount in amounts:
        if not is_number(amount) or amount < 0:
            yield f"{label} must be a number of 0 or more, found {amount!r}"


def _ground_faults(study: Study) -> Iterator[str]:
    table = study.distance_table
    if table is None:
        if not study.streets:
            yield "the study needs streets or a distance table"
        elif not study.has_map:
            yield "with streets and no distance table, every sector and site needs lon and lat"
        return
    if table.shape != (len(study.sectors), len(study.sites)):
        yield _WRONG_SHAPE
    elif not (np.all(table.street_m >= 0) and np.all(table.walk_m >= 0)):
        yield "distances must be numbers of 0 or more"


def _reference_faults(study: Study) -> Iterator[str]:
    catalogue = {item.id for item in study.arrangements}
    for site in study.sites:
        if unknown := set(site.arrangements) - catalogue:
            yield f"site {site.id} allows {abbreviate(sorted(unknown))}, which the catalogue lacks"
    for item in study.arrangements:
        if item.cost_class is not None and item.cost_class not in study.classes:
            yield f"arrangement {item.id} is in class {item.cost_class}, which has no cost"
        if unknown := set(study.waste_rates) - set(item.capacity):
            yield f"arrangement {item.id} gives no litres for {abbreviate(sorted(unknown))}"
    if unknown := {k for s in study.sectors for k in s.waste} - set(study.waste_rates):
        yield f"sectors give litres of {abbreviate(sorted(unknown))}, which is not a waste type"
    used = {b.sector for b in study.buildings if b.sector is not None}
    if unknown := used - {sector.id for sector in study.sectors}:
        yield f"buildings name sectors that the study lacks: {abbreviate(sorted(unknown))}"
    if unknown := set(study.today) - {site.id for site in study.sites}:
        yield f"today's containers name sites that the study lacks: {abbreviate(sorted(unknown))}"
    if unknown := {name for mix in study.today.values() for name in mix} - catalogue:
        yield f"today's containers name {abbreviate(sorted(unknown))}, which the catalogue lacks"
