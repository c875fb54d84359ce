"""Reads any data file: finds its format and hands it to the reader for that format."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath

from semiloc.core.errors import file_error
from semiloc.core.messages import Message
from semiloc.files import limits
from semiloc.files.findings import FileReading, Topic
from semiloc.files.formats import archives, detection, geojson, gis_layers
from semiloc.files.formats.archives import SHAPEFILE_SIDECARS, suffix_of
from semiloc.files.formats.detection import KML, unsupported_format_error
from semiloc.files.formats.encoding import DecodedText, decode
from semiloc.files.formats.geojson import FeatureCollection
from semiloc.files.formats.table import Table, table_from_csv, table_from_sheets
from semiloc.files.formats.workbook import read_sheets

PLAIN_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".geojson", ".json")
DATA_SUFFIXES = (*PLAIN_SUFFIXES, ".xls", ".xlsm", ".xlsb", ".ods", ".gpkg", ".kml", ".kmz", ".shp")
POINTS, AREAS = ("Point", "Polygon"), ("Polygon", "Point")
# This also matches JSON behind a comment or inside a script, so that the error speaks of JSON.
_JSON = re.compile(
    r"(\s*(```|//|/\*|#).*\n){0,5}\s*((var|let|const) .{1,60}?=\s*)?"
    r'(\{\s*["}]|\[\s*[\[\]{"\d-])'
)
_DEEPEST_PACKING = 2  # such as an xlsx or KMZ in a zip


@dataclass(frozen=True)
class DataFileReader:
    """Reads one file. The expected `columns` and `kinds` help to find its sheet or layer."""

    reading: FileReading
    columns: Sequence[str]
    kinds: gis_layers.GeometryKinds

    def read(self, content: bytes, depth: int = 0) -> Table | FeatureCollection:
        name, answers = self.reading.file, self.reading.answers
        check_size = limits.check_unpacked_size if depth else limits.check_size
        check_size(name, len(content), limits.FILE_BYTES)
        found = detection.format_of(name, content)
        if found in ("xlsx", "spreadsheet"):
            return table_from_sheets(name, read_sheets(name, content), self.columns, answers)
        if found == "GeoPackage":
            return gis_layers.read_geopackage(self.reading, content, self.kinds)
        if found in ("zip", "gzip") and depth == _DEEPEST_PACKING:
            raise file_error(name, "holds archives within archives; unpack it first")
        if found == "gzip":
            return self.read(archives.gunzip(name, content), depth + 1)
        if found == "zip":
            return self._read_zip(content, depth)
        if (what := detection.describe_format(name, content)) and what is not KML:
            raise unsupported_format_error(name, what)
        return self._read_text(decode(name, content, answers.encoding))

    def _read_zip(self, content: bytes, depth: int) -> Table | FeatureCollection:
        name, wanted = self.reading.file, (*DATA_SUFFIXES, *SHAPEFILE_SIDECARS, ".zip")
        files = archives.unpack(name, content, lambda inner: suffix_of(inner) in wanted)
        members = [path for path in files if suffix_of(path) not in SHAPEFILE_SIDECARS]
        what = detection.describe_format(name, content)
        if not members or (what and all(suffix_of(path) == ".txt" for path in members)):
            inside = [PurePosixPath(n).name for n in archives.open_zip(name, content).namelist()]
            a_zip = Message("a zip of {files}", files=inside)
            a_zip = a_zip if any(inside) else Message("a zip of nothing")
            raise unsupported_format_error(name, what or a_zip)
        likely = [
            path
            for path in members
            if suffix_of(path) != ".txt"
            and (suffix_of(path) != ".shp" or gis_layers.shapefile_kind(files[path]) in self.kinds)
        ]
        topic: Topic = "layer" if all(suffix_of(path) == ".shp" for path in likely) else "member"
        labels = {member: member for member in members}
        path = self.reading.pick_layer_or_member(topic, labels, likely)
        if suffix_of(path) != ".shp":
            return self.read(files[path], depth + 1)
        beside = archives.sidecars_of(path, files, (".shp", *SHAPEFILE_SIDECARS))
        if ".dbf" not in beside:
            self.reading.note("the Shapefile lacks its .dbf, so it has no columns")
        parts = {suffix: files[member] for suffix, member in beside.items()}
        return gis_layers.read_shapefile(self.reading, parts)

    def _read_text(self, text: DecodedText) -> Table | FeatureCollection:
        if (what := detection.markup_name(text.content)) is KML:
            return gis_layers.read_kml(self.reading, text, self.kinds)
        if what:
            raise unsupported_format_error(text.file, what)
        if not _JSON.match(text.content):
            return table_from_csv(text, self.columns)
        document = geojson.load_json(text)
        if geojson.is_arcgis(document):
            return gis_layers.read_arcgis(text, document)
        members = document if isinstance(document, dict) else {}
        if "features" in members or members.get("type") == "Feature":
            return geojson.collection_of(text, document)
        records = geojson.as_features(text.file, document)
        return geojson.collection_of(text, records, default_crs=None)
