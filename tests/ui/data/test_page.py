from dataclasses import replace

import pytest

from semiloc.files.study.template import template_study
from semiloc.files.study.writer import study_zip
from semiloc.ui.data.tabs import EDIT_TAB
from semiloc.ui.map import view
from tests.files.samples import awkward, files_of
from tests.support import lane
from tests.ui.app_driver import open_app, words
from tests.ui.data.forms import labelled, press, run, upload


@pytest.fixture
def app():
    return open_app(lane(), "data")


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


def test_a_scenario_file_applies_only_if_it_fits(app):
    upload(app, "Scenario file", {"a.toml": b'open = ["North"]'})
    assert "no site called North" in words(app)
    upload(app, "Scenario file", {"b.toml": b"max_walk = 120"})
    assert press(app, "Use this scenario").scenario == replace(lane().scenario, max_walk=120)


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
