"""The guided start. The village is one street with a house every 20 m."""

import json

import pytest
import shapely

from semiloc.core.origins import is_cost_assumed
from semiloc.ui.guide.where import SHAPES
from semiloc.work.study_edits import with_building_people
from tests.osm.maps import at, drawn, geotiff, village
from tests.osm.services import OVERPASS_FAULTS, map_services, shape_in_metres
from tests.support import lane
from tests.ui.app_driver import figure, finished, open_app, switch, words
from tests.ui.data.forms import labelled, press, run, upload
from tests.ui.workshop.room import control, enter, visit

EXTRACT = "OpenStreetMap extract"


@pytest.fixture
def app():
    return open_app(lane(), "data")


@pytest.fixture
def town(app):
    """The guide on its second step, with the village built."""
    upload(app, EXTRACT, dict([village(120).upload()]))
    press(app, "Next")
    return app


@pytest.fixture
def services(monkeypatch):
    with map_services() as server:
        for name, value in server.settings.items():
            monkeypatch.setenv(name, value)
        yield server


def question(app):
    return app.subheader[0].value


def to_step(app, number):
    return enter(app, "step", number - 1)


def people(app):
    return sum(sector.inhabitants for sector in visit(app).study.sectors)


def find(app, name):
    labelled(app.text_input, "place name").set_value(name)
    press(app, "Find")


def test_the_defaults_alone_lead_to_a_plan_whose_cost_says_that_it_is_assumed(town):
    for _ in range(4):
        press(town, "Next")
    press(town, "See the plans")
    app = finished(switch(town, "explore"))
    assert app.title[0].value == "Town" and app.metric[0].delta == "assumed prices"
    assert figure(app, "Cost").startswith("€")
    assert (visit(app).scenario.residents_go, visit(app).scenario.max_fill) == ("nearest", 80)
    assert app.button(key="reset").disabled


def test_each_link_of_the_list_opens_its_question(town):
    questions = {"people": "Who lives", "waste": "collected", "prices": "Which containers"}
    for topic, asked in (questions | {"heights": "Where", "today": "today"}).items():
        run(switch(town, "explore").button(key=f"change_{topic}").click())
        assert asked in question(switch(town, "data"))


def test_later_answers_outlast_going_back_to_an_earlier_one(town):
    enter(to_step(town, 3), "collected", ["glass"])
    enter(town, "kg_glass", 36.5)
    enter(to_step(town, 4), "ready", "underground")
    rows = f"name,lon,lat,type\nInn,{at(25, 3)[0]},{at(25, 3)[1]},Under 3000 glass"
    upload(to_step(town, 5), "today's containers", {"now.csv": rows.encode()})
    press(town, "Next")  # which uses the list
    enter(town, "target_share_number", 70)
    enter(to_step(town, 2), "total_people", 600)
    study, scenario = visit(town).study, visit(town).scenario
    assert (people(town), dict(study.waste_rates)) == (600, {"glass": 4.667})
    assert (visit(town).today, scenario.target_share) == ({"Inn": {"Under 3000 glass": 1}}, 70)
    assert "4.7 L** between collections: **2,800 L** in all" in words(to_step(town, 3))
    assert "The density of glass is assumed" in words(town)

    visit(town).undo()
    assert people(to_step(town, 2)) == 18 and control(town, "total_people").value is None


def test_a_shorter_longest_walk_gets_the_exceptions_that_it_needs(app):
    (far := village(120)).house(60, 90)
    upload(app, EXTRACT, dict([far.upload()]))
    enter(to_step(app, 6), "promised_walk", 50.0)
    assert [s.exception_walk for s in visit(app).study.sectors if s.exception_walk]
    assert "As exceptions, 3 people walk over 50 m" in words(finished(switch(app, "explore")))


def test_edits_by_hand_are_dropped_only_on_request(town):
    visit(town).revise(with_building_people(visit(town).study, 0, 50))
    enter(run(town), "total_people", 600)
    assert people(town) == 65 and "do not follow your new answers yet" in words(town)
    press(town, "Build them anew")
    assert people(town) == 600


def test_pasted_prices_are_asked_about_and_then_are_the_towns(town):
    enter(to_step(town, 3), "collected", ["glass"])
    paste = "Model\tVolume (m³)\tPrice\tGroundworks\nIgloo\t2\t1.200\t90"
    run(to_step(town, 4).text_area[0].set_value(paste))
    press(town, "Next")
    assert question(town) == "Which containers?"
    run(labelled(town.selectbox, "What does the number mean").set_value(","))
    (igloo,) = visit(town).study.arrangements
    assert (igloo.capacity, igloo.cost, igloo.unit_groundworks) == ({"glass": 2000}, 1200, 90)
    assert not is_cost_assumed(visit(town).study, visit(town).scenario)
    assert "Some of these are assumed: yearly costs" in words(town)
    press(town, "They are ours")
    assert "All prices were given" in words(town)


def test_an_open_study_keeps_its_litres_until_kilograms_are_typed(app):
    assert control(to_step(app, 3), "kg_mixed").value is None
    assert visit(to_step(app, 4)).study == lane()
    enter(to_step(app, 3), "kg_mixed", 55.0)
    assert visit(app).study.waste_rates == {"mixed": 9.589}
    assert people(enter(to_step(app, 2), "total_people", 120)) == 120


