"""Reads a row's coordinates as they stand: two columns, one field, WKT, WKB or a grid code."""

import re
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from semiloc.core.messages import Message
from semiloc.core.names import fold_name
from semiloc.files.cells import Cell, as_text, is_placeholder, parse_number
from semiloc.files.projection import WGS84, LonLat, is_degrees
from semiloc.files.tables.columns import Columns, must_be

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
_SEXAGESIMAL = re.compile(
    r"([NSEW-]?)\s*([\d.,]+)\s*[°º]?\s*(?:([\d.,]+)\s*['′’]\s*)?(?:([\d.,]+)\s*(?:[\"″”]|'')\s*)?"
    r"([NSEW]?)"
)


def is_shape(text: str) -> bool:
    whole = (_WKB, _GRID_CELL, _SHORT_GRID_CELL)
    return bool(_WKT.match(text) or _GEOJSON.match(text) or any(p.fullmatch(text) for p in whole))


def parse_shape(text: str) -> Shape | None:
    """Return the geometry in a cell, or None if it holds none or a damaged one."""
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
    if shape is None or not _has_sane_coordinates(shape):
        return None
    return shape, f"EPSG:{code}" if code else None


def shape_of(geometry: dict[str, Any]) -> "BaseGeometry | None":
    """Return a GeoJSON geometry as a shape, or None if it is damaged."""
    from shapely.errors import ShapelyError
    from shapely.geometry import shape

    try:
        found = shape(geometry)
    except (ShapelyError, ValueError, TypeError, LookupError, AttributeError):
        return None
    return found if _has_sane_coordinates(found) else None


def _has_sane_coordinates(shape: "BaseGeometry") -> bool:
    import shapely

    return bool(abs(shapely.get_coordinates(shape)).max(initial=0) < 1e12)  # false for NaN too


def _areas_or_points(shape: "BaseGeometry") -> "BaseGeometry | None":
    """Return the areas of a geometry, mended, or else its points, or None for lines."""
    import shapely

    is_flat_polygon = isinstance(shape, shapely.Polygon) and not shape.has_z
    if is_flat_polygon and shape.is_valid and not shape.is_empty:
        return shape  # most are, and mending is slow
    valid = shapely.make_valid(shapely.force_2d(shape), method="structure")
    pieces = shapely.get_parts(shapely.get_parts(valid))
    for kind, together in (("Polygon", shapely.MultiPolygon), ("Point", shapely.MultiPoint)):
        if found := [piece for piece in pieces if piece.geom_type == kind and not piece.is_empty]:
            return found[0] if len(found) == 1 else together(found)
    return None


def point_in_shape(shape: "BaseGeometry") -> LonLat:
    """Return a point inside the shape's largest part."""
    import shapely

    parts = [shape] if isinstance(shape, shapely.Polygon) else shapely.get_parts(shape)
    inside = shapely.point_on_surface(max(parts, key=shapely.area))
    x, y = shapely.get_coordinates(inside)[0].tolist()
    return x, y


@dataclass(frozen=True)
class MissingPosition:
    """The reason why a row has no position."""

    index: int  # of the row
    column: str
    message: Message
    is_blank: bool = False  # nothing stands there at all
    is_typo: bool = False  # it is meant to be a position


@dataclass
class Coordinates:
    points: list[LonLat | None]  # by row
    shapes: "dict[int, BaseGeometry]" = field(default_factory=dict)  # where it is more than a point
    missing: list[MissingPosition] = field(default_factory=list)
    crs: str | None = None  # as the cells or their headings name it
    keeps_lines: bool = False

    def add(self, index: int, shape: "BaseGeometry | None", column: str) -> None:
        if self.keeps_lines and shape is not None and not shape.is_empty:
            import shapely

            self.points[index] = tuple(shapely.get_coordinates(shape)[0].tolist())
            self.shapes[index] = shapely.force_2d(shape)
            return
        if shape is not None and (usable := _areas_or_points(shape)) is not None:
            self.points[index] = point_in_shape(usable)
            if usable.geom_type != "Point":
                self.shapes[index] = usable
            return
        is_blank = shape is not None and shape.is_empty
        if shape is not None and "Line" in shape.geom_type:
            message = Message("must be a point or an area, but is a line")
        elif is_blank:
            message = Message("must be a point or an area, but is empty")
        elif self.keeps_lines:
            message = Message("must be a point, a line or an area, but is damaged")
        else:
            message = Message("must be a point or an area, but is damaged")
        self.missing.append(MissingPosition(index, column, message, is_blank, shape is None))


