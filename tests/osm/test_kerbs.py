from itertools import pairwise

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from semiloc.core.errors import InputError
from semiloc.osm.importer import import_osm
from semiloc.osm.options import ImportOptions
from semiloc.solver.service.api import solve
from tests.osm.maps import Map, area, drawn, points, random_town, square, village

EVERY_30_M = list(range(15, 300, 30))


def imported(town, sites=None, **options):
    return import_osm(town.upload(), ImportOptions(site_source="kerbs", **options), sites=sites)


def places(study, letter="K"):
    return sorted(drawn([(s.lon, s.lat) for s in study.sites if s.id[0] == letter]))


def letters(study):
    return {site.id[0] for site in study.sites}


def along(study):
    """Where the kerb sites stand beside the street y = 0."""
    return [round(x) for x, y in places(study) if abs(y) < 5]


def note(study, words):
    return next(text for text in study.notes if words in text)


def has_a_plan(study):
    return bool(solve(study, preview=True).plans)


def street_of_pieces(*pieces):
    """A village whose street is drawn as (end, tags) pieces."""
    town, start = Map(), 0
    for end, tags in pieces:
        town.street((start, 0), (end, 0), **tags)
        start = end
    for x in range(10, start, 20):
        town.house(x, 12)
    return town


def test_a_street_gets_a_site_every_30_m_and_the_notes_say_what_is_assumed():
    study = imported(village(300))
    assert along(study) == EVERY_30_M
    assert {site.max_facilities for site in study.sites} == {3}
    assert "K01 to K10, about every 30 m" in note(study, "Sites at the kerb")
    assert along(imported(village(300), kerb_spacing_m=100)) == [50, 150, 250]


def test_a_street_in_short_pieces_is_spaced_like_a_whole_one():
    ends = [7, 19, 31, 38, 90, 101, 113, 200, 207, 300]
    town = street_of_pieces(*((end, {"name": end}) for end in ends))
    assert along(imported(town)) == EVERY_30_M


def test_ids_do_not_depend_on_the_order_or_direction_of_the_ways():
    ring = square(0, 0, 100)
    ways = [*pairwise(ring), ((50, 50), (150, 70)), ((-50, -50), (-120, -90))]
    studies = []
    for step in (1, -1):
        town = Map()
        for ends in ways[::step]:
            town.street(*ends[::step])
        for x, y in [(0, 38), (0, -38), (100, 80), (-100, -60)]:
            town.house(x, y)
        studies.append(imported(town))
    assert len(studies[0].sites) > 10
    assert studies[0].sites == studies[1].sites


@pytest.mark.parametrize("tags", [{"bridge": "yes"}, {"tunnel": "yes"}, {"covered": "yes"}])
def test_the_truck_passes_but_does_not_stop(tags):
    found = along(imported(street_of_pieces((120, {}), (180, tags), (300, {}))))
    assert found == [x for x in EVERY_30_M if not 120 < x < 180]


@pytest.mark.parametrize("tags", [{"maxweight": 3.5}, {"highway": "footway"}, {"hgv": "no"}])
def test_a_street_that_the_truck_cannot_get_to_has_no_sites(tags):
    found = along(imported(street_of_pieces((180, {}), (210, tags), (300, {}))))
    assert found == EVERY_30_M[:6]


def test_a_bollard_cuts_a_street_off_unless_there_is_a_way_round():
    town = Map()
    town.node(180, 0, barrier="bollard")
    town.street((0, 0), (180, 0), (300, 0))
    for x in range(10, 300, 20):
        town.house(x, 12)
    assert along(imported(town)) == EVERY_30_M[:6]
    town.street((0, 0), (0, -90), (300, -90), (300, 0), foot="no", tunnel="yes")
    assert along(imported(town)) == EVERY_30_M


def test_a_street_that_leaves_the_map_counts_as_reachable():
    town = street_of_pieces((600, {}), (630, {"highway": "footway"}))
    town.street((630, 0), (750, 0), None)
    town.house(700, 12)
    assert 705 in along(imported(town))


def test_a_site_takes_the_side_away_from_the_windows_unless_that_is_blocked():
    town = village(300)  # the street is 5 m wide, and the houses begin 7 m north of its middle
    assert places(imported(town)) == [[x, -3.5] for x in EVERY_30_M]
    town.house(44, -4, side=4, building="garage")
    assert places(imported(town))[1] == [45, 3.5]


def test_a_blocked_spot_gives_way_to_the_nearest_clear_one_or_else_to_the_parking_lane():
    town = village(300)
    for y in (-6, 6):
        town.house(44, y, side=4, building="garage")  # its wall: 4 m off, from 42 to 46
    assert along(imported(town)) == [15, 49, *EVERY_30_M[2:]]
    narrow = village(30)
    for y in (-25.5, 25.5):
        narrow.house(15, y, side=40, building="warehouse")
    assert [[x, abs(y)] for x, y in places(imported(narrow))] == [[15, 2]]


def test_buildings_beyond_the_area_keep_their_clearance():
    town = village(300)
    town.house(150, -32, side=60, building="warehouse")
    found = along(imported(town, area=area(0, -10, 300, 30)))
    assert found
    assert {y for x, y in places(imported(town, area=area(0, -10, 300, 30))) if 118 < x < 182} == {
        3.5
    }


