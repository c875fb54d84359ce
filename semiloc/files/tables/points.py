"""Reads lists of places as cities publish them: candidate sites, addresses and census areas."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Literal

from semiloc.core.errors import Fault, file_error
from semiloc.core.messages import Message
from semiloc.core.names import fold_name
from semiloc.files.cells import Cell, as_text, is_placeholder, parse_number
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
from semiloc.files.tables.study_tables import SITE_COLUMNS, read_allowed
from semiloc.files.units import PEOPLE, money

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

_WITHHELD_CODES = re.compile(r"-([12789]|[6-9]{2}\d*)")  # -1, -9, -99997, -666666666
_WITHHELD = re.compile(r"[<≤]=?\s*\d+|[(\[]?[csdx][)\]]?|geheim|withheld|suppressed|confidential")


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


@dataclass(frozen=True)
class Points:
    points: tuple[Point, ...]
    notes: tuple[str, ...] = ()  # what was mended or assumed; show these to the user


def read_points(
    name: str,
    content: bytes,
    *,
    kind: Literal["sites", "inhabitants"] = "sites",
    near: LonLat | None = None,
    answers: Answers | None = None,
) -> Points:
    """Read a list in any format. `near` is the lon, lat of any point of the study area.

    Raises `AmbiguousInput` with questions where the file can be read in more than one way.
    """
    is_census = kind == "inhabitants"
    names = ("inhabitants", *POSITION_COLUMNS) if is_census else SITE_COLUMNS
    found = read_columns(name, content, names, answers, AREAS if is_census else POINTS)
    if not len(found):
        raise file_error(name, "has a header but no rows")
    placed = _placed_rows(found, read_coordinates(found, required=True, areas_first=is_census))
    located = locate(found, placed, near)
    people = _head_counts(found) if is_census else [None] * len(found)
    most = [None if n is None else int(n) for n in found.numbers("max_facilities", whole=True)]
    allowed, works = read_allowed(found, None), found.numbers("site_cost", quantity=money(""))
    rows = zip(_ids(found), located.points, people, most, allowed, works, strict=True)
    points: list[Point] = []
    for index, (label, at, count, room, kinds, cost) in enumerate(rows):
        if at:
            point = Point(label, at[0], at[1], count, room, kinds, cost)
            points += _row_points(point, located.shapes.get(index))
    if points:
        check_near_study(found, [(point.lon, point.lat) for point in points], near)
    found.findings.raise_faults()
    if not is_census:
        _note_sites(found, points)
        points = _merge_duplicates(found, points)
    found.note_unused()
    return Points(tuple(points), tuple(found.findings.notes))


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


def _placed_rows(columns: Columns, found: Coordinates) -> Coordinates:
    """Leave out the rows that have no position. One with a mistyped position is a fault."""
    rows = columns.table.rows
    placed = [index for index, point in enumerate(without_null_island(found).points) if point]
    for gap in found.missing:
        if gap.is_typo or not placed:
            columns.fault(gap.index, gap.column, gap.message)
    if placed and (skipped := sorted(set(range(len(rows))) - set(placed))):
        listed = [f"{rows[index][0]} (“{row_preview(rows[index][1])}”)" for index in skipped]
        cells = columns.cells("inhabitants")
        if people := sum(max(parse_number(as_text(cells[i])) or 0, 0) for i in skipped):
            columns.note(
                "left out for lack of a position: row {rows}, with {people:,.0f} inhabitants",
                rows=listed,
                people=people,
            )
        else:
            columns.note("left out for lack of a position: row {rows}", rows=listed)
        columns.keep(placed)
        shapes = {new: found.shapes[old] for new, old in enumerate(placed) if old in found.shapes}
        return Coordinates([found.points[index] for index in placed], shapes, crs=found.crs)
    return found


def _head_counts(columns: Columns) -> list[float | None]:
    """Return each row's inhabitants, or None where the figure is withheld."""
    columns.require("inhabitants")
    table, cells = columns.table, columns.cells("inhabitants")
    given = [index for index, cell in enumerate(cells) if not _is_withheld(cell)]
    columns.keep(given)
    counts = dict(zip(given, columns.numbers("inhabitants", quantity=PEOPLE), strict=True))
    columns.table = table
    if "inhabitants" in columns and (withheld := len(cells) - len(given)):
        marks = list(dict.fromkeys(as_text(c) or "empty" for c in cells if _is_withheld(c)))
        if not given:
            message = Message("gives no figure in any row ({marks})", marks=marks)
            columns.findings.add(Fault(message, columns.file, None, columns.heading("inhabitants")))
        columns.note(
            "the figure is withheld or missing in {count:,} of {rows:,} rows ({marks}); "
            "nobody is counted there",
            count=withheld,
            rows=len(cells),
            marks=marks,
        )
    return [counts.get(index) for index in range(len(cells))]


def _is_withheld(cell: Cell) -> bool:
    text = as_text(cell).lower().replace("−", "-")
    code = re.sub(r"[.,]0+$", "", text)
    is_marked = _WITHHELD_CODES.fullmatch(code) or _WITHHELD.fullmatch(text)
    return is_placeholder(cell) or bool(is_marked)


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
        reason = Message("but swapped they lie at {city}", city=city)
        columns.findings.ask(axes_question(columns.file, centre, reason))


def _merge_duplicates(columns: Columns, points: list[Point]) -> list[Point]:
    """Return one site with a unique id for each spot, as a list may have a row per container."""
    has_own_ids = "site id" in columns and fold_name(columns.heading("site id")) == "id"
    is_own_site = has_own_ids and "max_facilities" in columns
    spots: dict[object, Point] = {}
    for point in points:
        spots.setdefault((point.lon, point.lat, is_own_site and point.id), point)
    if len(spots) < len(points):
        columns.note(
            "rows at the same spot count once: {rows} rows give {sites} sites",
            rows=len(points),
            sites=len(spots),
        )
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
