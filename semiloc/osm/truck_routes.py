"""Which stretches of road a refuse truck can get to."""

from collections.abc import Hashable
from itertools import pairwise

import networkx as nx
import numpy as np

from semiloc.network.plane import metres_between
from semiloc.osm import truck_tags
from semiloc.osm.features import Roadside, Segment, segments_of


def reachable_segments(roadside: Roadside) -> set[Segment]:
    """The roads that the truck may drive, without pieces cut off by barriers and closed ways.

    It arrives on the longest network, on any through road, and wherever a road leaves the map.
    """
    roads = [road for road in roadside.roads if truck_tags.can_drive(road.tags)]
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
    through = segments_of(road for road in roads if truck_tags.is_through_road(road.tags))
    entered = {int(np.bincount(list(part.values()), lengths).argmax())}
    entered |= {part[s] for s in segments if s in through or not roadside.exits.isdisjoint(s)}
    return {segment for segment in segments if part[segment] in entered}
