import json
from dataclasses import replace

import pytest

from semiloc.core.errors import InputError
from semiloc.files.study.template import template_study
from semiloc.files.study.writer import study_zip
from semiloc.osm.area import Area
from semiloc.osm.extract.download import Place
from semiloc.ui.data import osm_form
from semiloc.ui.data.study import EDIT_TAB
from semiloc.ui.map import view
from tests.files.samples import awkward, files_of
from tests.osm.maps import PLANE, drawn, geotiff, village
from tests.support import lane
from tests.ui.app_driver import open_app, words


@pytest.fixture
def app():
    return open_app(lane(), "data")


def run(element):
    app = element.run()
    assert not app.exception
    return app


def labelled(elements, label):
    return next(element for element in elements if label in element.label)


def upload(app, label, files):
    uploader = labelled(app.file_uploader, label)
    listed = [(name, content, "application/octet-stream") for name, content in files.items()]
    run(uploader.set_value(listed if uploader.accept_multiple_files else listed[0]))


def press(app, label):
    run(labelled(app.button, label).click())
    return app.session_state["visit"]


def test_a_study_opens_on_its_tables_and_undo_brings_back_the_last(app):
    app.session_state["visit"].change({"max_walk": 300})
    upload(app, "Study files", {"mine.zip": study_zip(awkward())})
    assert press(app, "Open this study").study == awkward()
    assert app.session_state["data_tab"] == EDIT_TAB
    visit = press(app, "Undo")
    assert (visit.study, visit.scenario.max_walk) == (lane(), 300)


def test_a_failed_upload_lists_its_faults_and_changes_nothing(app):
    sectors = b"id,inhabitants,lon,lat\nS1,**many**,0,0\nS1,2,0,0\n"
    upload(app, "Study files", files_of(template_study()) | {"sectors.csv": sectors})
    assert "sectors.csv, row 2, column inhabitants" in words(app)
    assert "sectors.csv, row 3, column id" in words(app)
    assert r"\*\*many\*\*" in app.error[0].value
    assert app.session_state["visit"].study == lane()


def test_an_unknown_column_is_picked(app):
    files = files_of(template_study())
    files["sectors.csv"] = files["sectors.csv"].replace(b"inhabitants", b"souls")
    upload(app, "Study files", files)
    run(labelled(app.selectbox, "Which column holds inhabitants").set_value("souls"))
    assert press(app, "Open this study").study == template_study()


def test_a_unit_is_asked_for(app):
    distances = b"sector,site,street_m,walk (min)\nA,West,10,2\n"
    upload(app, "Study files", files_of(lane()) | {"distances.csv": distances})
    run(labelled(app.selectbox, "What are the numbers").set_value("min"))
    assert press(app, "Open this study").study.distance_table.walk_m.tolist() == [160]


def test_heights_without_a_system_hold_the_import_until_it_is_chosen(app):
    upload(app, "OpenStreetMap extract", dict([village(120).upload()]))
    upload(app, "Heights", dict([geotiff(lambda x, y: 50 + 0.1 * x, 50, declared=False)]))
    assert labelled(app.button, "Build the study").disabled
    run(labelled(app.selectbox, "Which coordinate system").set_value("EPSG:32629"))
    assert "Heights from 50 to 62 m" in words(app)
    street = press(app, "Build the study").study.streets[0]
    assert street.points[-1][2] == pytest.approx(62, abs=0.2)


def test_the_area_is_shown_over_the_streets_of_the_extract(app):
    upload(app, "OpenStreetMap extract", dict([village(120).upload()]))
    (deck,) = app.get("deck_gl_json_chart")
    (stroke,) = json.loads(deck.proto.json)["layers"][0]["data"]
    assert drawn(stroke.values()) == [[0, 0], [120, 0]]


def test_a_region_starts_on_its_town(app):
    region = village(120)
    region.street((0, 0), (0, 20))
    region.street((20_000, 20_000), (0, 20))
    upload(app, "OpenStreetMap extract", dict([region.upload()]))
    assert labelled(app.text_input, "Centre").value == "40.50000, -8.50000"


