"""The streets as a graph of straight segments, with a study's sectors and sites attached."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import networkx as nx
import numpy as np
import shapely

from semiloc.core.arrays import Bools, Floats, Ints, digest
from semiloc.core.cache import BoundedCache
from semiloc.core.doors import SectorDoors, sector_doors
from semiloc.core.errors import input_error
from semiloc.core.scenario import Scenario
from semiloc.core.study import Door, Position, Street, Study, cached_digest, positions_of
from semiloc.network.plane import LocalPlane, metres_between

JOIN_DECIMALS = 9  # vertices that agree to a tenth of a millimetre are one node
SAME_PLACE_M = 1e-4


def node_key(point: Position) -> Position:
    """Return the rounded lon, lat, which the vertices of one node share."""
    return round(point[0], JOIN_DECIMALS), round(point[1], JOIN_DECIMALS)


@dataclass(frozen=True, eq=False)
class Attachments:
    """The nearest point on a street for each of some points."""

    segment: Ints
    share: Floats  # 0 at the segment's first node, 1 at its second
    gap_m: Floats  # from the point to the street


@dataclass(frozen=True, eq=False)
class StreetGraph:
    plane: LocalPlane
    xy: Floats  # [node, 2] metres on the plane
    ends: Ints  # [segment, 2] nodes
    length_m: Floats  # [segment] horizontal
    grade: Floats  # [segment] percent, rising from the first node to the second
    stairs: Bools  # [segment]
    impedance: Floats  # [segment]
    through_only: Bools  # [segment]

    @classmethod
    def of(cls, streets: Sequence[Street]) -> "StreetGraph":
        """Join streets where they share a vertex. A stretch without heights is level."""
        nodes: dict[Position, int] = {}
        rows = []
        for street in streets:
            path = [nodes.setdefault(node_key(point), len(nodes)) for point in street.points]
            for (a, b), (start, end) in zip(pairwise(path), pairwise(street.points), strict=True):
                if a != b:
                    rise = end[2] - start[2] if len(start) > 2 and len(end) > 2 else 0.0
                    rows.append((a, b, rise, street.stairs, street.impedance, street.through_only))
        if not rows:
            raise input_error("the streets have no length: each needs two different points")
        table, positions = np.array(rows, dtype=float), np.array(list(nodes), dtype=float)
        if not np.all(np.abs(positions) <= (180, 90)):
            raise input_error("street coordinates must be longitude and latitude (WGS84)")
        if not np.all(table[:, 4] > 0):
            raise input_error("a street's impedance must be a number above 0")
        ends = table[:, :2].astype(np.int64)
        length_m = metres_between(positions[ends[:, 0]], positions[ends[:, 1]])
        plane = LocalPlane.around(positions)
        return cls(
            plane=plane,
            xy=plane.to_metres(positions),
            ends=ends,
            length_m=length_m,
            grade=np.nan_to_num(100 * table[:, 2] / np.maximum(length_m, 1e-9)),
            stairs=table[:, 3] > 0,
            impedance=table[:, 4],
            through_only=table[:, 5] > 0,
        )

    def attach(self, positions: Floats) -> Attachments:
        """Find the nearest point on a street for rows of lon, lat; ties go to the first street."""
        points = self.plane.to_metres(positions)
        usable = np.flatnonzero(~self.through_only | self.through_only.all())
        tree = shapely.STRtree(np.asarray(shapely.linestrings(self.xy[self.ends[usable]])))
        point, candidate = tree.query_nearest(np.asarray(shapely.points(points)))
        segment = np.full(len(points), len(self.ends) - 1)
        np.minimum.at(segment, point, usable[candidate])
        start, end = self.xy[self.ends[segment, 0]], self.xy[self.ends[segment, 1]]
        along = ((points - start) * (end - start)).sum(axis=1)
        share = np.clip(along / np.maximum(((end - start) ** 2).sum(axis=1), 1e-18), 0, 1)
        at_node = np.abs(share - np.round(share)) * self.length_m[segment] < SAME_PLACE_M
        share = np.where(at_node, np.round(share), share)
        gap_m = np.hypot(*(start + share[:, None] * (end - start) - points).T)
        return Attachments(segment, share, gap_m)

    def split_at(self, attachments: Attachments) -> tuple["StreetGraph", Ints]:
        """Return the same streets with a node at every attachment, and those nodes."""
        count = len(self.ends)
        segments = np.concatenate([np.tile(np.arange(count), 2), attachments.segment])
        shares = np.concatenate([np.zeros(count), np.ones(count), attachments.share])
        stops, stop_of = np.unique(np.column_stack([segments, shares]), axis=0, return_inverse=True)
        segment, share = stops[:, 0].astype(np.int64), stops[:, 1]
        first, second = self.ends[segment].T
        inner = (share > 0) & (share < 1)
        node = np.where(share == 0, first, second)
        node[inner] = len(self.xy) + np.arange(inner.sum())
        stop_xy = self.xy[first] + share[:, None] * (self.xy[second] - self.xy[first])
        piece = np.flatnonzero(share < 1)
        parent = segment[piece]
        graph = replace(
            self.only(parent),
            xy=np.concatenate([self.xy, stop_xy[inner]]),
            ends=np.column_stack([node[piece], node[piece + 1]]),
            length_m=self.length_m[parent] * (share[piece + 1] - share[piece]),
        )
        return graph, node[stop_of.ravel()[2 * count :]]

    def only(self, kept: Bools | Ints) -> "StreetGraph":
        """Return the same nodes with some of the segments."""
        columns = ("ends", "length_m", "grade", "stairs", "impedance", "through_only")
        return replace(self, **{name: getattr(self, name)[kept] for name in columns})

    def effort_m(self, scenario: Scenario) -> tuple[Floats, Floats]:
        """Return each segment's equivalent level metres, Eq. (1): forwards, then backwards."""

        def walked(grade: Floats) -> Floats:
            slope = np.where(grade > 0, 1 / scenario.uphill_speed(grade), 1.0)
            slowdown = np.where(self.stairs, scenario.stairs_factor, slope)
            return np.asarray(self.length_m * slowdown * self.impedance)

        return walked(self.grade), walked(-self.grade)


