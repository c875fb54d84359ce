import re
import time
from dataclasses import replace

import msgspec
import pytest

from semiloc.text.languages import in_language
from semiloc.work.document import SavedSweep, to_json
from tests.languages.pseudo import CODE, pseudo_on_offer, widened
from tests.support import lane
from tests.ui.app_driver import finished, open_app, words
from tests.ui.workshop.room import control, enter, go, press, table, visit


def sweep_page():
    app = enter(open_app(lane(), "certainty"), "shortcut", "satisfying")
    return enter(app, "certainty_view", "What if?")


def swept(app):
    press(app, "run_sweep")
    while any(button.key == "cancel_sweep" for button in app.button):
        time.sleep(0.02)
        assert not app.run().exception
    return table(app)


def test_east_is_a_safe_bet():
    text = words(open_app(lane(), "certainty"))
    assert "Safe bets: 1**] :gray[:small[In at least 90% of the plans]] East" in text
    assert "Up for debate: 1**] :gray[:small[It depends on the plan]] West" in text


def test_a_sweep_reports_each_step_and_outlives_the_page():
    app = enter(enter(sweep_page(), "sweep_walk", (0, 240)), "sweep_prove", True)
    rows = swept(app)
    assert rows[0] == ["0 m", ":red-badge[No plan possible]", "", ""]
    assert rows[1] == ["60 m", ":green-badge[Proven]", "€250", "Too little money"]
    assert rows[4] == ["240 m", ":green-badge[Proven]", "€150", "walk 52 m, 4.17 points, 2 sites"]

    go(app, "share")
    visit(app).change({"max_walk": 170})
    go(app, "certainty")
    assert (table(app), control(app, "sweep_walk").value) == (rows, (0, 240))
    assert "assumptions have changed since this sweep" in words(app)


def test_prices_and_waste_can_be_swept():
    app = enter(enter(sweep_page(), "sweep_kind", "Prices"), "sweep_priced", "Type large, 600\xa0L")
    assert [row[2] for row in swept(app)] == ["€120", "€135", "€150", "€165", "€180"]
    enter(enter(app, "sweep_kind", "Waste growth"), "sweep_waste", (20, 20))
    assert [(row[0], row[2]) for row in swept(app)] == [("+20%", "€250")]


def test_cancelling_leaves_the_later_steps_unsolved():
    app = sweep_page()
    app.button(key="run_sweep").click().run()
    finished(app.button(key="cancel_sweep").click().run())
    assert "Cancelled" in words(app)
    assert table(app)[-1][1] == ":gray-badge[Not solved]"


def test_a_sweep_outlives_an_edit_of_the_study_and_is_marked():
    app = sweep_page()
    rows = swept(app)
    visit(app).revise(replace(lane(), name="Renamed"))
    assert "The study has changed" not in words(app.run())
    visit(app).revise(replace(lane(), waste_rates={"mixed": 9}))
    assert "have changed since this sweep" in words(finished(app.run()))
    assert [row[:3] for row in table(app)] == [row[:3] for row in rows]


def speak(app, code):
    app.session_state["language"].code = code
    assert not app.run().exception
    return app


def saved_sweep(app):
    return to_json(SavedSweep.of(visit(app).notebook.sweep))


@pytest.mark.parametrize(
    ("choices", "subject", "steps"),
    [
        ({"sweep_walk": (0, 250)}, "Longest walk", [widened("0 m"), widened("62,5 m")]),
        (
            {"sweep_kind": "Prices", "sweep_priced": "Type large, 600\xa0L"}
            | {"sweep_prices": (0, 10)},
            "Price: Type",
            [widened("As now"), "+2,5%"],
        ),
    ],
)
def test_a_sweep_is_saved_in_english_and_shown_in_the_visitors_language(choices, subject, steps):
    app = sweep_page()
    for name, value in choices.items():
        enter(app, name, value)
    english, saved, sweep = swept(app), saved_sweep(app), visit(app).notebook.sweep
    with pseudo_on_offer():
        speak(app, CODE)
        assert visit(app).notebook.sweep is sweep
        with in_language(CODE):  # AppTest looks up the labels of choices in this thread
            swept(app)
            assert saved_sweep(app) == saved
            visit(app).notebook.sweep = msgspec.json.decode(saved, type=SavedSweep).restored()
            assert [row[0] for row in table(app.run())][:2] == steps
            assert app.table[0].value.columns[0].replace("\\", "").startswith(widened(subject))
            assert not re.search(r"\b(no|the|of)\b", words(app), re.IGNORECASE)
            assert table(speak(app, "en")) == english