def test_a_scenario_file_applies_only_if_it_fits(app):
    upload(app, "Scenario file", {"a.toml": b'open = ["North"]'})
    assert "no site called North" in words(app)
    upload(app, "Scenario file", {"b.toml": b"max_walk = 120"})
    assert press(app, "Use this scenario").scenario == replace(lane().scenario, max_walk=120)


def test_a_place_is_found_and_downloaded(app, monkeypatch):
    place = Place("Aldeia, Portugal", Area.around([(PLANE.lon, PLANE.lat)], 200))
    monkeypatch.setattr(osm_form, "find_places", lambda query: [place])
    monkeypatch.setattr(osm_form, "download_extract", lambda *_: village(length=120).upload())
    run(labelled(app.segmented_control, "Source").set_value("Download"))
    press(app, "Find")
    labelled(app.number_input, "People").set_value(120)
    study = press(app, "Build the study").study
    assert (study.name, sum(s.inhabitants for s in study.sectors)) == ("Aldeia", 120)
    assert study.scenario.residents_go == "nearest"


def test_kerbs_are_the_default_and_follow_their_settings(app):
    upload(app, "OpenStreetMap extract", dict([village(length=120).upload()]))
    labelled(app.number_input, "Spacing").set_value(60)
    labelled(app.number_input, "From facades").set_value(4.5)
    study = press(app, "Build the study").study
    assert [site.id for site in study.sites] == ["K01", "K02"]
    assert any("4.5 m or more" in note for note in study.notes)


def test_an_import_that_finds_no_kerb_says_why(app):
    upload(app, "OpenStreetMap extract", dict([village(length=120).upload()]))
    labelled(app.number_input, "From facades").set_value(20.0)
    labelled(app.checkbox, "Make do").uncheck()
    assert press(app, "Build the study").study == lane()
    assert "It is too near a facade" in words(app)


def test_a_failed_search_says_why(app, monkeypatch):
    def offline(query):
        raise InputError("offline")

    monkeypatch.setattr(osm_form, "find_places", offline)
    run(labelled(app.segmented_control, "Source").set_value("Download"))
    press(app, "Find")
    assert app.error[0].value == "offline"
    assert labelled(app.button, "Build the study").disabled


def test_sites_from_a_city_list_join_the_open_study():
    app = open_app(template_study(), "data")
    app.session_state["data_tab"] = EDIT_TAB
    run(app)
    app.session_state["data_tab"] = EDIT_TAB  # AppTest does not keep the open tab
    upload(app, "List of sites", {"city.csv": b"id,lon,lat\nC1,0.001,0\nFar,0.05,0\n"})
    app.session_state["data_tab"] = EDIT_TAB
    assert [site.id for site in press(app, "Add 1 site").study.sites] == ["C1", "C2", "C1 (2)"]


def test_a_click_on_a_street_adds_a_site_there(monkeypatch):
    clicks = []

    def chart(deck, *, key, on_select, **_):
        layer = next(layer for layer in deck.layers if layer.id.startswith("street-points"))
        clicks.append((layer.id, layer.data[0]["spot"]))
        if len(clicks) == 1:
            view.st.session_state[key] = {"selection": {"objects": {layer.id: layer.data[:1]}}}
            on_select()

    app = open_app(template_study(), "data")
    app.session_state["data_tab"] = EDIT_TAB
    labelled(run(app).toggle, "Click a street").set_value(True)
    monkeypatch.setattr(view.st, "pydeck_chart", chart)
    for _ in range(2):
        app.session_state["data_tab"] = EDIT_TAB
        run(app)
    (first_id, spot), (second_id, _) = clicks
    added = app.session_state["visit"].study.sites[2:]
    assert [[site.id, site.lon, site.lat] for site in added] == [["New 1", *spot]]
    assert first_id != second_id  # which drops the click
