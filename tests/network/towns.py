"""Studies drawn in metres."""

from dataclasses import replace

import networkx as nx
import numpy as np
from pyproj import Geod

from semiloc.core.study import Arrangement, Sector, Site, Street, Study
from semiloc.network.graph import JOIN_DECIMALS
from semiloc.network.plane import LocalPlane

PLANE = LocalPlane(10, 45)


def at(x, y, *height):
    return (*PLANE.to_degrees((x, y)).tolist(), *height)


def street(*points, **properties):
    return Street(tuple(at(*point) for point in points), **properties)


def town(streets, sectors, sites, place=at):
    """Sectors are called S0, S1, ... and sites C0, C1, ..."""
    return Study(
        name="Town",
        currency="EUR",
        waste_rates={"mixed": 1},
        sectors=tuple(Sector(f"S{i}", 1, *place(*point)) for i, point in enumerate(sectors)),
        sites=tuple(Site(f"C{i}", 1, *place(*point)) for i, point in enumerate(sites)),
        arrangements=(Arrangement("bin", 1, {"mixed": 100}),),
        streets=tuple(streets),
    )


def three_ways():
    """Stairs of 100 m, a lane of 120 m and a level road of 140 m lead from S0 to C0.

    The lane climbs steeply for 10 m, so it counts 10 * 3.733 + 110 = 147.33 m up and 120 m down.
    """
    return town(
        [
            street((0, 0, 0), (100, 0, 20), stairs=True),
            street((0, 0, 0), (0, 10, 20), (100, 10, 20), (100, 0, 20)),
            street((0, 0), (0, -20), (100, -20), (100, 0)),
        ],
        [(0, 0)],
        [(100, 0)],
    )


def random_town(seed):
    """A hilly grid with gaps, stairs, quick and slow streets, and an island.

    Returns the study, and its street and walking metres by [sector, site], worked out with
    networkx from the drawing. Sectors and sites stand on corners, some on the same one.
    """
    rng = np.random.default_rng(seed)
    grid = nx.grid_2d_graph(9, 9)
    grid.add_edge((12, 0), (13, 0))
    relief, paces = rng.choice([0, 25]), rng.choice([[1, 1, 1], [0.3, 1, 2]])
    corners = {
        n: (*(np.multiply(n, 90) + rng.uniform(-25, 25, 2)), rng.uniform(0, relief)) for n in grid
    }
    streets, graph = [], nx.DiGraph()
    for a, b in (edge for edge in grid.edges if (12, 0) in edge or rng.random() < 0.75):
        stairs, impedance = bool(relief and rng.random() < 0.1), float(rng.choice(paces))
        streets.append(street(corners[a], corners[b], stairs=stairs, impedance=impedance))
        (lon, lat, _), (lon_b, lat_b, _) = np.round(streets[-1].points, JOIN_DECIMALS).tolist()
        metres = Geod(ellps="WGS84").inv(lon, lat, lon_b, lat_b)[2]
        for start, end in ((a, b), (b, a)):
            grade = 100 * (corners[end][2] - corners[start][2]) / metres
            speed = np.interp(grade, [5, 10, 20, 45], [1, 0.885, 0.75, 1 / 3.733])
            effort = metres * impedance * (3.733 if stairs else 1 / speed)
            graph.add_edge(start, end, street=metres, walk=effort)
    nodes = list(graph)
    homes = [(12, 0), *(nodes[n] for n in rng.integers(len(nodes), size=39))]
    places = [*(nodes[n] for n in rng.integers(len(nodes), size=24)), (13, 0)]

    def shortest(weight):
        metres = nx.floyd_warshall_numpy(graph, nodes, weight)
        there_and_back = (metres + metres.T) / 2
        return there_and_back[np.ix_(*([*map(nodes.index, ns)] for ns in (homes, places)))].round(2)

    study = town(streets, *([corners[n][:2] for n in ns] for ns in (homes, places)))
    sectors = tuple(replace(s, inhabitants=int(rng.integers(30))) for s in study.sectors)
    return replace(study, sectors=sectors), shortest("street"), shortest("walk")


def grid_town(blocks):
    """Level blocks of 100 m, with a sector and a site on every corner."""
    metres = range(0, 100 * blocks + 1, 100)
    streets = [street(*((x, y) for x in metres)) for y in metres]
    streets += [street(*((x, y) for y in metres)) for x in metres]
    corners = [(x, y) for x in metres for y in metres]
    return town(streets, corners, corners)


def drawn(line):
    return PLANE.to_metres(line).round(2).tolist()
