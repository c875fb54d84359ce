"""Breaks the ways where a walker is stopped: at closed gates, and at walls without an opening."""

from collections import Counter, defaultdict
from itertools import pairwise

import numpy as np
import shapely
from shapely.ops import substring

from semiloc.network.plane import LocalPlane
from semiloc.osm import tags
from semiloc.osm.area import LonLat
from semiloc.osm.features import Features, Way

SHORT_OF_M = 0.5  # each side ends this far from the barrier
OPENING_M = 3  # a gate this near a crossing is the way through the wall
_PAST_M = 1


def cut_at_barriers(ways: list[Way], features: Features, notes: list[str]) -> list[Way]:
    plane = LocalPlane(*ways[0].points[0])
    lines = np.array([shapely.LineString(plane.to_metres(way.points)) for way in ways])
    gates, walls = _at_gates(ways, features.gates), _at_walls(ways, lines, features, plane)
    stops: defaultdict[int, list[float]] = defaultdict(list)
    for way, position in (*gates, *walls):
        stops[way].append(lines[way].project(shapely.Point(plane.to_metres(position))))
    counts = [
        f"{what} ({len({position for _, position in found}):,})"
        for what, found in (
            ("locked or private gates and other barriers", gates),
            ("walls and fences that a path crosses with no opening mapped", walls),
        )
        if found
    ]
    if counts:
        notes.append(f"Nobody walks through {' or '.join(counts)}.")
    return [
        piece
        for number, way in enumerate(ways)
        for piece in (_pieces(way, lines[number], stops[number], plane) if stops[number] else [way])
    ]


def _at_gates(ways: list[Way], gates: set[LonLat]) -> list[tuple[int, LonLat]]:
    """A gate drawn on a junction closes the side way, not the street that passes by."""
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
    ways: list[Way], lines: np.typing.NDArray[np.object_], features: Features, plane: LocalPlane
) -> list[tuple[int, LonLat]]:
    walls = [shapely.LineString(plane.to_metres(wall.points)) for wall in features.walls]
    doors = plane.to_metres(np.reshape(features.openings, (-1, 2)))
    openings = shapely.STRtree(np.asarray(shapely.points(doors)))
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
    """True if their four arms alternate round the point: they neither end there nor only touch."""
    arms = []
    for is_wall, line in enumerate((path, wall)):
        along = line.project(point) + np.array([-_PAST_M, _PAST_M])
        if not line.is_closed and not (along[0] >= 0 and along[1] <= line.length):
            return False
        ends = shapely.get_coordinates(line.interpolate(along % line.length))
        arms += [(np.arctan2(y - point.y, x - point.x), is_wall) for x, y in ends]
    return all(a[1] != b[1] for a, b in pairwise(sorted(arms)))


def _pieces(way: Way, line: shapely.LineString, stops: list[float], plane: LocalPlane) -> list[Way]:
    if line.is_closed and min(stops) < SHORT_OF_M:
        stops = [*stops, line.length]
    starts = [0, *(stop + SHORT_OF_M for stop in sorted(stops))]
    ends = [*(stop - SHORT_OF_M for stop in sorted(stops)), line.length]
    pieces = []
    for start, end in zip(starts, ends, strict=True):
        if end > start:
            corners = plane.to_degrees(substring(line, start, end).coords).round(7).tolist()
            points = tuple(dict.fromkeys(map(tuple, corners)))
            pieces += [Way(points, way.tags)] * (len(points) > 1)
    return pieces
