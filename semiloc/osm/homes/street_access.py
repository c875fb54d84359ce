"""Finds where each front door's way meets a street, heeding barriers and its address."""

import re
from collections import defaultdict
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from semiloc.core.arrays import Bools, Floats, Ints
from semiloc.core.names import fold_name
from semiloc.core.study import Street
from semiloc.network.graph import StreetGraph
from semiloc.network.plane import LocalPlane
from semiloc.network.shortest_paths import Arcs, arcs_of, to_nearest
from semiloc.osm import tags
from semiloc.osm.features import Features, Shapes, Way, as_points, lines_of
from semiloc.osm.homes.front_doors import FrontDoors
from semiloc.osm.streets.walkways import OPENING_M
from semiloc.osm.truck_tags import is_expressway

SEARCH_RADII_M = (30, 60, 130, 300)  # for a street with no barrier in between
OWN_STREET_M = 120  # a home this near the street in its address may open onto it
SLACK_M = 25  # the nearest way stays if it leads to that street with no greater detour
AT_THE_DOOR_M = 3  # a way this near a mapped entrance leads to it
THROUGH_HOUSE_M = 30  # the detour that is worth not crossing the building behind the entrance
END_M = 0.3  # a line that only touches a barrier this near its ends does not cross it
_SHORT_FORMS = {"strasse|straat|street|str": "st", "road": "rd", "avenue|avenida|ave|avda": "av"}


class Joins(NamedTuple):
    """Where some doors meet the streets, in metres."""

    xy: Floats
    segment: Ints
    gap_m: Floats
    detour_m: Floats  # what the barriers in between are worth

    def take(self, rows: Ints, other: "Joins", chosen: Bools | Ints) -> None:
        """Replace these rows with the chosen ones of the other."""
        for own, new in zip(self, other, strict=True):
            own[rows] = new[chosen]


