"""Reads the height of the ground at given places from grids."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

import numpy as np
from pyproj import CRS, Transformer
from rasterio.enums import ColorInterp
from rasterio.transform import Affine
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
from semiloc.files.projection import (
    WGS84,
    height_unit,
    median_point,
)
from semiloc.files.units import HEIGHT, answered_height, words_of
from semiloc.network.plane import LocalPlane
from semiloc.osm.grid_files import GridFile, grid_files, open_grid
from semiloc.osm.options import Upload

_DERIVED = re.compile(r"hillshad|shaded|schummer|slope|neigung|aspect|ndvi|landcover|popul", re.I)

BLUR_M = 8  # evens out kerbs, walls and parked cars in a fine model
PLAUSIBLE_M = (-450, 9000)  # anything else is an undeclared void, such as -9999
STEEPEST_GROUND = 1.5  # no town's median slope is as steep
MAX_CELLS_ACROSS = 1500


@dataclass(frozen=True)
class Grid:
    file: GridFile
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
    for file in grid_files(files):
        file_answers = (answers.get(file.upload) if answers is not None else None) or Answers()
        found = _read_heights(file, positions, FileReading(file.name, file_answers, findings))
        heights = np.where(np.isnan(heights), found, heights)
    if np.isnan(heights).all():
        lon, lat = median_point(positions.tolist())
        tile = f"{'NS'[int(lat < 0)]}{abs(lat // 1):02.0f}{'EW'[int(lon < 0)]}{abs(lon // 1):03.0f}"
        raise file_error(
            ", ".join(name for name, _ in files),
            "has no heights for the area, which lies at latitude {lat}, longitude {lon} "
            "(SRTM tile {tile})",
            lat=f"{lat:.3f}",
            lon=f"{lon:.3f}",
            tile=tile,
        )
    if notes is not None:
        notes += findings.notes
    return heights


def _read_heights(file: GridFile, positions: Floats, reading: FileReading) -> Floats:
    with open_grid(file, reading, median_point(positions.tolist())) as (raster, transform, crs):
        scale = _metres_per_value(file, raster, crs, reading)
        grid = Grid(file, raster, transform, crs, scale, "height" in reading.answers.units)
        return _sample(grid, positions)


def _unit_question(file: GridFile, reason: Message) -> InputError:
    text = Message(
        "may hold no heights: {reason}; give a terrain model, or say in which unit they are",
        reason=reason,
    )
    choices = {
        "m": Message("Heights in metres"),
        "ft": Message("Heights in feet"),
        "cm": Message("Heights in centimetres"),
    }
    return ambiguity_error(Question(file.upload, "unit", text, choices, "height"))


def _metres_per_value(file: GridFile, raster: Any, crs: CRS, reading: FileReading) -> float:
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
