from dataclasses import replace

import pytest

from semiloc.core.study import LeftOut
from semiloc.files.study.reader import load_example
from semiloc.osm.importer import import_osm
from semiloc.text.languages import in_language
from semiloc.ui.data import maps
from semiloc.ui.data.review import _apply, _ids_explained
from semiloc.ui.data.sources import _summary
from semiloc.ui.data.tabs import EDIT_TAB, KEY
from semiloc.ui.widgets.frame import NEXT_TAB
from tests.languages.pseudo import CODE, pseudo_on_offer, widened
from tests.osm.maps import village
from tests.support import lane
from tests.ui.app_driver import open_app, words
from tests.ui.data.forms import run


@pytest.fixture(autouse=True)
def offered():
    with pseudo_on_offer():
        yield


def editing():
    app = open_app(lane(), "data")
    app.session_state[NEXT_TAB] = EDIT_TAB
    return run(app)


def switch_language(app):
    app.session_state["language"].code = CODE
    app.session_state[KEY] = str(EDIT_TAB)  # AppTest does not keep the open tab
    return run(app)


def test_the_open_tab_stays_when_the_language_changes():
    app = switch_language(editing())
    assert app.session_state[KEY] == widened(EDIT_TAB)
    assert widened("Places that could hold containers.") in words(app)


def test_an_unfinished_edit_stays_when_the_language_changes():
    app = editing()
    visit, draft = app.session_state["visit"], app.session_state["data_draft"]
    typed = {0: {"id": "Hill"}, 1: {"id": "Hill"}}
    _apply(visit, draft, {"edited_rows": typed, "added_rows": [], "deleted_rows": []})
    switch_language(app)
    assert widened("Id") in app.error[0].value
    assert app.dataframe[0].value["id"].tolist()[:2] == ["Hill", "Hill"]
    mended = {"edited_rows": {1: {"id": "Dale"}}, "added_rows": [], "deleted_rows": []}
    _apply(visit, app.session_state["data_draft"], mended)
    assert [site.id for site in visit.study.sites[:2]] == ["Hill", "Dale"]


def test_the_maps_keep_no_other_visitors_words():
    left_out = (LeftOut(lon=0, lat=0, rule="bridge"),)
    study = replace(import_osm(village(120).upload()), left_out=left_out)

    def drawn():
        return maps._homes_of(study).rows, maps._left_out_layer(study).data

    english = drawn()
    with in_language(CODE):
        assert all(mine != theirs for mine, theirs in zip(drawn(), english, strict=True))


def test_a_stored_summary_is_translated_item_by_item():
    with in_language(CODE):
        assert _summary("2 pins · 1 group") == widened("2 pins · 1 group")


def test_the_english_ids_of_waste_types_are_explained():
    with in_language(CODE):
        assert f"glass \\= {widened('glass')}" in _ids_explained(load_example("alta"), "Waste")
