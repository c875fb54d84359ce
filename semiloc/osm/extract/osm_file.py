"""Opens an extract within the size limits, and finds its extent and a sketch of its streets."""

import bz2
import gzip
import io
import re
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from xml.etree.ElementTree import ParseError

import numpy as np
import osmium
import shapely
from osmium import osm

from semiloc.core.errors import InputError, file_error
from semiloc.core.messages import Message
from semiloc.files.formats.archives import is_zip, unpack
from semiloc.files.formats.detection import (
    describe_format,
    unsupported_format_error,
    wrong_file_error,
)
from semiloc.files.limits import MEGABYTE, check_size
from semiloc.osm import limits, tags
from semiloc.osm.area import Area, LonLat
from semiloc.osm.extract.xml_forms import normalise_osm_xml
from semiloc.osm.features import Shapes
from semiloc.osm.options import Upload

# libosmium reports broken data as RuntimeError or ValueError, the unpackers as the others.
_DAMAGE = (RuntimeError, ValueError, osmium.InvalidLocationError, EOFError, zlib.error, OSError)
_WANTED = Message("give a .osm, .osm.gz, .osm.bz2 or .osm.pbf file")
_STRAY_DEGREES = 0.25  # nodes this far from the others do not count for the extent
REGION_BYTES = 10 * MEGABYTE  # of a larger extract only the main roads are drawn
MAX_POINTS = 500_000
_MAIN_ROADS = ("motorway", "trunk", "primary", "secondary", "tertiary")


@contextmanager
def open_extract(extract: Upload) -> Iterator[Path]:
    """Unpack the extract into a temporary folder. Its content decides the format, not its name."""
    name, content = extract
    check_size(name, len(content), limits.FILE_BYTES)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        try:
            yield _unpack(name, content, Path(folder))
        except InputError:
            raise
        except (*_DAMAGE, ParseError) as error:
            raise file_error(
                name, "is damaged or incomplete; download it again ({cause})", cause=str(error)
            ) from None


def _unpack(name: str, content: bytes, folder: Path) -> Path:
    if is_zip(content):
        packed = unpack(name, content, lambda inner: inner.lower().endswith((".osm", ".pbf")))
        if len(packed) != 1:
            several = Message("a zip of several extracts")
            what = several if packed else Message("a zip without an extract")
            raise unsupported_format_error(name, describe_format(name, content) or what, _WANTED)
        (content,) = packed.values()
    stream: io.BufferedIOBase = io.BytesIO(content)
    if content.startswith(b"\x1f\x8b"):
        stream = gzip.GzipFile(fileobj=io.BytesIO(content))
    elif content.startswith(b"BZh"):
        stream = bz2.BZ2File(io.BytesIO(content))
    chunk = stream.read(MEGABYTE)
    is_pbf = b"OSMHeader" in chunk[:32]
    if not is_pbf and not re.search(rb"<osm[\s>]", chunk[:4096].replace(b"\0", b"")):
        raise _other_format_error(name, chunk)
    path = folder / ("extract.osm.pbf" if is_pbf else "extract.osm")
    with path.open("wb") as file:
        while chunk:
            file.write(chunk)
            if file.tell() > limits.UNPACKED_BYTES:
                raise file_error(
                    name,
                    "unpacks to more than the limit of {mb} MB; take a smaller extract",
                    mb=limits.UNPACKED_BYTES // MEGABYTE,
                )
            chunk = stream.read(MEGABYTE)
    return path if is_pbf else normalise_osm_xml(name, path)


def _other_format_error(name: str, start: bytes) -> InputError:
    if start.lstrip().startswith(b"{"):
        is_overpass = b'"elements"' in start[:4096]
        kind = Message("Overpass JSON") if is_overpass else Message("JSON or GeoJSON")
        return unsupported_format_error(name, kind, _WANTED)
    if not is_zip(start) and (what := describe_format(name, start)):
        return unsupported_format_error(name, what, _WANTED)
    fault = Message("is not an OpenStreetMap extract") if start else Message("is empty")
    return wrong_file_error(name, fault, _WANTED)


def extent_of(extract: Upload, margin_m: float = 0) -> Area:
    """Return the extract's declared box, or else the box around most nodes plus the margin."""
    with open_extract(extract) as path:
        if box := declared_box(path):
            return box
        nodes = np.fromiter((position for _, position in nodes_in(path)), dtype=(float, 2))
    if not len(nodes):
        raise file_error(extract[0], "holds no map data")
    offset = np.abs(nodes - np.median(nodes, axis=0)).max(axis=1)
    return Area.around(nodes[offset <= offset.min() + _STRAY_DEGREES]).buffered(margin_m)


def declared_box(path: Path) -> Area | None:
    box = osmium.FileProcessor(path, osm.NOTHING).header.box()
    if not box.valid():
        return None
    return Area.around([(c.lon, c.lat) for c in (box.bottom_left, box.top_right)], 0.01)


def nodes_in(path: Path) -> Iterator[tuple[int, LonLat]]:
    for node in osmium.FileProcessor(path, osm.NODE):
        if isinstance(node, osm.Node) and node.location.valid():
            yield node.id, (node.lon, node.lat)


def street_sketch(extract: Upload) -> Shapes:
    """Return the streets as lines in degrees, for a preview."""
    kinds = _MAIN_ROADS if len(extract[1]) > REGION_BYTES else (*tags.ROADS, "pedestrian")
    lines, count = [], 0
    with open_extract(extract) as path:
        only = osmium.filter.TagFilter(*(("highway", kind) for kind in kinds))
        reader = osmium.FileProcessor(path, osm.NODE | osm.WAY).with_locations().with_filter(only)
        for way in reader:
            if isinstance(way, osm.Way):
                points = [(node.lon, node.lat) for node in way.nodes if node.location.valid()]
                lines += [shapely.LineString(points)] if len(points) > 1 else []
                if (count := count + len(points)) > MAX_POINTS:
                    break
    return np.array(lines, dtype=object)
