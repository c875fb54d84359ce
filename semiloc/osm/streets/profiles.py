"""Gives streets their heights: the terrain's where that is believable, interpolated elsewhere."""

from collections.abc import Sequence
from itertools import pairwise

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from semiloc.core.arrays import Floats, Ints
from semiloc.core.study import Street
from semiloc.files.findings import AnswersByFile, Notes
from semiloc.network.plane import LocalPlane, metres_between
from semiloc.osm import tags
from semiloc.osm.area import LonLat
from semiloc.osm.features import Way
from semiloc.osm.limits import require
from semiloc.osm.options import HEIGHT_SIDECARS, Upload

SAMPLE_M = 25
STEEPEST_ROAD, STEEPEST_PATH, STEEPEST_STAIRS = 0.25, 0.35, 1.0
RAMP_M = 50  # a way up to this long is taken to keep its steepest slope throughout
_STIFFNESS = 1.0  # the square of the metres over which heights even out


def streets_of(
    ways: list[Way], files: Sequence[Upload], notes: Notes, answers: AnswersByFile | None = None
) -> tuple[Street, ...]:
    if not files:
        return _on_level_ground(ways, notes)
    require("rasterio")
    from semiloc.osm.streets.heights import ground_heights  # slow to import

    nodes: dict[LonLat, int] = {}
    paths = [[nodes.setdefault(p, len(nodes)) for p in _densified(way.points)] for way in ways]
    positions = np.array(list(nodes))
    ends = np.array([pair for path in paths for pair in pairwise(path)])
    traits = np.repeat([_slope_rules(way) for way in ways], [len(p) - 1 for p in paths], axis=0)
    on_ground, steepest = traits.T
    length_m = metres_between(positions[ends[:, 0]], positions[ends[:, 1]]).clip(min=0.01)
    terrain = ground_heights(files, positions, answers, notes)
    ground_m = np.bincount(ends.ravel(), np.repeat(length_m * on_ground / 2, 2)).astype(float)
    heights = _fit_heights(terrain, ground_m, ends, length_m)
    heights = _without_cliffs(heights, ends, steepest * length_m)

    notes.add(
        "Slopes are estimated from {files}, smoothed so that roads stay within {road:.0%} and "
        "paths within {path:.0%}. Bridges and tunnels run evenly between their ends.",
        files=[name for name, _ in files if not name.lower().endswith(HEIGHT_SIDECARS)],
        road=STEEPEST_ROAD,
        path=STEEPEST_PATH,
    )
    if (missing := np.isnan(terrain).mean()) > 0:
        notes.add(
            "The height model has no value at {share:.0%} of the street points. Gaps "
            "are bridged along the streets, and ground beyond the model's edge counts as level.",
            share=max(missing, 0.01),
        )
    points = np.column_stack([positions, np.round(heights, 2) + 0.0])
    return tuple(_street(way, points[path]) for way, path in zip(ways, paths, strict=True))


def _on_level_ground(ways: list[Way], notes: Notes) -> tuple[Street, ...]:
    """Return level streets. A way with a mapped incline gets heights from its first point."""
    streets = []
    for way in ways:
        points = np.array(way.points)
        if incline := tags.incline_percent(way.tags):
            along = np.append(0, np.cumsum(metres_between(points[:-1], points[1:])))
            mean = incline / 100 * min(1, (1 + RAMP_M / along[-1]) / 2)
            points = np.column_stack([points, np.round(along * mean, 2) + 0.0])
        streets.append(_street(way, points))
    notes.add(
        "No heights were given, so the ground counts as level, except on steps and on ways "
        "whose incline is mapped as a figure. That is a way's steepest slope: it is assumed for "
        "{metres} m, and half of it for the rest.",
        metres=RAMP_M,
    )
    return tuple(streets)


def _street(way: Way, points: Floats) -> Street:
    line = tuple(map(tuple, points.tolist()))
    name = tags.street_name(way.tags)
    return Street(line, tags.is_stairs(way.tags), name=name, through_only=way.through_only)


def _slope_rules(way: Way) -> tuple[float, float]:
    """Return whether the way follows the ground, and the steepest slope that is believed of it."""
    usual = STEEPEST_ROAD if tags.is_road(way.tags) else STEEPEST_PATH
    mapped = abs(tags.incline_percent(way.tags) or 0) / 100
    steepest = STEEPEST_STAIRS if tags.is_stairs(way.tags) else max(usual, mapped)
    return not tags.leaves_ground(way.tags), steepest


def _densified(points: tuple[LonLat, ...]) -> list[LonLat]:
    """Add points to long straight stretches, which may cross a hill."""
    lengths = np.hypot(*np.diff(LocalPlane(*points[0]).to_metres(points), axis=0).T)
    dense = [points[0]]
    for (start, end), metres in zip(pairwise(points), lengths, strict=True):
        if metres > SAMPLE_M:
            between = np.linspace(start, end, int(metres // SAMPLE_M) + 2)[1:-1]
            dense += [(lon, lat) for lon, lat in np.round(between, 7).tolist()]
        dense.append(end)
    return dense


def _fit_heights(terrain: Floats, ground_m: Floats, ends: Ints, length_m: Floats) -> Floats:
    """Fit heights by least squares: the terrain pulls nodes, and segments resist like springs.

    A node with no ground or no terrain value hangs between its neighbours.
    """
    known = np.isfinite(terrain)
    pull = np.where(known, ground_m, 0) + 1e-8
    target = np.where(known, terrain, np.nanmean(terrain))
    identity = sparse.eye_array(len(terrain), format="csr")
    rise_of = identity[ends[:, 1]] - identity[ends[:, 0]]
    springs = rise_of.T @ sparse.diags_array(_STIFFNESS / length_m)
    system = sparse.diags_array(pull) + springs @ rise_of
    return np.asarray(spsolve(system.tocsc(), pull * target))


def _without_cliffs(heights: Floats, ends: Ints, most_rise_m: Floats) -> Floats:
    """Return heights halfway between cutting cliffs down and filling them up. Others stay."""
    graph: nx.Graph[int] = nx.Graph()
    graph.add_weighted_edges_from(zip(*ends.T.tolist(), most_rise_m.tolist(), strict=True))

    def cut_down(surface: Floats) -> Floats:
        # The lowest height that any node allows is a shortest path from a node below them all.
        floor = float(surface.min())
        graph.add_weighted_edges_from((-1, n, h - floor) for n, h in enumerate(surface.tolist()))
        lowest = nx.single_source_dijkstra_path_length(graph, -1)
        return np.asarray(floor + np.array([lowest[node] for node in range(len(surface))]))

    return (cut_down(heights) - cut_down(-heights)) / 2
