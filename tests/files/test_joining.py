"""Streets as they are drawn in a GIS, in metres."""

import json
from dataclasses import replace

import pytest

from semiloc.core.paths import EXAMPLES
from semiloc.core.study import Sector, Site
from semiloc.files.study.reader import example_names, open_study, read_study, read_study_files
from semiloc.files.study.template import template_study
from semiloc.files.study.writer import study_xlsx, study_zip
from semiloc.network.plane import LocalPlane
from tests.files.samples import files_of
from tests.support import matrices_of

PLANE = LocalPlane(7.6, 51.95)
MAIN = [(0, 0), (200, 0)]
ACROSS = [(100, 100), (100, -100)]
NO_WAY = float("inf")


def at(x, y, *height):
    return [*PLANE.to_degrees((x, y)).tolist(), *height]


def drawn(*lines, credit=""):
    """A line may end with its properties. The walk is from (100, 80) to (20, 0)."""
    features = [
        {
            "properties": line[-1] if isinstance(line[-1], dict) else {},
            "geometry": {
                "type": "LineString",
                "coordinates": [at(*p) for p in line if isinstance(p, tuple)],
            },
        }
        for line in lines
    ]
    ends = {"sectors": (Sector("S", 1, *at(100, 80)),), "sites": (Site("C", 1, *at(20, 0)),)}
    files = files_of(replace(template_study(), **ends, credit=credit))
    return read_study_files(
        files | {"streets.geojson": json.dumps({"features": features}).encode()}
    )


def metres(study):
    return pytest.approx(matrices_of(study).street_m[0, 0], abs=1)


@pytest.mark.parametrize(
    "lines",
    [
        *([MAIN, [(100, 100), (100, y)]] for y in (0, 0.03, 0.4, -0.2, -2)),
        [[(0, 0), (99.9, 0)], [(100, 0.1), (100, 100)]],
        [[(0, 0), (99.9, 0)], [(100.1, 0), (200, 0)], [(100, 0.1), (100, 100)]],
        [MAIN, [(100, 100), (100, 0)], [(100, 0), (100, -100)]],
        *([MAIN, [(100, 100), (100, y), (150, 50)]] for y in (0, 0.05, -0.05)),
        [[(0, 0), (200, 0), (200, 100), (100, 100), (100, 0.1)]],
        [MAIN, [(100, 100), (100, 0.1), {"bridge": "yes"}]],
        [[(0, 0), (100, 0), {"tunnel": "T"}], [(100.1, 100), (100.1, -100)]],
        [[(0, 0, 5), (200, 0, 25)], [(100, 100, 15), (100, 0, 15.5)]],
    ],
)
def test_ends_that_touch_or_just_miss_are_joined(lines):
    study, notes = drawn(*lines)
    assert metres(study) == 160
    assert "ends were joined" in notes[-1]


@pytest.mark.parametrize(
    "lines",
    [
        [MAIN, [(100, 100), (100, 1)]],
        [MAIN, [(100, 100), (100, 0), (120, -100)]],
        *(
            [MAIN, [*ACROSS, marks]]
            for marks in ({"bridge": True}, {"Tunnel": "yes"}, {"layer": -1})
        ),
        [MAIN, [*ACROSS, {"TYPE": "Fußgängerbrücke"}]],
        [[*MAIN, {"bridge": "viaduct"}], [(100, 100), (100, 0)], [(100, 0), (100, -100)]],
        [MAIN, [(100, 100), (100, 0), {"bridge": 1}], [(100, 0), (100, -100), {"bridge": 1}]],
        [MAIN, [(100, 100), (100, 0.1), {"bridge": 1}], [(100, -0.1), (100, -100), {"bridge": 1}]],
        [MAIN, [(100, 100), (100, -2), {"bridge": 1}]],
        [[(0, 0, 5), (200, 0, 5)], [(100, 100, 11), (100, 0, 11)]],
    ],
)
def test_gaps_bridges_and_tunnels_are_not(lines):
    assert metres(drawn(*lines)[0]) == NO_WAY


def test_a_dead_end_under_a_bridge_is_named():
    study, notes = drawn([*MAIN, {"bridge": "yes"}], [(100, 100), (100, 0)])
    assert (metres(study), "on another level are not joined: 1" in notes[0]) == (NO_WAY, True)


def test_a_crossing_is_a_bridge_unless_the_file_marks_its_bridges():
    study, notes = drawn(MAIN, ACROSS)
    assert metres(study) == NO_WAY
    assert "count as bridges and are not joined: 1, at (51.95000, 7.60145)" in notes[0]
    study, notes = drawn([*MAIN, {"bridge": "no"}], ACROSS)
    assert (metres(study), "were made junctions: 1" in notes[0]) == (160, True)


def test_levels_may_count_from_1():
    ground = [[*MAIN, {"level": 1}], [(0, 9), (9, 9), {"level": 1}]]
    assert metres(drawn(*ground, [*ACROSS, {"level": 1}])[0]) == 160
    assert metres(drawn(*ground, [*ACROSS, {"level": 2}])[0]) == NO_WAY


def test_the_crossings_of_a_whole_grid_are_junctions():
    study, notes = drawn(MAIN, ACROSS, [(0, 50), (200, 50)], [(150, 100), (150, -100)])
    assert (metres(study), "were made junctions: 4" in notes[0]) == (160, True)


def test_a_junction_on_a_slope_keeps_the_slope():
    study, _ = drawn([(0, 0, 0), (200, 0, 20)], [(100, 100), (100, 0)])
    assert [point[2] for point in study.streets[0].points] == pytest.approx([0, 10, 20])


@pytest.mark.parametrize("save", [study_zip, study_xlsx])
def test_saved_streets_are_not_joined_again(save):
    study, _ = drawn([*MAIN, {"bridge": "yes"}], [(100, 100), (100, 0)], [(0, 50), (99.9, 50)])
    assert read_study("saved", save(study)) == study
    assert metres(study) == NO_WAY


def test_the_bare_streets_of_an_imported_study_stay_as_they_are():
    lines = [MAIN, [(100, 100), (100, 0.1)]]
    assert metres(drawn(*lines, credit="© OpenStreetMap contributors")[0]) == NO_WAY
    lines[0] = [*MAIN, {"Surface": "Cobbles"}]
    study, notes = drawn(*lines, credit="© OpenStreetMap contributors")
    assert (metres(study), notes[0]) == (
        160,
        "streets.geojson: these columns are not used: Surface",
    )


@pytest.mark.parametrize("name", example_names())
def test_the_examples_need_no_mending(name):
    assert open_study(EXAMPLES / name, {})[1] == []


@pytest.mark.parametrize("heading", ["name", "Straße", "NOM_VOIE", "street_name"])
def test_a_street_keeps_its_name_when_it_is_joined(heading):
    study, notes = drawn([*MAIN, {heading: "Rua\xa0São\nJoão"}], [(100, 100), (100, 0.1)])
    assert [street.name for street in study.streets[:2]] == ["Rua São João", ""]
    assert not [note for note in notes if "not used" in note]


def test_a_number_is_no_street_name():
    assert drawn([*MAIN, {"street": 17}], [(100, 100), (100, 0)])[0].streets[0].name == ""
