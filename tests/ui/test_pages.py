from dataclasses import replace

import pytest

from semiloc import load_study
from semiloc.core.scenario import PAPER_ATTRACTION
from semiloc.core.study import Sector, Site
from semiloc.model.front import Choice, Front
from semiloc.solver.service.pool import shared_service
from semiloc.ui.map.view import OPEN_STYLES
from semiloc.ui.state import storage
from semiloc.ui.widgets import solving
from semiloc.ui.widgets.hand_edits import focus_of
from semiloc.work.visit import Visit
from tests.support import lane
from tests.ui.app_driver import deck, figure, finished, open_app, widget, words

ODD_STUDIES = {
    "no coordinates": replace(lane(), sites=(Site("West", 1), Site("East", 1))),
    "one plan": lane(closed=["West"]),
    "ideal of 0": lane(repulse=[[0, 0]], attraction=[[0, 0]], costs={"small": 0, "large": 0}),
    "nobody": replace(lane(), sectors=tuple(Sector(name, 0, 0, 0) for name in "ABC")),
    "far outside the sliders": lane(max_walk=99_999, waste_scale=0, repulse=[[0, -500], [900, 0]]),
}


def test_every_control_chooses_the_same_plan():
    app = open_app(lane())
    assert (figure(app, "Cost"), figure(app, "Dissatisfaction")) == ("€150", "5.17 points")
    app.button(key="next_dearer_plan").click().run()
    assert (figure(app, "Cost"), figure(app, "Sites in use")) == ("€200", "2 of 2")
    assert widget(app, "budget").value == 200
    assert figure(widget(app, "weight").set_value(55.0).run(), "Cost") == "€150"
    assert figure(widget(app, "weight").set_value(54.0).run(), "Cost") == "€200"
    assert figure(widget(app, "budget").set_value(199.0).run(), "Cost") == "€150"
    widget(app, "shortcut").set_value("satisfying").run()
    assert figure(app, "Cost") == "€200"


def test_sliders_stretch_the_curves_and_reset_undoes_it():
    app = open_app(lane())
    visit = app.session_state["visit"]
    widget(app, "repulse_strength").set_value(0.0).run()
    widget(app, "repulse_reach").set_value(30.0).run()
    widget(app, "repulse_strength").set_value(12.0).run()
    assert visit.scenario.repulse.points == ((0, -12), (30, 0))
    for metres in (330.0, 70.0, 400.0):
        widget(app, "attraction_reach").set_value(metres).run()
    assert visit.scenario.attraction == PAPER_ATTRACTION
    app.button(key="reset").click().run()
    assert visit.scenario == lane().scenario
    assert widget(app, "repulse_strength").value == 24


def test_no_feasible_plan_offers_a_fix_that_works():
    app = open_app(lane(max_walk=50))
    assert app.subheader[0].value == "No plan keeps all the rules"
    finished(app.button(key="fix_0").click().run())
    assert widget(app, "max_walk").value == 60
    assert figure(app, "Sites in use") == "2 of 2"


def test_a_ban_is_priced():
    app = open_app(lane())
    focus_of(app.session_state["visit"]).trail = ["East"]
    finished(app.run().button(key="hand_closed").click().run())
    effect = "155% more dissatisfaction (average walk 67 → 127 m)"
    assert f"Banned: East. Effect at this budget: {effect}" in words(app)
    focus_of(app.session_state["visit"]).trail = ["East"]
    assert figure(app.run().button(key="hand_free").click().run(), "Cost") == "€150"
    assert "Banned: East." not in words(app)


def test_the_nuisance_has_one_sign_and_a_curve_that_runs_the_wrong_way_is_questioned():
    app = open_app(lane())
    app.session_state["section_Curve"] = True
    assert app.run().dataframe[0].value["y"][0] == widget(app, "repulse_strength").value == 24
    assert "Is this meant?" not in words(app)
    app.session_state["visit"].change({"repulse": [[0, 30], [20, 0]]})
    assert "The nuisance curve rewards a container close to home" in words(app.run())
    app.button(key="turn_repulse").click().run()
    assert app.session_state["visit"].scenario.repulse.points == ((0, -30), (20, 0))
    assert "Is this meant?" not in words(app)


@pytest.mark.parametrize("page", ["explore", "tables"])
@pytest.mark.parametrize("study", ODD_STUDIES.values(), ids=ODD_STUDIES)
def test_odd_studies(study, page):
    shown = words(open_app(study, page))
    assert "proven complete" in shown and "**Plan for " in shown


