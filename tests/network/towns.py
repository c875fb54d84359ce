"""Studies drawn in metres."""

from semiloc.network.plane import LocalPlane
from semiloc.study import Arrangement, Sector, Site, Street, Study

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