@dataclass(frozen=True, eq=False)
class StudyGraph:
    key: str
    graph: StreetGraph
    sector_nodes: Ints
    site_nodes: Ints
    gap_m: Floats  # from each sector, then each site, to its street
    doors: SectorDoors
    door_nodes: Ints  # [row of the doors]
    door_gap_m: Floats  # [row of the doors] the way to the street

    @staticmethod
    def of(
        key: str, streets: StreetGraph, places: Floats, doors: SectorDoors, door_ways: Floats
    ) -> "StudyGraph":
        """Attach the places, sectors first. `door_ways` is [door, door or street, lon or lat]."""
        attached = streets.attach(np.concatenate([places, door_ways[:, 1]]))
        graph, nodes = streets.split_at(attached)
        count, at_doors = len(doors.sizes), nodes[len(places) :]
        on_street = graph.plane.to_degrees(graph.xy[at_doors])
        door_nodes, door_gap_m = nodes[doors.sector], np.zeros(len(doors.sector))
        door_nodes[doors.row_of_door] = at_doors
        door_gap_m[doors.row_of_door] = metres_between(door_ways[:, 0], on_street)
        sectors, sites = nodes[:count], nodes[count : len(places)]
        gap_m = attached.gap_m[: len(places)]
        return StudyGraph(key, graph, sectors, sites, gap_m, doors, door_nodes, door_gap_m)

    @cached_property
    def parts(self) -> Ints:
        """Return the connected part that each node lies in, numbered from the longest."""
        ends, part = self.graph.ends, np.zeros(len(self.graph.xy), dtype=np.int64)
        links: nx.Graph[int] = nx.Graph(ends.tolist())
        links.add_nodes_from(range(len(part)))
        for number, nodes in enumerate(nx.connected_components(links)):
            part[list(nodes)] = number
        lengths = np.bincount(part[ends[:, 0]], self.graph.length_m, part.max() + 1)
        return np.argsort(np.argsort(-lengths, kind="stable"))[part]

    def step_free(self, max_grade: float) -> "StudyGraph":
        """Return the graph without stairs or slopes above this percentage, up or down."""
        gentle = ~self.graph.stairs & (np.abs(self.graph.grade) <= max_grade)
        return replace(self, key=digest(self.key, gentle), graph=self.graph.only(gentle))


_graphs: BoundedCache[StudyGraph] = BoundedCache(400_000, lambda g: 1000 + len(g.graph.ends))


def door_ways_of(doors: Sequence[Door]) -> Floats:
    """Return each door's position and the point where its way meets the street."""
    rows = [(door.lon, door.lat, door.street_lon, door.street_lat) for door in doors]
    return np.array(rows, dtype=float).reshape(-1, 2, 2)


def study_graph(study: Study) -> StudyGraph:
    positions = positions_of([*study.sectors, *study.sites])
    doors = sector_doors(study)
    shapes = cached_digest(study.streets), cached_digest(study.doors)
    key = digest(*shapes, positions, doors.sector)

    def build() -> StudyGraph:
        streets = StreetGraph.of(study.streets)
        door_ways = door_ways_of(study.doors if doors.has_doors else ())
        return StudyGraph.of(key, streets, positions, doors, door_ways)

    return _graphs.fetch(key, build)
