"""Opens grids of heights or of inhabitants, loose or zipped."""

import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import rasterio
from pyproj import CRS
from pyproj.exceptions import ProjError
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.io import MemoryFile
from rasterio.transform import Affine, xy

from semiloc.core.errors import file_error
from semiloc.core.messages import Message
from semiloc.files.findings import (
    FileReading,
    ambiguity_error,
)
from semiloc.files.formats.archives import gunzip, is_zip, sidecars_of, suffix_of, unpack
from semiloc.files.formats.detection import (
    describe_format,
    unsupported_format_error,
    wrong_file_error,
)
from semiloc.files.formats.encoding import decode
from semiloc.files.limits import check_size
from semiloc.files.projection import (
    LonLat,
    crs_named,
    crs_question,
    detect_crs,
)
from semiloc.osm import limits
from semiloc.osm.options import HEIGHT_SIDECARS, HEIGHT_SUFFIXES, Upload

_WANTED = Message("give a grid as GeoTIFF, .asc, .xyz or SRTM .hgt")
_UNREADABLE = {  # by driver
    "GTiff": Message("a GeoTIFF that is damaged or incomplete"),
    "SRTMHGT": Message("an SRTM tile that is damaged or incomplete"),
    "AAIGrid": Message("an ASCII grid that is damaged or incomplete"),
    "XYZ": Message("a list of x, y and z whose points do not run in the rows of a regular grid"),
}


@dataclass(frozen=True)
class GridFile:
    name: str
    content: bytes
    upload: str  # the name of the file that it came in, which answers go by
    sidecars: Mapping[str, bytes]  # by suffix


def grid_files(uploads: Sequence[Upload]) -> Iterator[GridFile]:
    if all(_is_sidecar(*upload) for upload in uploads):
        raise file_error(
            uploads[0][0],
            "is only the companion of a grid; give it together with a grid as GeoTIFF, .asc, "
            ".xyz or SRTM .hgt",
        )
    folders: list[dict[str, bytes]] = [{}]
    for name, content in uploads:
        check_size(name, len(content), limits.FILE_BYTES)
        if name in folders[-1]:  # a namesake from another folder, followed by its own sidecars
            folders.append({})
        folders[-1][name] = content
    for loose in folders:
        for name, content in loose.items():
            if is_zip(content):
                yield from _packed_grids(name, content)
            elif not _is_sidecar(name, content):
                yield _with_sidecars(name, name, loose)


