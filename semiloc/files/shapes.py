"""Geometries that stand in a cell: WKT, WKB, GeoJSON, or the code of a European grid cell."""

import re
from typing import TYPE_CHECKING, Any

from semiloc.files.projection import LonLat

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

Shape = tuple["BaseGeometry", str | None]  # with the coordinate system that it names
_WKT = re.compile(
    r"(?:SRID=(\d+);\s*)?((MULTI)?(POINT|LINESTRING|POLYGON|GEOMETRYCOLLECTION)\s*Z?M?\s*(\(|EMPTY))",
    re.IGNORECASE,
)
_WKB = re.compile(r"0[01][0-9A-Fa-f]{40,}")
_GEOJSON = re.compile(r'\{.*"coordinates"\s*:', re.DOTALL)
_GRID_CELL = re.compile(r"(?:\w\w_)?CRS(\d{4,5})RES(\d+)mN(\d+)E(\d+)", re.IGNORECASE)
_SHORT_GRID_CELL = re.compile(r"(1|10|100)(m|km)N(\d{3,6})E(\d{3,6})")


def is_shape(text: str) -> bool:
    whole = (_WKB, _GRID_CELL, _SHORT_GRID_CELL)
    return bool(_WKT.match(text) or _GEOJSON.match(text) or any(p.fullmatch(text) for p in whole))


def parse_shape(text: str) -> Shape | None:
    """None for text that is no geometry, or a damaged one."""
    if not is_shape(text):
        return None
    text = " ".join(text.split())  # also where the spaces do not break
    import shapely  # slow to import

    code: str | int | None = None
    if cell := _GRID_CELL.fullmatch(text):
        code, side, north, east = map(int, cell.groups())
        return shapely.box(east, north, east + side, north + side), f"EPSG:{code}"
    if cell := _SHORT_GRID_CELL.fullmatch(text):
        side = int(cell[1]) * (1000 if cell[2] == "km" else 1)
        north, east = int(cell[3]) * side, int(cell[4]) * side
        return shapely.box(east, north, east + side, north + side), "EPSG:3035"
    if wkt := _WKT.match(text):
        shape, code = shapely.from_wkt(text[wkt.start(2) :], on_invalid="fix"), wkt[1]
    elif _WKB.fullmatch(text):
        shape = shapely.from_wkb(text, on_invalid="ignore")
        code = None if shape is None else int(shapely.get_srid(shape))
    else:
        shape = shapely.from_geojson(text, on_invalid="ignore")
    return (
        (shape, f"EPSG:{code}" if code else None)
        if shape is not None and _is_sound(shape)
        else None
    )


def shape_of(geometry: dict[str, Any]) -> "BaseGeometry | None":
    """From GeoJSON; None if it is damaged."""
    from shapely.errors import ShapelyError
    from shapely.geometry import shape

    try:
        found = shape(geometry)
    except (ShapelyError, ValueError, TypeError, LookupError, AttributeError):
        return None
    return found if _is_sound(found) else None


def _is_sound(shape: "BaseGeometry") -> bool:
    import shapely

    return bool(abs(shapely.get_coordinates(shape)).max(initial=0) < 1e12)  # false for NaN too


def places_in(shape: "BaseGeometry") -> "BaseGeometry | None":
    """The areas of a geometry, mended, or else its points; None for lines."""
    import shapely

    if (
        isinstance(shape, shapely.Polygon)
        and shape.is_valid
        and not (shape.has_z or shape.is_empty)
    ):
        return shape  # most are, and mending is slow
    valid = shapely.make_valid(shapely.force_2d(shape), method="structure")
    pieces = shapely.get_parts(shapely.get_parts(valid))
    for kind, together in (("Polygon", shapely.MultiPolygon), ("Point", shapely.MultiPoint)):
        if found := [piece for piece in pieces if piece.geom_type == kind and not piece.is_empty]:
            return found[0] if len(found) == 1 else together(found)
    return None


def point_in_shape(shape: "BaseGeometry") -> LonLat:
    """A point inside the largest part."""
    import shapely

    parts = [shape] if isinstance(shape, shapely.Polygon) else shapely.get_parts(shape)
    x, y = shapely.get_coordinates(shapely.point_on_surface(max(parts, key=shapely.area)))[
        0
    ].tolist()
    return x, y
