"""Reads and writes a study's tables of sectors, sites, arrangements and distances."""

import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from semiloc.core.arrays import Floats, Ints
from semiloc.core.errors import Fault, InputError, input_error
from semiloc.core.messages import Message
from semiloc.core.names import KnownIds
from semiloc.core.study import PRICES, Arrangement, Distances, Sector, Site, Study
from semiloc.files import limits
from semiloc.files.cells import is_placeholder
from semiloc.files.projection import LonLat
from semiloc.files.tables.columns import Columns
from semiloc.files.tables.positions import POSITION_COLUMNS, read_positions
from semiloc.files.units import LENGTH, PEOPLE, VOLUME, money, yearly_money

Rows = list[list[object]]
SECTOR_COLUMNS = ("sector id", "inhabitants", *POSITION_COLUMNS, "exception_walk")
SITE_COLUMNS = ("site id", *POSITION_COLUMNS, "max_facilities", "arrangements", "site_cost")
SAVED_SITE_COLUMNS = (*SITE_COLUMNS, "mapped_waste")
ARRANGEMENT_COLUMNS = ("arrangement id", "brand", "class", *PRICES, "only_today")
DISTANCE_COLUMNS = ("sector", "site", "street_m", "walk_m")
READ_COLUMNS = (*DISTANCE_COLUMNS, "distance")
_EMPTY = {
    "sectors": Message("lists no sectors"),
    "sites": Message("lists no sites"),
    "arrangements": Message("lists no arrangements"),
}
_TAKEN_HEADINGS = {"id", *SECTOR_COLUMNS[1:], *ARRANGEMENT_COLUMNS[1:]}
_LISTED_ID = re.compile(r'"((?:[^"]|"")*)"|([^\s,;|]+)')


def check_waste_types(waste_types: Sequence[str]) -> None:
    if clashes := [kind for kind in waste_types if kind in _TAKEN_HEADINGS or not kind.strip()]:
        raise input_error(
            "a waste type cannot be called “{names}”, as another column is", names=clashes
        )


def read_sectors(
    columns: Columns, waste_types: Sequence[str], *, placed: bool, near: LonLat | None
) -> tuple[Sector, ...]:
    _check_length(columns, limits.SECTORS, "sectors")
    ids = columns.ids("sector id")
    people = columns.numbers("inhabitants", required=True, whole=True, quantity=PEOPLE)
    places = read_positions(columns, required=placed, near=near)
    litres = {
        kind: columns.numbers(kind, quantity=VOLUME) for kind in waste_types if kind in columns
    }
    exceptions = columns.numbers("exception_walk")
    columns.note_unused()
    return tuple(
        Sector(
            ids[row],
            int(people[row] or 0),
            *_lon_lat(places[row]),
            waste={kind: own for kind in litres if (own := litres[kind][row]) is not None},
            exception_walk=exceptions[row],
        )
        for row in range(len(columns))
    )


def read_sites(
    columns: Columns,
    catalogue: KnownIds | None,
    *,
    placed: bool,
    near: LonLat | None,
    currency: str = "",
) -> tuple[Site, ...]:
    _check_length(columns, limits.SITES, "sites")
    ids = columns.ids("site id")
    places = read_positions(columns, required=placed, near=near)
    most = columns.numbers("max_facilities", required=True, whole=True)
    allowed = read_allowed(columns, catalogue)
    groundworks = columns.numbers("site_cost", quantity=money(currency))
    mapped = [tuple(text.split()) for text in columns.texts("mapped_waste")]
    columns.note_unused()
    return tuple(
        Site(
            ids[row],
            int(most[row] or 0),
            *_lon_lat(places[row]),
            allowed[row],
            groundworks[row],
            mapped[row],
        )
        for row in range(len(columns))
    )


def read_allowed(columns: Columns, catalogue: KnownIds | None) -> list[tuple[str, ...]]:
    """Return each site's allowed arrangements. An id with a space stands in quotation marks."""
    allowed = []
    for index, text in enumerate(columns.texts("arrangements")):
        ids = [quoted.replace('""', '"') or bare for quoted, bare in _LISTED_ID.findall(text)]
        if catalogue is not None:
            for listed in (ids, re.split(r"\s*[,;|]\s*", text), [text], text.split()):
                if all(map(catalogue.find, listed)):
                    ids = [catalogue.find(name) or name for name in listed]
                    break
            else:
                unknown = [name for name in ids if not catalogue.find(name)]
                columns.fault(index, "arrangements", "the catalogue has no {ids}", ids=unknown)
        allowed.append(tuple(ids))
    return allowed


