"""What a file is, by its content: a format that can be read, or the real name of another."""

import re
from collections.abc import Iterable
from pathlib import PurePosixPath
from typing import Literal
from zipfile import ZipFile

from semiloc.core.errors import Fault, InputError
from semiloc.files.formats.archives import is_zip, open_zip, read_member

Format = Literal["zip", "gzip", "xlsx", "spreadsheet", "GeoPackage", "other"]

_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_BY_START = {
    rb"%PDF": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF....WEBP": "a picture",
    rb"\0\0\0\x0cjP  ": "a JPEG 2000 picture",
    rb"II[*+]\0|MM\0[*+]": "a TIFF picture or grid",
    rb"\0\0'\n": "one part of a Shapefile, which also needs its .dbf and .prj",
    rb"7z\xbc\xaf": "a 7-Zip archive",
    rb"Rar!\x1a": "a RAR archive",
    rb"BZh[1-9]1AY": "a bzip2 archive",
    rb"\xfd7zXZ": "an xz archive",
    rb".{257}ustar": "a tar archive",
    rb"PAR1[\0-\x1f]": "a Parquet file",
    rb"ARROW1\0": "an Arrow file",
    rb"fgb\x03": "a FlatGeobuf file",
    rb"LASF.{0,20}\0": "a LAS point cloud",
    rb"CDF[\x01\x02]|\x89HDF": "a NetCDF or HDF file",
    rb"EHFA_HEADER": "an ERDAS Imagine grid",
    rb"AC10\d\d\0": "an AutoCAD DWG drawing",
    rb"\s*(0\s+SECTION\s|999\s*\n.*\n\s*0\s+SECTION\s)|AutoCAD Binary DXF": "a DXF drawing",
    rb"SQLite format 3\0.{52}GP": "a GeoPackage",
    rb"SQLite format 3\0": "an SQLite or SpatiaLite database",
    rb"\0\x01\0\0Standard (Jet|ACE)": "an Access database",
    rb"\{\\rtf": "an RTF document",
    rb"!table\s|(?i:version) +\d+\s+(?i:charset)": "a MapInfo file",
    rb"(?i:ncols) +\d": "an ASCII grid of heights",
    rb".{0,12}OSMHeader": "an OpenStreetMap extract",
    rb"\xff\xe0\x04o5m": "an o5m extract",
}
_BY_TEXT = {
    r"<([\w-]+:)?kml[\s>]": "a KML file",
    r"<osmChange[\s>]": "an OpenStreetMap change file",
    r"<osm[\s>]": "an OpenStreetMap extract",
    r"<gpx[\s>]": "a GPX file",
    r"opengis\.net/(gml|wfs)": "a GML file",
    r"<OGRVRT|<VRTDataset": "a GDAL VRT file, which only points to other files",
    r"<qgis[\s>]": "a QGIS project, which only points to other files",
    r"office:spreadsheet|office:document": "a spreadsheet saved as XML",
    r"(?i)<(!doctype html|html|table)[\s>]": "a web page (HTML)",
    r"": "an XML file",
}
_MARKUP = re.compile(r"\s*<(\?xml|!|(html|table|kml|osm|gpx|qgis|ogr|vrt|\w+:)[^>]*>)", re.I)
_BY_MEMBER = {
    r"^word/": "a Word document",
    r"^ppt/": "a PowerPoint presentation",
    r"\.iwa$": "an Apple Numbers or Pages document",
    r"\.gdbtable$": "an Esri File Geodatabase",
    r"\.qgs$": "a QGIS project, which only points to other files",
    r"\.(tab|mif)$": "a MapInfo file",
    r"(hdr|w001001)\.adf$": "an Esri binary grid",
}
_BY_SUFFIX = dict.fromkeys(
    (".dbf", ".cpg", ".prj", ".shx"), "one part of a Shapefile, which also needs its .shp"
)
READABLE = "CSV, a workbook, GeoJSON, GeoPackage, KML or a zipped Shapefile"


def format_of(name: str, content: bytes) -> Format:
    """`spreadsheet` is a workbook other than xlsx, and `other` may be text."""
    if is_zip(content):
        archive = open_zip(name, content)
        members = archive.namelist()
        if "xl/workbook.bin" in members or b"opendocument.spreadsheet" in _mime_type(name, archive):
            return "spreadsheet"
        is_office = "[Content_Types].xml" in members and not _first(_BY_MEMBER, members)
        return "xlsx" if is_office else "zip"
    if content.startswith(_OLD_OFFICE) and not _other_office_file(content):
        return "spreadsheet"
    if content.startswith(b"\x1f\x8b"):
        return "gzip"
    return "GeoPackage" if re.match(rb"SQLite format 3\0.{52}GP", content, re.S) else "other"


def describe_format(name: str, content: bytes) -> str | None:
    """Such as "a PDF document"; None for plain text and for what is not known."""
    found = format_of(name, content)
    if found in ("xlsx", "spreadsheet"):
        return "a workbook"
    if found == "zip":
        archive = open_zip(name, content)
        is_document, members = b"opendocument" in _mime_type(name, archive), archive.namelist()
        return "an OpenDocument text or drawing" if is_document else _first(_BY_MEMBER, members)
    if content.startswith(_OLD_OFFICE):
        return _other_office_file(content)
    start = content[:4096]
    known = (what for mark, what in _BY_START.items() if re.match(mark, start, re.S))
    return (
        next(known, None)
        or markup_name(start.decode("utf-8-sig", "replace"))
        or _BY_SUFFIX.get(PurePosixPath(name).suffix.lower())
    )


def markup_name(text: str) -> str | None:
    return _first(_BY_TEXT, [text[:4096]]) if _MARKUP.match(text) else None


def unsupported_format_error(name: str, what: str, wanted: str = READABLE) -> InputError:
    return InputError(Fault(f"is {what}; give {wanted}", name))


def _first(names: dict[str, str], texts: Iterable[str]) -> str | None:
    joined = "\n".join(texts)
    return next((what for mark, what in names.items() if re.search(mark, joined, re.M)), None)


def _mime_type(name: str, archive: ZipFile) -> bytes:
    return read_member(name, archive, "mimetype") if "mimetype" in archive.namelist() else b""


def _other_office_file(content: bytes) -> str | None:
    streams = {
        "EncryptedPackage": "an Office file with a password",
        "Workbook": None,
        "WordDocument": "a Word document",
        "PowerPoint Document": "a PowerPoint presentation",
    }
    return next((what for s, what in streams.items() if s.encode("utf-16-le") in content), None)
