"""Ground heights from GeoTIFF and SRTM files."""

import re
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from pyproj import Transformer
from pyproj.exceptions import ProjError
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.io import MemoryFile
from rasterio.windows import Window
from scipy import ndimage

from semiloc.arrays import Floats
from semiloc.errors import Fault, InputError
from semiloc.files.archive import unpack
from semiloc.files.limits import check_size
from semiloc.network.plane import LocalPlane
from semiloc.osm import limits
from semiloc.osm.options import Upload

BLUR_M = 8  # evens out kerbs, walls and parked cars in a fine model
PLAUSIBLE_M = (-450, 9000)  # anything else is an undeclared void, such as -9999
MOST_CELLS_ACROSS = 1500
_FEET = {"ft", "foot", "feet", "us survey foot", "ftus", "us-ft"}
_SUFFIXES = (".tif", ".tiff", ".hgt")


def ground_heights(files: Sequence[Upload], positions: Floats) -> Floats:
    """Metres at rows of lon, lat, from the first file that has them; NaN where none does."""
    heights = np.full(len(positions), np.nan)
    for name, content in _rasters(files):
        heights = np.where(np.isnan(heights), _read(name, content, positions), heights)
    if np.isnan(heights).all():
        lon, lat = positions.mean(axis=0)
        tile = f"{'NS'[int(lat < 0)]}{abs(lat // 1):02.0f}{'EW'[int(lon < 0)]}{abs(lon // 1):03.0f}"
        message = (
            f"has no heights for the area, which lies at latitude {lat:.3f}, longitude {lon:.3f} "
            f"(SRTM tile {tile})"
        )
        raise InputError(Fault(message, ", ".join(name for name, _ in files)))
    return heights


def _rasters(files: Sequence[Upload]) -> Iterator[Upload]:
    for name, content in files:
        check_size(name, len(content), limits.FILE_BYTES)
        if not content.startswith(b"PK"):
            yield name, content
        elif packed := unpack(name, content, lambda inner: inner.lower().endswith(_SUFFIXES)):
            yield from packed.items()
        else:
            raise InputError(Fault("holds no GeoTIFF or .hgt file", name))


def _read(name: str, content: bytes, positions: Floats) -> Floats:
    driver, filename = "GTiff", "heights.tif"
    if name.lower().endswith(".hgt"):
        tiles = re.findall(r"[NS]\d\d[EW]\d\d\d", name.upper())
        if not tiles:
            message = "needs its original name, such as N43E007.hgt, which says where it lies"
            raise InputError(Fault(message, name))
        driver, filename = "SRTMHGT", f"{tiles[-1]}.hgt"
    unreadable = InputError(Fault("is not a GeoTIFF or SRTM .hgt file, or is damaged", name))
    if not content:
        raise unreadable
    try:
        with warnings.catch_warnings(), MemoryFile(content, filename=filename) as file:
            warnings.simplefilter("ignore", NotGeoreferencedWarning)
            with file.open(driver=driver) as raster:
                if not raster.crs or raster.transform.is_identity:
                    message = "does not say where it lies; export it with its coordinate system"
                    raise InputError(Fault(message, name))
                if raster.count >= 3 and raster.dtypes[0] == "uint8":
                    raise InputError(Fault("is a colour picture, not a grid of heights", name))
                return _sample(raster, positions)
    except ProjError:
        raise InputError(Fault("has a coordinate system that is not known", name)) from None
    except RasterioError:
        raise unreadable from None


def _sample(raster: Any, positions: Floats) -> Floats:
    project = Transformer.from_crs("EPSG:4326", raster.crs.to_wkt(), always_xy=True)
    to_cell = np.reshape(tuple(~raster.transform), (3, 3))[[1, 0]]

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
    shape = np.minimum(size, MOST_CELLS_ACROSS).astype(int)
    window = Window(first[1], first[0], size[1], size[0])
    grid = raster.read(1, window=window, out_shape=tuple(shape), masked=True).astype(float)
    grid = grid.filled(np.nan) * raster.scales[0] + raster.offsets[0]
    grid *= 0.3048 if str(raster.units[0]).lower() in _FEET else 1
    known = (grid > PLAUSIBLE_M[0]) & (grid < PLAUSIBLE_M[1])

    def interpolated(values: Floats) -> Floats:
        blurred = ndimage.gaussian_filter(values, blur * shape / size, mode="nearest")
        where = (at[inside] - first) * shape / size - 0.5
        return np.asarray(ndimage.map_coordinates(blurred, where.T, order=1, mode="nearest"))

    weight = interpolated(known.astype(float))
    trusted = np.where(weight > 0.9, weight, np.nan)
    heights[inside] = interpolated(np.where(known, grid, 0)) / trusted
    return heights
