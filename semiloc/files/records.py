"""JSON that is no GeoJSON: a list of records, on its own or under some key."""

from typing import Any

from semiloc.files.formats import unsupported_format_error
from semiloc.files.geojson import Json, geometry_in

_DEEPEST = 3


def is_arcgis(document: Any) -> bool:
    features = document.get("features") if isinstance(document, dict) else None
    first = features[0] if isinstance(features, list) and features else None
    return isinstance(first, dict) and ("attributes" in first or "geometryType" in document)


def as_features(name: str, document: Any) -> Json:
    """The records as a GeoJSON FeatureCollection."""
    if isinstance(document, dict) and document.get("type") == "Topology":
        raise unsupported_format_error(name, "a TopoJSON file")
    if geometry_in(document):
        return {"features": [{"geometry": document}]}
    lists = _record_lists(document, _DEEPEST)
    if len(lists) != 1:
        raise unsupported_format_error(
            name, f"JSON with {'several lists' if lists else 'no list'} of records"
        )
    return {"features": [_feature(record) for record in lists[0]]}


def _record_lists(value: Any, depth: int) -> list[list[Json]]:
    """Lists that only describe the data, as portals add them, do not count."""
    if isinstance(value, list) and value and all(isinstance(item, dict) for item in value):
        return [value]
    if isinstance(value, list) and len(value) > 1 and all(isinstance(r, list) for r in value):
        has_header = all(isinstance(heading, str) for heading in value[0])
        return [[dict(zip(value[0], row, strict=False)) for row in value[1:]]] if has_header else []
    if not isinstance(value, dict) or not depth:
        return []
    data = (item for key, item in value.items() if key not in ("fields", "links", "meta"))
    return [found for item in data for found in _record_lists(item, depth - 1)]


def _feature(record: Json) -> Json:
    """Nested keys come up one level: `location.lat` is `lat` unless that is taken."""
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
