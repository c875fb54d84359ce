"""The way from a sector to a site and home again."""

from dataclasses import dataclass

import networkx as nx

from semiloc.cache import BoundedCache
from semiloc.errors import InputError
from semiloc.network.distances import METRE_DECIMALS
from semiloc.network.ground import ground_of
from semiloc.scenario import Scenario
from semiloc.study import Position, Study

Line = tuple[Position, ...]

_graphs: "BoundedCache[nx.DiGraph[int]]" = BoundedCache(40_000, lambda graph: 1000 + len(graph))


@dataclass(frozen=True)
class Route:
    """The quickest ways as lon, lat lines, and their equivalent level metres."""

    there: Line
    back: Line
    there_m: float
    back_m: float


def route(study: Study, scenario: Scenario, sector_id: str, site_id: str) -> Route | None:
    """None where no street leads there, or where the distances come from a table."""
    sector = _position("sector", sector_id, [sector.id for sector in study.sectors])
    site = _position("site", site_id, [site.id for site in study.sites])
    if study.distance_table is not None:
        return None
    ground = ground_of(study)
    key = (ground.key, scenario.uphill_speed, scenario.stairs_factor)
    graph = _graphs.fetch(key, lambda: ground.graph.to_networkx(scenario))

    def quickest(start: int, end: int) -> tuple[Line, float]:
        metres, nodes = nx.bidirectional_dijkstra(graph, start, end)
        nodes = nodes if len(nodes) > 1 else [start, end]
        line = ground.graph.plane.to_degrees(ground.graph.xy[nodes])
        return tuple(map(tuple, line.tolist())), round(float(metres), METRE_DECIMALS)

    home, container = int(ground.sector_nodes[sector]), int(ground.site_nodes[site])
    try:
        (there, there_m), (back, back_m) = quickest(home, container), quickest(container, home)
    except nx.NetworkXNoPath:
        return None
    return Route(there, back, there_m, back_m)


def _position(kind: str, wanted: str, ids: list[str]) -> int:
    if wanted not in ids:
        raise InputError(f"the study has no {kind} called {wanted}")
    return ids.index(wanted)