def read_arrangements(
    columns: Columns, waste_types: Sequence[str], classes: KnownIds | None, currency: str = ""
) -> tuple[Arrangement, ...]:
    _check_length(columns, limits.ARRANGEMENTS, "arrangements")
    ids = columns.ids("arrangement id")
    brands = columns.texts("brand")
    costs = columns.numbers("cost", required=True, quantity=money(currency))
    yearly = columns.numbers("yearly_cost", quantity=yearly_money(currency))
    groundworks = columns.numbers("unit_groundworks", quantity=money(currency))
    in_class = columns.references("class", classes)
    litres = {kind: columns.numbers(kind, required=True, quantity=VOLUME) for kind in waste_types}
    only_today = columns.numbers("only_today", whole=True)
    columns.note_unused()
    return tuple(
        Arrangement(
            ids[row],
            costs[row] or 0.0,
            {kind: litres[kind][row] or 0.0 for kind in waste_types},
            brands[row],
            in_class[row] or None,
            yearly[row] or 0.0,
            bool(only_today[row]),
            groundworks[row] or 0.0,
        )
        for row in range(len(columns))
    )


def _lon_lat(place: LonLat | None) -> tuple[float | None, float | None]:
    return place or (None, None)


def _check_length(columns: Columns, limit: int, things: limits.Things) -> None:
    limits.check_count(columns.file, len(columns), limit, things)
    if not len(columns):
        raise InputError(Fault(_EMPTY[things], columns.file))


def sector_rows(study: Study) -> Rows:
    kinds = [kind for kind in study.waste_rates if any(kind in s.waste for s in study.sectors)]
    rows: Rows = [["id", "inhabitants", "lon", "lat", *kinds]]
    rows += [[s.id, s.inhabitants, s.lon, s.lat, *map(s.waste.get, kinds)] for s in study.sectors]
    return _with_column(rows, "exception_walk", [s.exception_walk for s in study.sectors])


def site_rows(study: Study, *, in_full: bool = False) -> Rows:
    """Return the sites' table. Unless `in_full`, an empty optional column is left out."""
    rows: Rows = [["id", "lon", "lat", "max_facilities", "arrangements", "site_cost"]]
    for site in study.sites:
        allowed = " ".join(map(_quoted_id, site.arrangements))
        rows.append([site.id, site.lon, site.lat, site.max_facilities, allowed, site.site_cost])
    mapped = [" ".join(site.mapped_waste) or None for site in study.sites]
    return _with_column(rows if in_full else _without_empty_last(rows), "mapped_waste", mapped)


def arrangement_rows(study: Study, *, in_full: bool = False) -> Rows:
    rows: Rows = [["id", "brand", "cost", "class", *study.waste_rates, "yearly_cost"]]
    for item in study.arrangements:
        litres = [item.capacity[kind] for kind in study.waste_rates]
        yearly = item.yearly_cost or None
        rows.append([item.id, item.brand, item.cost, item.cost_class, *litres, yearly])
    marks = [1 if item.only_today else None for item in study.arrangements]
    groundworks = [item.unit_groundworks or None for item in study.arrangements]
    rows = _with_column(rows if in_full else _without_empty_last(rows), "only_today", marks)
    return _with_column(rows, "unit_groundworks", groundworks)


def _with_column(rows: Rows, heading: str, cells: Sequence[object]) -> Rows:
    """Return the rows with one more column, unless it would be empty."""
    if all(cell is None for cell in cells):
        return rows
    return [[*row, cell] for row, cell in zip(rows, (heading, *cells), strict=True)]


def _without_empty_last(rows: Rows) -> Rows:
    return [row[:-1] for row in rows] if all(row[-1] is None for row in rows[1:]) else rows


def _quoted_id(name: str) -> str:
    return '"' + name.replace('"', '""') + '"' if re.search(r'[\s,;|"]', name) else name


