"""Shapefiles, GeoPackages, KML and ArcGIS JSON, as the features of one layer."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from semiloc.core.errors import Fault, InputError
from semiloc.core.messages import abbreviate
from semiloc.files.findings import Answers, Findings, pick_layer_or_member
from semiloc.files.formats.encoding import DecodedText, decode
from semiloc.files.formats.geojson import Collection, Json, parse_geojson
from semiloc.files.formats.isolated import read_isolated

GeometryKinds = Sequence[str]  # the geometries that are of use, such as "Point", best first
_SHAPE_TYPES = {1: "Point", 8: "Point", 3: "LineString", 5: "Polygon"}
_OWN_ID = re.compile(r"""<Placemark\s+id=("[^"]*"|'[^']*')(?=\s*>\s*<name>[^<])""")
_NO_CODE_PAGE = (b"\0", b"\x57")  # in a .dbf: none, or "that of the computer"


def read_shapefile(name: str, files: Mapping[str, bytes], answers: Answers) -> Collection:
    """`files` are by suffix. Text in an undeclared code page is settled as in a CSV file."""
    is_declared = ".cpg" in files or files.get(".dbf", b"")[29:30] not in _NO_CODE_PAGE
    files = {".shp": files[".shp"], **files}
    encoding = None if is_declared else "ISO-8859-1"  # which keeps the bytes as they are
    found = read_isolated(name, "a Shapefile", "features", files, encoding=encoding)
    return parse_geojson(decode(name, found, answers.encoding), default_crs=None)


def shapefile_kind(shp: bytes) -> str | None:
    return _SHAPE_TYPES.get(int.from_bytes(shp[32:36], "little") % 10)


def read_geopackage(
    name: str, content: bytes, kinds: GeometryKinds, answers: Answers, findings: Findings
) -> Collection:
    what, files = "a GeoPackage", {".gpkg": content}
    layers = json.loads(read_isolated(name, what, "layers", files))
    labels = {
        title: f"{title} ({count:,} × {(kind or 'row').split()[0]})"
        for title, (kind, count) in layers.items()
        if count and title != "layer_styles"
    }
    if not labels:
        raise InputError(Fault("is a GeoPackage without points, lines or areas", name))
    likely = [t for t in labels if any(k in (layers[t][0] or "") for k in (*kinds, "Unknown"))]
    layer = pick_layer_or_member(name, "layer", labels, likely, answers, findings)
    found = read_isolated(name, what, "features", files, layer=layer)
    return parse_geojson(DecodedText(name, found.decode()), default_crs=None)


def read_kml(
    text: DecodedText, kinds: GeometryKinds, answers: Answers, findings: Findings
) -> Collection:
    """Folders only sort a KML file's places, so all that hold the best kind are read."""
    name, markup = text.file, re.sub(r"^\s*<\?xml.*?\?>", "", text.content, flags=re.S)
    if "Placemark" not in markup:
        links = ", only a link to data elsewhere" if "NetworkLink" in markup else ""
        raise InputError(Fault(f"is a KML file that holds no places{links}", name))
    markup = _OWN_ID.sub("<Placemark", markup)  # a program's number, which would beat the name
    found = read_isolated(name, "a KML file", "features", {".kml": markup.encode()})
    collection = parse_geojson(replace(text, content=found.decode()))
    folders: dict[str, set[str]] = {}  # with the kinds of geometry in each
    for item in collection.features:
        kind = str(item["geometry"].get("type")).removeprefix("Multi")
        folders.setdefault(item["layer"], set()).add(kind)
    if answers.layer in folders:
        answers.heed("layer", answers.layer)
        taken = [answers.layer]
    else:
        by_kind = ([folder for folder in folders if kind in folders[folder]] for kind in kinds)
        taken = next(filter(None, by_kind), list(folders))
    if len(folders) > 1:
        others = abbreviate(folder for folder in folders if folder not in taken)
        findings.note(
            name, f"folders read: {abbreviate(taken)}" + f"; not read: {others}" * bool(others)
        )
    return replace(collection, features=[f for f in collection.features if f["layer"] in taken])


def read_arcgis(text: DecodedText, document: Json) -> Collection:
    if document.get("exceededTransferLimit"):
        message = "is ArcGIS JSON that the server cut short; export the whole layer"
        raise InputError(Fault(message, text.file))
    # GDAL knows the format by these keys near the start, and reads only the fields listed.
    features = [item for item in document["features"] if isinstance(item, dict)]
    keys = {key: key for item in features for key in item.get("attributes") or ()}
    head = {"geometryType": _arcgis_kind(features), "fieldAliases": keys}
    content = json.dumps(head | document).encode()
    found = read_isolated(text.file, "ArcGIS JSON", "features", {".json": content})
    return parse_geojson(replace(text, content=found.decode()), default_crs=None)


def _arcgis_kind(features: list[Json]) -> str:
    kinds = {"x": "Point", "points": "Multipoint", "paths": "Polyline", "rings": "Polygon"}
    keys = (key for item in features for key in item.get("geometry") or () if key in kinds)
    return f"esriGeometry{kinds[next(keys, 'x')]}"
