"""Reads the lines or areas in any file: its features, a column of WKT, or one row per vertex."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from semiloc.core.curves import is_number
from semiloc.core.errors import Fault
from semiloc.core.messages import Message
from semiloc.core.names import fold_name
from semiloc.core.study import Position, Ring
from semiloc.files import limits
from semiloc.files.cells import as_text, trim
from semiloc.files.findings import FileReading, Findings, ambiguity_error
from semiloc.files.formats.geojson import (
    FeatureCollection,
    Json,
    feature,
    geometry_parts,
    is_position,
)
from semiloc.files.formats.table import Table
from semiloc.files.projection import (
    WGS84,
    LonLat,
    crs_named,
    crs_question,
    detect_crs,
    height_unit,
    on_earth,
    to_degrees,
)
from semiloc.files.tables.columns import Columns, must_be
from semiloc.files.tables.coordinates import is_shape, parse_shape
from semiloc.files.tables.headings import note_unused
from semiloc.files.tables.positions import read_positions
from semiloc.files.units import HEIGHT, answered_height


@dataclass(frozen=True)
class LineOrArea:
    """One line or polygon in degrees and metres. A line is one ring."""

    reading: FileReading
    item: Json  # the feature that it is a part of
    properties: dict[str, str]  # by folded name
    rings: tuple[Ring, ...]

    def fault(self, template: str, /, **values: object) -> None:
        self.reading.findings.add(_fault(self.reading.file, self.item, Message(template, **values)))


def features_of(table: Table, names: Sequence[str], reading: FileReading) -> FeatureCollection:
    """Return a table's features. `names` serve one with a row per vertex, the id column first."""
    for column in range(len(table.header)):
        top = [as_text(cells[column]) for _, cells in table.rows[:20] if column < len(cells)]
        if any(is_shape(text) and "POINT" not in text[:30].upper() for text in top):
            return _wkt_features(table, column, reading.findings)
    # A name changes no plan, so it is not worth a question.
    if table.text and table.text.encoding_question:
        names = [name for name in names if name != "name"]
    return _vertex_features(Columns(table, names, reading.answers, reading.findings), names[0])


def read_lines_or_areas(
    reading: FileReading, collection: FeatureCollection, kind: str, near: LonLat | None = None
) -> Iterator[LineOrArea]:
    name, shapes, others = reading.file, [], 0
    fewest = 2 if kind == "LineString" else 3
    for number, item in enumerate(collection.features, 1):
        item["number"] = number
        found = list(geometry_parts(item["geometry"], kind))
        others += not found
        for part in found:
            rings = [part] if kind == "LineString" else part
            if isinstance(rings, list) and rings and all(_is_line(r, fewest) for r in rings):
                shapes.append((item, rings))
            else:
                message = Message("needs {fewest} or more points, each of numbers", fewest=fewest)
                reading.findings.add(_fault(name, item, message))
    if not shapes:
        return
    if others:
        reading.note("features that are no {kind} were left out ({n})", kind=kind, n=others)
    flat = [(float(p[0]), float(p[1])) for _, rings in shapes for ring in rings for p in ring]
    limits.check_count(name, len(flat), limits.VERTICES, "vertices")
    farthest = max(flat, key=lambda point: max(map(abs, point)))
    is_placed = "is_placed" in shapes[0][0]
    crs = WGS84 if is_placed else detect_crs(reading, farthest, collection.crs)
    moved = to_degrees(name, flat, crs) if crs else flat
    if crs is None or not all(map(on_earth, moved)):
        raise ambiguity_error(crs_question(name, farthest, near))
    has_heights = any(len(rings[0][0]) > 2 for _, rings in shapes) and not is_placed
    degrees, scale = iter(moved), _height_scale(reading, crs) if has_heights else 1
    for item, rings in shapes:
        properties = {fold_name(key): _text(value) for key, value in item["properties"].items()}
        placed = tuple(tuple(next(degrees) + _height(p, scale) for p in ring) for ring in rings)
        yield LineOrArea(reading, item, properties, placed)


def note_unused_properties(
    reading: FileReading, collection: FeatureCollection, used: Sequence[str]
) -> None:
    keys = dict.fromkeys(key for item in collection.features for key in item["properties"])
    note_unused(reading, [key for key in keys if fold_name(key) not in used])


def _height_scale(reading: FileReading, crs: str) -> float:
    if said := answered_height(reading.answers):
        return said
    scale, unit = (1, "") if crs == WGS84 else height_unit(crs_named(reading.file, crs))
    if scale != 1:
        reading.note("heights are converted from the unit of its coordinates ({unit})", unit=unit)
    return scale


def _is_line(points: Any, fewest: int) -> bool:
    return isinstance(points, list) and len(points) >= fewest and all(map(is_position, points))


def _height(position: Sequence[Any], scale: float) -> Position:
    return (float(position[2]) * scale,) if len(position) > 2 and is_number(position[2]) else ()


def _text(value: Any) -> str:
    return as_text(value) if is_number(value) else "" if value is None else trim(str(value))


def _fault(name: str, item: Json, message: Message) -> Fault:
    if "row" in item:
        return Fault(message, name, item["row"])
    return Fault(Message("feature {number}: {fault}", number=item["number"], fault=message), name)


def _wkt_features(table: Table, column: int, findings: Findings) -> FeatureCollection:
    import shapely  # slow to import

    features, systems = [], set()
    for number, cells in table.rows:
        text = as_text(cells[column]) if column < len(cells) else ""
        shape, crs = parse_shape(text) or (None, None)
        if shape is None and text:
            message = must_be(Message("must be a geometry in WKT"), text)
            findings.add(Fault(message, table.name, number, table.header[column]))
        properties = dict(zip(table.header, cells, strict=False))
        properties.pop(table.header[column], None)
        geometry = {} if shape is None else json.loads(shapely.to_geojson(shape))
        features.append({"geometry": geometry, "properties": properties, "row": number})
        systems |= {crs} - {None}
    if len(systems) > 1:
        findings.add(Fault(Message("mixes coordinate systems; export it in one"), table.name))
    return FeatureCollection(features, next(iter(systems), None), table.text)


def _vertex_features(columns: Columns, id_column: str) -> FeatureCollection:
    """Return one feature for each run of rows with the same street or building."""
    labels, rings = columns.texts(id_column, required=True), columns.texts("ring")
    heights = columns.numbers("height", signed=True, quantity=HEIGHT)
    places = read_positions(columns, required=True)
    columns.note_unused()
    layout = (id_column, "ring", "lon", "lat", "position", "height")
    properties = {key: columns.texts(key) for key in columns.matched if key not in layout}
    features = []
    for _, group in groupby(range(len(columns)), labels.__getitem__):
        rows = list(group)
        lines = [
            [[*(places[row] or (0, 0)), heights[row]] for row in ring]
            for _, ring in groupby(rows, rings.__getitem__)
        ]
        given = {k: next((v[row] for row in rows if v[row]), "") for k, v in properties.items()}
        item = feature("MultiLineString" if id_column == "street" else "Polygon", lines, given)
        features.append({**item, "row": columns.row_number(rows[0]), "is_placed": True})
    return FeatureCollection(features, WGS84)
