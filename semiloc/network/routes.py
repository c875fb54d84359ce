"""Finds the way from a sector to a site and home again."""

from dataclasses import dataclass

import numpy as np

from semiloc.core.scenario import Scenario
from semiloc.core.study import Door, Position, Study, positions_of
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


def route(
    study: Study, scenario: Scenario, sector: int, site: int, door: Door | None = None
) -> Route | None:
    """Return the route between two positions; `None` without a way, or with a distance table.

    Where the sector has doors, it starts at the given one, or else at the farthest.
    """
    if study.distance_table is not None:
        return None
    walked = ways_of(study, scenario)
    step_free = isinstance(walked, StepFreeWays) and not walked.cut_off[sector]
    ways = street_ways(study, scenario, step_free=step_free)
    streets = ways.streets
    home, container = int(streets.sector_nodes[sector]), int(streets.site_nodes[site])
    doors, first, last = streets.doors, list[Position](), list[Position]()
    if doors.sizes[sector] > 1:
        rows = doors.rows_of(np.array([sector]))[1:]
        own = [study.doors[at] for at in doors.door[rows]]
        walks = ways.door_walks(np.array([sector]), np.array([site]))[1:]
        at = own.index(door) if door in own else int(walks.argmax())
        home, first = int(streets.door_nodes[rows[at]]), [(own[at].lon, own[at].lat)]
        last = [tuple(positions_of([study.sites[site]])[0].tolist())]
    if streets.parts[home] != streets.parts[container]:
        return None

    def quickest(start: int, end: int) -> Line:
        nodes = shortest_path(ways.walking.there, start, end) if start != end else [start, end]
        line = streets.graph.plane.to_degrees(streets.graph.xy[nodes])
        return tuple(map(tuple, line.tolist()))

    there, back = quickest(home, container), quickest(container, home)
    return Route((*first, *there, *last), (*last, *back, *first))
