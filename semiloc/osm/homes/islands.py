"""Joins the doors to the streets, and drops the islands of ways that nobody needs."""

from itertools import compress, pairwise

import networkx as nx
import numpy as np
import shapely

from semiloc.files.findings import Notes
from semiloc.network.plane import LocalPlane
from semiloc.osm import tags
from semiloc.osm.area import Area, LonLat
from semiloc.osm.features import Features, Way, lines_of
from semiloc.osm.homes.front_doors import FrontDoors
from semiloc.osm.homes.street_access import Joins, StreetAccess
from semiloc.osm.streets.walkways import REMOTE_M

LARGE_PART_M = 500


def join_without_islands(
    ways: list[Way],
    doors: FrontDoors,
    features: Features,
    area: Area,
    plane: LocalPlane,
    notes: Notes,
) -> tuple[list[Way], Joins]:
    """Drop islands such as an unconnected pavement, which would trap the homes beside them.

    An island stays if it has a home far from the main network, or across a river or railway.
    """
    graph: nx.Graph[LonLat] = nx.Graph(pair for way in ways for pair in pairwise(way.points))
    components = enumerate(nx.connected_components(graph))
    part_of = {node: number for number, nodes in components for node in nodes}
    part = np.array([part_of[way.points[0]] for way in ways])
    lines = lines_of(ways, plane)
    box = plane.to_metres([(area.west, area.south), (area.east, area.north)]).ravel()
    inside_m = np.bincount(part, shapely.length(shapely.clip_by_rect(lines, *box)))
    main = np.lexsort((np.bincount(part, shapely.length(lines)), inside_m))[-1]

    access = StreetAccess(ways, doors, features, plane)
    joins = access.join(np.arange(len(doors.xy)))
    joined = part[access.way_of[joins.segment]]
    kept = np.arange(len(inside_m)) == main
    if len(rows := np.flatnonzero(joined != main)):
        others = StreetAccess([*compress(ways, part == main)], doors, features, plane).join(rows)
        is_large = inside_m[joined[rows]] >= LARGE_PART_M
        # Walls alone keep no small island, which is mostly a path in a walled garden.
        counts = is_large | (others.detour_m >= tags.IMPASSABLE_M)
        far_m = others.gap_m + counts * (others.detour_m - joins.detour_m[rows]).clip(min=0)
        kept[joined[rows[far_m > np.where(is_large, REMOTE_M / 2, REMOTE_M)]]] = True
        moves = ~kept[joined[rows]]
        joins.take(rows[moves], others, moves)

    is_street = [not tags.is_platform(way.tags) for way in ways]
    is_dropped = ~kept & (np.bincount(part, is_street) > 0)  # a lone platform needs no note
    if dropped := int((is_dropped & (inside_m > 0)).sum()):
        notes.add(
            "Islands left out, being ways that do not join the main network: {count} "
            "({metres:,.0f} m in all).",
            count=dropped,
            metres=inside_m[is_dropped].sum(),
        )
    if kept.sum() > 1:
        notes.add(
            "The streets form {count} islands with no walkable link between them on the "
            "map, so each needs sites of its own.",
            count=kept.sum(),
        )
    return list(compress(ways, kept[part])), joins
