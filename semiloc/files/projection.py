"""Finds a file's coordinate system, and turns its coordinates into longitude and latitude."""

import math
from collections.abc import Sequence
from functools import lru_cache
from statistics import median
from typing import TYPE_CHECKING

from semiloc.core.errors import file_error
from semiloc.core.messages import Message
from semiloc.files.findings import FileReading, Question

if TYPE_CHECKING:
    from pyproj import CRS

LonLat = tuple[float, float]
WGS84 = "EPSG:4326"
_LARGEST_DEGREES = 360
_EARTH_KM = 6371.0
_SUGGESTION_KM = 50


def km_between(a: LonLat, b: LonLat) -> float:
    lon_a, lat_a, lon_b, lat_b = map(math.radians, (*a, *b))
    across = math.cos(lat_a) * math.cos(lat_b) * math.sin((lon_b - lon_a) / 2) ** 2
    haversine = math.sin((lat_b - lat_a) / 2) ** 2 + across
    return 2 * _EARTH_KM * math.asin(math.sqrt(min(max(haversine, 0), 1)))


def median_point(points: Sequence[Sequence[float]]) -> LonLat:
    return median(point[0] for point in points), median(point[1] for point in points)


def on_earth(point: LonLat) -> bool:
    return abs(point[0]) <= 180 and abs(point[1]) <= 90


def is_degrees(point: LonLat) -> bool:
    return max(map(abs, point)) <= _LARGEST_DEGREES


def detect_crs(reading: FileReading, point: LonLat, declared: str | None) -> str | None:
    """Return the system that such a point is in, or None if it is projected and none fits.

    The declared system wins over the answer, unless it is of the wrong kind for the numbers.
    """
    file, given = reading.file, reading.answers.crs
    in_degrees = is_degrees(point)
    if given and given != WGS84:
        crs_named(file, given)  # an unknown one is an error, unlike an unknown declared one
    if declared and not on_earth(point) and _is_of_kind(declared, in_degrees=False):
        in_degrees = False  # also for metres near the origin
    fitting = [crs for crs in (declared, given) if crs and _is_of_kind(crs, in_degrees)]
    system = next(iter(fitting), WGS84 if in_degrees else None)
    if len(fitting) == 2 and crs_named(file, fitting[0]) != crs_named(file, fitting[1]):
        title = crs_named(file, fitting[0]).name
        reading.note("read in its own coordinate system, {crs}", crs=title)
    elif system and declared not in (None, WGS84, system):
        reading.note(
            "the coordinate system that it declares is unknown or does not fit its numbers, "
            "so they are read as {crs}",
            crs=crs_named(file, system).name,
        )
    return system


def crs_named(file: str, crs: str) -> "CRS":
    if (found := _known_crs(crs)) is None:
        raise file_error(
            file,
            "“{crs}” is not a known coordinate system; give a code such as EPSG:25830",
            crs=crs[:60],
        )
    return found


def to_degrees(file: str, points: Sequence[LonLat], crs: str) -> list[LonLat]:
    if crs == WGS84 or not len(points):
        return list(points)
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    system = crs_named(file, crs)
    try:
        transformer = Transformer.from_crs(system, WGS84, always_xy=True)
        return [(x, y) for x, y in transformer.itransform(points)]
    except ProjError:
        raise file_error(
            file, "{crs} cannot be turned into longitude and latitude", crs=system.name
        ) from None


def height_unit(crs: "CRS") -> tuple[float, str]:
    """Return the metres per unit of height and its name, by the vertical axis or else the map."""
    upward = [axis for axis in crs.axis_info if axis.direction == "up"]
    axes = upward or (crs.axis_info if crs.is_projected else [])
    return (axes[0].unit_conversion_factor, axes[0].unit_name) if axes else (1.0, "metre")


def crs_question(file: str, point: LonLat, near: LonLat | None, may_swap: bool = False) -> Question:
    """Return the question. `may_swap` says that the reader mends swapped axes."""
    text = Message(
        "coordinates such as {point} are not degrees; which projected coordinate system (CRS) "
        "are they in? Give its code, such as EPSG:25830",
        point=f"{point[0]:.10g}, {point[1]:.10g}",
    )
    points = [point, (point[1], point[0])] if may_swap else [point]
    return Question(file, "crs", text, _fitting_systems(points, near) if near else {})


def _is_of_kind(crs: str, in_degrees: bool) -> bool:
    if crs == WGS84:
        return in_degrees
    found = _known_crs(crs)
    return found is not None and (found.is_geographic if in_degrees else found.is_projected)


@lru_cache(32)
def _known_crs(crs: str) -> "CRS | None":
    from pyproj import CRS  # slow to import
    from pyproj.exceptions import ProjError

    code = crs.strip()
    try:
        found = CRS.from_user_input(f"EPSG:{code}" if code.isdigit() else code)
    except ProjError:
        return None
    is_undefined = found.name.lower().startswith("undefined")  # a GeoPackage's way to say none
    return found if (found.is_geographic or found.is_projected) and not is_undefined else None


def _fitting_systems(points: list[LonLat], near: LonLat) -> dict[str, str]:
    """Return the systems that put one of the points near the study, which may differ by metres."""
    from pyproj import Transformer
    from pyproj.aoi import AreaOfInterest
    from pyproj.database import query_crs_info
    from pyproj.enums import PJType
    from pyproj.exceptions import ProjError

    fitting = []
    for system in query_crs_info("EPSG", PJType.PROJECTED_CRS, AreaOfInterest(*near, *near)):
        try:
            transformer = Transformer.from_crs(f"EPSG:{system.code}", WGS84, always_xy=True)
            places = [(x, y) for x, y in transformer.itransform(points)]
        except ProjError:
            continue
        if any(on_earth(at) and km_between(at, near) < _SUGGESTION_KM for at in places):
            fitting.append(system)
    fitting.sort(key=lambda system: not system.name.startswith(("ETRS89", "WGS 84")))
    return {f"EPSG:{system.code}": f"{system.name} (EPSG:{system.code})" for system in fitting}
