from dataclasses import replace

import pytest

from semiloc.analysis.homes import people_by_building
from semiloc.core.errors import InputError
from semiloc.core.study import Building
from semiloc.files.study.reader import read_study
from semiloc.files.study.writer import study_zip
from semiloc.osm.importer import import_osm
from semiloc.solver.service.api import solve
from semiloc.work.study_edits import with_building_people
from tests.files.samples import awkward
from tests.osm.maps import drawn, village

TOWER, SHED, BARN = 3, 4, 5


@pytest.fixture(scope="module")
def study():
    """Three houses of 3 people, and a tower of 40 that shares the first one's sector."""
    town = village(60)
    town.street((60, 0), (200, 0))
    town.house(10, -12, building="yes", building__levels=20)
    town.house(30, -12, building="shed")
    town.house(150, -12, building="barn")
    return import_osm(town.upload())


def people(study):
    return [sector.inhabitants for sector in study.sectors]


def test_a_tower_that_is_a_hotel_leaves_its_neighbour_alone(study):
    assert people_by_building(study) == [3, 3, 3, 40, 0, 0]
    corrected = with_building_people(study, TOWER, 0)
    assert (people(corrected), corrected.buildings[TOWER].sector) == ([3, 3, 3], None)
    assert corrected.notes[-1].endswith("has 0 inhabitants instead of 40.")
    assert read_study("saved.zip", study_zip(corrected)) == corrected


def test_the_total_can_be_kept(study):
    corrected = with_building_people(study, TOWER, 4, keep_total=True)
    assert people_by_building(corrected) == [15, 15, 15, 4, 0, 0]
    assert sorted(people(corrected)) == [15, 15, 19]
    with pytest.raises(InputError, match="the total cannot stay"):
        with_building_people(study, TOWER, 50, keep_total=True)


def test_a_new_home_joins_a_near_sector_or_gets_its_own(study):
    near = with_building_people(study, SHED, 2)
    assert (len(near.sectors), near.buildings[SHED].sector) == (3, near.buildings[1].sector)
    far = with_building_people(study, BARN, 7)
    new = far.sectors[-1]
    assert (new.inhabitants, drawn([(new.lon, new.lat)])) == (7, [[150, 0]])
    assert new.id in solve(far, preview=True).plans[0].assignment


def test_an_emptied_sector_goes_with_its_distances():
    corrected = with_building_people(awkward(), 0, 0)
    assert [sector.id for sector in corrected.sectors] == ["7", "=1+1"]
    assert corrected.distance_table.shape == (2, 2)


def test_without_figures_by_building_a_sector_is_shared_by_footprint(study):
    outlines = tuple(Building(b.rings, b.sector) for b in study.buildings)
    bare = replace(study, buildings=outlines, doors=())
    assert people_by_building(bare)[::TOWER] == pytest.approx([21.5, 21.5], abs=0.5)
