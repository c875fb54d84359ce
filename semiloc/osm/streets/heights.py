"""Opens grids of heights, and reads the height of the ground at given places."""

import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

import numpy as np
import rasterio
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError
from rasterio.enums import ColorInterp
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.io import MemoryFile
from rasterio.transform import Affine, xy
from rasterio.windows import Window
from scipy import ndimage

from semiloc.core.arrays import Floats
from semiloc.core.errors import InputError, file_error
from semiloc.core.messages import Message
from semiloc.files.findings import (
    Answers,
    AnswersByFile,
    FileReading,
    Findings,
    Question,
    ambiguity_error,
)
from semiloc.files.formats.archives import gunzip, is_zip, sidecars_of, suffix_of, unpack
from semiloc.files.formats.detection import describe_format, unsupported_format_error
from semiloc.files.formats.encoding import decode
from semiloc.files.limits import check_size
from semiloc.files.projection import (
    WGS84,
    crs_named,
    crs_question,
    detect_crs,
    height_unit,
    median_point,
)
from semiloc.files.units import HEIGHT, answered_height, words_of
from semiloc.network.plane import LocalPlane
from semiloc.osm import limits
from semiloc.osm.options import HEIGHT_SIDECARS, HEIGHT_SUFFIXES, Upload

_WANTED = Message("heights as GeoTIFF, .asc, .xyz or SRTM .hgt")
_UNREADABLE = {  # by driver
    "GTiff": Message("a GeoTIFF that is damaged or incomplete"),
    "SRTMHGT": Message("an SRTM tile that is damaged or incomplete"),
    "AAIGrid": Message("an ASCII grid that is damaged or incomplete"),
    "XYZ": Message("a list of x, y and z whose points do not run in the rows of a regular grid"),
}
_DERIVED = re.compile(r"hillshad|shaded|schummer|slope|neigung|aspect|ndvi|landcover|popul", re.I)

BLUR_M = 8  # evens out kerbs, walls and parked cars in a fine model
PLAUSIBLE_M = (-450, 9000)  # anything else is an undeclared void, such as -9999
STEEPEST_GROUND = 1.5  # no town's median slope is as steep
MAX_CELLS_ACROSS = 1500


@dataclass(frozen=True)
class HeightFile:
    name: str
    content: bytes
    upload: str  # the name of the file that it came in, which answers go by
    sidecars: Mapping[str, bytes]  # by suffix


@dataclass(frozen=True)
class Grid:
    file: HeightFile
    raster: Any
    transform: Affine
    crs: CRS
    scale: float  # metres per value
    is_confirmed: bool  # the user has said that it holds heights


def ground_heights(
    files: Sequence[Upload],
    positions: Floats,
    answers: AnswersByFile | None = None,
    notes: list[str] | None = None,
) -> Floats:
    """Return the metres at rows of lon, lat from the first file that has them, or else NaN."""
    heights, findings = np.full(len(positions), np.nan), Findings()
    for file in _height_files(files):
        file_answers = (answers.get(file.upload) if answers is not None else None) or Answers()
        found = _read_heights(file, positions, FileReading(file.name, file_answers, findings))
        heights = np.where(np.isnan(heights), found, heights)
    if np.isnan(heights).all():
        lon, lat = median_point(positions.tolist())
        tile = f"{'NS'[int(lat < 0)]}{abs(lat // 1):02.0f}{'EW'[int(lon < 0)]}{abs(lon // 1):03.0f}"
        raise file_error(
            ", ".join(name for name, _ in files),
            "has no heights for the area, which lies at latitude {lat:.3f}, longitude {lon:.3f} "
            "(SRTM tile {tile})",
            lat=lat,
            lon=lon,
            tile=tile,
        )
    if notes is not None:
        notes += findings.notes
    return heights


