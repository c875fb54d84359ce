"""Two streets 80 m apart, a road round their far ends, and a short cut that may be barred."""

import pytest

from semiloc.osm.importer import import_osm
from semiloc.osm.options import ImportOptions
from tests.osm.maps import Map, points
from tests.support import matrices_of

SHORT, ROUND = 100, 660
CUT = (20, 0), (20, 40), (20, 80)
CORNERS = (-20, 0), (20, 0), (60, 0), (60, 80), (20, 80), (-20, 80), (-20, 0)


def walk(town):
    town.street((0, 0), (20, 0), (300, 0), (300, 80), (20, 80), (0, 80))
    town.house(10, 90)
    options = ImportOptions(max_walk=1000, add_missing_sites=False, sector_m=5)
    study = import_osm(town.upload(), options, sites=points(("A", 10, 0)))
    return pytest.approx(matrices_of(study).street_m[0, 0], abs=3)


@pytest.mark.parametrize(
    ("tags", "metres"),
    [
        ({"barrier": "gate"}, SHORT),
        ({"barrier": "gate", "locked": "yes"}, ROUND),
        ({"barrier": "gate", "access": "private"}, ROUND),
        ({"barrier": "gate", "access": "private", "foot": "yes"}, SHORT),
        ({"barrier": "turnstile", "access": "military"}, ROUND),
        ({"barrier": "bollard", "access": "no"}, SHORT),
        ({"barrier": "lift_gate", "foot": "no"}, ROUND),
        ({"barrier": "wall"}, ROUND),
    ],
)
@pytest.mark.parametrize("place", [CUT[1], CUT[0]], ids=["halfway", "on the junction"])
def test_gates(tags, metres, place):
    town = Map()
    town.node(*place, **tags)
    town.street(*CUT, highway="footway")
    assert walk(town) == metres


@pytest.mark.parametrize(
    ("wall", "path", "opening", "metres"),
    [
        ([(0, 30), (90, 30)], {}, None, ROUND),
        ([(0, 40), (20, 40), (90, 40)], {}, None, ROUND),
        ([(0, 40), (20, 40), (90, 40)], {}, "gate", SHORT),
        ([(20, 40), (90, 40)], {}, None, SHORT),
        ([(30, 30), (20, 40), (30, 50)], {}, None, SHORT),
        ([(0, 30), (90, 30)], {"bridge": "yes"}, None, SHORT),
        ([(0, 30), (90, 30)], {"highway": "residential"}, None, SHORT),
    ],
    ids=["crossed", "at a node", "with a gate", "ending", "touching", "bridged", "by a road"],
)
def test_walls(wall, path, opening, metres):
    town = Map()
    town.node(20, 40, **{"barrier": opening} if opening else {})
    town.way(*wall, barrier="wall")
    town.street(*CUT, **{"highway": "footway", **path})
    assert walk(town) == metres


@pytest.mark.parametrize(
    ("tags", "metres"),
    [
        ({"highway": "platform"}, SHORT),
        ({"railway": "platform"}, SHORT),
        ({"public_transport": "platform", "access": "no"}, ROUND),
        ({"highway": "service", "access": "military"}, ROUND),
    ],
)
def test_platforms_and_closed_ways(tags, metres):
    town = Map()
    town.way(*CUT, **tags)
    assert walk(town) == metres


@pytest.mark.parametrize("form", ["way", "relation", "relation in pieces"])
def test_a_square_is_crossed_however_it_is_mapped(form):
    town = Map()
    if form == "way":
        town.way(*CORNERS, highway="pedestrian", area="yes")
    else:
        pieces = [CORNERS] if form == "relation" else [CORNERS[:4], CORNERS[3:]]
        town.multipolygon(*(town.way(*piece) for piece in pieces), highway="pedestrian")
    assert walk(town) == SHORT


def test_nobody_walks_through_the_pond_in_a_square():
    town = Map()
    pond = town.way((-10, 20), (50, 20), (50, 60), (-10, 60), (-10, 20))
    town.multipolygon(town.way(*CORNERS), pond, highway="pedestrian")
    assert walk(town) == SHORT + 80
