"""The main page in a second language, on a server that has drawn it in English before."""

import json
from dataclasses import replace

import pytest

from semiloc.text.languages import ENGLISH, in_language
from tests.languages.page_text import english_in, page_texts
from tests.languages.pseudo import CODE, pseudo_on_offer
from tests.streets import crossroads
from tests.ui.app_driver import open_app
from tests.ui.workshop.room import control, enter, press, visit

NAMES = "Crossroads Rue Émile Hauptstraße Town Hall mixed"


@pytest.fixture
def app():
    with pseudo_on_offer():
        yield open_app(replace(crossroads(), name="Crossroads", today={"K0": {"bin": 1}}))


def in_other_language(app, code):
    """Rerun as after a choice in the menu. AppTest labels the widgets' values in this thread."""
    before = app.session_state["language"].code
    app.session_state["language"].code = code
    with in_language(before):
        assert not app.run().exception
    return app


def decimal_signs(app):
    specs = (json.loads(chart.proto.spec) for chart in app.get("vega_lite_chart"))
    return {spec["config"]["locale"]["number"]["decimal"] for spec in specs}


def test_charts_and_map_follow_the_language_there_and_back(app):
    english = list(page_texts(app))
    assert not english_in(page_texts(in_other_language(app, CODE)), NAMES)
    assert decimal_signs(app) == {","}
    assert list(page_texts(in_other_language(app, ENGLISH))) == english
    assert decimal_signs(app) == {"."}


def test_an_open_card_and_its_prices_follow_the_language(app):
    press(enter(app, "find", "12 rue emile"), "hand_move")
    work, choices = visit(app).work, len(control(app, "hand_to").options)
    assert not english_in(page_texts(in_other_language(app, CODE)), NAMES)
    assert len(control(app, "hand_to").options) == choices > 0
    assert visit(app).work is work


def test_the_colouring_outlasts_a_change_of_language(app):
    in_other_language(enter(app, "colour_by", "fill"), CODE)
    assert control(app, "colour_by").value == "fill"