def _height_files(uploads: Sequence[Upload]) -> Iterator[HeightFile]:
    if all(_is_sidecar(*upload) for upload in uploads):
        raise file_error(
            uploads[0][0],
            "is only the companion of a grid; give it together with {wanted}",
            wanted=_WANTED,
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


def _read_heights(file: HeightFile, positions: Floats, reading: FileReading) -> Floats:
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
                near = median_point(positions.tolist())
                raise ambiguity_error(crs_question(file.upload, centre, near))
            crs = crs_named(file.name, system)
            scale = _metres_per_value(file, raster, crs, reading)
            grid = Grid(file, raster, transform, crs, scale, "height" in reading.answers.units)
            return _sample(grid, positions)
    except ProjError:
        raise file_error(file.name, "has a coordinate system that is not known") from None
    except RasterioError:
        raise unsupported_format_error(file.name, _UNREADABLE[driver], _WANTED) from None


def _unit_question(file: HeightFile, reason: Message) -> InputError:
    text = Message(
        "may hold no heights: {reason}; give a terrain model, or say in which unit they are",
        reason=reason,
    )
    choices = {
        unit: f"Heights in {name.lower()}" for unit, (_, name) in HEIGHT.unit_choices.items()
    }
    return ambiguity_error(Question(file.upload, "unit", text, choices, "height"))


def _is_sidecar(name: str, content: bytes) -> bool:
    return suffix_of(name) in HEIGHT_SIDECARS and not is_zip(content)


def _packed_grids(name: str, content: bytes) -> list[HeightFile]:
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


def _with_sidecars(name: str, upload: str, files: Mapping[str, bytes]) -> HeightFile:
    beside = sidecars_of(name, files, HEIGHT_SIDECARS)
    return HeightFile(name, files[name], upload, {s: files[n] for s, n in beside.items()})


def _driver_input(file: HeightFile) -> tuple[str, str, bytes]:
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
    raise unsupported_format_error(name, what or Message("not a grid of heights"), _WANTED)


def _text_driver(content: bytes) -> str | None:
    start = content[:2000].replace(b"\0", b"").decode("ascii", "ignore").strip().lower()
    if re.match(r"(ncols|nrows)\s+\d", start):
        return "AAIGrid"
    row = r"^\s*(-?[\d.,]+[\s,;]+){2}-?[\d.,]+\s*$"
    return "XYZ" if len(re.findall(row, start.replace("\r", "\n"), re.MULTILINE)) > 2 else None


def _transform(file: HeightFile, raster: Any) -> Affine:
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


def _declared_crs(file: HeightFile, raster: Any) -> str | None:
    if raster.crs:
        return str(raster.crs.to_wkt())
    return decode(file.name, file.sidecars[".prj"]).content if ".prj" in file.sidecars else None


def _metres_per_value(file: HeightFile, raster: Any, crs: CRS, reading: FileReading) -> float:
    is_bytes = raster.dtypes[0] == "uint8" and raster.driver == "GTiff"
    if (raster.count >= 3 and is_bytes) or raster.colorinterp[0] == ColorInterp.palette:
        raise file_error(file.name, "is a colour picture, not a grid of heights")
    if said := answered_height(reading.answers):
        return said
    if hint := _DERIVED.search(f"{PurePosixPath(file.name).name} {raster.descriptions[0]}"):
        raise _unit_question(file, Message("its name says “{word}”", word=hint[0]))
    if unit := str(raster.units[0] or "").strip():
        factors = {HEIGHT.factors[word] for word in words_of(unit) if word in HEIGHT.factors}
        if len(factors) != 1:
            raise _unit_question(file, Message("its unit is “{unit}”", unit=unit[:30]))
        scale = factors.pop()
    elif is_bytes:
        reason = Message("its values are whole numbers from 0 to 255, as in a shaded picture")
        raise _unit_question(file, reason)
    elif raster.count >= 3:
        reason = Message("it has {count} bands, as a satellite image has", count=raster.count)
        raise _unit_question(file, reason)
    else:
        scale, unit = height_unit(crs)
    if scale != 1:
        reading.note("heights are converted to metres from its unit, {unit}", unit=unit)
    return scale


def _sample(source: Grid, positions: Floats) -> Floats:
    raster = source.raster
    project = Transformer.from_crs(WGS84, source.crs.to_2d(), always_xy=True)
    to_cell = np.reshape(tuple(~source.transform), (3, 3))[[1, 0]]

    def cells(points: Floats) -> Floats:
        """Return the fractional row and column of each point."""
        x, y = project.transform(points[:, 0], points[:, 1])
        with np.errstate(invalid="ignore"):
            return np.asarray(np.column_stack([x, y, np.ones(len(points))]) @ to_cell.T)

    heights = np.full(len(positions), np.nan)
    at = cells(positions)
    inside = ((at >= 0) & (at <= raster.shape)).all(axis=1)
    if not inside.any():
        return heights
    steps = cells(LocalPlane(*positions[inside][0]).to_degrees([(0, 0), (1, 0), (0, 1)]))
    blur = BLUR_M * np.hypot(*(steps[1:] - steps[0]))  # in cells
    first = np.maximum(np.floor(at[inside].min(axis=0) - 4 * blur - 2), 0)
    size = np.minimum(np.ceil(at[inside].max(axis=0) + 4 * blur + 2), raster.shape) - first
    shape = np.minimum(size, MAX_CELLS_ACROSS).astype(int)
    window = Window(first[1], first[0], size[1], size[0])
    grid = raster.read(1, window=window, out_shape=tuple(shape), masked=True).astype(float)
    grid = (grid.filled(np.nan) * raster.scales[0] + raster.offsets[0]) * source.scale
    known = (grid > PLAUSIBLE_M[0]) & (grid < PLAUSIBLE_M[1])
    if not source.is_confirmed:
        _check_relief(source, grid, np.where(known, grid, np.nan), BLUR_M / (blur * shape / size))

    def interpolated(values: Floats) -> Floats:
        blurred = ndimage.gaussian_filter(values, blur * shape / size, mode="nearest")
        where = (at[inside] - first) * shape / size - 0.5
        return np.asarray(ndimage.map_coordinates(blurred, where.T, order=1, mode="nearest"))

    weight = interpolated(known.astype(float))
    trusted = np.where(weight > 0.9, weight, np.nan)
    heights[inside] = interpolated(np.where(known, grid, 0)) / trusted
    return heights


def _check_relief(source: Grid, values: Floats, heights: Floats, cell_m: Floats) -> None:
    """Ask about ground that no town stands on, as shading, slopes and centimetres give."""
    too_high = (values >= PLAUSIBLE_M[1]) & (values < 1e6) & ~np.isin(values, (9999, 32767, 65535))
    if too_high.mean() > 0.25:
        reason = Message("its values reach {most:,.0f}", most=values[too_high].max())
        raise _unit_question(source.file, reason)
    slopes = np.concatenate([np.diff(heights, axis=a).ravel() / cell_m[a] for a in (0, 1)])
    slopes = np.abs(slopes[np.isfinite(slopes)])
    if len(slopes) and (usual := np.median(slopes)) > STEEPEST_GROUND:
        reason = Message("as heights, its values would slope by {s:.0%} throughout", s=usual)
        raise _unit_question(source.file, reason)
