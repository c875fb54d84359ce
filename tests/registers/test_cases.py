"""Small invented towns and lists, each with a fault of a kind that real ones have."""

from collections import Counter

import numpy as np
import pytest

from semiloc.analysis.address_search import search_places
from semiloc.analysis.walks import door_walks, walk_to_nearest
from semiloc.model.problem import build_problem
from semiloc.report.listings import home_table


def facilities(study):
    return sum(sum(mix.values()) for mix in study.today.values())


def people(study):
    return sum(sector.inhabitants for sector in study.sectors)


def walks_today(study):
    """Each door's walk to today's container, by its address or else by its building's name."""
    problem = build_problem(study)
    walks = door_walks(problem, walk_to_nearest(problem, problem.today))
    names = [door.address or study.buildings[door.building - 1].address for door in study.doors]
    return dict(zip(names, walks[problem.doors.row_of_door], strict=True))


def found(study, typed):
    result = search_places(study, typed)
    assert not result.lacks_number
    return [match.label for match in result.matches]


def says(study, words):
    return any(words in note for note in study.notes)


def test_a_position_with_decimal_commas_has_one_reading(case):
    study = case("comma-pair-position")
    assert facilities(study) == 3
    assert {site.id: site.lon for site in study.sites}["B"] == 5.1020427


def test_positive_krovak_is_offered_and_the_encoding_is_asked(case):
    assert "EPSG:5513" in case("crs-not-offered")
    assert "--encoding residents.csv:cp1250" in case("crs-not-offered", without="--encoding cp1250")
    study = case("crs-not-offered", "--crs", "EPSG:5513")
    assert people(study) == 24
    assert found(study, "polni 3") == ["Polní 3"]


def test_a_system_with_x_to_the_north_is_offered(case):
    assert "EPSG:2180" in case("crs-not-offered-2")
    assert facilities(case("crs-not-offered-2", "--crs", "EPSG:2180")) == 2


def test_homes_do_not_join_across_a_river(case):
    walks = walks_today(case("home-across-barrier"))
    assert all(745 < walks[f"Mill Road {number}"] < 840 for number in (1, 2, 3, 5))


def test_a_street_behind_a_railway_stays_with_its_homes(case):
    study = case("home-across-barrier-3")
    assert "Station Road" in {street.name for street in study.streets}
    assert walks_today(study)["West House"] == np.inf


def test_homes_join_at_their_entrances(case):
    study = case("home-on-back-way")
    assert max(walks_today(study).values()) < 40
    assert "F01" not in study.ids["site"]


def test_listed_addresses_reach_the_search_and_the_list(case):
    study = case("list-addresses-lost")
    assert found(study, "Kerkstraat 3") == ["Kerkstraat 3"]
    problem = build_problem(study)
    units = np.ones_like(problem.today)
    table = home_table(study, problem, walk_to_nearest(problem, units))
    assert list(table["Address"]) == [f"Kerkstraat {number}" for number in range(1, 9)]
    assert list(table["Inhabitants"])[:3] == [2, 3, 4]


def test_each_entrance_of_a_long_block_keeps_its_place(case):
    study = case("long-block")
    along = [110, 55, 0, 55, 110]  # each door is 13 m from the street
    assert list(walks_today(study).values()) == pytest.approx(np.add(along, 13), abs=4)
    assert [door.inhabitants for door in study.doors] == [60, 20, 10, 20, 60]


@pytest.mark.parametrize(
    ("name", "street", "numbers"),
    [
        ("osm-address-forms", "Rue des Tilleuls", [1, 3, 5, 2]),
        ("osm-address-forms-2", "Birch Street", [1, 3, 5, 7, 2, 4]),
    ],
)
def test_every_form_of_address_on_the_map_is_read(case, name, street, numbers):
    study = case(name)
    assert [b.address for b in study.buildings] == [f"{street} {number}" for number in numbers]
    assert found(study, f"2 {street.lower()}") == [f"{street} 2"]


def test_a_raster_is_a_census_grid(case):
    study = case("population-raster")
    assert people(study) == 40
    assert says(study, "8 cells with 40 people")


def test_each_row_of_a_register_is_one_dwelling(case):
    study = case("register-no-inhabitants")
    assert people(study) == 30
    assert study.buildings[0].inhabitants == 9
    assert study.buildings[0].address == "Kerkstraat 1a, Kerkstraat 1b, Kerkstraat 1c"
    asked = case("register-no-inhabitants", without="--inhabitants 30")
    assert "inhabitants=dwellings" in asked
    assert "inhabitants=number" not in asked
    flags = "--column", "inhabitants=dwellings"
    guessed = case("register-no-inhabitants", *flags, without="--inhabitants 30")
    assert people(guessed) == 23
    assert says(guessed, "assuming 2.3")