def test_a_stream_that_no_container_holds_stops_the_guide(app):
    enter(to_step(app, 3), "collected", ["mixed", "glass"])
    press(to_step(app, 4), "Next")
    assert "No container holds glass" in words(app)
    press(enter(app, "ready", "bins"), "Next")
    assert question(app) == "What stands there today?"


def test_heights_without_a_system_hold_the_guide_until_it_is_chosen(app):
    upload(app, EXTRACT, dict([village(120).upload()]))
    upload(app, "Heights", dict([geotiff(lambda x, y: 50 + 0.05 * x, 50, declared=False)]))
    assert press(app, "Next").study == lane()
    run(labelled(app.selectbox, "Which coordinate system").set_value("EPSG:32629"))
    assert "Heights from 50 to 56 m" in words(app)
    assert press(app, "Next").study.streets[0].points[-1][2] == pytest.approx(56, abs=0.2)
    assert "Slopes come from the heights that were given" in words(app)


def test_the_area_is_shown_over_the_streets_of_the_extract(app):
    upload(app, EXTRACT, dict([village(120).upload()]))
    (deck,) = app.get("deck_gl_json_chart")
    (stroke,) = json.loads(deck.proto.json)["layers"][0]["data"]
    assert drawn(stroke.values()) == [[0, 0], [120, 0]]
    assert press(app, "Cancel this start").draft is None


def test_a_region_starts_on_its_town(app):
    region = village(120)
    region.street((0, 0), (0, 20))
    region.street((20_000, 20_000), (0, 20))
    upload(app, EXTRACT, dict([region.upload()]))
    assert labelled(app.text_input, "Centre").value == "40.50000, -8.50000"
    assert "only a part" in words(app)


def test_an_outline_takes_the_homes_inside_it_and_a_total_does_not_outlast_its_area(town):
    enter(town, "total_people", 600)
    enter(to_step(town, 1), "draft_shape", "outline")
    slanted = shape_in_metres(shapely.Polygon([(0, -40), (130, -40), (0, 60)]))
    upload(town, "outline", {"ward.geojson": shapely.to_geojson(slanted).encode()})
    assert len(press(town, "Next").study.buildings) == 3
    assert "The total of 9 is an estimate" in words(town)


def test_a_map_without_buildings_goes_on_to_ask_for_addresses(app):
    (bare := village(0)).street((0, 0), (120, 0))
    upload(app, EXTRACT, dict([bare.upload()]))
    press(app, "Next")
    assert question(app) == "Who lives there?" and "no buildings are mapped" in words(app)
    assert question(press(app, "Next") and app) == "Who lives there?"
    rows = "".join(f"{at(x, 0)[0]},{at(x, 0)[1]},7\n" for x in (20, 50))
    upload(app, "Addresses", {"homes.csv": f"lon,lat,people\n{rows}".encode()})
    assert people(app) == 14


def test_kerbs_are_the_default_and_follow_their_settings(app):
    upload(app, EXTRACT, dict([village(length=120).upload()]))
    enter(enter(app, "draft_kerb_spacing_m", 60.0), "draft_clearance_m", 4.5)
    study = press(app, "Next").study
    assert [site.id for site in study.sites] == ["K01", "K02"]
    assert any("4.5 m or more" in note for note in study.notes)


def test_an_import_that_finds_no_kerb_says_why(app):
    upload(app, EXTRACT, dict([village(length=120).upload()]))
    enter(app, "draft_clearance_m", 20.0)
    run(labelled(app.checkbox, "Make do").uncheck())
    assert press(app, "Next").study == lane()
    assert "It is too near a facade" in words(app)


def test_a_place_is_planned_within_its_boundary(app, services):
    find(app, "Aldeia")
    assert control(app, "place").options == ["Aldeia, Portugal", "Aldeia Grande, Portugal"]
    assert not services.queries
    study = press(app, "Next").study
    assert (study.name, len(study.buildings)) == ("Aldeia", 6)
    enter(app, "total_people", 120)
    assert (people(app), len(services.queries)) == (120, 1)


def test_a_place_that_is_too_large_or_has_no_boundary_starts_on_a_square(app, services):
    find(app, "Grande")
    assert "**only a part**: the homes in these 4.00 km²" in words(app)
    enter(app, "draft_shape", "whole")
    press(app, "Next")
    assert "limit for a download is 16 km²" in words(app) and not services.queries
    find(app, "Casal")  # within a second of the first search, so it has to wait its turn
    assert SHAPES["whole"] not in control(app, "draft_shape").options
    assert "these **1.00 km²**" in words(app) and not app.error
    find(app, "Nowhere")
    assert "No place called “Nowhere”" in words(app)


@pytest.mark.parametrize("fault", OVERPASS_FAULTS)
def test_a_download_that_fails_says_so_and_takes_the_file_instead(app, services, fault):
    services.fault = fault
    find(app, "Aldeia, P")
    press(app, "Next")
    assert question(app) == "Where do you plan?" and "upload an extract instead" in words(app)
    run(app)
    assert len(services.queries) == 1
    (wide := village(240)).street((-400, -400), (0, 0), (-400, 400))
    upload(app, EXTRACT, dict([wide.upload()]))
    study = press(app, "Next").study
    assert (study.name, len(study.buildings)) == ("Aldeia", 6)


def test_offline_the_search_asks_for_the_file(app, services):
    services.shutdown()
    services.server_close()
    find(app, "Aldeia")
    assert "cannot be reached" in words(app) and "upload an extract" in words(app)
    assert visit(app).draft is None
