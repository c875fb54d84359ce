"""Finds shortest paths between many nodes, searching only the streets around each group."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from semiloc.core.arrays import Floats, Ints
from semiloc.network.graph import StreetGraph

SOURCES_PER_GROUP = 128
CELLS_AT_ONCE = 500_000  # sources times nodes in one search
FIRST_RADIUS_M = 400.0  # of a search that widens until it finds what it looks for

Arcs = Any  # a scipy sparse array: [node, node] metres


@dataclass(frozen=True, eq=False)
class Block:
    """Some sources and the targets near them, as positions in the lists that were searched."""

    sources: Ints
    targets: Ints
    metres: list[Floats]  # for each set of arcs, [source, target]; infinite beyond the radius


def arcs_of(graph: StreetGraph, forwards: Floats, backwards: Floats) -> Arcs:
    """Return the arcs along each segment in both directions; of parallel ones, the lightest."""
    ends = np.concatenate([graph.ends, graph.ends[:, ::-1]])
    weights, count = np.concatenate([forwards, backwards]), len(graph.xy)
    order = np.argsort(weights, kind="stable")
    kept = order[np.unique(ends[order] @ (count, 1), return_index=True)[1]]
    return csr_array((weights[kept], tuple(ends[kept].T.astype(np.int32))), shape=(count, count))


def blocks_within(
    xy: Floats, searches: Sequence[tuple[Arcs, float]], sources: Ints, targets: Ints
) -> Iterator[Block]:
    """Search each set of arcs to its radius. Every source is in at most one block."""
    for group in _groups(xy[sources], np.arange(len(sources))):
        is_near = np.zeros(len(xy), dtype=bool)
        for arcs, radius in searches:
            is_near |= np.isfinite(to_nearest(arcs, sources[group], radius))
        near_targets = np.flatnonzero(is_near[targets])
        if not len(near_targets):
            continue
        nodes = np.flatnonzero(is_near)
        local = [(arcs[nodes][:, nodes], radius) for arcs, radius in searches]
        ends = np.searchsorted(nodes, targets[near_targets])
        step = max(1, CELLS_AT_ONCE // max(len(nodes), len(ends)))
        for batch in np.split(group, range(step, len(group), step)):
            starts = np.searchsorted(nodes, sources[batch])
            metres = [dijkstra(a, indices=starts, limit=radius)[:, ends] for a, radius in local]
            yield Block(batch, near_targets, metres)


def to_nearest(arcs: Arcs, sources: Ints, radius: float = np.inf) -> Floats:
    """Return each node's metres from the nearest source; infinite beyond the radius."""
    return np.asarray(dijkstra(arcs, indices=sources, limit=radius, min_only=True))


def previous_nodes(arcs: Arcs, start: int, radius: float = np.inf) -> Ints:
    """Return each node's neighbour towards the start; negative at it and beyond the radius."""
    return np.asarray(dijkstra(arcs, indices=start, limit=radius, return_predecessors=True)[1])


def shortest_path(arcs: Arcs, start: int, end: int) -> list[int]:
    """Return the nodes along the shortest path. There must be a way."""
    previous, nodes = previous_nodes(arcs, start), [end]
    while nodes[-1] != start:
        nodes.append(int(previous[nodes[-1]]))
    return nodes[::-1]


def path_lengths(xy: Floats, arcs: Arcs, starts: Ints, ends: Ints) -> Floats:
    """Return the metres from each start to its own end, however far. There must be a way."""
    metres = np.full(len(starts), np.inf)
    radius = FIRST_RADIUS_M
    while len(waiting := np.flatnonzero(np.isinf(metres))) and radius < np.inf:
        sources, source_of = np.unique(starts[waiting], return_inverse=True)
        targets, target_of = np.unique(ends[waiting], return_inverse=True)
        for block in blocks_within(xy, [(arcs, radius)], sources, targets):
            row = _places(block.sources, len(sources))[source_of]
            column = _places(block.targets, len(targets))[target_of]
            here = (row >= 0) & (column >= 0)
            metres[waiting[here]] = block.metres[0][row[here], column[here]]
        radius *= 3
    return metres


def _places(chosen: Ints, count: int) -> Ints:
    """Return the place of each of `count` positions among the chosen, or -1."""
    places = np.full(count, -1)
    places[chosen] = np.arange(len(chosen))
    return places


def _groups(xy: Floats, members: Ints) -> Iterator[Ints]:
    """Halve the points across their longer side until each group is small."""
    if len(members) > SOURCES_PER_GROUP:
        side = np.ptp(xy[members], axis=0).argmax()
        for half in np.array_split(members[np.argsort(xy[members, side], kind="stable")], 2):
            yield from _groups(xy, half)
    elif len(members):
        yield members
