"""Reads lists of places as cities publish them: candidate sites, addresses and census areas."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Literal

from semiloc.core.errors import Fault, file_error
from semiloc.core.messages import Message, plural
from semiloc.core.names import fold_name
from semiloc.files.cells import as_text, parse_number
from semiloc.files.findings import Answers, FileReading, Findings
from semiloc.files.formats.gis_layers import GeometryKinds
from semiloc.files.formats.source import AREAS, POINTS, DataFileReader
from semiloc.files.formats.table import as_table
from semiloc.files.projection import WGS84, LonLat, km_between, median_point
from semiloc.files.tables.columns import Columns
from semiloc.files.tables.coordinates import Coordinates, read_coordinates
from semiloc.files.tables.headings import row_preview
from semiloc.files.tables.positions import (
    NEAR_KM,
    POSITION_COLUMNS,
    axes_question,
    city_if_swapped,
    describe_position,
    locate,
)
from semiloc.files.tables.registers import (
    REGISTER_COLUMNS,
    Address,
    counts_dwellings,
    dwelling_counts,
    head_counts,
    read_addresses,
)
from semiloc.files.tables.row_meanings import (
    keep_dwellings,
    keep_standing,
    rows_of_one_year,
    rows_without_parts,
)
from semiloc.files.tables.study_tables import SITE_COLUMNS, read_allowed
from semiloc.files.units import money

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry


@dataclass(frozen=True)
class Point:
    id: str
    lon: float
    lat: float
    inhabitants: float | None = None  # in a list of inhabitants, None is withheld
    max_facilities: int | None = None
    arrangements: tuple[str, ...] = ()
    site_cost: float | None = None
    outline: "BaseGeometry | None" = field(default=None, compare=False)  # of its area
    address: Address = field(default_factory=Address)
    mapped_waste: tuple[str, ...] = ()


@dataclass(frozen=True)
class Points:
    points: tuple[Point, ...]
    notes: tuple[str, ...] = ()  # what was mended or assumed; show these to the user
    are_dwellings: bool = False  # their `inhabitants` count dwellings, not people


def read_points(
    name: str,
    content: bytes,
    *,
    kind: Literal["sites", "inhabitants"] = "sites",
    near: LonLat | None = None,
    answers: Answers | None = None,
    has_total: bool = False,
) -> Points:
    """Read a list in any format. `near` is the lon, lat of any point of the study area.

    With `has_total`, a list of inhabitants without head counts is a list of dwellings.
    Raises `AmbiguousInput` with questions where the file can be read in more than one way.
    """
    is_census = kind == "inhabitants"
    names = (*POSITION_COLUMNS, *REGISTER_COLUMNS) if is_census else (*SITE_COLUMNS, "status")
    found = read_columns(name, content, names, answers, AREAS if is_census else POINTS)
    if not len(found):
        raise file_error(name, "has a header but no rows")
    if is_census:
        keep_standing(found)
        keep_dwellings(found)
        if not len(found):
            raise file_error(name, "has no row that counts, by its status and its use")
    coordinates = read_coordinates(found, required=True, areas_first=is_census)
    located = locate(found, _placed_rows(found, coordinates, shows_cells=not is_census), near)
    points, are_dwellings = list[Point](), is_census and counts_dwellings(found, has_total)
    rows = _homes(found, located, are_dwellings) if is_census else _sites(found, located)
    for index, point in rows:
        points += _row_points(point, located.shapes.get(index))
    if points:
        check_near_study(found, [(point.lon, point.lat) for point in points], near)
    found.findings.raise_faults()
    if not is_census:
        _note_sites(found, points)
        points = _merge_duplicates(found, points)
    found.note_unused()
    return Points(tuple(points), tuple(found.findings.notes), are_dwellings)


def _sites(columns: Columns, located: Coordinates) -> Iterator[tuple[int, Point]]:
    most = [None if n is None else int(n) for n in columns.numbers("max_facilities", whole=True)]
    allowed, works = read_allowed(columns, None), columns.numbers("site_cost", quantity=money(""))
    if len(texts := set(map(as_text, columns.cells("status")))) > 1:
        columns.note(
            "every row is a candidate, whatever its “{heading}” ({texts}); delete any "
            "that are none",
            heading=columns.heading("status"),
            texts=sorted(filter(None, texts)),
        )
    for index, (label, at) in enumerate(zip(_ids(columns), located.points, strict=True)):
        if at:
            yield index, Point(label, *at, None, most[index], allowed[index], works[index])


def _homes(
    columns: Columns, located: Coordinates, are_dwellings: bool
) -> Iterator[tuple[int, Point]]:
    people = dwelling_counts(columns) if are_dwellings else head_counts(columns)
    addresses, labels = read_addresses(columns), _ids(columns)
    keys = [
        address.key if any(map(str.isdigit, address.line)) else at
        for address, at in zip(addresses, located.points, strict=True)
    ]
    kept = sorted({*rows_of_one_year(columns, keys)} & {*rows_without_parts(columns, keys)})
    repeats = len(kept) - len({keys[index] for index in kept})
    if repeats and not (are_dwellings or located.shapes):
        columns.note(
            "rows that repeat an address or a spot add up ({count:,}); check that nobody is "
            "listed twice",
            count=repeats,
        )
    for index in kept:
        if at := located.points[index]:
            yield index, Point(labels[index], *at, people[index], address=addresses[index])


def read_columns(
    name: str, content: bytes, names: Sequence[str], answers: Answers | None, kinds: GeometryKinds
) -> Columns:
    """Read a file of any format as a table with these columns."""
    reading = FileReading(name, answers or Answers(), Findings())
    table = as_table(name, DataFileReader(reading, names, kinds).read(content))
    return Columns(table, names, reading.answers, reading.findings)


def without_null_island(found: Coordinates) -> Coordinates:
    """Return the coordinates without 0, 0, which among real places is a geocoder's miss."""
    if not any(abs(x) + abs(y) > 10 for x, y in filter(None, found.points)):
        return found
    return replace(found, points=[None if point == (0, 0) else point for point in found.points])


