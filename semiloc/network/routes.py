"""Finds the ways between homes and sites."""

from dataclasses import dataclass

import numpy as np

from semiloc.core.arrays import Bools, Floats, Ints
from semiloc.core.doors import sector_doors
from semiloc.core.scenario import Scenario
from semiloc.core.study import Door, Position, Study, positions_of
from semiloc.network.distances import ways_of
from semiloc.network.door_ways import street_ways
from semiloc.network.shortest_paths import previous_nodes, shortest_path
from semiloc.network.ways import StepFreeWays

Line = tuple[Position, ...]
END = -1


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
    ways = street_ways(study, scenario, step_free=bool(_avoids_steps(study, scenario)[sector]))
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


@dataclass(frozen=True, eq=False)
class RouteTrees:
    """Many ways to sites, which share their common ends. Follow `onward` from a way's `start`."""

    places: Floats  # [point] lon, lat
    onward: Ints  # [point] the next point towards the site, or END
    start: Ints  # [way] its first point, or END if there is no way

    def points_of(self, way: int) -> list[int]:
        points, point = [], int(self.start[way])
        while point != END:
            points.append(point)
            point = int(self.onward[point])
        return points


def route_trees(
    study: Study, scenario: Scenario, rows: Ints, sites: Ints, walk_m: Floats
) -> RouteTrees:
    """Return the streets that `route` takes from each row of the doors to its site.

    `walk_m` has the walks, which limit the search. There is no way where one is infinite.
    """
    places, onward, start = list[Floats](), list[int](), np.full(len(rows), END)
    wanted = np.isfinite(walk_m) & (study.distance_table is None)
    is_step_free = _avoids_steps(study, scenario)[sector_doors(study).sector[rows]]
    for site, step_free in sorted(set(zip(sites[wanted], is_step_free[wanted], strict=True))):
        own = np.flatnonzero(wanted & (sites == site) & (is_step_free == step_free))
        ways = street_ways(study, scenario, step_free=bool(step_free))
        streets, limit = ways.streets, ways.walking.stretch * (walk_m[own].max() + 1)
        following = previous_nodes(ways.walking.back, int(streets.site_nodes[site]), limit)
        points: dict[int, int] = {}  # by node
        firsts = streets.door_nodes[rows[own]].tolist()
        for node in firsts:
            while node >= 0 and node not in points:
                points[node] = len(onward) + len(points)
                node = int(following[node])
        start[own] = [points[node] for node in firsts]
        onward += [points.get(int(following[node]), END) for node in points]
        places += list(streets.graph.plane.to_degrees(streets.graph.xy[list(points)]))
    return RouteTrees(np.reshape(places, (-1, 2)), np.array(onward, dtype=np.int64), start)


def _avoids_steps(study: Study, scenario: Scenario) -> Bools:
    """Return whether each sector's walks are step-free ones."""
    ways = ways_of(study, scenario)
    return ~ways.cut_off if isinstance(ways, StepFreeWays) else np.zeros(len(study.sectors), bool)