@pytest.mark.parametrize(("flags", "total"), [((), 24), (("--year", "all"), 48)])
def test_rows_for_each_year_do_not_add_up(case, flags, total):
    assert people(case("rows-per-year", *flags)) == total
    assert "--year 1999 fits nothing" in case("rows-per-year", "--year", "1999")


@pytest.mark.parametrize(
    ("name", "labels"),
    [
        (
            "search-misses",
            {
                "Gartenstraße 12": [
                    *("Gartenstraße 12, 78000 Oberdorf", "Garten Str. 12", "gartenstr 12 oberdorf"),
                    *("Gartenstr. 12, Whg. 3", "Oberdorf, Gartenstraße 12", "Gartenstraße 12/4"),
                    *("Gartenstraße 12, 78000 Oberdorf, Deutschland", "78000 12"),
                ],
                "Gartenstraße 20-26": ["Gartenstraße 22", "Gartenstraße 26", "Gartenstraße 20-26"],
            },
        ),
        (
            "search-misses-2",
            {
                "Elm Road 5": [
                    *("5 Elm Road, Northwick", "5 Elm Road ZZ1 2AB", "Flat 2, 5 Elm Road"),
                    *("5 elm rd zz12ab", "Flat 35, 5 Elm Rd, Northwick, ZZ1 2AB", "5a Elm Road"),
                    *("5 Elm Road, Elsewhere", "Rose Cottage, 5 Elm Road"),
                ],
                "Elm Road 31-39": ["35 Elm Road", "Flat 5, 35 Elm Road"],
            },
        ),
        (
            "search-wrong-house-2",
            {"Calle 14 12": ["Calle 14 12", "12 Calle 14", "Calle 14 # 12", "C/ 14, 12"]},
        ),
        (
            "search-wrong-house",
            {"Dorfstraße 1, Unterdorf": ["Dorfstraße 1 Unterdorf", "Unterdorf, Dorfstr. 1"]},
        ),
    ],
)
def test_addresses_are_found_as_people_type_them(case, name, labels):
    study = case(name)
    wanted = {typed: label for label, texts in labels.items() for typed in texts}
    assert {typed: [*found(study, typed), None][0] for typed in wanted} == wanted


def test_a_wrong_house_is_never_shown_as_the_right_one(case):
    study = case("search-misses-2")
    for typed in ("34 Elm Road", "2 Elm Road ZZ1 2AB", "Flat 5, 7 Elm Road", "7 Elm Road, Flat 5"):
        assert search_places(study, typed).lacks_number, typed
    assert search_places(study, "5 Oak Road").matches == []
    assert search_places(study, "5 Old Elm Road").matches == []
    assert search_places(case("search-wrong-house-2"), "Calle 14 14").lacks_number


def test_two_houses_of_one_name_are_both_offered(case):
    labels = found(case("search-wrong-house"), "Dorfstraße 1")
    assert sorted(labels) == ["Dorfstraße 1, Oberdorf", "Dorfstraße 1, Unterdorf"]


@pytest.mark.parametrize("without", ["", "--encoding utf-8"])
def test_utf8_wins_over_a_shapefiles_wrong_declaration(case, without):
    assert set(case("shapefile-wrong-cpg", without=without).today) == {
        "Église",
        "Marché",
        "Château",
    }


def test_a_site_does_not_join_the_tunnel_beneath_it(case):
    assert max(walks_today(case("site-in-tunnel")).values()) < 40


def test_mapped_containers_for_other_waste_do_not_count(case):
    study = case("today-mapped-streams")
    assert study.today == {}
    assert says(study, "batteries, clothes, dog excrement")


def test_removed_and_planned_containers_do_not_count(case):
    assert set(case("today-status").today) == {"A1", "A4"}
    assert set(case("today-status", "--rows", "planned=keep").today) == {"A1", "A3", "A4"}


def test_an_island_of_single_streams_is_one_place_that_holds_their_litres(case):
    study = case("today-streams")
    problem = build_problem(study)
    (litres,) = (problem.today @ problem.volume)[problem.today.any(axis=1)]
    held = dict(zip(study.waste_rates, litres, strict=True))
    assert held == {"glass": 3000, "paper": 3000, "plastic": 3000, "organic": 240}
    assert not problem.allowed[:, -1].any()  # nobody sells it
    keeping = build_problem(study, study.scenario.updated({"reuse_today": True}))
    assert Counter(keeping.allowed[:, -1].tolist())[True] == 1


def test_the_way_to_the_street_counts(case):
    study = case("way-to-street-not-counted")
    assert 100 < walks_today(study)["Field Road 1"] < 120
    assert says(study, "more than 100 m from a public street: 1 (Field Road 1)")