def read_coordinates(
    columns: Columns, *, required: bool, areas_first: bool = False, keeps_lines: bool = False
) -> Coordinates:
    """Return each row's coordinates. With `areas_first`, outlines win over their centres."""
    blank = Coordinates([None] * len(columns), keeps_lines=keeps_lines)
    matched, is_chosen = columns.matched, columns.is_chosen("lon") or columns.is_chosen("position")
    if columns.table.geometries is not None and not is_chosen:
        for name in ("lon", "lat", "position"):
            matched.pop(name, None)
        return _of_features(columns, blank)
    pair = matched.get("lon"), matched.get("lat")
    single = matched.pop("position", None)
    if (
        areas_first
        and not is_chosen
        and (outlines := _column_of_areas(columns, keeps_lines)) is not None
    ):
        single = outlines
    elif pair[0] is not None and pair[0] == pair[1]:  # one field was picked for both
        single = pair[0]
    elif None not in pair and not columns.is_chosen("position"):
        return _two_columns(columns)
    elif single is None:
        single = _column_of_positions(columns)
    if single is not None:
        matched["position"] = single
        return _one_column(columns, blank)
    if required or pair != (None, None):
        columns.require("lon", "lat")
    return blank


def _of_features(columns: Columns, found: Coordinates) -> Coordinates:
    geometries = columns.table.geometries or {}
    for index, (number, _) in enumerate(columns.table.rows):
        if isinstance(geometry := geometries.get(number), tuple):
            found.points[index] = geometry
        elif geometry:
            found.add(index, shape_of(geometry), "geometry")
        else:
            found.missing.append(MissingPosition(index, "geometry", Message("is empty"), True))
    return found


def _two_columns(columns: Columns) -> Coordinates:
    found = Coordinates([], crs=WGS84 if "wgs84" in fold_name(columns.heading("lon")) else None)
    for index, cells in enumerate(zip(columns.cells("lon"), columns.cells("lat"), strict=True)):
        x, y = map(_coordinate, cells)
        found.points.append(None if x is None or y is None else (x, y))
        for name, cell, number in zip(("lon", "lat"), cells, (x, y), strict=True):
            if number is None:
                is_typo = (x, y) != (None, None) and not is_placeholder(cell)
                is_blank, message = (
                    cells == ("", ""),
                    must_be(Message("must be a coordinate"), cell),
                )
                found.missing.append(MissingPosition(index, name, message, is_blank, is_typo))
    return found


def _one_column(columns: Columns, found: Coordinates) -> Coordinates:
    lon_first = re.search("(lon|lng).*lat|^xy$", fold_name(columns.heading("position")))
    for index, text in enumerate(map(as_text, columns.cells("position"))):
        if pair := parse_pair(text):
            x_first = lon_first or not is_degrees(pair) or text.upper().startswith("POINT")
            found.points[index] = pair if x_first else (pair[1], pair[0])
        elif is_shape(text):
            shape, crs = parse_shape(text) or (None, None)
            found.crs = found.crs or crs
            if crs in (None, found.crs):
                found.add(index, shape, "position")
            else:
                message = Message("is in {crs}, unlike the rows above it", crs=crs)
                found.missing.append(MissingPosition(index, "position", message, is_typo=True))
        else:
            message = must_be(Message("must be “latitude, longitude” or WKT"), text)
            is_typo = bool(re.search(r"\d[.,]\d{3}", text))
            found.missing.append(MissingPosition(index, "position", message, not text, is_typo))
    return found


def _top_cells(columns: Columns, column: int) -> list[str]:
    cells = (row[column] for _, row in columns.table.rows[:20] if column < len(row))
    return [as_text(cell) for cell in cells if not is_placeholder(cell)]


def _column_of_areas(columns: Columns, or_lines: bool) -> int | None:
    for column in range(len(columns.table.header)):
        shapes = filter(None, map(parse_shape, _top_cells(columns, column)))
        if any(shape.area or (or_lines and shape.length) for shape, _ in shapes):
            return column
    return None


def _column_of_positions(columns: Columns) -> int | None:
    """Return the one column, whatever its heading, that holds geometries or pairs of fractions."""

    def is_position(text: str) -> bool:
        pair = parse_pair(text)
        return bool(pair and pair[0] % 1 and pair[1] % 1) or is_shape(text)

    found = [
        column
        for column in set(range(len(columns.table.header))) - set(columns.matched.values())
        if 2 * sum(map(is_position, cells := _top_cells(columns, column))) > len(cells)
    ]
    return found[0] if len(found) == 1 else None


def parse_pair(text: str) -> tuple[float, float] | None:
    """Return the two coordinates in one field, in the order in which they stand."""
    if len(text) > 200:
        return None
    inner = re.sub(r"^(POINT\s*)?[(\[]\s*|\s*[)\]]$", "", text, flags=re.IGNORECASE)
    if commas := re.fullmatch(r"(-?\d+,\d{3,}),(-?\d+,\d{3,})", inner):  # as decimal marks too
        inner = f"{commas[1]};{commas[2]}".replace(",", ".")
    for separator in (r"\s*;\s*", r"\s*,\s+", r"\s+", ","):
        halves = re.split(separator, inner)
        if len(halves) == 2:
            first, second = map(_coordinate, halves)
            if first is not None and second is not None:
                return first, second
    return None


def _coordinate(cell: Cell) -> float | None:
    """Return the value of a plain number or of the likes of 8°25'44"W."""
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
