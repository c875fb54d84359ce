"""Ways that are cut off from the main network."""

from itertools import pairwise

import networkx as nx
import numpy as np
import shapely

from semiloc.arrays import Floats
from semiloc.network.plane import LocalPlane
from semiloc.osm import tags
from semiloc.osm.area import Area, LonLat
from semiloc.osm.features import Way

LARGE_PART_M = 500
REMOTE_M = 100


def without_islands(ways: list[Way], area: Area, homes: Floats, notes: list[str]) -> list[Way]:
    """Drop islands such as an unconnected pavement, which would trap the homes beside them.

    An island stays if it has a home far from the main network, like the other bank of a river.
    """
    graph: nx.Graph[LonLat] = nx.Graph(pair for way in ways for pair in pairwise(way.points))
    components = enumerate(nx.connected_components(graph))
    part_of = {node: number for number, nodes in components for node in nodes}
    part = np.array([part_of[way.points[0]] for way in ways])
    plane = LocalPlane(*area.centre)
    lines = np.array([shapely.LineString(plane.to_metres(way.points)) for way in ways])
    box = plane.to_metres([(area.west, area.south), (area.east, area.north)]).ravel()
    inside_m = np.bincount(part, shapely.length(shapely.clip_by_rect(lines, *box)))

    main = np.lexsort((np.bincount(part, shapely.length(lines)), inside_m))[-1]
    doors = np.asarray(shapely.points(plane.to_metres(homes)))
    tree = shapely.STRtree(lines[part == main])
    _, to_main_m = tree.query_nearest(doors, return_distance=True, all_matches=False)
    is_street = np.array([not tags.is_platform(way.tags) for way in ways]) | (part == main)
    nearest = part[is_street][shapely.STRtree(lines[is_street]).nearest(doors)]
    too_far_m = np.where(inside_m[nearest] >= LARGE_PART_M, REMOTE_M / 2, REMOTE_M)
    kept = np.isin(np.arange(len(inside_m)), [main, *nearest[to_main_m > too_far_m]])

    is_scrap = ~kept & (np.bincount(part, is_street) > 0)  # a lone platform is no news
    if scraps := int((is_scrap & (inside_m > 0)).sum()):
        notes.append(
            f"Islands left out, being ways that do not join the main network: {scraps} "
            f"({inside_m[is_scrap].sum():,.0f} m in all)."
        )
    if kept.sum() > 1:
        notes.append(
            f"The streets form {kept.sum()} islands with no walkable link between them on the "
            "map, so each needs sites of its own."
        )
    return [way for way, keep in zip(ways, kept[part], strict=True) if keep]
