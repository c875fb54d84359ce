"""From a projected coordinate system to longitude and latitude."""

import math
from collections.abc import Sequence
from statistics import median

from semiloc.errors import Fault, InputError
from semiloc.files.findings import Question

LonLat = tuple[float, float]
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


def to_degrees(file: str, points: Sequence[LonLat], crs: str) -> list[LonLat]:
    from pyproj import CRS, Transformer  # slow to import
    from pyproj.exceptions import ProjError

    code = str(crs).strip()
    try:
        source = CRS.from_user_input(f"EPSG:{code}" if code.isdigit() else code)
        transformer = Transformer.from_crs(source, "EPSG:4326", always_xy=True)
    except ProjError:
        message = f"“{code}” is not a known coordinate system; give a code such as EPSG:25830"
        raise InputError(Fault(message, file)) from None
    return [(x, y) for x, y in transformer.itransform(points)] if points else []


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
