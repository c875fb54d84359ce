"""Uploads, answers and edits that are not applied yet outlast a change of language."""

import json

import pytest
from streamlit.testing.v1 import AppTest

from semiloc.text.languages import in_language
from semiloc.work.visit import Visit
from tests.languages.pseudo import CODE, pseudo_on_offer, widened
from tests.osm.maps import geotiff, village
from tests.support import lane
from tests.ui.app_driver import open_app, words
from tests.ui.data.forms import labelled, press, run, upload
from tests.ui.workshop.room import enter, visit


@pytest.fixture(autouse=True)
def pseudo():
    with pseudo_on_offer():
        yield


def in_pseudo(app):
    app.session_state["language"].code = CODE
    return run(app)


def edited(app, **changes):
    """Send edits for the first data editor, which AppTest has no call for."""
    states = app._tree.get_widget_states()
    changes = {"edited_rows": {}, "added_rows": [], "deleted_rows": []} | changes
    states.widgets.add(id=app.data_editor[0].proto.id, string_value=json.dumps(changes))
    assert not app._run(states).exception
    return app


@pytest.fixture
def town():
    app = open_app(lane(), "data")
    upload(app, "OpenStreetMap extract", dict([village(120).upload()]))
    press(app, "Next")
    return app


def test_an_upload_and_its_question_stay():
    app = open_app(lane(), "data")
    upload(app, "OpenStreetMap extract", dict([village(120).upload()]))
    upload(app, "Heights", dict([geotiff(lambda x, y: 50 + 0.05 * x, 50, declared=False)]))
    question = labelled(in_pseudo(app).selectbox, widened("Which coordinate system"))
    with in_language(CODE):
        run(question.set_value("EPSG:32629"))
    assert visit(app).draft.files_of("heights")
    assert widened("Heights from") in words(app)


def test_an_answer_stays_and_can_be_taken_back(town):
    paste = "Model\tVolume (m³)\tPrice\tGroundworks\nIgloo\t2\t1.200\t90\nBell\t3\tdear\t90"
    run(enter(town, "step", 3).text_area[0].set_value(paste))
    run(labelled(town.selectbox, "What does the number mean").set_value(","))
    in_pseudo(town)
    with in_language(CODE):
        question = labelled(run(town).selectbox, widened("What does the number mean"))
        assert question.value == "," and "check_circle" in question.label
        assert town.text_area[0].value == paste and visit(town).notebook.step == 3
        assert widened("The pasted prices") in words(town)
        run(question.set_value(None))
    assert "material/help" in labelled(town.selectbox, widened("number mean")).label


def test_a_half_filled_row_stays_and_the_others_keep_their_trucks(town):
    enter(enter(town, "step", 3), "ready", "underground")
    names = town.data_editor[0].value["Container"].tolist()
    edited(town, added_rows=[{"Container": "Igloo"}], deleted_rows=[0])
    assert "every container needs" in words(town)
    assert in_pseudo(town).data_editor[0].value["Container"].tolist() == [*names[1:], "Igloo"]
    cells = {"Litres": 2000, "Purchase": 900, "Groundworks": 0, "Per year": 10}
    with in_language(CODE):
        edited(town, edited_rows={len(names) - 1: cells})
    assert town.data_editor[0].value["Container"].tolist() == [*names[1:], "Igloo"]
    assert {item.cost_class for item in visit(town).study.arrangements} == {"crane_truck"}


def scenario_tables(name):
    import streamlit as st

    from semiloc.text.translation import _
    from semiloc.ui.state.language import visitor_language
    from semiloc.ui.widgets.scenario_tables import curve_editor, price_tables

    visitor_language()
    if name == "curve":
        curve_editor(st.session_state["visit"], "attraction", (_("Walk (m)"), _("Price")))
    else:
        price_tables(st.session_state["visit"], is_wide=True)


def table_app(name):
    app = AppTest.from_function(scenario_tables, args=(name,))
    app.session_state["visit"] = Visit(lane())
    return run(app)


def test_a_half_filled_point_of_a_curve_stays():
    app = edited(table_app("curve"), added_rows=[{"x": 900}])
    assert in_pseudo(app).data_editor[0].value["x"].iloc[-1] == 900
    assert widened("Not applied") in words(app)
    edited(app, edited_rows={len(app.data_editor[0].value) - 1: {"y": 0}})
    assert visit(app).scenario.attraction.points[-1] == (900, 0)


def test_the_table_of_prices_stays_the_same_widget():
    app = table_app("prices")
    before = app.data_editor[0]
    after = in_pseudo(app).data_editor[0]
    assert after.proto.id == before.proto.id
    assert visit(app).scenario == lane().scenario


def test_a_file_that_is_made_in_advance_is_made_again():
    def page():
        from semiloc.text.translation import _
        from semiloc.ui.state.language import visitor_language
        from semiloc.ui.widgets.download import download_button

        visitor_language()
        download_button("File", "a.csv", lambda: _("Price"), key="file", made_from=None)

    app = run(AppTest.from_function(page))
    before = app.get("download_button")[0].proto.url
    assert in_pseudo(app).get("download_button")[0].proto.url != before
