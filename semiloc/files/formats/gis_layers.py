"""Reads the features of one layer of a Shapefile, GeoPackage, KML or ArcGIS JSON file."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from semiloc.core.errors import file_error
from semiloc.core.messages import Message, plural
from semiloc.files.findings import FileReading
from semiloc.files.formats.detection import GEOPACKAGE, KML
from semiloc.files.formats.encoding import DecodedText, decode
from semiloc.files.formats.geojson import FeatureCollection, Json, collection_of, load_json
from semiloc.files.formats.isolated import read_isolated

GeometryKinds = Sequence[str]  # the geometries that are of use, such as "Point", best first
ANY_KIND = ("Polygon", "LineString", "Point")
_SHAPE_TYPES = {1: "Point", 8: "Point", 3: "LineString", 5: "Polygon"}
_PLACEMARK_ID = re.compile(r"""<Placemark\s+id=("[^"]*"|'[^']*')(?=\s*>\s*<name>[^<])""")
_NO_CODE_PAGE = (b"\0", b"\x57")  # in a .dbf: none, or "that of the computer"


def read_shapefile(reading: FileReading, files: Mapping[str, bytes]) -> FeatureCollection:
    """Read a Shapefile from its parts by suffix. An undeclared code page is found as for CSV."""
    is_declared = ".cpg" in files or files.get(".dbf", b"")[29:30] not in _NO_CODE_PAGE
    name, files = reading.file, {".shp": files[".shp"], **files}
    if is_declared and _belies_code_page(reading, files):
        reading.note("its text is not read in the code page that it declares")
        is_declared = False
        files.pop(".cpg", None)
    encoding = None if is_declared else "ISO-8859-1"  # which keeps the bytes as they are
    found = read_isolated(name, Message("a Shapefile"), "features", files, encoding=encoding)
    text = decode(name, found, reading.answers.encoding)
    return collection_of(text, load_json(text), default_crs=None)


def _belies_code_page(reading: FileReading, files: Mapping[str, bytes]) -> bool:
    """Return whether the text itself, or else the user, says that the declaration is wrong."""
    table = files.get(".dbf", b"")
    if (records := table[int.from_bytes(table[8:10], "little") :]).isascii():
        return False

    def fits(encoding: str) -> bool:
        try:
            records.decode(encoding)
        except (UnicodeError, LookupError):
            return False
        return True

    says_utf8 = bool(re.search(rb"(?i)utf.?8|65001", files.get(".cpg", b"")))
    if fits("utf-8") or says_utf8:
        return fits("utf-8") != says_utf8
    return bool(reading.answers.encoding and fits(reading.answers.encoding))


def shapefile_kind(shp: bytes) -> str | None:
    return _SHAPE_TYPES.get(int.from_bytes(shp[32:36], "little") % 10)


def read_geopackage(
    reading: FileReading, content: bytes, kinds: GeometryKinds
) -> FeatureCollection:
    name, files = reading.file, {".gpkg": content}
    layers = json.loads(read_isolated(name, GEOPACKAGE, "layers", files))
    labels = {
        title: _layer_label(title, kind, count)
        for title, (kind, count) in layers.items()
        if count and title != "layer_styles"
    }
    if not labels:
        raise file_error(name, "is a GeoPackage without points, lines or areas")
    likely = [t for t in labels if any(k in (layers[t][0] or "") for k in (*kinds, "Unknown"))]
    layer = reading.pick_layer_or_member("layer", labels, likely)
    found = read_isolated(name, GEOPACKAGE, "features", files, layer=layer)
    return collection_of(DecodedText(name, ""), json.loads(found), default_crs=None)


def _layer_label(title: str, kind: str | None, count: int) -> Message:
    if kind is None:
        return plural("{layer} ({count:,} row)", "{layer} ({count:,} rows)", count, layer=title)
    return Message("{layer} ({count:,} × {kind})", layer=title, count=count, kind=kind.split()[0])


def read_kml(reading: FileReading, text: DecodedText, kinds: GeometryKinds) -> FeatureCollection:
    """Read all folders that hold the best kind of geometry, as folders only sort the places."""
    name, markup = text.file, re.sub(r"^\s*<\?xml.*?\?>", "", text.content, flags=re.S)
    if "Placemark" not in markup:
        if "NetworkLink" in markup:
            raise file_error(
                name, "is a KML file that holds no places, only a link to data elsewhere"
            )
        raise file_error(name, "is a KML file that holds no places")
    markup = _PLACEMARK_ID.sub("<Placemark", markup)  # else its id would be taken for the name
    found = read_isolated(name, KML, "features", {".kml": markup.encode()})
    collection = collection_of(text, json.loads(found))
    folders: dict[str, set[str]] = {}  # with the kinds of geometry in each
    for item in collection.features:
        kind = str(item["geometry"].get("type")).removeprefix("Multi")
        folders.setdefault(item["layer"], set()).add(kind)
    if (layer := reading.answers.layer) in folders:
        reading.answers.mark_used("layer", layer)
        taken = [layer]
    else:
        by_kind = ([folder for folder in folders if kind in folders[folder]] for kind in kinds)
        taken = next(filter(None, by_kind if kinds != ANY_KIND else ()), list(folders))
    if others := [folder for folder in folders if folder not in taken]:
        reading.note("folders read: {taken}; not read: {others}", taken=taken, others=others)
    elif len(folders) > 1:
        reading.note("folders read: {taken}", taken=taken)
    return replace(collection, features=[f for f in collection.features if f["layer"] in taken])


def read_arcgis(text: DecodedText, document: Json) -> FeatureCollection:
    if document.get("exceededTransferLimit"):
        raise file_error(
            text.file, "is ArcGIS JSON that the server cut short; export the whole layer"
        )
    # GDAL knows the format by these keys near the start, and reads only the fields listed.
    features = [item for item in document["features"] if isinstance(item, dict)]
    keys = {key: key for item in features for key in item.get("attributes") or ()}
    head = {"geometryType": _arcgis_kind(features), "fieldAliases": keys}
    content = json.dumps(head | document).encode()
    found = read_isolated(text.file, Message("ArcGIS JSON"), "features", {".json": content})
    return collection_of(text, json.loads(found), default_crs=None)


def _arcgis_kind(features: list[Json]) -> str:
    kinds = {"x": "Point", "points": "Multipoint", "paths": "Polyline", "rings": "Polygon"}
    keys = (key for item in features for key in item.get("geometry") or () if key in kinds)
    return f"esriGeometry{kinds[next(keys, 'x')]}"
