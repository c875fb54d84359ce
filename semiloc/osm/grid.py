"""Recognises points that are the centres of a regular grid: square, oblong or hexagonal."""

from itertools import product

import numpy as np
import shapely
from scipy.spatial import KDTree

from semiloc.arrays import Floats

SMALLEST_CELL_M = 45  # closer points may be the houses of a planned street
USUAL_CELLS_M = np.array([50, 100, 125, 200, 250, 500, 1000])
MIN_POINTS, ENOUGH_POINTS = 4, 300
TOLERANCE = 0.04  # of a step
_NEIGHBOURS = 8


def grid_cell(centres: Floats) -> shapely.Polygon | None:
    """The cell around the origin, if the points nearest to the origin form a grid. In metres."""
    points = np.unique(centres.round(1), axis=0)
    if len(points) < MIN_POINTS:
        return None
    points = points[np.argsort(np.hypot(*points.T), kind="stable")[:ENOUGH_POINTS]]
    gaps, near = KDTree(points).query(points, min(_NEIGHBOURS + 1, len(points)))
    steps = (points[np.asarray(near)[:, 1:]] - points[:, None]).reshape(-1, 2)
    first = _shortest(steps)
    side = float(np.hypot(*first))
    has_neighbour = np.asarray(gaps)[:, 1] < 1.5 * side
    if side < SMALLEST_CELL_M or has_neighbour.mean() <= 0.5:
        return None
    square = np.array([-first[1], first[0]])
    sideways = steps[np.abs(steps @ square) > side**2 / 2]
    # A few points in step may be chance, unless the step is one that grids have.
    is_usual = np.abs(side / USUAL_CELLS_M - 1).min() < TOLERANCE / 2
    if not is_usual and not (len(sideways) and len(points) > MIN_POINTS):
        return None
    for second in (square, *([_shortest(sideways)] if len(sideways) else [])):
        basis = np.array([first, second])
        counts = steps @ np.linalg.inv(basis)
        error = np.abs(counts - counts.round()).max(axis=1) / np.hypot(*counts.T) ** 0.5
        is_oblong = np.hypot(*second) > 3 * side
        if np.mean(error < TOLERANCE) >= 0.95 and not is_oblong:
            return _cell(np.linalg.lstsq(counts.round(), steps)[0] if len(sideways) else basis)
    return None


def _shortest(steps: Floats) -> Floats:
    """The mean of the steps that equal the shortest."""
    shortest = steps[np.hypot(*steps.T).argmin()]
    alike = np.hypot(*(steps - shortest).T) < TOLERANCE * np.hypot(*shortest)
    return np.asarray(steps[alike].mean(axis=0))


def _cell(basis: Floats) -> shapely.Polygon:
    lattice = np.array(list(product(range(-2, 3), repeat=2))) @ basis
    cells = shapely.get_parts(shapely.voronoi_polygons(shapely.MultiPoint(lattice)))
    return shapely.Polygon(next(cell for cell in cells if cell.contains(shapely.Point(0, 0))))