def read_distances(columns: Columns, sectors: Sequence[str], sites: Sequence[str]) -> Distances:
    """Return the distances. If the sectors or sites could not be read, the rest is checked."""
    if not len(columns):
        columns.note("lists no distances, so no site can be reached")
    sector, site = _id_indexes(columns, "sector", sectors), _id_indexes(columns, "site", sites)
    street_m, walk_m = _metres(columns)
    columns.note_unused()
    rows = np.flatnonzero(~np.isnan(street_m + walk_m) & (sector >= 0) & (site >= 0))
    pair = sector[rows] * len(sites) + site[rows]
    _, first, place = np.unique(pair, return_index=True, return_inverse=True)
    earlier = rows[first[place]]
    differs = (street_m[rows] != street_m[earlier]) | (walk_m[rows] != walk_m[earlier])
    for index, other in zip(rows[differs].tolist(), earlier[differs].tolist(), strict=True):
        row, ids = columns.row_number(other), [sectors[sector[index]], sites[site[index]]]
        columns.fault(index, "site", "row {row} gives other distances for {ids}", row=row, ids=ids)
    kept = rows[first]
    found = sector[kept], site[kept], street_m[kept], walk_m[kept]
    return Distances.of((len(sectors), len(sites)), [found])


def _metres(columns: Columns) -> tuple[Floats, Floats]:
    """Return the metres by street and as walked, with NaN where a row gives none."""
    names = _distance_columns(columns)
    read = {n: columns.numbers(n, infinite=True, quantity=LENGTH) for n in dict.fromkeys(names)}
    street_m, walk_m = (np.array(read[name], dtype=float) for name in names)  # None becomes NaN
    if not all(name in columns for name in names):
        return street_m, walk_m
    if columns.matched[names[0]] == columns.matched[names[1]]:
        columns.note(
            "“{heading}” is the only distance, so it counts both by street and as walked, "
            "with nothing added for slopes or stairs",
            heading=columns.heading(names[0]),
        )
    cells, marks = [columns.cells(name) for name in names], set()
    for index in np.flatnonzero(np.isnan(street_m + walk_m)).tolist():
        street, walk = (column[index] for column in cells)
        marks |= {str(cell) for cell in (street, walk) if cell and is_placeholder(cell)}
        if len(empty := [n for n, c in zip(names, cells, strict=True) if c[index] == ""]) == 1:
            columns.fault(index, empty[0], "is empty; give both distances or neither")
        elif is_placeholder(street) and np.isfinite(walk_m[index]):
            columns.fault(index, names[0], "has no figure, although the walk has one")
        elif is_placeholder(walk) and np.isfinite(street_m[index]):
            walk_m[index] = np.inf
    if marks:
        columns.note("read as unreachable: {marks}", marks=", ".join(sorted(marks)))
    return street_m, walk_m


def _distance_columns(columns: Columns) -> tuple[str, str]:
    """Return the street and walk columns. A plain `distance` stands in for any that is missing."""
    own = [name for name in ("street_m", "walk_m") if name in columns]
    if len(own) == 2:
        columns.matched.pop("distance", None)
    elif "distance" in columns:
        street, walk = (name if name in own else "distance" for name in ("street_m", "walk_m"))
        return street, walk
    elif own and not columns.unused():  # else the other one may only be misspelt
        return own[0], own[0]
    columns.require("street_m", "walk_m")
    return "street_m", "walk_m"


def _id_indexes(columns: Columns, name: str, ids: Sequence[str]) -> Ints:
    """Return the index among `ids` of the id that each row names, or -1 if it is not there."""
    position = {known: index for index, known in enumerate(ids) if known}
    named = columns.references(name, KnownIds(ids) if position else None, required=True)
    return np.array([position.get(text, -1) for text in named], dtype=np.int64)


def distance_rows(study: Study, parts: Iterable[Distances]) -> Iterator[list[object]]:
    yield list(DISTANCE_COLUMNS)
    for part in parts:
        columns = part.sector, part.site, part.street_m, part.walk_m
        for sector, site, street, walk in zip(*(c.tolist() for c in columns), strict=True):
            yield [study.sectors[sector].id, study.sites[site].id, street, walk]
