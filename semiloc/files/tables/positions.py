"""Converts a table's coordinates to longitude and latitude, and notices swapped axes."""

import re
from importlib.resources import files
from typing import TYPE_CHECKING

from semiloc.core.messages import Joined, Message
from semiloc.files.findings import Question
from semiloc.files.projection import (
    LonLat,
    crs_question,
    detect_crs,
    km_between,
    median_point,
    on_earth,
    to_degrees,
)
from semiloc.files.tables.columns import Columns
from semiloc.files.tables.coordinates import Coordinates, read_coordinates

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

POSITION_COLUMNS = ("lon", "lat", "position")
NEAR_KM = 50
_STRAY_KM = 200
_ZONE = re.compile(r"^\w\w\t([+-])(\d\d)(\d\d)\d*([+-])(\d{3})(\d\d)\d*\t\S*/(\S+)", re.MULTILINE)


def read_positions(
    columns: Columns, *, required: bool, near: LonLat | None = None
) -> list[LonLat | None]:
    """Return each row's position. An area counts as a point inside it."""
    found = read_coordinates(columns, required=required)
    for gap in found.missing:
        if required or not gap.is_blank:
            columns.fault(gap.index, gap.column, gap.message)
    check_single_points(columns, found)
    if found.shapes:
        columns.note(
            "each area counts as one point inside it ({count:,}); to spread census "
            "areas over their homes, give them to the import from OpenStreetMap",
            count=len(found.shapes),
        )
    return locate(columns, found, near).points


def check_single_points(columns: Columns, found: Coordinates) -> None:
    for index in (i for i, shape in found.shapes.items() if shape.geom_type == "MultiPoint"):
        columns.fault(index, "position", "must be one point, but holds several")


def locate(columns: Columns, found: Coordinates, near: LonLat | None) -> Coordinates:
    """Return the points and shapes in longitude and latitude. `near` is any point of the study."""
    places = list(found.points)
    indexes = [index for index, point in enumerate(places) if point]
    raw = [point for point in places if point]
    if not raw:
        return Coordinates(places)
    file, declared = columns.file, found.crs or columns.table.crs
    crs = detect_crs(columns, median_point(raw), declared)
    if crs is None:
        columns.findings.ask(crs_question(file, median_point(raw), near, may_swap=True))
        return Coordinates([None] * len(places))
    straight = to_degrees(file, raw, crs)
    mirrored = to_degrees(file, [(y, x) for x, y in raw], crs)
    settled = _unswapped(columns, indexes, straight, mirrored, near)
    swapped = set()
    for index, (x, y), point, as_labelled in zip(indexes, raw, settled, straight, strict=True):
        if not on_earth(point):
            name = "lon" if abs(point[0]) > 180 else "lat"
            message = Message(
                "longitude {x}, latitude {y} is not a place on Earth", x=f"{x:.10g}", y=f"{y:.10g}"
            )
            columns.fault(index, name if name in columns else "position", message)
        places[index] = point if on_earth(point) else None
        if point != as_labelled:
            swapped.add(index)
    shapes = {index: shape for index, shape in found.shapes.items() if places[index]}
    return Coordinates(places, _in_degrees(file, shapes, swapped, crs) if shapes else {})


def _in_degrees(
    file: str, shapes: "dict[int, BaseGeometry]", swapped: set[int], crs: str
) -> "dict[int, BaseGeometry]":
    import numpy as np
    import shapely  # slow to import

    upright = [
        shapely.transform(shape, np.fliplr) if index in swapped else shape
        for index, shape in shapes.items()
    ]
    moved = shapely.transform(upright, lambda xy: np.array(to_degrees(file, xy.tolist(), crs)))
    return dict(zip(shapes, moved, strict=True))


def axes_question(file: str, point: LonLat, reason: Message) -> Question:
    text = Message(
        "latitude and longitude may be swapped: {reason}; choose which is right, or swap the two "
        "headings",
        reason=reason,
    )
    labelled, swapped = describe_position(point), describe_position((point[1], point[0]))
    choices = {
        "swapped": Message("Swapped: they lie at {position}", position=swapped),
        "as labelled": Message("As labelled: they lie at {position}", position=labelled),
    }
    return Question(file, "axes", text, choices)


def describe_position(point: LonLat) -> Joined:
    lon, lat = (f"{abs(degrees):.2f}" for degrees in point)
    north_south = Message("{lat}° S", lat=lat) if point[1] < 0 else Message("{lat}° N", lat=lat)
    east_west = Message("{lon}° W", lon=lon) if point[0] < 0 else Message("{lon}° E", lon=lon)
    return Joined([north_south, east_west], ", ")


def fits_better(point: LonLat, than: LonLat, near: LonLat) -> bool:
    """Return whether `point` is in the study area and `than` is clearly not."""
    if not on_earth(point) or (km := km_between(point, near)) > NEAR_KM:
        return False
    return not on_earth(than) or km_between(than, near) > max(5 * km, 10)


def _unswapped(
    columns: Columns,
    indexes: list[int],
    points: list[LonLat],
    mirrored: list[LonLat],
    near: LonLat | None,
) -> list[LonLat]:
    if columns.answers.axes:
        return mirrored if columns.answers.axes == "swapped" else points
    centre, mirror = median_point(points), median_point(mirrored)
    if fits_better(mirror, centre, near) if near else on_earth(mirror) and not on_earth(centre):
        columns.note("latitude and longitude were swapped, and are read the other way round")
        points, mirrored, centre = mirrored, points, mirror
    if not on_earth(anchor := near or centre):
        return points
    strays = {
        i
        for i, point in enumerate(points)
        if fits_better(mirrored[i], point, anchor)
        and (not on_earth(point) or km_between(point, anchor) > _STRAY_KM)
    }
    if strays:
        columns.note(
            "latitude and longitude were swapped in row {rows}, and are read the other way",
            rows=[columns.row_number(indexes[i]) for i in sorted(strays)],
        )
    return [mirrored[i] if i in strays else point for i, point in enumerate(points)]


def city_if_swapped(point: LonLat) -> str | None:
    """Return the city that the point lies in with its axes swapped, if it lies in none as it is."""
    if not on_earth(mirror := (point[1], point[0])):
        return None
    km, city = _nearest_city(mirror)
    return city if km < NEAR_KM < _nearest_city(point)[0] else None


def _nearest_city(point: LonLat) -> tuple[float, str]:
    """Return the kilometres to the nearest of about 400 cities, and its name."""
    table = files("tzdata").joinpath("zoneinfo", "zone.tab").read_text(encoding="utf-8")
    return min(
        (km_between(point, (_degrees(*zone[3:6]), _degrees(*zone[:3]))), zone[6].replace("_", " "))
        for zone in _ZONE.findall(table)
    )


def _degrees(sign: str, degrees: str, minutes: str) -> float:
    return (int(degrees) + int(minutes) / 60) * (-1 if sign == "-" else 1)
