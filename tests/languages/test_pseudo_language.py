"""No page shows English to a visitor who reads another language."""

from dataclasses import replace

import pytest

from semiloc.files.study.reader import load_example
from semiloc.solver.service import pool
from semiloc.text.languages import in_language
from semiloc.ui.data.tabs import EDIT_TAB, EXAMPLES_TAB, RECENT_TAB
from semiloc.ui.widgets.frame import MENU, NEXT_TAB
from semiloc.ui.workshop.method import PAPER
from tests.languages.page_text import english_in, page_texts
from tests.languages.pseudo import CODE, pseudo_on_offer
from tests.report.papers import dorp
from tests.ui.app_driver import finished, open_app
from tests.ui.workshop.room import control, enter, visit

NAMES = "Dorp Kerkstraße AB bin"
STUDIES = {
    "alta": lambda: load_example("alta"),
    "dorp": lambda: replace(dorp(), today={"A1": {"bin": 1}}),
}


@pytest.fixture(autouse=True)
def pseudo():
    with pseudo_on_offer(), in_language(CODE):  # AppTest labels the choices in this thread
        yield


def english_on(app):
    study = visit(app).study
    names = [NAMES, PAPER, *(street.name for street in study.streets)]
    return english_in(page_texts(app), " ".join(names))


def every_view(app, done=frozenset()):
    """Yield the page in each view of each of its switches, those inside other views included."""
    yield app
    for name in [each.key.partition("-")[0] for each in app.segmented_control]:
        if name not in done:
            for view in control(app, name).options:
                yield from every_view(finished(enter(app, name, view)), done | {name})
            return


@pytest.mark.parametrize("study", STUDIES)
@pytest.mark.parametrize("page", MENU)
def test_no_view_of_a_page_shows_english(page, study):
    app = open_app(STUDIES[study](), page, language=CODE)
    english = set().union(*map(english_on, every_view(app)))
    assert not english, "\n".join(english)


@pytest.mark.parametrize("tab", [EDIT_TAB, EXAMPLES_TAB, RECENT_TAB])
def test_no_other_tab_of_the_data_shows_english(tab):
    app = open_app(STUDIES["dorp"](), "data", language=CODE)
    app.session_state[NEXT_TAB] = tab
    english = set().union(*map(english_on, every_view(app.run())))
    assert not english_in(english, f"{NAMES} glass")  # the editor shows the ids of files


@pytest.mark.parametrize("page", ["explore", "compare", "rules", "share"])
def test_another_language_starts_no_solve_and_keeps_the_work(page, monkeypatch):
    app = open_app(STUDIES["dorp"](), page, language=CODE)
    before, started = visit(app).work, []
    monkeypatch.setattr(pool, "Job", lambda *args: started.append(args))
    app.session_state["language"].choose("de")
    assert not app.run().exception
    assert english_on(app)  # German has plain letters
    assert (started, visit(app).work) == ([], before)