@contextmanager
def open_grid(
    file: GridFile, reading: FileReading, near: LonLat | None
) -> Iterator[tuple[Any, Affine, CRS]]:
    """Yield the open raster with its place and system. Its faults become errors that name it."""
    driver, filename, content = _driver_input(file)
    try:
        with (
            warnings.catch_warnings(action="ignore", category=NotGeoreferencedWarning),
            rasterio.Env(GDAL_DISABLE_READDIR_ON_OPEN="EMPTY_DIR", GTIFF_REPORT_COMPD_CS="YES"),
            MemoryFile(content, filename=filename) as memory,
            memory.open(driver=driver) as raster,
        ):
            if raster.tags(ns="OVERVIEWS"):  # GDAL would open the path or address given there
                what = Message("a GeoTIFF that points to another file")
                raise unsupported_format_error(file.name, what, _WANTED)
            transform = _transform(file, raster)
            x, y = xy(transform, raster.height // 2, raster.width // 2)
            centre = float(x), float(y)
            system = detect_crs(reading, centre, _declared_crs(file, raster))
            if system is None:
                raise ambiguity_error(crs_question(file.upload, centre, near))
            yield raster, transform, crs_named(file.name, system)
    except ProjError:
        raise file_error(file.name, "has a coordinate system that is not known") from None
    except RasterioError:
        raise unsupported_format_error(file.name, _UNREADABLE[driver], _WANTED) from None


def _is_sidecar(name: str, content: bytes) -> bool:
    return suffix_of(name) in HEIGHT_SIDECARS and not is_zip(content)


def _packed_grids(name: str, content: bytes) -> list[GridFile]:
    wanted = (*HEIGHT_SUFFIXES, *HEIGHT_SIDECARS)
    packed = unpack(name, content, lambda inner: suffix_of(inner) in wanted)
    grids = [path for path in packed if _is_grid(path, packed[path])]
    if not grids:
        what = describe_format(name, content) or Message("a zip without a grid")
        raise unsupported_format_error(name, what, _WANTED)
    return [_with_sidecars(path, name, packed) for path in grids]


def _is_grid(name: str, content: bytes) -> bool:
    """Return whether a zip's member is a grid. Text and CSV files may only describe the data."""
    if suffix_of(name) in (".txt", ".csv"):
        return _text_driver(content) is not None
    return suffix_of(name) in HEIGHT_SUFFIXES


def _with_sidecars(name: str, upload: str, files: Mapping[str, bytes]) -> GridFile:
    beside = sidecars_of(name, files, HEIGHT_SIDECARS)
    return GridFile(name, files[name], upload, {s: files[n] for s, n in beside.items()})


def _driver_input(file: GridFile) -> tuple[str, str, bytes]:
    """Return the one driver that may read the file, a name for that driver, and the content."""
    name, content = file.name, file.content
    if content.startswith(b"\x1f\x8b"):
        name, content = name.removesuffix(".gz"), gunzip(name, content)
    if not content:
        raise file_error(name, "is empty")
    if suffix_of(name) == ".hgt":
        if not (tiles := re.findall(r"[NS]\d\d[EW]\d\d\d", name.upper())):
            raise file_error(
                name, "needs its original name, such as N43E007.hgt, which says where it lies"
            )
        return "SRTMHGT", f"{tiles[-1]}.hgt", content
    if re.match(rb"II[*+]\0|MM\0[*+]", content):
        return "GTiff", "heights.tif", content
    what = describe_format(name, content)
    may_be_text_grid = what is None or content[:5].lower() == b"ncols"
    if may_be_text_grid and (driver := _text_driver(content)):
        text = decode(name, content).content.strip().replace("\r\n", "\n").replace("\r", "\n")
        return driver, "heights.asc" if driver == "AAIGrid" else "heights.xyz", f"{text}\n".encode()
    if what:
        raise unsupported_format_error(name, what, _WANTED)
    raise wrong_file_error(name, Message("is not a grid of heights"), _WANTED)


def _text_driver(content: bytes) -> str | None:
    start = content[:2000].replace(b"\0", b"").decode("ascii", "ignore").strip().lower()
    if re.match(r"(ncols|nrows)\s+\d", start):
        return "AAIGrid"
    row = r"^\s*(-?[\d.,]+[\s,;]+){2}-?[\d.,]+\s*$"
    return "XYZ" if len(re.findall(row, start.replace("\r", "\n"), re.MULTILINE)) > 2 else None


def _transform(file: GridFile, raster: Any) -> Affine:
    if not raster.transform.is_identity:
        return raster.transform
    if not (world := next((c for s, c in file.sidecars.items() if s != ".prj"), None)):
        raise file_error(
            file.name, "does not say where it lies; give its world file (.tfw) with it"
        )
    try:
        a, d, b, e, c, f = map(float, decode(file.name, world).content.replace(",", ".").split())
    except ValueError:
        a = d = b = e = c = f = 0
    if not abs(a * e - b * d) > 0:
        raise file_error(file.name, "has a world file that is not six numbers")
    return Affine(a, b, c - (a + b) / 2, d, e, f - (d + e) / 2)  # it gives a cell's centre


def _declared_crs(file: GridFile, raster: Any) -> str | None:
    if raster.crs:
        return str(raster.crs.to_wkt())
    return decode(file.name, file.sidecars[".prj"]).content if ".prj" in file.sidecars else None
