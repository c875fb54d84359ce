"""Streets and buildings, as GeoJSON or as sheets with one row per vertex."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from semiloc.curves import is_number
from semiloc.errors import Fault, InputError
from semiloc.files import limits
from semiloc.files.cells import as_text, parse_number, trim
from semiloc.files.columns import Columns
from semiloc.files.findings import Findings, unclear
from semiloc.files.geojson import Collection, Json, feature, is_position, parts, write_geojson
from semiloc.files.names import KnownIds, fold
from semiloc.files.positions import read_positions
from semiloc.files.projection import crs_question, on_earth, to_degrees
from semiloc.study import Building, Position, Street

STREET_COLUMNS = ("street", "lon", "lat", "height", "stairs", "impedance")
BUILDING_COLUMNS = ("building", "ring", "lon", "lat", "height", "sector")
_YES = {"true", "yes", "y", "1", "x", "sim", "si", "oui", "ja", "verdadeiro", "vrai", "wahr"}
_NO = {"false", "no", "n", "0", "", "none", "nao", "non", "nein", "falso", "faux", "falsch"}


def read_streets(name: str, collection: Collection, findings: Findings) -> tuple[Street, ...]:
    streets = []
    for item, properties, lines in _shapes(name, collection, "LineString", findings):
        stairs, given = fold(_text(properties.get("stairs"))), _text(properties.get("impedance"))
        impedance = parse_number(given) if given else 1.0
        if stairs not in _YES | _NO:
            findings.add(_fault(name, item, f"stairs must be true or false, found “{stairs}”"))
        if impedance is None or not is_number(impedance) or impedance <= 0:
            findings.add(_fault(name, item, f"impedance must be a number above 0, found “{given}”"))
        streets += [Street(line, stairs in _YES, impedance or 1.0) for line in lines]
    if not streets and not any(fault.file == name for fault in findings.faults):
        raise InputError(Fault("holds no streets; they must be lines", name))
    return tuple(streets)


def read_buildings(
    name: str, collection: Collection, sectors: KnownIds | None, findings: Findings
) -> tuple[Building, ...]:
    buildings = []
    for item, properties, rings in _shapes(name, collection, "Polygon", findings):
        given = _text(properties.get("sector"))
        sector = sectors.find(given) if sectors and given else given
        if sector is None:
            findings.add(_fault(name, item, f"the study has no sector called {given}"))
        buildings.append(Building(rings, sector or None))
    return tuple(buildings)


def _shapes(
    name: str, collection: Collection, kind: str, findings: Findings
) -> Iterator[tuple[Json, Json, tuple[tuple[Position, ...], ...]]]:
    """Each line or polygon with its feature and properties. A line comes as one ring."""
    shapes, others = [], 0
    fewest = 2 if kind == "LineString" else 3
    for number, item in enumerate(collection.features, 1):
        item["number"] = number
        found = list(parts(item["geometry"], kind))
        others += not found
        for part in found:
            rings = [part] if kind == "LineString" else part
            if isinstance(rings, list) and rings and all(_is_line(r, fewest) for r in rings):
                shapes.append((item, rings))
            else:
                findings.add(_fault(name, item, f"needs {fewest} or more points, each of numbers"))
    if others and shapes:
        findings.note(name, f"features that are no {kind} were left out ({others})")
    flat = [(float(p[0]), float(p[1])) for _, rings in shapes for ring in rings for p in ring]
    limits.check_count(name, len(flat), limits.VERTICES, "vertices")
    if collection.crs and not all(map(on_earth, flat)):
        flat = to_degrees(name, flat, collection.crs)
    if stray := next((point for point in flat if not on_earth(point)), None):
        raise unclear(crs_question(name, stray, None))
    degrees = iter(flat)
    for item, rings in shapes:
        properties = {fold(key): value for key, value in item["properties"].items()}
        yield item, properties, tuple(tuple(next(degrees) + _height(p) for p in r) for r in rings)


def _is_line(points: Any, fewest: int) -> bool:
    return isinstance(points, list) and len(points) >= fewest and all(map(is_position, points))


def _height(position: Sequence[Any]) -> Position:
    return (float(position[2]),) if len(position) > 2 and is_number(position[2]) else ()


def _text(value: Any) -> str:
    return as_text(value) if is_number(value) else "" if value is None else trim(str(value))


def _fault(name: str, item: Json, message: str) -> Fault:
    if "row" in item:
        return Fault(message, name, item["row"])
    return Fault(f"feature {item['number']}: {message}", name)


def sheet_features(columns: Columns, thing: str) -> Collection:
    """Consecutive rows with the same street or building make one feature."""
    labels, rings = columns.texts(thing, required=True), columns.texts("ring")
    heights = columns.numbers("height", signed=True)
    places = read_positions(columns, required=True)
    properties = {key: columns.texts(key) for key in ("stairs", "impedance", "sector")}
    features = []
    for _, group in groupby(range(len(columns)), labels.__getitem__):
        rows = list(group)
        lines = [
            [[*(places[row] or (0, 0)), heights[row]] for row in ring]
            for _, ring in groupby(rows, rings.__getitem__)
        ]
        given = {k: next((v[row] for row in rows if v[row]), "") for k, v in properties.items()}
        kind = "MultiLineString" if thing == "street" else "Polygon"
        features.append({**feature(kind, lines, given), "row": columns.table.rows[rows[0]][0]})
    return Collection(features, None)


def streets_geojson(streets: Sequence[Street]) -> bytes:
    features = []
    for street in streets:
        properties: Json = {"stairs": True} if street.stairs else {}
        if street.impedance != 1:
            properties["impedance"] = street.impedance
        features.append(feature("LineString", street.points, properties))
    return write_geojson(features)


def buildings_geojson(buildings: Sequence[Building]) -> bytes:
    return write_geojson(feature("Polygon", b.rings, {"sector": b.sector}) for b in buildings)


def street_rows(streets: Sequence[Street]) -> Iterator[Sequence[object]]:
    yield STREET_COLUMNS
    for number, street in enumerate(streets, 1):
        for index, point in enumerate(street.points):
            properties = () if index else (bool(street.stairs), street.impedance)
            yield (number, *(*point, None)[:3], *properties)


def building_rows(buildings: Sequence[Building]) -> Iterator[Sequence[object]]:
    yield BUILDING_COLUMNS
    for number, building in enumerate(buildings, 1):
        for ring_number, ring in enumerate(building.rings, 1):
            for point in ring:
                yield (number, ring_number, *(*point, None)[:3], building.sector)
