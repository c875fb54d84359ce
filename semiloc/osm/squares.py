"""Ways straight across squares, between the places where streets meet them."""

from collections import Counter
from itertools import combinations, pairwise
from math import dist

import networkx as nx
import shapely

from semiloc.network.plane import LocalPlane
from semiloc.osm import tags
from semiloc.osm.area import LonLat
from semiloc.osm.features import Features, Footprint, Way

WORTHWHILE = 0.8  # a straight way is added if it is this much of the way round, or less
LEAST_SAVING_M = 10
MAX_ENTRANCES = 60
_LEEWAY_M = 0.2


def across_squares(features: Features) -> list[Way]:
    uses = Counter(point for way in features.ways for point in set(way.points))
    return [way for square in features.squares for way in _across(square, uses)]


def _across(square: Footprint, uses: Counter[LonLat]) -> list[Way]:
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
            no_better = max(metres / WORTHWHILE, metres + LEAST_SAVING_M)
            if b not in nx.single_source_dijkstra_path_length(graph, a, no_better):
                graph.add_edge(a, b, weight=metres)
                ways.append(Way((a, b), tags.square_crossing_tags(square.tags)))
    return ways
