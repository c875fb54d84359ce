"""Reads a row's coordinates as they stand: two columns, one field, WKT, WKB or a grid code."""

import re
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from semiloc.core.names import fold_name
from semiloc.files.cells import Cell, as_text, is_placeholder, parse_number
from semiloc.files.projection import WGS84, LonLat, is_degrees
from semiloc.files.tables.columns import Columns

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


if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

_SEXAGESIMAL = re.compile(
    r"([NSEW-]?)\s*([\d.,]+)\s*[°º]?\s*(?:([\d.,]+)\s*['′’]\s*)?(?:([\d.,]+)\s*(?:[\"″”]|'')\s*)?"
    r"([NSEW]?)"
)


@dataclass(frozen=True)
class MissingPosition:
    """Why a row has no position."""

    column: str
    message: str
    is_blank: bool = False  # nothing stands there at all
    is_typo: bool = False  # it is meant to be a position


@dataclass
class Coordinates:
    points: list[LonLat | None]  # by row
    shapes: "dict[int, BaseGeometry]" = field(default_factory=dict)  # where it is more than a point
    gaps: dict[int, list[MissingPosition]] = field(default_factory=dict)
    crs: str | None = None  # as the cells or their headings name it

    def add(self, index: int, shape: "BaseGeometry | None", column: str) -> None:
        if shape is None or (places := places_in(shape)) is None:
            is_line = shape is not None and "Line" in shape.geom_type
            is_blank = shape is not None and shape.is_empty
            found = "is a line" if is_line else "is empty" if is_blank else "is damaged"
            message = f"must be a point or an area, but {found}"
            self.gaps[index] = [MissingPosition(column, message, is_blank, is_typo=shape is None)]
            return
        self.points[index] = point_in_shape(places)
        if places.geom_type != "Point":
            self.shapes[index] = places


def read_coordinates(columns: Columns, *, required: bool, areas_first: bool = False) -> Coordinates:
    """With `areas_first`, a column of outlines wins over the columns of their centres."""
    places, is_chosen = columns.places, columns.is_chosen("lon") or columns.is_chosen("position")
    if columns.table.geometries is not None and not is_chosen:
        for name in ("lon", "lat", "position"):
            places.pop(name, None)
        return _of_features(columns)
    pair = places.get("lon"), places.get("lat")
    single = places.pop("position", None)
    if areas_first and not is_chosen and (outlines := _column_of_areas(columns)) is not None:
        single = outlines
    elif pair[0] is not None and pair[0] == pair[1]:  # one field was picked for both
        single = pair[0]
    elif None not in pair and not columns.is_chosen("position"):
        return _two_columns(columns)
    elif single is None:
        single = _column_of_positions(columns)
    if single is not None:
        places["position"] = single
        return _one_column(columns)
    if required or pair != (None, None):
        columns.require("lon", "lat")
    return Coordinates([None] * len(columns))


def _of_features(columns: Columns) -> Coordinates:
    found, geometries = Coordinates([None] * len(columns)), columns.table.geometries or {}
    for index, (number, _) in enumerate(columns.table.rows):
        if isinstance(geometry := geometries.get(number), tuple):
            found.points[index] = geometry
        elif geometry:
            found.add(index, shape_of(geometry), "geometry")
        else:
            found.gaps[index] = [MissingPosition("geometry", "is empty", is_blank=True)]
    return found


def _two_columns(columns: Columns) -> Coordinates:
    found = Coordinates([], crs=WGS84 if "wgs84" in fold_name(columns.heading("lon")) else None)
    for index, cells in enumerate(zip(columns.cells("lon"), columns.cells("lat"), strict=True)):
        x, y = map(_coordinate, cells)
        found.points.append(None if x is None or y is None else (x, y))
        for name, cell, number in zip(("lon", "lat"), cells, (x, y), strict=True):
            if number is None:
                is_typo = (x, y) != (None, None) and not is_placeholder(cell)
                gap = MissingPosition(
                    name, f"must be a coordinate, {_found(cell)}", cells == ("", ""), is_typo
                )
                found.gaps.setdefault(index, []).append(gap)
    return found


def _one_column(columns: Columns) -> Coordinates:
    lon_first = re.search("(lon|lng).*lat|^xy$", fold_name(columns.heading("position")))
    found = Coordinates([None] * len(columns))
    for index, text in enumerate(map(as_text, columns.cells("position"))):
        if pair := parse_pair(text):
            x_first = lon_first or not is_degrees(pair) or text.upper().startswith("POINT")
            found.points[index] = pair if x_first else (pair[1], pair[0])
        elif is_shape(text):
            shape, crs = parse_shape(text) or (None, None)
            found.add(index, shape, "position")
            found.crs = found.crs or crs
            if crs and crs != found.crs:
                message = f"is in {crs}, unlike the rows above it"
                found.gaps[index] = [MissingPosition("position", message, is_typo=True)]
        else:
            message = f"must be “latitude, longitude” or WKT, {_found(text)}"
            is_typo = len(re.findall(r"\d[.,]\d{3}", text)) > 0
            found.gaps[index] = [MissingPosition("position", message, not text, is_typo)]
    return found


def _found(cell: Cell) -> str:
    return f"found “{as_text(cell)[:60]}”" if cell != "" else "but is empty"


def _top_cells(columns: Columns, place: int) -> list[str]:
    cells = (row[place] for _, row in columns.table.rows[:20] if place < len(row))
    return [as_text(cell) for cell in cells if not is_placeholder(cell)]


def _column_of_areas(columns: Columns) -> int | None:
    for place in range(len(columns.table.header)):
        shapes = filter(None, map(parse_shape, _top_cells(columns, place)))
        if any("Polygon" in shape.geom_type for shape, _ in shapes):
            return place
    return None


def _column_of_positions(columns: Columns) -> int | None:
    """The one column, whatever its heading, that holds geometries or pairs of fractions."""

    def is_position(text: str) -> bool:
        pair = parse_pair(text)
        return bool(pair and pair[0] % 1 and pair[1] % 1) or is_shape(text)

    found = [
        place
        for place in set(range(len(columns.table.header))) - set(columns.places.values())
        if 2 * sum(map(is_position, cells := _top_cells(columns, place))) > len(cells)
    ]
    return found[0] if len(found) == 1 else None


def parse_pair(text: str) -> tuple[float, float] | None:
    """Two coordinates in one field, in the order in which they stand."""
    if len(text) > 200:
        return None
    inner = re.sub(r"^(POINT\s*)?[(\[]\s*|\s*[)\]]$", "", text, flags=re.IGNORECASE)
    for separator in (r"\s*;\s*", r"\s*,\s+", r"\s+", ","):
        halves = re.split(separator, inner)
        if len(halves) == 2:
            first, second = map(_coordinate, halves)
            if first is not None and second is not None:
                return first, second
    return None


def _coordinate(cell: Cell) -> float | None:
    """A plain number, or the likes of 8°25'44"W."""
    if not isinstance(cell, str):
        return float(cell)
    if (number := parse_number(cell)) is not None:
        return number
    if not (match := _SEXAGESIMAL.fullmatch(cell.upper())):
        return None
    degrees, minutes, seconds = (parse_number(part or "0") for part in match.group(2, 3, 4))
    if degrees is None or minutes is None or seconds is None:
        return None
    sign = -1 if {match[1], match[5]} & {"-", "S", "W"} else 1
    return sign * (degrees + minutes / 60 + seconds / 3600)
