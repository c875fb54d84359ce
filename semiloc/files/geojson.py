"""GeoJSON features, in and out."""

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from semiloc.curves import is_number
from semiloc.errors import Fault, InputError
from semiloc.files import limits
from semiloc.files.cells import Cell, trim
from semiloc.files.names import fold
from semiloc.files.text import Text
from semiloc.files.workbook import Row

Json = dict[str, Any]


@dataclass(frozen=True)
class Collection:
    features: list[Json]  # each has the keys "geometry" and "properties"
    crs: str | None  # None for WGS84


def parse_geojson(text: Text) -> Collection:
    try:
        document = json.loads(text.content)
    except json.JSONDecodeError as error:
        message = f"is not valid GeoJSON: {error.msg} at line {error.lineno}, column {error.colno}"
        raise InputError(Fault(message, text.file)) from None
    except (RecursionError, ValueError):
        document = None
    features = None
    if isinstance(document, dict):
        features = [document] if document.get("type") == "Feature" else document.get("features")
    if not isinstance(features, list) or not all(isinstance(f, dict) for f in features):
        raise InputError(Fault("is not a GeoJSON FeatureCollection", text.file))
    limits.check_count(text.file, len(features), limits.ROWS, "features")
    for item in features:
        item["geometry"], item["properties"] = (
            _member(item, "geometry"),
            _member(item, "properties"),
        )
    crs = str(_member(_member(document, "crs"), "properties").get("name", ""))
    return Collection(features, None if not crs or crs.endswith(("CRS84", ":4326")) else crs)


def _member(parent: Json, key: str) -> Json:
    value = parent.get(key)
    return value if isinstance(value, dict) else {}


def parts(geometry: Json, kind: str) -> Iterator[Any]:
    """The coordinates of each part of this kind, whether single, multiple or in a collection."""
    found, coordinates = fold(str(geometry.get("type"))), geometry.get("coordinates")
    if found == kind.lower():
        yield coordinates
    elif found == f"multi{kind.lower()}":
        yield from coordinates if isinstance(coordinates, list) else [None]
    elif isinstance(geometry.get("geometries"), list):
        for member in geometry["geometries"]:
            yield from parts(member, kind) if isinstance(member, dict) else ()


def is_position(value: Any) -> bool:
    return isinstance(value, list) and len(value) >= 2 and all(map(is_number, value[:2]))


def feature_rows(name: str, collection: Collection) -> tuple[list[str], list[Row]]:
    """The features as a table: `lon` and `lat` from the geometry, then the properties."""
    features = collection.features
    keys = list(dict.fromkeys(key for item in features for key in item["properties"]))
    if len(keys) > limits.COLUMNS:
        raise InputError(Fault(f"has more than {limits.COLUMNS} properties", name))
    places = [_place(item["geometry"]) for item in features]
    header = ["lon", "lat"] if any(places) else []
    keys = [key for key in keys if fold(key) not in header]
    own_ids = "id" not in map(fold, keys) and any("id" in item for item in features)
    rows = []
    for number, (item, place) in enumerate(zip(features, places, strict=True), 1):
        values = [*(place or ("",) * len(header)), *(item["properties"].get(k) for k in keys)]
        rows.append((number, [_cell(value) for value in values + [item.get("id")] * own_ids]))
    return [*header, *map(trim, keys), *["id"] * own_ids], rows


def _place(geometry: Json) -> list[float]:
    """A point itself, or a point inside an area such as a census tract."""
    points = [point for point in parts(geometry, "Point") if is_position(point)]
    if len(points) == 1:
        return list(points[0][:2])
    outlines = [p[0] for p in parts(geometry, "Polygon") if isinstance(p, list) and p]
    outlines = [
        o for o in outlines if isinstance(o, list) and len(o) > 3 and all(map(is_position, o))
    ]
    if not outlines:
        return []
    from shapely import Polygon  # slow to import

    largest = max((Polygon([p[:2] for p in o]) for o in outlines), key=lambda area: area.area)
    inside = largest.representative_point()
    return [inside.x, inside.y]


def _cell(value: Any) -> Cell:
    if isinstance(value, list):
        return ", ".join(map(str, value))
    return float(value) if is_number(value) else "" if value is None else trim(str(value))


def feature(kind: str, coordinates: Any, properties: Mapping[str, Any]) -> Json:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def write_geojson(features: Iterable[Json], **members: Any) -> bytes:
    """A FeatureCollection with one feature a line."""
    head = _compact({"type": "FeatureCollection", **members})[:-1]
    body = ",\n".join(map(_compact, features))
    return f'{head},"features":[\n{body}\n]}}\n'.encode()


def _compact(value: Json) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"), allow_nan=False)
