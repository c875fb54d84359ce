"""From any coordinate system to longitude and latitude."""

import math
from collections.abc import Sequence
from functools import lru_cache
from statistics import median
from typing import TYPE_CHECKING

from semiloc.core.errors import Fault, InputError
from semiloc.files.findings import Findings, Question

if TYPE_CHECKING:
    from pyproj import CRS, Transformer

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


def middle(points: Sequence[Sequence[float]]) -> LonLat:
    return median(point[0] for point in points), median(point[1] for point in points)


def on_earth(point: LonLat) -> bool:
    return abs(point[0]) <= 180 and abs(point[1]) <= 90


def is_degrees(point: LonLat) -> bool:
    return max(map(abs, point)) <= _LARGEST_DEGREES


def detect_crs(
    file: str, point: LonLat, declared: str | None, given: str | None, findings: Findings
) -> str | None:
    """The system that coordinates like these are in, or None if they are projected and none fits.

    The file's own wins over the given one, unless it is of the wrong kind for the numbers.
    """
    in_degrees = is_degrees(point)
    if (
        in_degrees
        and not on_earth(point)
        and declared
        and _is_of_kind(file, declared, False, False)
    ):
        in_degrees = False  # metres near the origin
    fitting = [c for c in (declared, given) if c and _is_of_kind(file, c, in_degrees, c == given)]
    system = next(iter(fitting), WGS84 if in_degrees else None)
    if len(fitting) == 2 and crs_named(file, fitting[0]) != crs_named(file, fitting[1]):
        findings.note(file, f"read in its own coordinate system, {_title(file, system)}")
    elif system and declared not in (None, WGS84, system):
        wrong = "the coordinate system that it declares is unknown or does not fit its numbers"
        findings.note(file, f"{wrong}, so they are read as {_title(file, system)}")
    return system


def crs_named(file: str, crs: str) -> "CRS":
    if (found := _known(crs)) is None:
        message = f"“{crs[:60]}” is not a known coordinate system; give a code such as EPSG:25830"
        raise InputError(Fault(message, file))
    return found


def to_degrees(file: str, points: Sequence[LonLat], crs: str) -> list[LonLat]:
    if crs == WGS84 or not len(points):
        return list(points)
    from pyproj.exceptions import ProjError

    try:
        return [(x, y) for x, y in _transformer(file, crs).itransform(points)]
    except ProjError:
        message = f"{_title(file, crs)} cannot be turned into longitude and latitude"
        raise InputError(Fault(message, file)) from None


def height_unit(crs: "CRS") -> tuple[float, str]:
    """Metres per unit of height, and its name: the vertical axis's, or else that of the map."""
    upward = [axis for axis in crs.axis_info if axis.direction == "up"]
    axes = upward or (crs.axis_info if crs.is_projected else [])
    return (axes[0].unit_conversion_factor, axes[0].unit_name) if axes else (1.0, "metre")


def _is_of_kind(file: str, crs: str, in_degrees: bool, must_be_known: bool) -> bool:
    if crs == WGS84:
        return in_degrees
    found = crs_named(file, crs) if must_be_known else _known(crs)
    return found is not None and (found.is_geographic if in_degrees else found.is_projected)


def _title(file: str, crs: str | None) -> str:
    return crs_named(file, crs or WGS84).name


@lru_cache(32)
def _known(crs: str) -> "CRS | None":
    from pyproj import CRS  # slow to import
    from pyproj.exceptions import ProjError

    code = crs.strip()
    try:
        found = CRS.from_user_input(f"EPSG:{code}" if code.isdigit() else code)
    except ProjError:
        return None
    is_undefined = found.name.lower().startswith("undefined")  # a GeoPackage's way to say none
    return found if (found.is_geographic or found.is_projected) and not is_undefined else None


def _transformer(file: str, crs: str) -> "Transformer":
    from pyproj import Transformer

    return Transformer.from_crs(crs_named(file, crs), WGS84, always_xy=True)


def crs_question(file: str, point: LonLat, near: LonLat | None) -> Question:
    text = (
        f"coordinates such as {point[0]:.10g}, {point[1]:.10g} are not degrees; which projected "
        "coordinate system (CRS) are they in? Give its code, such as EPSG:25830"
    )
    return Question(file, "crs", text, _fitting_systems(point, near) if near else {})


def _fitting_systems(point: LonLat, near: LonLat) -> dict[str, str]:
    """The systems that put the point near the study. They differ by metres, so none is assumed."""
    from pyproj import Proj
    from pyproj.aoi import AreaOfInterest
    from pyproj.database import query_crs_info
    from pyproj.enums import PJType
    from pyproj.exceptions import ProjError

    fitting = []
    for system in query_crs_info("EPSG", PJType.PROJECTED_CRS, AreaOfInterest(*near, *near)):
        try:
            place = Proj(f"EPSG:{system.code}")(*point, inverse=True)
        except ProjError:
            continue
        if on_earth(place) and km_between(place, near) < _SUGGESTION_KM:
            fitting.append(system)
    fitting.sort(key=lambda system: not system.name.startswith(("ETRS89", "WGS 84")))
    return {f"EPSG:{system.code}": f"{system.name} (EPSG:{system.code})" for system in fitting}
