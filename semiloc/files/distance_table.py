"""A study's table of distances, from columns and back to rows."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from semiloc.arrays import Floats, Ints
from semiloc.files.cells import is_placeholder
from semiloc.files.columns import Columns
from semiloc.files.units import LENGTH
from semiloc.names import KnownIds
from semiloc.study import Distances, Study

DISTANCE_COLUMNS = ("sector", "site", "street_m", "walk_m")
READ_COLUMNS = (*DISTANCE_COLUMNS, "distance")


def read_distances(columns: Columns, sectors: Sequence[str], sites: Sequence[str]) -> Distances:
    """Without the ids of a table, as when it could not be read, the rest is still checked."""
    if not len(columns):
        columns.findings.note(columns.table.name, "lists no distances, so no site can be reached")
    sector, site = _positions(columns, "sector", sectors), _positions(columns, "site", sites)
    street_m, walk_m = _metres(columns)
    columns.note_unused()
    rows = np.flatnonzero(~np.isnan(street_m + walk_m) & (sector >= 0) & (site >= 0))
    pair = sector[rows] * len(sites) + site[rows]
    _, first, place = np.unique(pair, return_index=True, return_inverse=True)
    earlier = rows[first[place]]
    differs = (street_m[rows] != street_m[earlier]) | (walk_m[rows] != walk_m[earlier])
    for index, other in zip(rows[differs].tolist(), earlier[differs].tolist(), strict=True):
        row, names = columns.table.rows[other][0], f"{sectors[sector[index]]}, {sites[site[index]]}"
        columns.fault(index, "site", f"row {row} gives other distances for {names}")
    kept = rows[first]
    found = sector[kept], site[kept], street_m[kept], walk_m[kept]
    return Distances.of((len(sectors), len(sites)), [found])


def _metres(columns: Columns) -> tuple[Floats, Floats]:
    """By street and as walked; NaN where a row gives none."""
    file, note = columns.table.name, columns.findings.note
    names = _distance_columns(columns)
    read = {n: columns.numbers(n, infinite=True, measure=LENGTH) for n in dict.fromkeys(names)}
    street_m, walk_m = (np.array(read[name], dtype=float) for name in names)  # None becomes NaN
    if not all(name in columns for name in names):
        return street_m, walk_m
    if columns.places[names[0]] == columns.places[names[1]]:
        note(
            file,
            f"“{columns.heading(names[0])}” is the only distance, so it counts both by street "
            "and as walked, with nothing added for slopes or stairs",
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
        note(file, f"read as unreachable: {', '.join(sorted(marks))}")
    return street_m, walk_m


def _distance_columns(columns: Columns) -> tuple[str, str]:
    """A plain `distance` stands for whichever of the two is missing, or for both."""
    own = [name for name in ("street_m", "walk_m") if name in columns]
    if len(own) == 2:
        columns.places.pop("distance", None)
    elif "distance" in columns:
        street, walk = (name if name in own else "distance" for name in ("street_m", "walk_m"))
        return street, walk
    elif own and not columns.unused():  # else the other one may only be misspelt
        return own[0], own[0]
    columns.require("street_m", "walk_m")
    return "street_m", "walk_m"


def _positions(columns: Columns, name: str, ids: Sequence[str]) -> Ints:
    """For each row, where among the ids the one that it names stands; -1 if nowhere."""
    position = {known: index for index, known in enumerate(ids) if known}
    named = columns.references(name, KnownIds(ids) if position else None, required=True)
    return np.array([position.get(text, -1) for text in named], dtype=np.int64)


def distance_rows(study: Study, parts: Iterable[Distances]) -> Iterator[list[object]]:
    yield list(DISTANCE_COLUMNS)
    for part in parts:
        columns = part.sector, part.site, part.street_m, part.walk_m
        for sector, site, street, walk in zip(*(c.tolist() for c in columns), strict=True):
            yield [study.sectors[sector].id, study.sites[site].id, street, walk]
