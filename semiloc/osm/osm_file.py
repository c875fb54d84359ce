"""An uploaded extract as a file that pyosmium can read, within the size limits."""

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

import osmium

from semiloc.errors import Fault, InputError
from semiloc.files.archive import is_zip, unpack
from semiloc.files.formats import describe_format, unsupported_format_error
from semiloc.files.limits import MEGABYTE, check_size
from semiloc.osm import limits
from semiloc.osm.options import Upload
from semiloc.osm.xml_forms import normalise_osm_xml

# libosmium reports broken data as RuntimeError or ValueError, the unpackers as the others.
_DAMAGE = (RuntimeError, ValueError, osmium.InvalidLocationError, EOFError, zlib.error, OSError)
_WANTED = "a .osm, .osm.gz, .osm.bz2 or .osm.pbf file"


@contextmanager
def open_extract(extract: Upload) -> Iterator[Path]:
    """The extract, unpacked in a temporary folder. Its content decides the format, not its name."""
    name, content = extract
    check_size(name, len(content), limits.FILE_BYTES)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        try:
            yield _unpack(name, content, Path(folder))
        except InputError:
            raise
        except (*_DAMAGE, ParseError) as error:
            message = f"is damaged or incomplete; download it again ({error})"
            raise InputError(Fault(message, name)) from None


def _unpack(name: str, content: bytes, folder: Path) -> Path:
    if is_zip(content):
        packed = unpack(name, content, lambda inner: inner.lower().endswith((".osm", ".pbf")))
        if len(packed) != 1:
            what = "a zip of several extracts" if packed else "a zip without an extract"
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
        raise unsupported_format_error(name, _what_else(name, chunk), _WANTED)
    path = folder / ("extract.osm.pbf" if is_pbf else "extract.osm")
    with path.open("wb") as file:
        while chunk:
            file.write(chunk)
            if file.tell() > limits.UNPACKED_BYTES:
                most = limits.UNPACKED_BYTES // MEGABYTE
                message = f"unpacks to more than the limit of {most} MB; take a smaller extract"
                raise InputError(Fault(message, name))
            chunk = stream.read(MEGABYTE)
    return path if is_pbf else normalise_osm_xml(name, path)


def _what_else(name: str, start: bytes) -> str:
    if start.lstrip().startswith(b"{"):
        return "Overpass JSON" if b'"elements"' in start[:4096] else "JSON or GeoJSON"
    what = None if is_zip(start) else describe_format(name, start)
    return what or ("not an OpenStreetMap extract" if start else "empty")
