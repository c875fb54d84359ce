"""A level crossroads with names, addresses and a candidate at every kerb."""

from semiloc.core.scenario import Scenario
from semiloc.core.study import Arrangement, Building, Sector, Site, Street, Study
from semiloc.network.plane import LocalPlane

PLANE = LocalPlane(7.0, 45.0)


def at(east, north):
    return tuple(PLANE.to_degrees((east, north)).round(8).tolist())


def house(east, north, sector, address):
    corners = [(-5, -4), (5, -4), (5, 4), (-5, 4), (-5, -4)]
    return Building((tuple(at(east + x, north + y) for x, y in corners),), sector, None, address)


def crossroads(**scenario):
    """Rue Émile runs 600 m east, with K0 to K20 every 30 m. Hauptstraße crosses it at 300 m,
    with H1 to H12 every 30 m northwards. 20 people live every 100 m of Rue Émile, in S0 to S6.
    A bin holds 60 people for 100.
    """
    return Study(
        name="Crossroads",
        currency="EUR",
        waste_rates={"mixed": 10},
        sectors=tuple(Sector(f"S{n}", 20, *at(100 * n, 0)) for n in range(7)),
        sites=(
            *(Site(f"K{n}", 2, *at(30 * n, 0)) for n in range(21)),
            *(Site(f"H{n}", 2, *at(300, 30 * n)) for n in range(1, 13)),
        ),
        arrangements=(Arrangement("bin", 100, {"mixed": 600}),),
        streets=(
            Street((at(0, 0), at(300, 0), at(600, 0)), name="Rue Émile"),
            Street((at(300, 0), at(300, 360)), name="Hauptstraße"),
        ),
        buildings=(
            house(90, 10, "S1", "Rue Émile 12"),
            house(210, 10, "S2", "120 Rue Émile"),
            house(390, -10, "S4", "Rue Émile 7, Rue Émile 9b"),
            house(310, 180, None, "Town Hall"),
        ),
        scenario=Scenario().updated({"max_walk": 170, **scenario}),
        synthetic=True,
    )
