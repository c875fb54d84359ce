"""The way from a sector to a site and home again."""

from dataclasses import dataclass

from semiloc.core.errors import InputError
from semiloc.core.scenario import Scenario
from semiloc.core.study import Position, Study
from semiloc.network.distances import ways_of
from semiloc.network.shortest_paths import shortest_path
from semiloc.network.street_ways import METRE_DECIMALS, street_ways
from semiloc.network.ways import StepFreeWays

Line = tuple[Position, ...]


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
    walked = ways_of(study, scenario)
    step_free = isinstance(walked, StepFreeWays) and not walked.cut_off[sector]
    ways = street_ways(study, scenario, step_free=step_free)
    ground = ways.ground
    home, container = int(ground.sector_nodes[sector]), int(ground.site_nodes[site])
    if ground.parts[home] != ground.parts[container]:
        return None

    def quickest(start: int, end: int) -> tuple[Line, float]:
        nodes, metres = shortest_path(ways.walking.there, start, end)
        nodes = nodes if len(nodes) > 1 else [start, end]
        line = ground.graph.plane.to_degrees(ground.graph.xy[nodes])
        return tuple(map(tuple, line.tolist())), round(metres, METRE_DECIMALS)

    (there, there_m), (back, back_m) = quickest(home, container), quickest(container, home)
    return Route(there, back, there_m, back_m)


def _position(kind: str, wanted: str, ids: list[str]) -> int:
    if wanted not in ids:
        raise InputError(f"the study has no {kind} called {wanted}")
    return ids.index(wanted)
