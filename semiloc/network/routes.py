"""Finds the way from a sector to a site and home again."""

from dataclasses import dataclass

from semiloc.core.scenario import Scenario
from semiloc.core.study import Position, Study
from semiloc.network.distances import ways_of
from semiloc.network.door_ways import street_ways
from semiloc.network.shortest_paths import shortest_path
from semiloc.network.ways import StepFreeWays

Line = tuple[Position, ...]


@dataclass(frozen=True)
class Route:
    """The quickest ways as lon, lat lines."""

    there: Line
    back: Line


def route(study: Study, scenario: Scenario, sector: int, site: int) -> Route | None:
    """Return the route between two positions; `None` without a way, or with a distance table."""
    if study.distance_table is not None:
        return None
    walked = ways_of(study, scenario)
    step_free = isinstance(walked, StepFreeWays) and not walked.cut_off[sector]
    ways = street_ways(study, scenario, step_free=step_free)
    streets = ways.streets
    home, container = int(streets.sector_nodes[sector]), int(streets.site_nodes[site])
    if streets.parts[home] != streets.parts[container]:
        return None

    def quickest(start: int, end: int) -> Line:
        nodes = shortest_path(ways.walking.there, start, end) if start != end else [start, end]
        line = streets.graph.plane.to_degrees(streets.graph.xy[nodes])
        return tuple(map(tuple, line.tolist()))

    return Route(quickest(home, container), quickest(container, home))
