from dataclasses import replace

import pytest

from semiloc.core.errors import InputError
from semiloc.files.study.reader import read_study
from semiloc.files.study.writer import study_zip
from semiloc.network.street_ways import network_warnings
from semiloc.osm.area import Area
from semiloc.osm.importer import import_osm
from semiloc.osm.options import ImportOptions
from semiloc.solver.service.api import solve
from tests.osm.maps import Map, area, drawn, geotiff, points, square, village
from tests.support import SHARED, matrices_of, needs_shared


def imported(town, residents=None, **options):
    return import_osm(town.upload(), ImportOptions(**options), residents=residents)


def people_by_x(study):
    return {drawn([(s.lon, s.lat)])[0][0]: s.inhabitants for s in study.sectors}


def says(study, words):
    return any(words in note for note in study.notes)


def test_a_village_becomes_a_study_that_solves_and_owns_up_to_its_estimates():
    study = imported(village())
    assert people_by_x(study) == dict.fromkeys(range(10, 600, 20), 100 * 1.5 / 50)
    assert len({building.sector for building in study.buildings}) == 30
    assert (study.name, study.synthetic) == ("town", False)
    assert "OpenStreetMap contributors, ODbL" in study.credit
    assert all(says(study, w) for w in ["are estimated", "counts as level", "proposed", "assumed"])
    assert len(solve(study, preview=True).plans) > 2


def test_a_total_is_spread_by_residential_floor_area():
    town = Map()
    town.street((0, 0), (200, 0))
    town.house(10, 15, building__levels=1)
    town.house(30, 15, side=20, building="apartments", height="6 m")
    town.house(50, 15, building="yes")
    town.house(70, 15, building="church")
    town.house(90, 15, building="yes", amenity="school")
    town.house(110, 15, side=4, building="yes")
    town.house(170, 15, building="yes")
    town.way(*square(170, 15, 26), landuse="industrial")
    study = imported(town, inhabitants=110)
    assert people_by_x(study) == {10: 10, 30: 80, 50: 20}
    assert [building.sector is None for building in study.buildings] == [False] * 3 + [True] * 4


def test_inhabitants_can_come_from_a_list():
    listed = points(("a", 14, 14, 5), ("b", 8, 9, 2), ("c", 305, -40, 3), ("far", 5000, 0, 9))
    study = imported(village(), listed)
    assert people_by_x(study) == {14: 7, 305: 3}
    assert [building.sector for building in study.buildings[:2]] == ["S01", None]
    assert says(study, "outside it: 9")
    assert not says(study, "estimate")
    assert people_by_x(imported(village(), listed, inhabitants=100)) == {14: 70, 305: 30}


def test_a_list_of_inhabitants_needs_no_buildings():
    town = Map()
    town.street((0, 0), (100, 0))
    assert people_by_x(imported(town, points(("a", 50, 5, 4)))) == {50: 4}
    with pytest.raises(InputError, match="no buildings"):
        imported(town)
    with pytest.raises(InputError, match="nobody in the area"):
        imported(town, points(("a", 5000, 5, 4)))


def test_a_scrap_of_pavement_is_dropped_but_a_far_bank_is_kept():
    town = village()
    town.street((5, 18), (40, 18), highway="footway")
    town.street((0, 400), (100, 400))
    town.house(50, 412)
    study = imported(town)
    assert len(study.streets) == 2
    assert says(study, "1 (35 m in all)")
    assert says(study, "2 islands")
    assert solve(study, preview=True).plans


def test_a_path_round_the_edge_survives_the_cut():
    town = Map()
    town.street((0, 0), (0, 80), (0, 90), (40, 90), (40, 80), (40, 0))
    town.house(-10, 10)
    town.house(50, 10)
    study = imported(town, area=area(-20, -20, 60, 30))
    assert network_warnings(study) == []
    assert matrices_of(study).street_m.max() < 220


def test_homes_do_not_open_onto_a_tunnel():
    town = Map()
    town.street((0, 0), (100, 0))
    town.street((0, 0), (0, 30), (100, 30), tunnel="yes")
    town.house(50, 28)
    (sector,) = imported(town).sectors
    assert drawn([(sector.lon, sector.lat)]) == [[50, 0]]


def test_slopes_and_steps_lengthen_walks():
    steep = import_osm(village().upload(), heights=[geotiff(lambda x, y: 300 + 0.2 * x, 20)])
    found = matrices_of(replace(steep, doors=()))
    assert found.walk_m == pytest.approx(found.street_m * (1 + 1 / 0.75) / 2, rel=0.01, abs=0.02)
    town = Map()
    town.street((0, 0), (60, 0), highway="steps")
    town.house(10, 10)
    town.house(50, 10)
    found = matrices_of(replace(import_osm(town.upload(), sites=points(("A", 0, 0))), doors=()))
    assert found.street_m.max() > 0
    assert found.walk_m == pytest.approx(found.street_m * 3.733, abs=0.03)


def test_an_imported_study_reopens_identically():
    town = village(100)
    town.street((100, 0), (130, 0), incline="-15%")
    study = imported(town)
    assert read_study("town.zip", study_zip(study)) == study


def test_an_area_beside_the_extract_says_what_the_extract_covers():
    with pytest.raises(InputError, match=r"covers -8\.5.*look swapped"):
        imported(village(), area=Area(40.49, -8.51, 40.51, -8.49))


@pytest.mark.parametrize("text", ["1,2,3", "a,b,c,d", "3,2,1,4", "0,0,1,nan", "500000,0,500100,9"])
def test_a_bad_area_is_refused(text):
    with pytest.raises(InputError, match="the area"):
        Area.parse(text)


def test_all_bad_options_are_listed_at_once():
    with pytest.raises(InputError) as caught:
        ImportOptions(inhabitants=0, sector_m=0, max_walk=float("nan"), site_source="any")
    assert len(caught.value.faults) == 4


def monaco(*heights, sites=None):
    def upload(name):
        return name, (SHARED / "osm" / name).read_bytes()

    options = ImportOptions(Area.parse("7.418,43.728,7.430,43.738"))
    files = [upload(name) for name in heights]
    return import_osm(upload("monaco-2023.osm.pbf"), options, heights=files, sites=sites)


@needs_shared
def test_monacos_slopes_lengthen_walks():
    hilly = monaco("N43E007.hgt.zip")
    flat = (replace(way, points=tuple(p[:2] for p in way.points)) for way in hilly.streets)
    level = replace(hilly, streets=tuple(flat))
    on_hills, on_level = matrices_of(hilly).walk_m, matrices_of(level).walk_m
    assert (on_hills >= on_level - 0.1).all()
    assert on_hills[on_level < 250].mean() > 1.02 * on_level[on_level < 250].mean()
    assert network_warnings(hilly) == []


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize("heights", [(), ("monaco_srtm3.tif",)])
def test_monaco_solves_as_imported(heights):
    assert len(solve(monaco(*heights), preview=True).plans) > 5
