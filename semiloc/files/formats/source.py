"""The one way into a data file: finds its format and hands it to the reader of that."""

import re
from collections.abc import Sequence
from pathlib import PurePosixPath

from semiloc.core.errors import Fault, InputError
from semiloc.core.messages import abbreviate
from semiloc.files import limits
from semiloc.files.findings import Answers, Findings, Topic, pick_layer_or_member
from semiloc.files.formats import gis_layers
from semiloc.files.formats.archives import (
    SHAPEFILE_SIDECARS,
    gunzip,
    open_zip,
    sidecars_of,
    suffix_of,
    unpack,
)
from semiloc.files.formats.detection import (
    describe_format,
    format_of,
    markup_name,
    unsupported_format_error,
)
from semiloc.files.formats.encoding import DecodedText, decode
from semiloc.files.formats.geojson import (
    Collection,
    as_features,
    collection_of,
    is_arcgis,
    load_json,
)
from semiloc.files.formats.table import (
    Table,
    table_from_csv,
    table_from_features,
    table_from_sheets,
)
from semiloc.files.formats.workbook import read_sheets

PLAIN_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".geojson", ".json")
DATA_SUFFIXES = (*PLAIN_SUFFIXES, ".xls", ".xlsm", ".xlsb", ".ods", ".gpkg", ".kml", ".kmz", ".shp")
POINTS, AREAS = ("Point", "Polygon"), ("Polygon", "Point")
# JSON, also behind a comment or inside a script, where the error should still speak of JSON.
_JSON = re.compile(
    r"(\s*(```|//|/\*|#).*\n){0,5}\s*((var|let|const) .{1,60}?=\s*)?"
    r'(\{\s*["}]|\[\s*[\[\]{"\d-])'
)
_KML = "a KML file"
_DEEPEST_PACKING = 2  # such as an xlsx or KMZ in a zip


def read_table(
    name: str,
    content: bytes,
    columns: Sequence[str],
    answers: Answers,
    findings: Findings,
    kinds: gis_layers.GeometryKinds = POINTS,
) -> Table:
    """`columns` are the ones hoped for: they tell the header from a title above it."""
    found = Source(name, columns, kinds, answers, findings).read(content)
    return found if isinstance(found, Table) else table_from_features(name, found)


class Source:
    """`columns` and `kinds` say what is hoped for, which helps to find the sheet or layer."""

    def __init__(
        self,
        name: str,
        columns: Sequence[str],
        kinds: gis_layers.GeometryKinds,
        answers: Answers,
        findings: Findings,
    ) -> None:
        self.name, self.columns, self.kinds = name, columns, kinds
        self.answers, self.findings = answers, findings

    def read(self, content: bytes, depth: int = 0) -> Table | Collection:
        name, answers = self.name, self.answers
        limits.check_size(name, len(content), limits.FILE_BYTES, "unpacks to" if depth else "is")
        found = format_of(name, content)
        if found in ("xlsx", "spreadsheet"):
            return table_from_sheets(name, read_sheets(name, content), self.columns, answers)
        if found == "GeoPackage":
            return gis_layers.read_geopackage(name, content, self.kinds, answers, self.findings)
        if found in ("zip", "gzip") and depth == _DEEPEST_PACKING:
            raise InputError(Fault("holds archives within archives; unpack it first", name))
        if found == "gzip":
            return self.read(gunzip(name, content), depth + 1)
        if found == "zip":
            return self._packed(content, depth)
        if (what := describe_format(name, content)) not in (None, _KML):
            raise unsupported_format_error(name, str(what))
        return self._text(decode(name, content, answers.encoding))

    def _packed(self, content: bytes, depth: int) -> Table | Collection:
        name, wanted = self.name, (*DATA_SUFFIXES, *SHAPEFILE_SIDECARS, ".zip")
        files = unpack(name, content, lambda inner: suffix_of(inner) in wanted)
        members = [path for path in files if suffix_of(path) not in SHAPEFILE_SIDECARS]
        what = describe_format(name, content)
        if not members or (what and all(suffix_of(path) == ".txt" for path in members)):
            inside = abbreviate(PurePosixPath(n).name for n in open_zip(name, content).namelist())
            raise unsupported_format_error(name, what or f"a zip of {inside or 'nothing'}")
        likely = [
            path
            for path in members
            if suffix_of(path) != ".txt"
            and (suffix_of(path) != ".shp" or gis_layers.shapefile_kind(files[path]) in self.kinds)
        ]
        topic: Topic = "layer" if all(suffix_of(path) == ".shp" for path in likely) else "member"
        path = pick_layer_or_member(
            name, topic, {m: m for m in members}, likely, self.answers, self.findings
        )
        if suffix_of(path) != ".shp":
            return self.read(files[path], depth + 1)
        beside = sidecars_of(path, files, (".shp", *SHAPEFILE_SIDECARS))
        if ".dbf" not in beside:
            self.findings.note(name, "the Shapefile lacks its .dbf, so it has no columns")
        return gis_layers.read_shapefile(
            name, {s: files[n] for s, n in beside.items()}, self.answers
        )

    def _text(self, text: DecodedText) -> Table | Collection:
        if (what := markup_name(text.content)) == _KML:
            return gis_layers.read_kml(text, self.kinds, self.answers, self.findings)
        if what:
            raise unsupported_format_error(self.name, what)
        if not _JSON.match(text.content):
            return table_from_csv(text, self.columns)
        document = load_json(text)
        if is_arcgis(document):
            return gis_layers.read_arcgis(text, document)
        if isinstance(document, dict) and (
            "features" in document or document.get("type") == "Feature"
        ):
            return collection_of(text, document)
        return collection_of(text, as_features(self.name, document), default_crs=None)
