"""Corrects the ways for walkers: cuts them at barriers, crosses squares and marks bridges."""

from collections import Counter, defaultdict
from dataclasses import replace
from itertools import combinations, pairwise
from math import dist

import networkx as nx
import numpy as np
import shapely
from shapely.ops import substring

from semiloc.files.findings import Notes
from semiloc.network.plane import LocalPlane
from semiloc.osm import tags
from semiloc.osm.area import LonLat
from semiloc.osm.features import Features, Footprint, Shapes, Way, as_points, lines_of

BARRIER_GAP_M = 0.5  # each side ends this far from the barrier
OPENING_M = 3  # a gate this near a crossing is the way through the wall
_PAST_M = 1  # how far from a crossing the directions of path and wall are taken

SHORTCUT_SHARE = 0.8  # a straight way is added if it is this much of the way round, or less
LEAST_SAVING_M = 10
MAX_ENTRANCES = 60
_LEEWAY_M = 0.2

PAVEMENT_M = 12  # a pavement that stays this near a street belongs to it
REMOTE_M = 100


def cut_at_barriers(ways: list[Way], features: Features, notes: Notes) -> list[Way]:
    plane = LocalPlane(*ways[0].points[0])
    lines = lines_of(ways, plane)
    gates, walls = _at_gates(ways, features.gates), _at_walls(ways, lines, features, plane)
    stops: defaultdict[int, list[float]] = defaultdict(list)
    for way, position in (*gates, *walls):
        stops[way].append(lines[way].project(shapely.Point(plane.to_metres(position))))
    at_gates, at_walls = (len({at for _, at in found}) for found in (gates, walls))
    if gates and walls:
        notes.add(
            "Nobody walks through locked or private gates and other barriers ({gates:,}) or walls "
            "and fences that a path crosses with no opening mapped ({walls:,}).",
            gates=at_gates,
            walls=at_walls,
        )
    elif gates:
        notes.add(
            "Nobody walks through locked or private gates and other barriers ({gates:,}).",
            gates=at_gates,
        )
    elif walls:
        notes.add(
            "Nobody walks through walls and fences that a path crosses with no opening mapped "
            "({walls:,}).",
            walls=at_walls,
        )
    return [
        piece
        for number, way in enumerate(ways)
        for piece in (_pieces(way, lines[number], stops[number], plane) if stops[number] else [way])
    ]


def _at_gates(ways: list[Way], gates: set[LonLat]) -> list[tuple[int, LonLat]]:
    """Return each closed way's index and gate. A gate on a junction closes only the side way."""
    found = [(n, point) for n, way in enumerate(ways) for point in way.points if point in gates]
    arms, street_arms = Counter[LonLat](), Counter[LonLat]()
    for number, point in found:
        way = ways[number]
        count = 1 if point in (way.points[0], way.points[-1]) else 2
        arms[point] += count
        street_arms[point] += count * _is_street(way)
    beside = {point for point in arms if arms[point] > street_arms[point] == 2}
    return [(n, point) for n, point in found if not (point in beside and _is_street(ways[n]))]


def _is_street(way: Way) -> bool:
    return tags.is_road(way.tags) and way.tags["highway"] != "service"


def _at_walls(
    ways: list[Way], lines: Shapes, features: Features, plane: LocalPlane
) -> list[tuple[int, LonLat]]:
    walls = lines_of(features.walls, plane)
    doors = plane.to_metres(np.reshape(features.openings, (-1, 2)))
    openings = shapely.STRtree(as_points(doors))
    found = []
    for number, wall in shapely.STRtree(walls).query(lines, "intersects").T.tolist():
        if not tags.is_stopped_by(ways[number].tags, features.walls[wall].tags):
            continue
        line = lines[number]
        for point in shapely.get_parts(line.intersection(walls[wall])):
            if point.geom_type != "Point" or len(openings.query(point, "dwithin", OPENING_M)):
                continue
            if _cross(line, walls[wall], point):
                found.append((number, tuple(plane.to_degrees(point.coords[0]).round(7).tolist())))
    return [(number, position) for number, position in found if position not in features.gates]


