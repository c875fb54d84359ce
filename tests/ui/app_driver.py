"""Runs the explorer without a browser."""

import json
import time

from streamlit.testing.v1 import AppTest

from semiloc.solver.service.pool import shared_service
from semiloc.ui.state.language import VisitorLanguage
from semiloc.work.visit import Visit
from tests.support import ROOT

FORWARDS = {"tables": "agree", "people": "rules", "method": "certainty"}


def open_app(study=None, page=None, token=None, language=None):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
    if study:
        app.session_state["visit"] = Visit(study)
    if language:
        app.session_state["language"] = VisitorLanguage(language, is_chosen=True)
    if token is not None:
        app.query_params["view"] = token
    return finished(switch(app, page) if page else app.run())


def switch(app, page):
    """Open a page. AppTest has to be told to stay where an earlier address leads."""
    app.switch_page(f"pages/{page}.py").run()
    return app.switch_page(f"pages/{FORWARDS[page]}.py") if page in FORWARDS else app


def finished(app):
    """Return the page once the solver is done with its scenario."""
    assert not app.exception
    visit = app.session_state["visit"]
    while shared_service().watch(visit.id, visit.problem).running:
        time.sleep(0.02)
    app.run()
    assert not app.exception
    return app


def widget(app, name):
    """Return a widget by the name given to `bind_widget`, which numbers the keys."""
    widgets = [*app.slider, *app.segmented_control, *app.toggle, *app.multiselect]
    return next(found for found in widgets if found.key.partition("-")[0] == name)


def figure(app, label):
    return next(metric.value for metric in app.metric if metric.label == label).replace("\\", "")


def words(app):
    elements = [*app.title, *app.markdown, *app.caption, *app.info, *app.warning, *app.error]
    texts = [element.value for element in elements] + [
        e.proto.body for e in app.get("html") if "<style>" not in e.proto.body
    ]
    return " ".join(texts).replace("\\", "")


def deck(app):
    return json.loads(app.get("deck_gl_json_chart")[0].proto.json)


def names(app):
    """Return what is written over the map."""
    data = (json.loads(each.proto.json or "{}") for each in app.get("bidi_component"))
    return next(each for each in data if isinstance(each, dict) and "streets" in each)
