from dataclasses import replace

from tests.support import lane
from tests.ui.app_driver import figure, finished, open_app, words
from tests.ui.workshop.room import control, enter, go, press, visit


def test_today_is_entered_scored_compared_and_removed():
    app = enter(open_app(lane(), "compare"), "compare_view", "Today's containers")
    enter(app, "today_sites", ["West"])
    enter(app, "today_type", "large")
    press(app, "add_today")
    assert visit(app).today == {"West": {"large": 1}}
    assert "would cost **€150** new and score **790**" in words(app)
    assert "1 plan does better" in words(app)

    enter(app, "compare_view", "Compare")
    enter(app, "compare_after", "The cheapest plan")
    assert (figure(app, "Better off"), figure(app, "Worse off")) == ("30 people", "10 people")
    assert "Opens: East" in words(app)
    assert "Closes: West" in words(app)

    enter(app, "compare_before", "The most satisfying plan")
    enter(app, "compare_after", "Today")
    enter(app, "compare_view", "Today's containers")
    press(app, "remove_today_West")
    enter(app, "compare_view", "Compare")
    assert control(app, "compare_after").value == "The chosen plan"


def test_what_today_breaks_is_said():
    app = open_app(replace(lane(max_walk=160), today={"West": {"small": 1}}), "compare")
    assert "Containers overflow at West. The walk is over 160 m for 30 people." in words(app)


def test_a_pin_keeps_its_scenario_across_pages_and_brings_it_back():
    app = open_app(lane(closed=["West"]), "compare")
    control(app, "pin_name").set_value("Today")
    press(app, "pin_plan")
    go(app, "people")
    visit(app).change({"closed": [], "open": ["West"], "repulse": [[0, 0]]})
    finished(go(app, "compare"))
    assert control(app, "compare_before").value == "Pinned: Today"
    assert (figure(app, "Cost"), figure(app, "Dissatisfaction")) == ("€200", "130")
    assert "score walks or nuisance differently" in words(app)

    enter(app, "compare_view", "Pinned plans")
    press(app, "restore_Today")
    assert visit(app).scenario == lane(closed=["West"]).scenario
    press(app, "unpin_Today")
    assert "Nothing is pinned yet" in words(app)


def test_pins_of_one_name_stay_apart_and_wait_for_their_study():
    app = open_app(lane(), "compare")
    press(press(app, "pin_plan"), "pin_plan")
    pinned = control(app, "compare_before").options
    assert sum(option.startswith("Pinned") for option in pinned) == 2
    enter(app, "compare_after", pinned[1])

    visit(app).open_study(replace(lane(), name="Another lane"))
    finished(app.run())
    assert not any(o.startswith("Pinned") for o in control(app, "compare_before").options)
    visit(app).open_study(lane())
    assert control(finished(app.run()), "compare_after").value == pinned[1]
