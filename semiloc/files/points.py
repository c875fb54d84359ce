"""Lists of places, as cities publish them: candidate sites, containers, addresses."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from semiloc.errors import Fault, InputError
from semiloc.files.columns import Columns
from semiloc.files.findings import Answers, Findings
from semiloc.files.landmarks import city_if_swapped
from semiloc.files.names import fold
from semiloc.files.positions import (
    NEAR_KM,
    POSITION_COLUMNS,
    axes_question,
    describe,
    read_positions,
)
from semiloc.files.projection import LonLat, km_between, middle
from semiloc.files.study_tables import SITE_COLUMNS, read_allowed
from semiloc.files.table import read_table


@dataclass(frozen=True)
class Point:
    id: str
    lon: float
    lat: float
    inhabitants: float | None = None
    max_facilities: int | None = None
    arrangements: tuple[str, ...] = ()


@dataclass(frozen=True)
class Points:
    points: tuple[Point, ...]
    notes: tuple[str, ...] = ()  # what was mended or assumed; show these to the user


def read_points(
    name: str,
    content: bytes,
    *,
    kind: Literal["sites", "inhabitants"] = "sites",
    crs: str | None = None,
    columns: Mapping[str, str] | None = None,
    near: LonLat | None = None,
    answers: Answers | None = None,
) -> Points:
    """Read a CSV, xlsx or GeoJSON list. `near` is the lon, lat of any point of the study area.

    Raises `Unclear` with questions where the file can be read in more than one way.
    """
    answers = answers or Answers()
    answers = replace(answers, crs=crs or answers.crs, columns=columns or answers.columns)
    names = SITE_COLUMNS if kind == "sites" else ("inhabitants", *POSITION_COLUMNS)
    findings = Findings()
    found = Columns(read_table(name, content, names, answers), names, answers, findings)
    if not len(found):
        raise InputError(Fault("has a header but no rows", name))
    places = read_positions(found, required=True, near=near)
    people = found.numbers("inhabitants", required=kind == "inhabitants")
    most = [None if n is None else int(n) for n in found.numbers("max_facilities", whole=True)]
    rows = zip(_ids(found), places, people, most, read_allowed(found, None), strict=True)
    points = [Point(label, *at, count, room, kinds) for label, at, count, room, kinds in rows if at]
    if points:
        _check_whereabouts(found, [(point.lon, point.lat) for point in points], near)
    findings.raise_faults()
    if kind == "sites":
        points = _distinct(found, points)
    return Points(tuple(points), tuple(findings.notes))


def _ids(columns: Columns) -> list[str]:
    """The file's own ids or names, else the row numbers."""
    labels = columns.texts("site id")
    return [text or f"P{row}" for text, (row, _) in zip(labels, columns.table.rows, strict=True)]


def _check_whereabouts(columns: Columns, places: Sequence[LonLat], near: LonLat | None) -> None:
    file, centre = columns.table.name, middle(places)
    if near:
        if (km := min(km_between(place, near) for place in places)) > NEAR_KM:
            message = (
                f"the points lie at {describe(centre)}, {km:,.0f} km from the study area; "
                "check that it is the right file, columns and coordinate system"
            )
            columns.findings.add(Fault(message, file))
    elif not (columns.answers.axes or columns.table.crs) and (city := city_if_swapped(centre)):
        columns.findings.ask(axes_question(file, centre, f"but swapped they lie at {city}"))


def _distinct(columns: Columns, points: list[Point]) -> list[Point]:
    """A list of containers has a row for each, so rows at one spot make one site."""
    file, note = columns.table.name, columns.findings.note
    has_own_ids = "site id" in columns and fold(columns.heading("site id")) == "id"
    spots: dict[object, Point] = {}
    for point in points:
        is_own_site = has_own_ids and "max_facilities" in columns
        spots.setdefault((point.lon, point.lat, is_own_site and point.id), point)
    if len(spots) < len(points):
        note(file, f"rows at the same spot count once: {len(points)} rows give {len(spots)} sites")
    named: dict[str, Point] = {}
    copies: dict[str, int] = {}
    for point in spots.values():
        label = point.id
        while label in named:
            copies[point.id] = copies.get(point.id, 1) + 1
            label = f"{point.id} ({copies[point.id]})"
            note(file, "ids that repeat at different spots were numbered")
        named[label] = replace(point, id=label)
    return list(named.values())
