import pytest

from semiloc.osm.extract.reader import read_features
from semiloc.osm.homes.buildings import lived_in_m2
from semiloc.osm.importer import import_osm
from tests.osm.maps import Map, square, village


def floors(town):
    """Of the first building, which has 100 m²."""
    return pytest.approx(lived_in_m2(read_features(town.upload(), None, 0))[0] / 100, abs=0.02)


def with_building(**tags):
    town = Map()
    town.house(0, 0, **{"building": "yes", **tags})
    return town


@pytest.mark.parametrize(
    ("tags", "lived_in"),
    [
        ({}, 2),
        ({"wall": "no"}, 0),
        ({"building": "house", "ruins": "yes"}, 0),
        ({"historic": "ruins"}, 0),
        ({"building": "apartments", "abandoned": "yes"}, 0),
        ({"building": "apartments", "tourism": "hotel"}, 0),
        ({"shop": "bakery", "building__levels": 4}, 3),
        ({"amenity": "cafe"}, 1),
        ({"shop": "bakery", "building__levels": 1}, 0),
        ({"shop": "mall", "building__levels": 4}, 0),
        ({"building": "retail", "building__levels": 4}, 0),
        ({"building": "retail", "building__levels": 4, "building__flats": 6}, 3),
        ({"building": "retail;apartments", "building__levels": 5}, 4),
        ({"amenity": "social_facility", "social_facility": "nursing_home"}, 2),
    ],
)
def test_the_floors_that_are_lived_in(tags, lived_in):
    assert floors(with_building(**tags)) == lived_in


@pytest.mark.parametrize("as_relation", [False, True])
@pytest.mark.parametrize("amenity", ["school", "hospital", "university"])
def test_nobody_lives_in_grounds_unless_the_map_says_so(amenity, as_relation):
    for building, lived_in in [("yes", 0), ("dormitory", 4)]:
        town = with_building(building=building)
        outline = town.way(*square(0, 0, 90), **{} if as_relation else {"amenity": amenity})
        if as_relation:
            town.multipolygon(outline, amenity=amenity)
        assert floors(town) == lived_in


def test_flats_over_a_shop_count_in_a_shopping_street():
    town = with_building(shop="shoes", building__levels=3)
    town.way(*square(0, 0, 90), landuse="retail")
    assert floors(town) == 2


@pytest.mark.parametrize(
    ("node", "building", "lived_in"),
    [
        ({"tourism": "hotel"}, "yes", 0),
        ({"tourism": "hotel"}, "apartments", 4),
        ({"shop": "books"}, "yes", 2),
    ],
)
def test_a_node_can_say_what_a_building_is(node, building, lived_in):
    town = with_building(building=building)
    town.node(1, 1, **node)
    assert floors(town) == lived_in


def test_the_largest_assumed_homes_are_named():
    town = village(100)
    town.house(50, -40, side=40, building="yes", name="Congress Hall")
    town.house(10, -12, building="yes", addr__street="Rua Nova", addr__housenumber=7)
    (note,) = (note for note in import_osm(town.upload()).notes if "largest" in note)
    assert "Congress Hall [40.49964, -8.49941] (64); Rua Nova 7 [" in note
