import pytest

from semiloc.osm import truck_tags


def parsed(text):
    return dict(pair.split("=") for pair in text.split("|") if pair)


def way(text):
    return {"highway": "residential"} | parsed(text)


@pytest.mark.parametrize(
    "text",
    [
        *("", "highway=service", "highway=service|service=alley", "highway=living_street"),
        *("access=destination", "motor_vehicle=agricultural;delivery", "access=no|hgv=yes"),
        *("vehicle=no|motor_vehicle=destination", "highway=pedestrian|motor_vehicle=delivery"),
        *("maxheight=default", "maxheight=12'6\"", "maxweight=18000 kg", "width=3,5 m"),
        *("maxweight=3.5|maxweight:conditional=none @ (destination)", "covered=no"),
    ],
)
def test_streets_where_the_truck_stops(text):
    assert truck_tags.can_stop(way(text))


@pytest.mark.parametrize(
    "text",
    [
        *("bridge=yes", "tunnel=yes", "tunnel=building_passage", "covered=yes", "area=yes"),
        *("junction=roundabout", "highway=primary_link", "highway=motorway", "motorroad=yes"),
        *("highway=service|service=driveway", "highway=service|service=parking_aisle"),
        "access=private|hgv=delivery",
    ],
)
def test_ways_that_the_truck_only_passes(text):
    assert truck_tags.can_drive(way(text))
    assert not truck_tags.can_stop(way(text))


@pytest.mark.parametrize(
    "text",
    [
        *("highway=footway", "highway=track", "highway=pedestrian|access=yes"),
        *("highway=construction", "highway=service|service=emergency_access"),
        *("access=private", "access=customers", "access=no|foot=yes", "motorcar=no"),
        *("motor_vehicle=yes|hgv=no", "access=yes|vehicle=forestry", "vehicle=no|motorcar=yes"),
        *("width=2", "maxwidth=6'6\"", "maxheight=3.4", "maxweight=7.5 t", "maxlength=20 ft"),
    ],
)
def test_ways_that_are_closed_to_the_truck(text):
    assert not truck_tags.can_drive(way(text))
    assert not truck_tags.can_stop(way(text))


@pytest.mark.parametrize(
    ("text", "blocks"),
    [
        ("barrier=bollard", True),
        ("barrier=gate", True),
        ("barrier=lift_gate|access=yes", False),
        ("barrier=cattle_grid", False),
        ("barrier=entrance|access=private", True),
        ("barrier=height_restrictor|maxheight=2.2", True),
    ],
)
def test_barriers(text, blocks):
    assert truck_tags.blocks_truck(parsed(text)) is blocks
