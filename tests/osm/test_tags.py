import pytest

from semiloc.osm import tags


@pytest.mark.parametrize(
    ("found", "walkable"),
    [
        ({"highway": "residential", "oneway": "yes"}, True),
        ({"highway": "steps"}, True),
        ({"highway": "motorway"}, False),
        ({"highway": "trunk", "motorroad": "yes"}, False),
        ({"highway": "primary", "foot": "no"}, False),
        ({"highway": "service", "access": "private"}, False),
        ({"highway": "service", "access": "no", "foot": "yes"}, True),
        ({"highway": "construction", "foot": "yes"}, False),
        ({"barrier": "gate", "foot": "yes"}, False),
    ],
)
def test_walkable_ways(found, walkable):
    assert tags.is_walkable(found) is walkable


@pytest.mark.parametrize(
    ("text", "percent"),
    [("10%", 10), ("-7,5 %", -7.5), ("45°", 100), ("12", 12), ("up", None), ("900%", None)],
)
def test_inclines(text, percent):
    assert tags.incline_percent({"incline": text}) == pytest.approx(percent)


def test_floors_come_from_levels_or_else_from_height():
    assert tags.mapped_floors({"building:levels": "5", "height": "9"}) == 5
    assert tags.mapped_floors({"building:levels": "many", "height": "9 m"}) == 3
    assert tags.mapped_floors({"building:levels": "1975"}) is None


def test_an_escalator_is_not_stairs():
    assert tags.is_stairs({"highway": "steps", "conveying": "no"})
    assert not tags.is_stairs({"highway": "steps", "conveying": "forward"})
