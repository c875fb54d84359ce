"""Reads and writes GeoJSON, and reads other JSON that holds a list of records."""

import contextlib
import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from semiloc.core.curves import is_number
from semiloc.core.errors import Fault, InputError, file_error
from semiloc.core.messages import Message
from semiloc.core.names import fold_name
from semiloc.files import limits
from semiloc.files.formats.detection import unsupported_format_error
from semiloc.files.formats.encoding import DecodedText
from semiloc.files.projection import WGS84

Json = dict[str, Any]

_SEARCH_DEPTH = 3


@dataclass(frozen=True)
class FeatureCollection:
    features: list[Json]  # each has the keys "geometry" and "properties"
    crs: str | None  # as the file or its format declares it
    text: DecodedText | None = None


def load_json(text: DecodedText) -> Any:
    """Return the JSON document, or a list of them where each line holds one."""
    try:
        try:
            return json.loads(text.content)
        except json.JSONDecodeError as error:
            if error.msg == "Extra data" and error.colno == 1:
                with contextlib.suppress(json.JSONDecodeError):
                    lines = text.content.split("\n")
                    return [json.loads(line) for line in lines if line.strip()]
            raise
    except json.JSONDecodeError as error:
        message = Message(
            "is not valid {format}: {reason} at line {line}, column {column}",
            format="GeoJSON" if '"features"' in text.content[:4096] else "JSON",
            reason=error.msg,
            line=error.lineno,
            column=error.colno,
        )
    except (RecursionError, ValueError):
        message = Message("is JSON that is nested too deeply or holds an endless number")
    raise InputError(Fault(message, text.file))


def collection_of(
    text: DecodedText, document: Json, default_crs: str | None = WGS84
) -> FeatureCollection:
    features = [document] if document.get("type") == "Feature" else document.get("features")
    if not isinstance(features, list) or not all(isinstance(f, dict) for f in features):
        raise file_error(text.file, "is not a GeoJSON FeatureCollection")
    limits.check_count(text.file, len(features), limits.ROWS, "features")
    for item in features:
        item["geometry"] = _object_at(item, "geometry")
        item["properties"] = _object_at(item, "properties")
    named = _object_at(_object_at(document, "crs"), "properties")
    crs = str(named.get("name") or named.get("code") or "")
    if "href" in named:  # a link is not followed, so it only says that this is not the default
        return FeatureCollection(features, None, text)
    crs = WGS84 if crs.endswith(("CRS84", ":4326")) else crs
    return FeatureCollection(features, crs or default_crs, text)


def geometry_in(value: Any) -> Json | None:
    """Return the value itself if it is a geometry, or the geometry of a feature."""
    if not isinstance(value, dict):
        return None
    found = _object_at(value, "geometry") if value.get("type") == "Feature" else value
    return found if "type" in found and ("coordinates" in found or "geometries" in found) else None


def geometry_parts(geometry: Json, kind: str) -> Iterator[Any]:
    """Yield the coordinates of each part of this kind, also within a multiple or a collection."""
    found, coordinates = fold_name(str(geometry.get("type"))), geometry.get("coordinates")
    if found == kind.lower():
        yield coordinates
    elif found == f"multi{kind.lower()}":
        yield from coordinates if isinstance(coordinates, list) else [None]
    elif isinstance(geometry.get("geometries"), list):
        for member in geometry["geometries"]:
            yield from geometry_parts(member, kind) if isinstance(member, dict) else ()


def is_position(value: Any) -> bool:
    return isinstance(value, list) and len(value) >= 2 and all(map(is_number, value[:2]))


def feature(kind: str, coordinates: Any, properties: Mapping[str, Any]) -> Json:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def write_geojson(features: Iterable[Json], **members: Any) -> bytes:
    """Return a FeatureCollection with one feature a line."""
    head = _compact_json({"type": "FeatureCollection", **members})[:-1]
    body = ",\n".join(map(_compact_json, features))
    return f'{head},"features":[\n{body}\n]}}\n'.encode()


def is_arcgis(document: Any) -> bool:
    features = document.get("features") if isinstance(document, dict) else None
    first = features[0] if isinstance(features, list) and features else None
    return isinstance(first, dict) and ("attributes" in first or "geometryType" in document)


def as_features(name: str, document: Any) -> Json:
    """Return the one list of records in the document as a GeoJSON FeatureCollection."""
    if isinstance(document, dict) and document.get("type") == "Topology":
        raise unsupported_format_error(name, Message("a TopoJSON file"))
    if geometry_in(document):
        return {"features": [{"geometry": document}]}
    lists = _record_lists(document, _SEARCH_DEPTH)
    if not lists:
        raise unsupported_format_error(name, Message("JSON with no list of records"))
    if len(lists) > 1:
        raise unsupported_format_error(name, Message("JSON with several lists of records"))
    return {"features": [_record_as_feature(record) for record in lists[0]]}


def _object_at(parent: Json, key: str) -> Json:
    value = parent.get(key)
    return value if isinstance(value, dict) else {}


def _compact_json(value: Json) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"), allow_nan=False)


def _record_lists(value: Any, depth: int) -> list[list[Json]]:
    """Return the lists of records, except those with which portals only describe the data."""
    if isinstance(value, list) and value and all(isinstance(item, dict) for item in value):
        return [value]
    if isinstance(value, list) and len(value) > 1 and all(isinstance(r, list) for r in value):
        has_header = all(isinstance(heading, str) for heading in value[0])
        return [[dict(zip(value[0], row, strict=False)) for row in value[1:]]] if has_header else []
    if not isinstance(value, dict) or not depth:
        return []
    data = (item for key, item in value.items() if key not in ("fields", "links", "meta"))
    return [found for item in data for found in _record_lists(item, depth - 1)]


def _record_as_feature(record: Json) -> Json:
    """Return a record as a feature. Nested `location.lat` becomes `lat` unless that is taken."""
    if record.get("type") == "Feature":
        return record
    properties = {key: value for key, value in record.items() if not isinstance(value, dict)}
    geometry = None
    for key, value in record.items():
        if found := geometry_in(value):
            geometry = geometry or found
        elif isinstance(value, dict):
            for inner, item in value.items():
                if not isinstance(item, dict):
                    properties[f"{key}.{inner}" if inner in properties else inner] = item
    return {"geometry": geometry, "properties": properties}