def test_every_sidebar_section_opens():
    app = open_app()
    before = app.session_state["visit"].scenario
    for section in ("Curve", "Prices", "Wishes", "Nuisance"):
        app.session_state[f"section_{section}"] = True
    assert not app.run().exception
    assert "Fruin" in words(app)
    assert app.session_state["visit"].scenario == before
    widget(app, "nuisance_all").set_value(True).run()
    assert app.session_state["visit"].scenario.nuisance == "all"


def test_only_real_studies_get_a_basemap():
    synthetic = open_app(lane())
    assert "Synthetic data" in words(synthetic) and "mapProvider" not in deck(synthetic)
    real = open_app(replace(lane(), synthetic=False, credit="© Mappers"))
    assert "© Mappers" in words(real) and deck(real)["mapStyle"] == OPEN_STYLES["light"]
    assert "Synthetic data" not in words(real)


@pytest.mark.parametrize(
    ("status", "has_plans", "expected"),
    [
        ("preview", True, "Weights :orange[so far]"),
        ("partial", True, "within 1.24%"),
        ("preview", False, "the solver is looking"),
        ("partial", False, "out of time"),
    ],
)
def test_unfinished_fronts_say_so(monkeypatch, status, has_plans, expected):
    app = open_app(lane())
    done = shared_service().watch("test", Visit(lane()).problem)
    plans = tuple(replace(plan, proven=False) for plan in done.front.plans if has_plans)
    snapshot = replace(
        done,
        front=Front(plans, status, gap=1.231),
        running=status == "preview",
        failure="out of time",
    )

    class Stuck:
        def watch(self, *_, **__):
            return snapshot

        def release(self, *_):
            pass

    monkeypatch.setattr(solving, "shared_service", Stuck)
    app.session_state["visit"].choose(Choice())
    assert expected in words(app.run())
    assert "proven complete" not in words(app)


def test_a_visitor_stops_a_long_search_and_goes_on_with_it():
    app = open_app(load_study("kotka-kerbs"))
    assert "% of the best possible" in words(app)
    visit = app.session_state["visit"]
    visit.change({"max_walk": 230})
    app.run().button(key="search_stop").click().run()
    assert "% of the best possible" in words(app) and "Preview" not in words(app)
    assert not app.get("progress")
    assert figure(app, "Cost") == f"€{widget(app, 'budget').value:,.0f}"
    assert app.button(key="search_go_on").click().run().get("progress")
    shared_service().release(visit.id)


def test_the_address_follows_the_visit():
    app = open_app()
    app.button(key="next_dearer_plan").click().run()
    token = app.session_state["visit"].token
    assert token in app.query_params["view"]
    assert figure(open_app(token=token), "Cost") == figure(app, "Cost")


def test_links_that_cannot_be_followed_get_a_message():
    assert "damaged" in words(open_app(page="method", token="1.abc"))
    assert "must travel too" in words(open_app(token=Visit(lane()).token))


def test_the_method_page_matches_the_paper():
    app = open_app(page="method")
    assert [metric.value.lstrip("\\") for metric in app.metric] == [
        "16",
        "16 of 16",
        "#59",
        "#53",
        "#52",
    ]
    assert "= **12.5**" in words(app)


def test_a_basemap_setting_that_is_no_address_is_named(monkeypatch):
    monkeypatch.setenv("SEMILOC_BASEMAP", "positron")
    app = open_app(replace(lane(), synthetic=False))
    assert "neither a web address" in words(app) and "mapProvider" not in deck(app)


def test_a_sites_panel_closes_with_its_study():
    app = open_app(lane())
    focus_of(app.session_state["visit"]).trail = ["East"]
    assert "Site East" in words(app.run())
    app.session_state["visit"].open_study(replace(lane(), name="Another lane"))
    assert "Site East" not in words(app.run())


def test_undo_on_the_main_page_takes_back_wishes_but_never_the_study():
    app = open_app()
    app.session_state["visit"].open_study(lane())
    app.session_state["section_Wishes"] = True
    widget(app.run(), "wish_closed").set_value(["East"]).run()
    assert "Banned: East." in words(finished(app))
    assert "Banned: East." not in words(app.button(key="undo").click().run())
    assert app.button(key="undo").disabled
    assert "Banned: East." in words(app.button(key="redo").click().run())


def test_work_that_is_too_large_to_keep_says_so_and_offers_the_file(monkeypatch):
    monkeypatch.setattr(storage, "has_browser", lambda: True)
    assert "not being kept" not in words(open_app(lane()))
    monkeypatch.setattr(storage, "MAX_BYTES", 1000)
    app = open_app(lane())
    assert "not being kept:** it takes more than" in words(app)
    assert app.get("download_button")[0].proto.label == "Save the workshop file"
