"""The two distances of Eq. (1)-(2) over the streets, and what could make them misleading."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from semiloc.arrays import Floats, Ints
from semiloc.cache import BoundedCache
from semiloc.errors import some
from semiloc.network.graph import StreetGraph
from semiloc.network.ground import ground_of
from semiloc.scenario import Scenario
from semiloc.study import Distances, Study

METRE_DECIMALS = 2  # thresholds and steps must not hang on floating-point noise
FAR_FROM_STREET_M = 50
_CELLS_AT_ONCE = 2_000_000

_distances: BoundedCache[Distances] = BoundedCache(3_000_000, lambda d: 5000 + d.walk_m.size)


def street_distances(study: Study, scenario: Scenario) -> Distances:
    """The shortest way, and the mean of the quickest ways there and back."""
    ground = ground_of(study)

    def measure() -> Distances:
        graph, sectors, sites = ground.graph, ground.sector_nodes, ground.site_nodes
        street_m = _shortest(graph, graph.length_m, graph.length_m, sites, sectors).T
        walk_m = walks_between(graph, scenario, sites, sectors).T
        return Distances(_settled(street_m), _settled(walk_m))

    return _distances.fetch((ground.key, scenario.uphill_speed, scenario.stairs_factor), measure)


def walks_between(
    graph: StreetGraph, scenario: Scenario, sources: Ints, targets: Ints, limit: float = np.inf
) -> Floats:
    """[source, target] Eq. (2) between nodes. Walks above `limit` may come back infinite."""
    forwards, backwards = graph.effort_m(scenario)
    out = _shortest(graph, forwards, backwards, sources, targets, 2 * limit)
    if np.array_equal(forwards, backwards):
        return out
    return (out + _shortest(graph, backwards, forwards, sources, targets, 2 * limit)) / 2


def network_warnings(study: Study) -> list[str]:
    """Report disconnected parts, and sectors and sites that lie far from any street."""
    if study.distance_table is not None:
        return []
    ground = ground_of(study)
    names = np.array(
        [f"sector {s.id}" for s in study.sectors] + [f"site {s.id}" for s in study.sites]
    )
    part = ground.parts[np.concatenate([ground.sector_nodes, ground.site_nodes])]
    warnings = []
    if count := int(ground.parts.max()):
        cut_off = names[part != np.bincount(part).argmax()]
        who = f"Cut off from the rest: {some(cut_off)}."
        warnings.append(
            f"The streets form {count + 1} disconnected parts, and nobody can walk from one to "
            "another; streets join only where they share a vertex. "
            + (who if len(cut_off) else "All sectors and sites lie on the same part.")
        )
    far = np.flatnonzero(ground.gap_m > FAR_FROM_STREET_M)
    if len(far):
        listed = some(f"{names[index]} ({ground.gap_m[index]:,.0f} m)" for index in far)
        warnings.append(
            f"More than {FAR_FROM_STREET_M} m from any street: {listed}. "
            "The way to the street is not counted in the walk."
        )
    return warnings


def _shortest(
    graph: StreetGraph,
    forwards: Floats,
    backwards: Floats,
    sources: Ints,
    targets: Ints,
    limit: float = np.inf,
) -> Floats:
    ends, weights = graph.arcs(forwards, backwards)
    size = len(graph.xy)
    matrix = csr_array((weights, tuple(ends.T.astype(np.int32))), shape=(size, size))
    step = max(1, _CELLS_AT_ONCE // size)
    batches = (sources[start : start + step] for start in range(0, len(sources), step))
    return np.concatenate([dijkstra(matrix, indices=b, limit=limit)[:, targets] for b in batches])


def _settled(metres: Floats) -> Floats:
    """Rounded, and read-only because every visitor shares the cached array."""
    rounded = np.ascontiguousarray(np.round(metres, METRE_DECIMALS))
    rounded.flags.writeable = False
    return rounded