def _cross(path: shapely.LineString, wall: shapely.LineString, point: shapely.Point) -> bool:
    """Return whether the two cross at the point, rather than end or only touch there."""
    arms = []
    for is_wall, line in enumerate((path, wall)):
        along = line.project(point) + np.array([-_PAST_M, _PAST_M])
        if not line.is_closed and not (along[0] >= 0 and along[1] <= line.length):
            return False
        ends = shapely.get_coordinates(line.interpolate(along % line.length))
        arms += [(np.arctan2(y - point.y, x - point.x), is_wall) for x, y in ends]
    # They cross if their four arms alternate round the point.
    return all(a[1] != b[1] for a, b in pairwise(sorted(arms)))


def _pieces(way: Way, line: shapely.LineString, stops: list[float], plane: LocalPlane) -> list[Way]:
    if line.is_closed and min(stops) < BARRIER_GAP_M:
        stops = [*stops, line.length]
    starts = [0, *(stop + BARRIER_GAP_M for stop in sorted(stops))]
    ends = [*(stop - BARRIER_GAP_M for stop in sorted(stops)), line.length]
    pieces = []
    for start, end in zip(starts, ends, strict=True):
        if end > start:
            corners = plane.to_degrees(substring(line, start, end).coords).round(7).tolist()
            points = tuple(dict.fromkeys(map(tuple, corners)))
            if len(points) > 1:
                pieces.append(Way(points, way.tags))
    return pieces


def across_squares(features: Features) -> list[Way]:
    uses = Counter(point for way in features.ways for point in set(way.points))
    return [way for square in features.squares for way in _shortcuts(square, uses)]


def _shortcuts(square: Footprint, uses: Counter[LonLat]) -> list[Way]:
    rings = [list(ring.coords) for ring in shapely.get_rings(square.outline)]
    plane = LocalPlane(*rings[0][0])
    xy = {corner: tuple(plane.to_metres(corner)) for ring in rings for corner in ring}
    entrances = [corner for corner in xy if uses[corner] > 1]
    entrances = entrances[:: 1 + len(entrances) // MAX_ENTRANCES]
    graph: nx.Graph[LonLat] = nx.Graph()
    for a, b in (pair for ring in rings for pair in pairwise(ring)):
        graph.add_edge(a, b, weight=dist(xy[a], xy[b]))
    ground = shapely.transform(square.outline, plane.to_metres).buffer(_LEEWAY_M)
    shapely.prepare(ground)
    ways = []
    for metres, a, b in sorted((dist(xy[a], xy[b]), a, b) for a, b in combinations(entrances, 2)):
        if ground.covers(shapely.LineString([xy[a], xy[b]])):
            no_better = max(metres / SHORTCUT_SHARE, metres + LEAST_SAVING_M)
            if b not in nx.single_source_dijkstra_path_length(graph, a, no_better):
                graph.add_edge(a, b, weight=metres)
                ways.append(Way((a, b), tags.square_crossing_tags(square.tags)))
    return ways


def mark_through_only(ways: list[Way]) -> list[Way]:
    """Mark the ways that no home or site joins. Those along a pavement join its street instead."""
    plane = LocalPlane(*ways[0].points[0])
    is_closed = np.array([not tags.has_frontage(way.tags) for way in ways])
    roads = [way for way in ways if _is_street(way) and tags.has_frontage(way.tags)]
    pavements = np.flatnonzero([way.tags.get("footway") == "sidewalk" for way in ways])
    lines = shapely.segmentize(lines_of([ways[at] for at in pavements], plane), PAVEMENT_M)
    points, owner = shapely.get_coordinates(lines, return_index=True)
    near = shapely.STRtree(lines_of(roads, plane)).query(as_points(points), "dwithin", PAVEMENT_M)
    is_closed[np.delete(pavements, np.delete(owner, near[0]))] = True
    if is_closed.all():
        return ways
    return [
        replace(way, through_only=bool(mark)) for way, mark in zip(ways, is_closed, strict=True)
    ]
