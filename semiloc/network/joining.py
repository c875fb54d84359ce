"""Joins streets that were drawn to meet but share no vertex."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import networkx as nx
import numpy as np
import shapely

from semiloc.core.arrays import Floats
from semiloc.core.study import Position, Street
from semiloc.network.graph import JOIN_DECIMALS, node_key
from semiloc.network.plane import LocalPlane

GAP_M = 0.5  # an end this near another street is meant to meet it
TOUCH_M = 0.15  # as is a bend this near
OVERSHOOT_M = 3  # a street that stops this soon after crossing another is meant to end on it
HEADROOM_M = 2  # streets that differ more in height pass over each other
MIN_FOR_A_PATTERN = 3


@dataclass(frozen=True)
class DrawnStreet:
    street: Street
    level: float | None = None  # 0 on the ground, above for a bridge; None if the file is silent
    is_final: bool = False  # it already shares a vertex with all that it meets


@dataclass
class Joins:
    streets: tuple[Street, ...]
    ends: list[Position] = field(default_factory=list)  # joined to the street that they touch
    crossings: list[Position] = field(default_factory=list)  # made junctions
    doubtful: list[Position] = field(default_factory=list)  # crossings left as bridges
    stranded: list[Position] = field(default_factory=list)  # dead ends at another level's street


def join_streets(drawn: Sequence[DrawnStreet]) -> Joins:
    """Join the streets that touch or cross, and report where.

    Without a shared vertex, a crossing is how a file with no levels draws a bridge.
    So it becomes a junction only if the file marks its bridges, or if most junctions are so drawn.
    """
    joins = Joins(tuple(item.street for item in drawn))
    network = _Network(drawn)
    if not len(network.ends):
        return joins
    junctions = sum(arms > 2 for _, arms in network.graph.degree)
    joins.ends = list(network.join_ends())
    for segments, place in network.crossings():
        if network.is_overshoot(segments, place) or network.is_touch(segments, place):
            joins.ends.append(network.join_at(segments, place))
    crossings = list(network.crossings())
    is_marked = any(item.level is not None for item in drawn)
    if is_marked or len(crossings) >= max(MIN_FOR_A_PATTERN, junctions + 1):
        joins.crossings = [network.join_at(*crossing) for crossing in network.crossings()]
    else:
        joins.doubtful = list({network.degrees(place): None for _, place in crossings})
    joins.stranded = [network.positions[n] for n in network.touching if network.is_dead_end(n)]
    joins.streets = network.streets()
    return joins


class _Network:
    """The streets' straight segments, and a graph that says what is joined already."""

    def __init__(self, drawn: Sequence[DrawnStreet]) -> None:
        self.drawn, self.node_at = drawn, dict[Position, int]()
        rows = []
        for number, item in enumerate(drawn):
            path = [self._node(point) for point in item.street.points]
            rows += [(a, b, number, at) for at, (a, b) in enumerate(pairwise(path)) if a != b]
        table = np.array(rows, dtype=int).reshape(-1, 4)
        self.ends, self.street, self.vertex = table[:, :2], table[:, 2], table[:, 3]
        self.positions = list(self.node_at)
        self.plane = LocalPlane.around(np.array(self.positions))
        self.xy = self.plane.to_metres(self.positions)
        self.lines = np.asarray(shapely.linestrings(self.xy[self.ends]))
        self.tree, self.length = shapely.STRtree(self.lines), shapely.length(self.lines)
        self.level = np.array([item.level or 0 for item in drawn])[self.street]
        self.is_final = np.array([item.is_final for item in drawn])[self.street]
        self.graph: nx.Graph[int] = nx.Graph()
        self.graph.add_weighted_edges_from(zip(*self.ends.T.tolist(), self.length, strict=True))
        self.neighbours = nx.to_dict_of_lists(self.graph)  # as drawn
        self.cuts: defaultdict[int, list[tuple[float, Position]]] = defaultdict(list)  # by segment
        self.links: list[Street] = []
        self.touching: dict[int, None] = {}  # the ends that met a street on another level

    def join_ends(self) -> Iterator[Position]:
        first = np.flatnonzero(np.diff(self.street, prepend=-1))
        last = np.append(first[1:], len(self.street)) - 1
        own, nodes = np.append(first, last), np.append(self.ends[first, 0], self.ends[last, 1])
        points = np.asarray(shapely.points(self.xy[nodes]))
        end, near = self.tree.query(points, "dwithin", GAP_M)
        is_open = (self.ends[near] != nodes[end, None]).all(axis=1)
        is_open &= ~(self.is_final[own[end]] & self.is_final[near])
        end, near = end[is_open], near[is_open]
        for pair in np.argsort(shapely.distance(points[end], self.lines[near]), kind="stable"):
            node, segment, other = int(nodes[end[pair]]), own[end[pair]], near[pair]
            place = self._nearest(other, self.xy[node])
            if not self._meet(segment, other, place):
                self.touching[node] = None
            elif not self._is_near(segment, other, place):
                start, target = self.positions[node], self.degrees(place)
                if start != target:
                    self.links.append(Street((start, target)))
                self.graph.add_edge(node, self._cut(other, target), weight=0)
                yield target

    def crossings(self) -> Iterator[tuple[tuple[int, int], Floats]]:
        """Yield where streets on the ground cross or touch, and are not joined by then."""
        first, second = self.tree.query(self.lines, "dwithin", TOUCH_M)
        is_apart = (self.ends[first, :, None] != self.ends[second, None, :]).all(axis=(1, 2))
        is_open = is_apart & (first < second) & (self.level[first] == self.level[second])
        is_open &= (self.level[first] == 0) & ~(self.is_final[first] & self.is_final[second])
        for a, b in zip(first[is_open].tolist(), second[is_open].tolist(), strict=True):
            place = shapely.get_coordinates(shapely.shortest_line(*self.lines[[a, b]])).mean(axis=0)
            if self._meet(a, b, place) and not self._is_near(a, b, place):
                yield (a, b), place

    def is_overshoot(self, segments: tuple[int, int], place: Floats) -> bool:
        return any(self.is_dead_end(n) for s in segments for n in self._around(s, place))

    def is_dead_end(self, node: int) -> bool:
        return len(self.neighbours.get(node, ())) == self.graph.degree[node] == 1

    def is_touch(self, segments: tuple[int, int], place: Floats) -> bool:
        """Return whether one street bends at the other and stays on its own side."""
        for own, other in (segments, segments[::-1]):
            start, end = self.xy[self.ends[other]]
            for node in self.ends[own]:
                if np.hypot(*(self.xy[node] - place)) <= GAP_M:
                    arms = self.xy[self.neighbours[node]] - start
                    sides = arms @ (end[1] - start[1], start[0] - end[0]) / self.length[other]
                    if len(arms) > 1 and max(sides.min(), -sides.max()) > TOUCH_M:
                        return True
        return False

    def join_at(self, segments: tuple[int, int], place: Floats) -> Position:
        position = self.degrees(place)
        for segment in segments:
            self._cut(segment, position)
        return position

    def degrees(self, place: Floats) -> Position:
        return tuple(self.plane.to_degrees(place).round(JOIN_DECIMALS).tolist())

    def streets(self) -> tuple[Street, ...]:
        points = [list(item.street.points) for item in self.drawn]
        for segment in sorted(self.cuts, reverse=True):
            after = self.vertex[segment] + 1
            points[self.street[segment]][after:after] = [p for _, p in sorted(self.cuts[segment])]
        cut = (replace(i.street, points=tuple(p)) for i, p in zip(self.drawn, points, strict=True))
        return (*cut, *self.links)

    def _node(self, point: Position) -> int:
        return self.node_at.setdefault(node_key(point), len(self.node_at))

    def _share(self, segment: int, place: Floats) -> float:
        start, end = self.xy[self.ends[segment]]
        return float(np.clip((place - start) @ (end - start) / self.length[segment] ** 2, 0, 1))

    def _nearest(self, segment: int, place: Floats) -> Floats:
        start, end = self.xy[self.ends[segment]]
        return np.asarray(start + self._share(segment, place) * (end - start))

    def _height(self, segment: int, place: Floats) -> Position:
        """Return the height there as a tuple, which is empty for a stretch without heights."""
        at = self.vertex[segment]
        start, end = self.drawn[self.street[segment]].street.points[at : at + 2]
        share = self._share(segment, place)
        return tuple(a + share * (b - a) for a, b in zip(start[2:], end[2:], strict=False))

    def _meet(self, a: int, b: int, place: Floats) -> bool:
        """Return whether two segments meet; across levels, only where a bridge or tunnel ends."""
        heights = [*self._height(a, place), *self._height(b, place)]
        if len(heights) == 2 and abs(heights[0] - heights[1]) > HEADROOM_M:
            return False
        if self.level[a] == self.level[b]:
            return not self.level[a] or self._ends_at(a, place)
        raised = [segment for segment in (a, b) if self.level[segment]]
        if not all(self._ends_at(segment, place) for segment in raised):
            return False
        around = self.tree.query(shapely.Point(place), "dwithin", GAP_M)
        aloft = set(self.street[around[self.level[around] * self.level[raised[0]] > 0]])
        return len(aloft) == len(raised)

    def _ends_at(self, segment: int, place: Floats) -> bool:
        points = self.drawn[self.street[segment]].street.points
        ends = self.plane.to_metres([points[0][:2], points[-1][:2]])
        return bool(np.hypot(*(ends - place).T).min() <= GAP_M)

    def _around(self, segment: int, place: Floats) -> set[int]:
        """Return the nodes within an overshoot's walk of this place on the segment."""
        share, length = self._share(segment, place), self.length[segment]
        stops = [*zip((0.0, 1.0), self.ends[segment].tolist(), strict=True)]
        stops += [(at, self._node(point)) for at, point in self.cuts.get(segment, ())]
        reach = ((node, OVERSHOOT_M - abs(at - share) * length) for at, node in stops)
        return {
            near
            for node, left_m in reach
            if left_m >= 0
            for near in nx.single_source_dijkstra_path_length(self.graph, node, left_m)
        }

    def _is_near(self, a: int, b: int, place: Floats) -> bool:
        return not self._around(a, place).isdisjoint(self._around(b, place))

    def _cut(self, segment: int, position: Position) -> int:
        """Give the segment a vertex there, and return its node."""
        node, place = self._node(position), self.plane.to_metres(position)
        if node not in self.ends[segment]:
            share, length = self._share(segment, place), self.length[segment]
            self.cuts[segment].append((share, position + self._height(segment, place)))
            for end, part in zip(self.ends[segment].tolist(), (share, 1 - share), strict=True):
                self.graph.add_edge(node, end, weight=part * length)
        return node