def test_junctions_and_entrances_are_kept_free():
    town = Map()
    town.street((0, 0), (45, 0), (135, 0), (225, 0), (300, 0))
    town.street((45, 0), (45, -60), access="private")
    town.street((135, 0), (135, -60), highway="service", service="driveway")
    town.street((225, 0), (225, -60), highway="footway")
    for x in range(10, 300, 20):
        town.house(x, 12)
    study = imported(town)
    assert len(along(study)) == len(study.sites) == 10
    gaps = np.abs(np.subtract.outer(along(study), [45, 135, 225])).min(axis=0)
    assert gaps.tolist() == [11, 6, 0]
    assert [225, 3.5] in places(study)  # opposite the footway


@pytest.mark.parametrize("tags", [{"tunnel": "yes"}, {"bridge": "yes"}])
def test_a_site_keeps_off_a_way_that_crosses_on_another_level(tags):
    town = village(300)
    town.street((0, 0), (0, -80), (105, -80), (105, 80), highway="footway", **tags)
    assert min(abs(x - 105) for x in along(imported(town))) == 5


def test_kerbs_far_from_homes_are_left_out_but_a_home_keeps_its_nearest():
    town = Map()
    town.street((0, 0), (450, 0), (600, 0))
    town.street((450, 0), (450, 120), highway="footway")
    town.house(10, 12)
    town.house(462, 110)
    study = imported(town)
    assert letters(study) == {"K"}
    assert along(study)[:2] == [15, 45]
    assert [abs(x - 450) for x in along(study)[2:]] == [15]


def hamlet_up_a_path():
    town = village(120)
    town.street((120, 0), (120, 400), highway="footway")
    town.house(132, 390)
    town.house(124, 368, side=6, building="shed")
    return town


def test_a_home_beyond_every_kerb_gets_a_site_on_a_footway_and_a_note():
    study = imported(hamlet_up_a_path())
    ((x, y),) = places(study, "F")
    assert abs(x - 120) == 2
    assert y > 140
    assert "F01" in note(study, "footways")
    assert "(people: 3)" in note(study, "no other site")
    assert has_a_plan(study)


def test_footways_can_be_forbidden():
    study = imported(hamlet_up_a_path(), add_missing_sites=False)
    assert letters(study) == {"K"}
    assert "S01" in note(study, "No site with room")


def test_a_town_without_a_usable_kerb_says_so():
    study = imported(village(120), clearance_m=20)
    assert letters(study) == {"F"}
    assert note(study, "No kerb was found")
    assert "F01" in note(study, "may break the rule")
    assert "too near a facade" in note(study, "no other site")
    assert letters(imported(street_of_pieces((120, {"highway": "footway"})))) == {"F"}
    with pytest.raises(InputError, match=r"no site can stand .* too near a facade"):
        imported(village(120), clearance_m=20, add_missing_sites=False)


@pytest.mark.parametrize(
    ("people", "most", "kinds"), [(3600, 3, {"K"}), (9000, 6, {"K"}), (90_000, 6, {"K", "F"})]
)
def test_kerbs_get_more_room_only_for_need_and_footways_come_last(people, most, kinds):
    study = imported(village(120), inhabitants=people)
    assert max(site.max_facilities for site in study.sites if site.id[0] == "K") == most
    assert letters(study) == kinds
    assert has_a_plan(study)


def test_mapped_containers_take_the_place_of_the_kerb_beside_them():
    town = village(300)
    town.node(45, -3, amenity="recycling")
    study = imported(town)
    assert places(study, "M") == [[45, -3]]
    assert len(study.sites) in (10, 11)
    assert pdist(places(study) + places(study, "M")).min() >= 14.9


def test_a_list_replaces_the_mapped_containers_and_keeps_its_ids():
    town = village(300)
    town.node(45, -3, amenity="recycling")
    listed, *kerbs = imported(town, points(("K01", 200, 0), max_facilities=1)).sites
    assert (listed.id, listed.max_facilities) == ("K01", 1)
    assert {site.id[:2] for site in kerbs} == {"KK"}


@pytest.mark.parametrize(
    ("setting", "cause"),
    [({"kerb_spacing_m": 0}, "spacing of kerb sites"), ({"clearance_m": -1}, "clearance")],
)
def test_bad_settings_are_refused(setting, cause):
    with pytest.raises(InputError, match=cause):
        imported(village(), **setting)


@pytest.mark.parametrize(
    "limit", ["semiloc.osm.sites.candidates.MAX_PAIRS", "semiloc.osm.limits.WALKS"]
)
def test_a_town_with_too_many_walks_to_hold_is_refused(monkeypatch, limit):
    monkeypatch.setattr(limit, 100)
    with pytest.raises(InputError, match=r"more walks .* limit of 100; .*shorter longest walk"):
        imported(village())


@pytest.mark.parametrize("seed", range(5))
def test_random_towns_are_feasible_as_imported(seed):
    rng = np.random.default_rng(seed)
    town = random_town(rng, 60, ["residential", "footway", "steps"])
    people, max_walk = int(10 ** rng.uniform(0, 4.5)), float(rng.choice([20, 100, 400]))
    assert has_a_plan(imported(town, inhabitants=people, max_walk=max_walk))
