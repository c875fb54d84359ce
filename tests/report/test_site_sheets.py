from dataclasses import replace

import pytest
import shapely

from semiloc import load_study, save_study
from semiloc.files.tables.keep_clear import KeepClear
from semiloc.osm.importer import import_osm
from semiloc.osm.options import ImportOptions
from semiloc.report.documents import council_paper, sheets
from tests.osm.maps import Map, at, geotiff
from tests.report.papers import Page, dorp, dorp_map, pages, papers_for


def sheets_of(*sites, **more):
    papers = papers_for(*sites, **more)
    return pages(sheets(papers, papers.by_code))


def checked_and_not(sheet):
    return sheet.partition("Checked")[2].partition("Not checked")[::2]


@pytest.fixture(scope="module")
def kerbs():
    trees = KeepClear("trees.gpkg", (shapely.Point(at(200, -4)),), buffer_m=1.5)
    options = ImportOptions(site_source="kerbs", max_walk=600, clearance_m=2, keep_clear=(trees,))
    level = geotiff(lambda x, y: 0 * x, cell_m=20)
    return import_osm(dorp_map().upload(), options, heights=[level])


def test_a_sheet_says_where_what_and_for_whom():
    west, middle, _ = sheets_of("A1", "B1", "C1")
    for expected in [
        "Site A1 Kerkstraße, by no. 3",
        "It is on the south side of Kerkstraße.",
        "The nearest address is Kerkstraße 3, 11 m away across the street.",
        "1 facility: 1,000 L glass. Add 1 × bin.",
        "Notes of the visit",
    ]:
        assert expected in west
    assert "north side of Kerkstraße. The nearest address is Kerkstraße 13, 3 m north" in middle
    # Numbers 1 to 3 are nearer to A1 than to A2, and each house brings 37 L.
    sheet = sheets_of("A1", "A2", "B1", "C1")[0]
    assert "It serves 111 people" in sheet and "glass 11%" in sheet


def test_a_sheet_compares_its_site_with_the_best_other_spot():
    walk = replace(dorp(), scenario=dorp().scenario.updated({"goal": "walk"}))
    worse, better = sheets_of("A1", "C1", study=walk)[0], sheets_of("A2", "C1", study=walk)[0]
    assert "The best other spot is A2 (Kerkstraße, by no. " in worse and "30 m east." in worse
    assert "A move there would improve the plan" in worse
    assert "On balance, this spot serves residents better." in better


def test_a_sheet_says_why_no_other_spot_will_do():
    short = replace(dorp(), scenario=dorp().scenario.updated({"max_walk": 130}))
    east = sheets_of("A1", "B1", "C1", study=short)[2]
    assert "No other spot was found" in east and "The nearest is B2" in east
    assert "would have no container within 130 m" in east


def test_an_imported_kerb_lists_the_limits_that_it_was_held_to(kerbs):
    checked, unchecked = checked_and_not(sheets_of("K05", study=kerbs)[0])
    for limit in ["2.5 × 3.5 m and 18 t", "10 m or more from a junction", "2 m or more from any"]:
        assert limit in checked
    assert "at most 8%" in checked and "trees.gpkg (1.5 m)" in checked
    assert "Cables" in unchecked and "the room is assumed" in unchecked and "truck" not in unchecked


def test_nothing_counts_as_checked_that_was_not(kerbs):
    moved = tuple(replace(site, lon=site.lon + 1e-5) for site in kerbs.sites)
    for sheet in (sheets_of("K05", study=replace(kerbs, sites=moved))[0], sheets_of("B1")[0]):
        checked, unchecked = checked_and_not(sheet)
        for rule in ("truck", "unction", "slope"):
            assert rule in unchecked and rule not in checked
    flat = tuple(replace(s, points=tuple(p[:2] for p in s.points)) for s in kerbs.streets)
    assert "slope" in checked_and_not(sheets_of("K05", study=replace(kerbs, streets=flat))[0])[1]


def test_a_site_on_a_footway_is_flagged():
    town = Map()
    town.street((0, 0), (100, 0))
    town.street((100, 0), (600, 0), highway="footway")
    town.house(50, 12)
    town.house(580, 12)
    papers = papers_for(
        "K01", "F01", study=import_osm(town.upload(), ImportOptions(site_source="kerbs"))
    )
    footway, kerb = pages(sheets(papers, papers.by_code))
    assert "lies on a footway" in footway and "lies on a footway" not in kerb
    assert "truck" in checked_and_not(footway)[1]
    assert "on slopes or facades: F01." in Page(council_paper(papers)).text


@pytest.mark.parametrize("name", ["folder", "study.xlsx"])
def test_the_checks_are_saved(kerbs, tmp_path, name):
    save_study(kerbs, tmp_path / name)
    assert load_study(tmp_path / name).site_checks == kerbs.site_checks
    assert len(kerbs.site_checks) == len(kerbs.sites)
