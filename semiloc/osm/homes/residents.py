"""Reads a file of inhabitants, which is a list or else a grid of people in each cell."""

import re

import numpy as np
import shapely

from semiloc.core.errors import file_error
from semiloc.core.messages import plural
from semiloc.files.findings import Answers, FileReading, Findings
from semiloc.files.formats.archives import is_zip, open_zip, suffix_of
from semiloc.files.projection import WGS84, LonLat
from semiloc.files.tables.points import Point, Points, read_points
from semiloc.osm.area import Area
from semiloc.osm.limits import require

AROUND_M = 15_000  # of a country's grid, only this much around the study is read
MAX_CELLS = 10_000_000
MAX_INHABITED_CELLS = 200_000


def read_residents(
    name: str, content: bytes, *, near: LonLat | None, answers: Answers | None, has_total: bool
) -> Points:
    """Read either kind. With `has_total`, a list without head counts is one of dwellings."""
    members = open_zip(name, content).namelist() if is_zip(content) else []
    has_grid = any(suffix_of(member) in (".tif", ".tiff", ".asc") for member in members)
    if has_grid or re.match(rb"II[*+]\0|MM\0[*+]|(?i:ncols) +\d", content):
        return _read_grid(FileReading(name, answers or Answers(), Findings()), content, near)
    return read_points(
        name, content, kind="inhabitants", near=near, answers=answers, has_total=has_total
    )


def _read_grid(reading: FileReading, content: bytes, near: LonLat | None) -> Points:
    require("rasterio")
    from pyproj import Transformer
    from rasterio.windows import Window

    from semiloc.osm.grid_files import grid_files, open_grid  # slow to import

    name, files = reading.file, list(grid_files([(reading.file, content)]))
    labels = {file.name: file.name for file in files}
    chosen = reading.pick_layer_or_member("member", labels, [])
    with open_grid(files[list(labels).index(chosen)], reading, near) as (raster, transform, crs):
        if raster.count > 1:
            raise file_error(
                name, "has {n} bands; give one band, of people per cell", n=raster.count
            )
        matrix = np.reshape(tuple(transform), (3, 3))  # from a cell's column and row to x and y
        low, high = np.zeros(2), np.array([raster.width, raster.height], dtype=float)
        if near:
            box = Area.around([near], AROUND_M)
            corners = [box.west, box.east] * 2, [box.south] * 2 + [box.north] * 2
            x, y = Transformer.from_crs(WGS84, crs, always_xy=True).transform(*corners)
            cells = np.nan_to_num(np.linalg.solve(matrix, [x, y, [1] * 4])[:2])
            low, high = (
                cells.min(axis=1).clip(low, high),
                np.ceil(cells.max(axis=1)).clip(low, high),
            )
        (left, top), (width, height) = low.astype(int), high.astype(int) - low.astype(int)
        if width * height > MAX_CELLS:
            raise file_error(name, "has too many cells; cut it to the area or make it coarser")
        values = raster.read(1, window=Window(left, top, width, height), masked=True)
        people = values.astype(float).filled(0) * raster.scales[0]
        to_degrees = Transformer.from_crs(crs, WGS84, always_xy=True)
    row, column = np.nonzero(people > 0)
    if not len(row):
        raise file_error(name, "is a grid without inhabitants near the area")
    if len(row) > MAX_INHABITED_CELLS:
        raise file_error(name, "has too many cells; cut it to the area or make it coarser")
    across, down = (left + column)[:, None] + [0, 1, 1, 0], (top + row)[:, None] + [0, 0, 1, 1]
    x, y, _ = np.tensordot(matrix, [across, down, np.ones_like(down)], axes=1)
    rings = np.dstack(to_degrees.transform(x, y))
    note = plural(
        "read as a grid of people per cell, not per km²: {count:,} cell with {people:,.0f} people",
        "read as a grid of people per cell, not per km²: {count:,} cells with {people:,.0f} people",
        len(row),
        people=people[row, column].sum(),
    )
    reading.findings.note(name, note)
    rows = zip(
        rings.mean(axis=1).tolist(),
        people[row, column].tolist(),
        np.asarray(shapely.polygons(rings)),
        strict=True,
    )
    points = (Point("", lon, lat, count, outline=cell) for (lon, lat), count, cell in rows)
    return Points(tuple(points), tuple(reading.findings.notes))