class StreetAccess:
    def __init__(
        self, ways: list[Way], doors: FrontDoors, features: Features, plane: LocalPlane
    ) -> None:
        self._ways, self._doors, self._plane = ways, doors, plane
        usable = [n for n, way in enumerate(ways) if not way.through_only] or range(len(ways))
        pairs = [(n, pair) for n in usable for pair in pairwise(ways[n].points)]
        self.way_of = np.array([n for n, _ in pairs])  # by segment
        self._ends = plane.to_metres([pair for _, pair in pairs])
        self._tree = shapely.STRtree(np.asarray(shapely.linestrings(self._ends)))
        self._is_fast = np.array([is_expressway(way.tags) for way in ways])[self.way_of]
        self._dividers = shapely.STRtree(lines_of(features.dividers, plane))
        self._worth_m = np.array([tags.detour_worth_m(way.tags) for way in features.dividers])
        openings = plane.to_metres(np.reshape(features.openings, (-1, 2)))
        self._openings = shapely.STRtree(as_points(openings))

    def join(self, doors: Ints) -> Joins:
        """Return the joins of the doors at these positions."""
        points = as_points(self._doors.xy[doors])
        joins = self._to(doors, self._tree.query_nearest(points, all_matches=False)[1])
        searched = 0
        for radius in SEARCH_RADII_M:
            rows = np.flatnonzero((joins.detour_m > 0) & (joins.gap_m + joins.detour_m > searched))
            near, segment = self._tree.query(points[rows], "dwithin", radius)
            rows, others = rows[near], self._to(doors[rows[near]], segment)
            cost = others.gap_m + others.detour_m
            order = np.lexsort((cost, rows))
            best = order[np.unique(rows[order], return_index=True)[1]]
            best = best[cost[best] < (joins.gap_m + joins.detour_m)[rows[best]]]
            joins.take(rows[best], others, best)
            searched = radius
        self._prefer_own_streets(doors, joins)
        return joins

    def _to(self, doors: Ints, segment: Ints) -> Joins:
        """Return the straight way from each door to its segment."""
        start, (first, second) = self._doors.xy[doors], self._ends[segment].swapaxes(0, 1)
        step = second - first
        share = ((start - first) * step).sum(axis=1) / (step**2).sum(axis=1).clip(min=1e-12)
        xy = first + share.clip(0, 1)[:, None] * step
        lines, detour_m = _between(start, xy), np.zeros(len(doors))
        line, divider = self._dividers.query(lines, "intersects")
        worth_m = self._worth_m[divider]
        crossings = shapely.intersection(lines[line], self._dividers.geometries[divider])
        gated = self._openings.query(crossings, "dwithin", OPENING_M)[0]
        worth_m[gated[worth_m[gated] < tags.IMPASSABLE_M]] = 0
        np.maximum.at(detour_m, line, worth_m)
        own = np.flatnonzero(self._doors.is_entrance[doors])
        detour_m[own] += THROUGH_HOUSE_M * shapely.intersects(
            lines[own], self._doors.outline[doors[own]]
        )
        detour_m += tags.WALL_M * self._is_fast[segment]  # few doors open onto an expressway
        return Joins(xy, segment.copy(), np.hypot(*(xy - start).T), detour_m)

    def _prefer_own_streets(self, doors: Ints, joins: Joins) -> None:
        """Move a door to the street in its address, unless its way leads there well enough."""
        names = np.array([street_key(tags.name_of(way.tags)) for way in self._ways])[self.way_of]
        segments, rows = defaultdict(list), defaultdict(list)
        for segment, name in enumerate(names.tolist()):
            segments[name].append(segment)
        is_settled = self._doors.is_entrance[doors] & (joins.gap_m <= AT_THE_DOOR_M)
        for row in np.flatnonzero(~is_settled).tolist():
            line = self._doors.addresses[doors[row]].line
            if (name := street_key(line.rpartition(" ")[0])) not in segments or not name:
                name = next((key for key in _street_keys(line) if key and key in segments), "")
            if name and name != names[joins.segment[row]]:
                rows[name].append(row)
        roads = np.array(
            [tags.is_road(way.tags) and bool(tags.name_of(way.tags)) for way in self._ways]
        )
        for name, members in rows.items():
            own, waiting = np.array(segments[name]), np.array(members)
            near, found = shapely.STRtree(self._tree.geometries[own]).query_nearest(
                as_points(self._doors.xy[doors[waiting]]), OWN_STREET_M, all_matches=False
            )
            waiting, direct = waiting[near], self._to(doors[waiting[near]], own[found])
            direct.detour_m[self._is_fast[direct.segment]] -= tags.WALL_M
            around_m = (joins.gap_m + joins.detour_m)[waiting] + self._along(own, joins, waiting)
            is_better = direct.gap_m + direct.detour_m / 2 + SLACK_M < around_m
            is_better &= direct.detour_m < tags.IMPASSABLE_M
            lines = _between(self._doors.xy[doors[waiting]], direct.xy)
            which, crossed = self._tree.query(lines, "intersects")
            is_better[which[roads[self.way_of[crossed]] & (names[crossed] != name)]] = False
            joins.take(waiting[is_better], direct, is_better)

    def _along(self, street: Ints, joins: Joins, rows: Ints) -> Floats:
        """Return the metres along the ways from some joins to a street's segments."""
        arcs, nodes = self._network
        metres = to_nearest(arcs, np.unique(nodes[street]), 3 * OWN_STREET_M)
        segment = joins.segment[rows]
        to_ends_m = np.linalg.norm(self._ends[segment] - joins.xy[rows, None], axis=2)
        return np.asarray((metres[nodes[segment]] + to_ends_m).min(axis=1))

    @cached_property
    def _network(self) -> tuple[Arcs, Ints]:
        """Return the arcs of all ways, and the two nodes of each segment that doors can join."""
        graph = StreetGraph.of([Street(way.points) for way in self._ways])
        nodes = KDTree(self._plane.to_metres(graph.plane.to_degrees(graph.xy))).query(self._ends)[1]
        return arcs_of(graph, graph.length_m, graph.length_m), np.asarray(nodes)


def _between(starts: Floats, ends: Floats) -> Shapes:
    """Return the lines between the points, a little shorter at both ends."""
    step = ends - starts
    trim = step * (END_M / np.hypot(*step.T).clip(min=3 * END_M))[:, None]
    return np.asarray(shapely.linestrings(np.stack([starts + trim, ends - trim], axis=1)))


@lru_cache(10_000)
def street_key(name: str) -> str:
    """Return the form of a street's name that its usual abbreviations share."""
    key = fold_name(name)
    for forms, short in _SHORT_FORMS.items():
        key = re.sub(f"^({forms})|({forms})$", short, key)
    return key


def _street_keys(address: str) -> list[str]:
    """Return the keys of the runs of words in an address that may be its street, longest first."""
    words = address.replace(",", " ").split()
    spans = [(0, end) for end in range(len(words), 0, -1)] + [
        (at, len(words)) for at in range(1, len(words))
    ]
    return sorted((street_key(" ".join(words[a:b])) for a, b in spans), key=len, reverse=True)