def _placed_rows(columns: Columns, found: Coordinates, shows_cells: bool) -> Coordinates:
    """Leave out the rows that have no position. One with a mistyped position is a fault.

    Notes are saved with the study, so they show no cell of a list that may name people.
    """
    rows = columns.table.rows
    placed = [index for index, point in enumerate(without_null_island(found).points) if point]
    for gap in found.missing:
        if gap.is_typo or not placed:
            columns.fault(gap.index, gap.column, gap.message)
    if placed and (skipped := sorted(set(range(len(rows))) - set(placed))):
        listed = [f"{rows[index][0]} (“{row_preview(rows[index][1])}”)" for index in skipped]
        listed = listed if shows_cells else [str(rows[index][0]) for index in skipped]
        cells = columns.cells("inhabitants")
        if people := sum(max(parse_number(as_text(cells[i])) or 0, 0) for i in skipped):
            note = plural(
                "left out for lack of a position: row {rows}, with {count:,.0f} inhabitant",
                "left out for lack of a position: row {rows}, with {count:,.0f} inhabitants",
                round(people, 0),
                rows=listed,
            )
            columns.findings.note(columns.file, note)
        else:
            columns.note("left out for lack of a position: row {rows}", rows=listed)
        columns.keep(placed)
        shapes = {new: found.shapes[old] for new, old in enumerate(placed) if old in found.shapes}
        return Coordinates([found.points[index] for index in placed], shapes, crs=found.crs)
    return found


def _row_points(point: Point, shape: "BaseGeometry | None") -> Iterator[Point]:
    """Yield a row's point with its area, or its several points with an equal share each."""
    parts = getattr(shape, "geoms", ()) if shape and shape.geom_type == "MultiPoint" else ()
    if not parts:
        yield point if shape is None else replace(point, outline=shape)
    for part in parts:
        share = point.inhabitants and point.inhabitants / len(parts)
        yield replace(point, lon=part.x, lat=part.y, inhabitants=share)


def _note_sites(columns: Columns, points: Sequence[Point]) -> None:
    if areas := sum(point.outline is not None for point in points):
        columns.note("each area counts as one site inside it ({count:,})", count=areas)
    if "site id" not in columns and columns.unused():
        columns.note(
            "no column holds ids, so sites are named P and their row number; "
            "to keep your own ids, call their column id"
        )
    elif "site id" not in columns:
        columns.note("no column holds ids, so sites are named P and their row number")


def _ids(columns: Columns) -> list[str]:
    """Return the file's own ids or names, or else ids made of the row numbers."""
    labels = columns.texts("site id")
    return [text or f"P{row}" for text, (row, _) in zip(labels, columns.table.rows, strict=True)]


def check_near_study(columns: Columns, places: Sequence[LonLat], near: LonLat | None) -> None:
    centre = median_point(places)
    has_known_axes = columns.answers.axes or columns.table.crs not in (None, WGS84)
    if near and (km := min(km_between(place, near) for place in places)) > NEAR_KM:
        message = Message(
            "the points lie at {position}, {km:,.0f} km from the study area; "
            "check that it is the right file, columns and coordinate system",
            position=describe_position(centre),
            km=km,
        )
        columns.findings.add(Fault(message, columns.file))
    elif not (near or has_known_axes) and (city := city_if_swapped(centre)):
        reason = Message(
            "as labelled the points lie at {position}, but swapped they lie at {city}",
            position=describe_position(centre),
            city=city,
        )
        columns.findings.ask(axes_question(columns.file, centre, reason))


def _merge_duplicates(columns: Columns, points: list[Point]) -> list[Point]:
    """Return one site with a unique id for each spot, as a list may have a row per container."""
    has_own_ids = "site id" in columns and fold_name(columns.heading("site id")) == "id"
    is_own_site = has_own_ids and "max_facilities" in columns
    spots: dict[object, Point] = {}
    for point in points:
        spots.setdefault((point.lon, point.lat, is_own_site and point.id), point)
    if len(spots) < len(points):
        note = plural(
            "rows at the same spot count once: {rows} rows give {count} site",
            "rows at the same spot count once: {rows} rows give {count} sites",
            len(spots),
            rows=len(points),
        )
        columns.findings.note(columns.file, note)
    named: dict[str, Point] = {}
    copies: dict[str, int] = {}
    for point in spots.values():
        label = point.id
        while label in named:
            copies[point.id] = copies.get(point.id, 1) + 1
            label = f"{point.id} ({copies[point.id]})"
            columns.note("ids that repeat at different spots were numbered")
        named[label] = replace(point, id=label)
    return list(named.values())
