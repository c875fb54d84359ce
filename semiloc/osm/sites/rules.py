"""Decides where a container cannot stand, and names the rule."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import networkx as nx
import numpy as np
import shapely

from semiloc.core.arrays import Bools, Floats, Ints
from semiloc.core.study import SiteRule
from semiloc.files.tables.keep_clear import KeepClear
from semiloc.network.graph import StreetGraph
from semiloc.network.plane import LocalPlane, metres_between
from semiloc.osm import tags, truck_tags
from semiloc.osm.features import (
    Features,
    Roadside,
    Segment,
    Shapes,
    Way,
    as_points,
    lines_of,
    segments_of,
)
from semiloc.osm.options import ImportOptions
from semiloc.osm.truck_tags import ANY_SIZE, Truck

ENTRANCE_M = 5  # from the mouth of a driveway
BESIDE_FORBIDDEN_M = 2.5  # from the edge of a way on which no site may stand
BESIDE_EXPRESSWAY_M = 6
CONTAINER_M = 0.75  # from a container's middle to its side
BEND_M = 0.5  # inside a bend, a spot is this much nearer to its street than its offset
ROUNDING_M = 0.02
CLEAR = -1


class Obstacle(NamedTuple):
    """Shapes, in metres, that sites keep a distance from."""

    rule: SiteRule
    tree: shapely.STRtree
    distance_m: float
    layer: str = ""

    def blocks(self, points: Shapes, at_least_m: Floats | float = 0) -> Bools:
        is_blocked = np.zeros(len(points), dtype=bool)
        distance_m = np.maximum(self.distance_m, at_least_m) + ROUNDING_M
        is_blocked[self.tree.query(points, "dwithin", distance_m)[0]] = True
        return is_blocked


def layer_obstacles(layers: Sequence[KeepClear], plane: LocalPlane) -> list[Obstacle]:
    shapes = (shapely.transform(np.array(each.shapes), plane.to_metres) for each in layers)
    return [
        Obstacle("keep clear", shapely.STRtree(own), layer.buffer_m, layer.name)
        for layer, own in zip(layers, shapes, strict=True)
    ]


class SiteRules:
    """The rules for one map. `barred` says why a segment of a road or path is no kerb.

    A lenient check waives the slope and the distance from facades.
    """

    def __init__(
        self, graph: StreetGraph, ways: list[Way], features: Features, options: ImportOptions
    ) -> None:
        self.plane, self._options = graph.plane, options
        roads = features.roadside.roads
        self.tags = {s: way.tags for way in (*ways, *roads) for s in segments_of([way])}
        self.kerbs, self.lanes, self.barred = _sort_segments(ways, features.roadside, options)
        joinable = ~graph.through_only
        self._streets = shapely.STRtree(
            np.asarray(shapely.linestrings(graph.xy[graph.ends[joinable]]))
        )
        self._grade = np.abs(graph.grade[joinable])
        steep = [
            way for way in ways if abs(tags.incline_percent(way.tags) or 0) > options.max_slope
        ]
        self._steep = Obstacle("slope", shapely.STRtree(lines_of(steep, self.plane)), 0)
        self._dividers = shapely.STRtree(lines_of(features.dividers, self.plane))
        facades = shapely.transform(
            np.array(features.roadside.buildings, dtype=object), self.plane.to_metres
        )
        streets = [road for road in roads if not truck_tags.is_entrance(road.tags)]
        junctions = [*_forks(streets, self.plane), *_crossings(self.lines(self.kerbs))]
        self._junctions = [
            Obstacle("junction", shapely.STRtree(junctions), options.junction_m),
            Obstacle(
                "junction",
                shapely.STRtree(_forks(roads, self.plane)),
                min(ENTRANCE_M, options.junction_m),
            ),
        ]
        self._forbidden = self._beside(
            (s, rule)
            for s, rule in self.barred.items()
            if rule not in ("truck access", "no stopping")
        )
        self._others = [
            *layer_obstacles(options.keep_clear, self.plane),
            *self._junctions,
            Obstacle("facade", shapely.STRtree(facades), max(options.clearance_m, CONTAINER_M)),
            *self._beside(
                (s, "other way")
                for s in self.tags
                if self.tags[s].get("footway") != "sidewalk"
                and not tags.has_tag(self.tags[s], "area")
            ),
        ]
        self.reasons: list[tuple[SiteRule, str]] = [
            (o.rule, o.layer) for o in (*self._forbidden, *self._others)
        ]
        self.reasons += [("junction", ""), ("slope", ""), ("other way", "")]

    def lines(self, segments: Iterable[Segment]) -> Shapes:
        metres = self.plane.to_metres(np.reshape(sorted(segments), (-1, 2, 2)))
        return np.asarray(shapely.linestrings(metres))

    def on_street(self, centres: Floats, is_lenient: bool) -> Ints:
        """Return the first broken rule, as a position in `reasons`, on a street's centre line."""
        points, broken = as_points(centres), np.full(len(centres), CLEAR)
        segment = self._streets.query_nearest(points, all_matches=False)[1]
        is_steep = (self._grade[segment] > self._options.max_slope + 0.05) | self._steep.blocks(
            points
        )
        broken[is_steep & (not is_lenient)] = self.reasons.index(("slope", ""))
        for obstacle in self._junctions:
            broken[obstacle.blocks(points)] = self.reasons.index(("junction", ""))
        return broken

    def at_side(self, centres: Floats, spots: Floats, is_parking: bool, is_lenient: bool) -> Ints:
        """Return the first broken rule at each spot beside its street, or in its parking lane."""
        points, broken = as_points(spots), np.full(len(spots), CLEAR)
        offset_m = np.hypot(*(spots - centres).T)
        for number, obstacle in enumerate((*self._forbidden, *self._others)):
            rows = np.flatnonzero(broken == CLEAR)
            # A spot is never nearer to a forbidden way than to its own street.
            least_m = offset_m[rows] + BEND_M if number < len(self._forbidden) else 0
            if is_lenient and obstacle.rule == "facade":
                obstacle = obstacle._replace(distance_m=CONTAINER_M)
            if not (is_parking and obstacle.rule == "other way"):
                broken[rows[obstacle.blocks(points[rows], least_m)]] = number
        rows = np.flatnonzero(broken == CLEAR)
        nearer = self._streets.query(points[rows], "dwithin", offset_m[rows] - BEND_M)[0]
        reach = shapely.linestrings(np.stack([centres[rows], spots[rows]], axis=1))
        behind = self._dividers.query(reach, "dwithin", CONTAINER_M / 2)[0]
        broken[rows[[*nearer, *behind]]] = len(self.reasons) - 1
        return broken

    def _beside(self, segments: Iterable[tuple[Segment, SiteRule]]) -> list[Obstacle]:
        """Return obstacles that keep sites off these ways, one for each rule and width."""
        groups = defaultdict(list)
        for segment, rule in segments:
            margin_m = {"expressway": BESIDE_EXPRESSWAY_M, "other way": 0.25}.get(
                rule, BESIDE_FORBIDDEN_M
            )
            groups[rule, truck_tags.width_m(self.tags[segment]) // 1 / 2 + margin_m].append(segment)
        return [
            Obstacle(rule, shapely.STRtree(self.lines(own)), distance_m)
            for (rule, distance_m), own in sorted(groups.items())
        ]


def _sort_segments(
    ways: list[Way], roadside: Roadside, options: ImportOptions
) -> tuple[set[Segment], set[Segment], dict[Segment, SiteRule]]:
    """Return the kerbs, the lanes and footways that may stand in for them, and the rest's rules."""
    truck, barred = options.truck, dict[Segment, SiteRule]()
    reachable = reachable_segments(roadside, truck)
    too_tight = reachable_segments(roadside, ANY_SIZE) - reachable
    for way in (*ways, *roadside.roads):
        rule = truck_tags.forbids_sites(way.tags, truck)
        for segment in segments_of([way]):
            if own := rule or ("truck size" if segment in too_tight else None):
                barred[segment] = own
    joinable = [way for way in ways if not (way.through_only or tags.is_stairs(way.tags))]
    usable = segments_of(joinable) - barred.keys()
    kerbs = (
        usable & reachable & segments_of(w for w in joinable if truck_tags.can_stop(w.tags, truck))
    )
    for segment in segments_of(roadside.roads) - kerbs - barred.keys():
        barred[segment] = "no stopping" if segment in reachable else "truck access"
    return kerbs, usable - kerbs, barred


def reachable_segments(roadside: Roadside, truck: Truck) -> set[Segment]:
    """Return the roads that the truck may drive, without pieces that it cannot get to.

    It arrives on the longest network, on any through road, and wherever a road leaves the map.
    Barriers and closed ways stop it.
    """
    roads = [road for road in roadside.roads if truck_tags.can_drive(road.tags, truck)]
    segments = sorted(segments_of(roads))
    if not segments:
        return set()

    barriers = {n.position for n in roadside.barriers if truck_tags.blocks_truck(n.tags, truck)}

    def ends(segment: Segment) -> list[Hashable]:
        # Each side of a barrier is a dead end of its own.
        return [(end, segment) if end in barriers else end for end in segment]

    graph: nx.Graph[Hashable] = nx.Graph(pair for s in segments for pair in pairwise(ends(s)))
    parts = enumerate(nx.connected_components(graph))
    part_of = {node: number for number, nodes in parts for node in nodes}
    part = {segment: part_of[ends(segment)[0]] for segment in segments}
    lengths = metres_between(*np.array(segments).swapaxes(0, 1))
    through = segments_of(road for road in roads if truck_tags.is_through_road(road.tags))
    entered = {int(np.bincount(list(part.values()), lengths).argmax())}
    entered |= {part[s] for s in segments if s in through or not roadside.exits.isdisjoint(s)}
    return {segment for segment in segments if part[segment] in entered}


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
