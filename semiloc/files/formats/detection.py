"""Tells a file's format by its content, and names the formats that cannot be read."""

import re
from collections.abc import Iterable
from typing import Literal

from semiloc.core.errors import InputError, file_error
from semiloc.core.messages import Message
from semiloc.files.formats.archives import SHAPEFILE_SIDECARS, is_zip, list_zip, suffix_of

Format = Literal["zip", "gzip", "xlsx", "spreadsheet", "GeoPackage", "other"]

READABLE = Message("give CSV, a workbook, GeoJSON, GeoPackage, KML or a zipped Shapefile")
KML, GEOPACKAGE = Message("a KML file"), Message("a GeoPackage")

_GEOPACKAGE_START = rb"SQLite format 3\0.{52}GP"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_BY_START = {
    rb"%PDF": Message("a PDF document"),
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF....WEBP": Message("a picture"),
    rb"\0\0\0\x0cjP  ": Message("a JPEG 2000 picture"),
    rb"II[*+]\0|MM\0[*+]": Message("a TIFF picture or grid"),
    rb"\0\0'\n": Message("one part of a Shapefile, which also needs its .dbf and .prj"),
    rb"7z\xbc\xaf": Message("a 7-Zip archive"),
    rb"Rar!\x1a": Message("a RAR archive"),
    rb"BZh[1-9]1AY": Message("a bzip2 archive"),
    rb"\xfd7zXZ": Message("an xz archive"),
    rb".{257}ustar": Message("a tar archive"),
    rb"PAR1[\0-\x1f]": Message("a Parquet file"),
    rb"ARROW1\0": Message("an Arrow file"),
    rb"fgb\x03": Message("a FlatGeobuf file"),
    rb"LASF.{0,20}\0": Message("a LAS point cloud"),
    rb"CDF[\x01\x02]|\x89HDF": Message("a NetCDF or HDF file"),
    rb"EHFA_HEADER": Message("an ERDAS Imagine grid"),
    rb"AC10\d\d\0": Message("an AutoCAD DWG drawing"),
    rb"\s*(999\s*\n.*\n\s*)?0\s+SECTION\s|AutoCAD Binary DXF": Message("a DXF drawing"),
    _GEOPACKAGE_START: GEOPACKAGE,
    rb"SQLite format 3\0": Message("an SQLite or SpatiaLite database"),
    rb"\0\x01\0\0Standard (Jet|ACE)": Message("an Access database"),
    rb"\{\\rtf": Message("an RTF document"),
    rb"!table\s|(?i:version) +\d+\s+(?i:charset)": Message("a MapInfo file"),
    rb"(?i:ncols) +\d": Message("an ASCII grid of heights"),
    rb".{0,12}OSMHeader": Message("an OpenStreetMap extract"),
    rb"\xff\xe0\x04o5m": Message("an o5m extract"),
}
_BY_TEXT = {
    r"<([\w-]+:)?kml[\s>]": KML,
    r"<osmChange[\s>]": Message("an OpenStreetMap change file"),
    r"<osm[\s>]": Message("an OpenStreetMap extract"),
    r"<gpx[\s>]": Message("a GPX file"),
    r"opengis\.net/(gml|wfs)": Message("a GML file"),
    r"<OGRVRT|<VRTDataset": Message("a GDAL VRT file, which only points to other files"),
    r"<qgis[\s>]": Message("a QGIS project, which only points to other files"),
    r"office:spreadsheet|office:document": Message("a spreadsheet saved as XML"),
    r"(?i)<(!doctype html|html|table)[\s>]": Message("a web page (HTML)"),
    r"": Message("an XML file"),
}
_MARKUP = re.compile(r"\s*<(\?xml|!|(html|table|kml|osm|gpx|qgis|ogr|vrt|\w+:)[^>]*>)", re.I)
_BY_MEMBER = {
    r"^word/": Message("a Word document"),
    r"^ppt/": Message("a PowerPoint presentation"),
    r"\.iwa$": Message("an Apple Numbers or Pages document"),
    r"\.gdbtable$": Message("an Esri File Geodatabase"),
    r"\.qgs$": Message("a QGIS project, which only points to other files"),
    r"\.(tab|mif)$": Message("a MapInfo file"),
    r"(hdr|w001001)\.adf$": Message("an Esri binary grid"),
}
_SHAPEFILE_PART = Message("one part of a Shapefile, which also needs its .shp")


def format_of(name: str, content: bytes) -> Format:
    """Return the format. `spreadsheet` is a workbook other than xlsx, and `other` may be text."""
    if is_zip(content):
        members, mime_type = list_zip(name, content)
        if "xl/workbook.bin" in members or b"opendocument.spreadsheet" in mime_type:
            return "spreadsheet"
        is_office = "[Content_Types].xml" in members and not _first_match(_BY_MEMBER, members)
        return "xlsx" if is_office else "zip"
    if content.startswith(_OLD_OFFICE) and not _other_office_file(content):
        return "spreadsheet"
    if content.startswith(b"\x1f\x8b"):
        return "gzip"
    return "GeoPackage" if re.match(_GEOPACKAGE_START, content, re.S) else "other"


def describe_format(name: str, content: bytes) -> Message | None:
    """Return a name such as "a PDF document", or None for plain text and unknown formats."""
    found = format_of(name, content)
    if found in ("xlsx", "spreadsheet"):
        return Message("a workbook")
    if found == "zip":
        members, mime_type = list_zip(name, content)
        if b"opendocument" in mime_type:
            return Message("an OpenDocument text or drawing")
        return _first_match(_BY_MEMBER, members)
    if content.startswith(_OLD_OFFICE):
        return _other_office_file(content)
    start = content[:4096]
    known = (what for mark, what in _BY_START.items() if re.match(mark, start, re.S))
    what = next(known, None) or markup_name(start.decode("utf-8-sig", "replace"))
    return what or (_SHAPEFILE_PART if suffix_of(name) in SHAPEFILE_SIDECARS else None)


def markup_name(text: str) -> Message | None:
    return _first_match(_BY_TEXT, [text[:4096]]) if _MARKUP.match(text) else None


def unsupported_format_error(name: str, what: Message, advice: Message = READABLE) -> InputError:
    """Return an error that names the file's format, and says what to give instead."""
    return wrong_file_error(name, Message("is {format}", format=what), advice)


def wrong_file_error(name: str, fault: Message, advice: Message = READABLE) -> InputError:
    return file_error(name, "{fault}; {advice}", fault=fault, advice=advice)


def _first_match(names: dict[str, Message], texts: Iterable[str]) -> Message | None:
    joined = "\n".join(texts)
    return next((what for mark, what in names.items() if re.search(mark, joined, re.M)), None)


def _other_office_file(content: bytes) -> Message | None:
    streams = {
        "EncryptedPackage": Message("an Office file with a password"),
        "Workbook": None,
        "WordDocument": Message("a Word document"),
        "PowerPoint Document": Message("a PowerPoint presentation"),
    }
    return next((what for s, what in streams.items() if s.encode("utf-16-le") in content), None)
