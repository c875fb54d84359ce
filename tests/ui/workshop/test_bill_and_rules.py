from dataclasses import replace

from tests.model.test_streams import two_streams
from tests.network.test_step_free import hill
from tests.support import lane
from tests.ui.app_driver import figure, finished, open_app, words
from tests.ui.workshop.room import control, enter, go, press, table, visit


def test_the_bill_follows_its_controls():
    study = replace(lane(yearly_costs={"small": 6, "large": 9}), today={"West": {"small": 1}})
    app = enter(open_app(study, "bill"), "shortcut", "satisfying")
    assert [figure(app, name) for name in ("Once", "Add", "Remove")] == ["€200", "2", "1"]
    for name, value in [
        ("reuse_today", True),
        ("years_number", 10),
        ("usual_site_cost_number", 20),
    ]:
        finished(enter(app, name, value))
    shown = [figure(app, name) for name in ("Once", "Per year", "In all, over 10 years", "Keep")]
    assert shown == ["€120", "€12", "€240", "1"]
    assert table(app)[0][1:] == ["1", "1", "", "€100", "€12"]
    assert table(app)[1][0] == "Groundworks at 1 site"


def test_the_next_containers_start_from_today():
    study = replace(lane(reuse_today=True), today={"East": {"large": 1}})
    app = enter(open_app(study, "bill"), "shortcut", "cheapest")
    assert "The best such plan buys **1 more facility**" in words(app)
    assert figure(press(app, "choose_next"), "Once") == "€100"


def test_the_cheapest_plan_for_a_share_is_found_under_any_goal():
    app = enter(open_app(lane(), "rules"), "shortcut", "satisfying")
    enter(app, "target_walk_number", 60)
    assert figure(app, "The chosen plan: within 60 m") == "66.6%"
    enter(app, "target_share_number", 90)
    while "found so far" in words(app.run()) or "Looking for" in words(app):
        pass
    assert "The cheapest plan with 90% within 60 m costs **€250**" in words(app)
    finished(go(press(app, "choose_meeting"), "explore"))
    assert (figure(app, "Cost"), figure(app, "Within 60 m")) == ("€250", "100%")
    assert control(app, "goal").value == "target"
    assert {slider.key for slider in app.sidebar.slider} == {"max_walk", "target_walk"}


def test_a_stream_can_be_chosen_where_there_is_no_plan_for_all():
    app = enter(open_app(two_streams(), "rules"), "rules_view", "One stream at a time")
    assert app.subheader[0].value == "No plan keeps all the rules"
    finished(enter(app, "streams", ["glass"]))
    assert figure(app, "Waste to hold") == "60 L"
    assert "Only glass" in words(go(app, "explore"))


def test_step_free_says_who_is_cut_off():
    app = enter(open_app(hill(step_free=False), "rules"), "rules_view", "Step-free")
    assert "**1 person is cut off**, of 2" in words(finished(enter(app, "step_free", True)))
    assert app.dataframe[0].value["Where"].tolist() == ["S1"]
    assert "Nobody is cut off" in enter(app, "max_grade_number", 13).success[0].value
    assert visit(app).scenario.max_grade == 13
