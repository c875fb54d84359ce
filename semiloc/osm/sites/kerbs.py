"""Finds evenly spaced spots along the streets that a refuse truck can reach and stop at."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from itertools import pairwise, product

import networkx as nx
import numpy as np
import shapely
from scipy.spatial import KDTree

from semiloc.core.arrays import Bools, Floats
from semiloc.network.plane import LocalPlane, metres_between
from semiloc.osm import tags
from semiloc.osm.features import Roadside, Segment, Shapes, Way, as_points, segments_of
from semiloc.osm.options import ImportOptions

# How far a spot keeps from each obstacle, measured between centre lines.
JUNCTION_M = 10
ENTRANCE_M = 5
BRIDGE_M = 5  # nothing can be lifted beneath one
OTHER_WAY_M = 2  # so that a spot attaches to its own street, and leaves crossings free
STEP_M = 1  # between the places that are tried
ROUNDING_M = 0.02


def reachable_segments(roadside: Roadside) -> set[Segment]:
    """Return the roads that the truck may drive, without pieces that it cannot get to.

    It arrives on the longest network, on any through road, and wherever a road leaves the map.
    Barriers and closed ways stop it.
    """
    roads = [road for road in roadside.roads if tags.can_drive(road.tags)]
    segments = sorted(segments_of(roads))
    if not segments:
        return set()

    def ends(segment: Segment) -> list[Hashable]:
        # Each side of a barrier is a dead end of its own.
        return [(end, segment) if end in roadside.barriers else end for end in segment]

    graph: nx.Graph[Hashable] = nx.Graph(pair for s in segments for pair in pairwise(ends(s)))
    parts = enumerate(nx.connected_components(graph))
    part_of = {node: number for number, nodes in parts for node in nodes}
    part = {segment: part_of[ends(segment)[0]] for segment in segments}
    lengths = metres_between(*np.array(segments).swapaxes(0, 1))
    through = segments_of(road for road in roads if tags.is_through_road(road.tags))
    entered = {int(np.bincount(list(part.values()), lengths).argmax())}
    entered |= {part[s] for s in segments if s in through or not roadside.exits.isdisjoint(s)}
    return {segment for segment in segments if part[segment] in entered}


def kerb_spots(
    roadside: Roadside,
    ways: list[Way],
    midpoints: Floats,
    known: Floats,
    plane: LocalPlane,
    options: ImportOptions,
) -> Floats:
    """Return spots as rows of lon, lat on the walkable `ways`, as far out as anybody might walk.

    Each street is cut into equal pieces of about one spacing between its junctions. A piece gets
    the clear place nearest to its middle, half a spacing or more from the others and the `known`.
    """
    usable = segments_of(way for way in ways if tags.can_stop(way.tags))
    usable &= reachable_segments(roadside)
    if not usable:
        return np.empty((0, 2))
    merged = shapely.line_merge(shapely.multilinestrings(_lines(usable, plane)))
    streets = shapely.get_parts(shapely.normalize(merged))
    roads = roadside.roads
    bridges = [way for way in (*roads, *ways) if tags.has_tag(way.tags, "bridge")]
    obstacles = [
        facades(roadside, plane, options.clearance_m),
        Obstacle(_forks([r for r in roads if not tags.is_entrance(r.tags)], plane), JUNCTION_M),
        Obstacle(_forks(roads, plane), ENTRANCE_M),
        Obstacle(_lines(segments_of(bridges), plane), BRIDGE_M),
        Obstacle(_lines(segments_of([*ways, *roads]) - usable, plane), OTHER_WAY_M),
        Obstacle(_crossings(streets), JUNCTION_M),
    ]
    sectors = KDTree(plane.to_metres(midpoints))
    taken = _TakenPlaces(options.kerb_spacing_m / 2, plane.to_metres(known))
    spots = []
    for street in sorted(streets, key=lambda line: -round(line.length, 2)):
        count = max(1, round(street.length / options.kerb_spacing_m))
        piece_m = street.length / count
        steps = int(piece_m / 2 / STEP_M)
        shifts = STEP_M * np.array(sorted(range(-steps, steps + 1), key=abs))
        along = (np.arange(count)[:, None] + 0.5) * piece_m + shifts
        points = shapely.line_interpolate_point(street, along.ravel())
        places = shapely.get_coordinates(points)
        is_clear = sectors.query(places)[0] <= options.max_walk
        for obstacle in obstacles:
            is_clear[is_clear] = obstacle.is_clear(points[is_clear])
        places, is_clear = places.reshape(count, -1, 2), is_clear.reshape(count, -1)
        for piece in np.argsort(is_clear.argmax(axis=1), kind="stable"):  # the least shifted first
            if spot := taken.claim_first(places[piece, is_clear[piece]]):
                spots.append(spot)
    return np.round(plane.to_degrees(np.reshape(spots, (-1, 2))), 7)


class Obstacle:
    """Shapes, in metres, that spots must keep a distance from."""

    def __init__(self, shapes: Shapes, distance_m: float) -> None:
        self._tree = shapely.STRtree(shapes)
        self._distance_m = distance_m + ROUNDING_M

    def is_clear(self, points: Shapes) -> Bools:
        is_clear = np.ones(len(points), dtype=bool)
        is_clear[self._tree.query(points, "dwithin", self._distance_m)[0]] = False
        return is_clear


def facades(roadside: Roadside, plane: LocalPlane, clearance_m: float) -> Obstacle:
    outlines = np.array(roadside.buildings, dtype=object)
    return Obstacle(shapely.transform(outlines, plane.to_metres), clearance_m)


def _forks(ways: list[Way], plane: LocalPlane) -> Shapes:
    # A square's outline often runs along a street without being one.
    lines = segments_of(way for way in ways if not tags.has_tag(way.tags, "area"))
    degree = Counter(end for segment in lines for end in segment)
    forks = [node for node, arms in degree.items() if arms > 2]
    return as_points(plane.to_metres(np.reshape(forks, (-1, 2))))


def _crossings(streets: Shapes) -> Shapes:
    """Return the points where streets cross without sharing a node."""
    first, second = shapely.STRtree(streets).query(streets, "crosses")
    return np.asarray(shapely.intersection(streets[first], streets[second]))


def _lines(segments: Iterable[Segment], plane: LocalPlane) -> Shapes:
    metres = plane.to_metres(np.reshape(sorted(segments), (-1, 2, 2)))
    return np.asarray(shapely.linestrings(metres))


class _TakenPlaces:
    """Keeps a gap between the places that are taken, and files them on a grid."""

    def __init__(self, gap_m: float, places: Floats) -> None:
        self._gap_m = gap_m
        self._cells: defaultdict[tuple[float, float], list[tuple[float, float]]] = defaultdict(list)
        for x, y in places.tolist():
            self._cells[x // gap_m, y // gap_m].append((x, y))

    def claim_first(self, places: Floats) -> tuple[float, float] | None:
        for x, y in places.tolist():
            column, row = x // self._gap_m, y // self._gap_m
            around = product((column - 1, column, column + 1), (row - 1, row, row + 1))
            others = (other for cell in around for other in self._cells.get(cell, ()))
            if all(math.dist((x, y), other) >= self._gap_m for other in others):
                self._cells[column, row].append((x, y))
                return x, y
        return None
