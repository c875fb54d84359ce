"""Ground heights at given places, from grids of heights."""

from collections.abc import Sequence

import numpy as np
from pyproj import Transformer
from rasterio.windows import Window
from scipy import ndimage

from semiloc.arrays import Floats
from semiloc.errors import Fault, InputError
from semiloc.files.findings import Answers, AnswersByFile, Findings
from semiloc.files.projection import WGS84, middle
from semiloc.network.plane import LocalPlane
from semiloc.osm.height_files import Grid, height_fault, height_files, opened_grid
from semiloc.osm.options import Upload

BLUR_M = 8  # evens out kerbs, walls and parked cars in a fine model
PLAUSIBLE_M = (-450, 9000)  # anything else is an undeclared void, such as -9999
STEEPEST_GROUND = 1.5  # no town's median slope is as steep
MAX_CELLS_ACROSS = 1500


def ground_heights(
    files: Sequence[Upload],
    positions: Floats,
    answers: AnswersByFile | None = None,
    notes: list[str] | None = None,
) -> Floats:
    """Metres at rows of lon, lat, from the first file that has them; NaN where none does."""
    heights, findings = np.full(len(positions), np.nan), Findings()
    lon, lat = middle(positions.tolist())
    for file in height_files(files):
        said = (answers.get(file.upload) if answers is not None else None) or Answers()
        with opened_grid(file, said, (lon, lat), findings) as grid:
            heights = np.where(np.isnan(heights), _sample(grid, positions), heights)
    if np.isnan(heights).all():
        tile = f"{'NS'[int(lat < 0)]}{abs(lat // 1):02.0f}{'EW'[int(lon < 0)]}{abs(lon // 1):03.0f}"
        message = (
            f"has no heights for the area, which lies at latitude {lat:.3f}, longitude {lon:.3f} "
            f"(SRTM tile {tile})"
        )
        raise InputError(Fault(message, ", ".join(name for name, _ in files)))
    if notes is not None:
        notes += findings.notes
    return heights


def _sample(source: Grid, positions: Floats) -> Floats:
    raster = source.raster
    project = Transformer.from_crs(WGS84, source.crs.to_2d(), always_xy=True)
    to_cell = np.reshape(tuple(~source.transform), (3, 3))[[1, 0]]

    def cells(points: Floats) -> Floats:
        """Fractional row and column."""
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
    if not source.is_vouched_for:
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
    """Shading, slopes and centimetres all give ground that no town stands on."""
    too_high = (values >= PLAUSIBLE_M[1]) & (values < 1e6) & ~np.isin(values, (9999, 32767, 65535))
    if too_high.mean() > 0.25:
        raise height_fault(source.file, f"its values reach {values[too_high].max():,.0f}")
    slopes = np.concatenate([np.diff(heights, axis=a).ravel() / cell_m[a] for a in (0, 1)])
    slopes = np.abs(slopes[np.isfinite(slopes)])
    if len(slopes) and (usual := np.median(slopes)) > STEEPEST_GROUND:
        raise height_fault(
            source.file, f"as heights, its values would slope by {usual:.0%} throughout"
        )
