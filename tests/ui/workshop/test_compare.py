from dataclasses import replace

from semiloc.files.study.template import template_study
from semiloc.osm.importer import import_osm
from semiloc.text.languages import in_language
from semiloc.work.study_edits import centre_of, table_rows, with_site_at, with_table
from tests.analysis.lane_plans import with_people
from tests.languages.pseudo import CODE, pseudo_on_offer, widened
from tests.osm.maps import village
from tests.support import lane
from tests.ui.app_driver import figure, finished, open_app, words
from tests.ui.workshop.room import control, enter, go, press, visit


def test_today_is_entered_scored_compared_and_removed():
    app = enter(open_app(lane(), "compare"), "today_source", "Pick on the map")
    enter(app, "today_sites", ["West"])
    enter(app, "today_type", "large")
    press(app, "add_today")
    assert visit(app).today == {"West": {"large": 1}}
    assert "1 plan does better for no more money." in words(app)

    enter(app, "compare_after", "The cheapest plan")
    assert (figure(app, "Better off"), figure(app, "Worse off")) == ("30 people", "10 people")
    walk = next(metric for metric in app.metric if metric.label == "Average walk")
    assert (walk.value, walk.proto.delta_description) == ("67 m", "from 127 m")
    assert "Opens: East" in words(app)
    assert "Closes: West" in words(app)

    enter(app, "compare_before", "The most satisfying plan")
    enter(app, "compare_after", "Today")
    press(app, "change_today")
    press(go(app, "data"), "remove_today_West")
    go(app, "compare")
    assert app.subheader[0].value == "Where do containers stand today?"


def test_without_today_the_page_asks_for_it_and_compares_nothing():
    app = open_app(lane(), "compare")
    assert (app.subheader[0].value, len(app.metric)) == ("Where do containers stand today?", 0)
    assert figure(enter(app, "compare_before", "The cheapest plan"), "Cost")


def test_the_mapped_containers_become_today():
    (town := village(120)).node(50, 4, amenity="recycling")
    app = enter(
        open_app(import_osm(town.upload()), "compare"), "today_source", "From OpenStreetMap"
    )
    press(enter(app, "today_untyped", "T4"), "use_today")
    assert visit(app).today == {"M01": {"T4": 1}}
    assert figure(app, "Better off")
    visit(app).undo()
    assert visit(app).today == {}


def test_a_pin_from_another_goal_is_measured_by_the_present_one():
    app = press(enter(open_app(lane(), "compare"), "shortcut", "cheapest"), "pin_plan")
    visit(app).change({"goal": "walk"})
    finished(enter(app.run(), "shortcut", "satisfying"))
    walk = next(metric for metric in app.metric if metric.label == "Average walk")
    assert (walk.value, walk.delta) == ("42 m", "-25 m")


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
    assert (figure(app, "Cost"), figure(app, "Points per resident")) == ("€200", "2.17")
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
    assert control(finished(app.run()), "compare_after").options == pinned


def test_pins_outlive_edits_and_one_that_no_longer_fits_is_marked():
    app = enter(open_app(lane(), "compare"), "shortcut", "satisfying")
    control(app, "pin_name").set_value("Both")
    press(app, "pin_plan")
    visit(app).revise(with_people(lane(), 11, 20, 29))
    text = words(finished(app.run()))
    assert "No longer fits] Containers overflow at West." in text
    assert "Before the study changed: €200, 4.17 points per resident." in text

    visit(app).revise(with_table(lane(), "Sites", [("East", table_rows(lane(), "Sites")[2])]))
    assert "1 pin uses a site or a type that the study no longer has" in words(finished(app.run()))
    assert "The study has no site West" in words(enter(app, "compare_view", "Pinned plans"))
    assert app.button(key="restore_Both").disabled

    visit(app).undo()
    visit(app).undo()
    assert "No longer fits" not in words(app.run())
    assert not app.button(key="restore_Both").disabled


def test_a_plan_with_a_new_site_is_compared_with_the_pin_from_before():
    app = press(open_app(template_study(), "compare"), "pin_plan")
    visit(app).revise(with_site_at(template_study(), centre_of(template_study())))
    visit(app).change({"open": ["New 1"]})
    assert "Opens: New 1" in words(finished(app.run()))
    assert control(app, "compare_before").value.startswith("Pinned")


def test_a_site_that_was_picked_for_today_and_then_deleted_is_dropped():
    app = enter(open_app(lane(), "compare"), "today_source", "Pick on the map")
    enter(app, "today_sites", ["West", "East"])
    visit(app).revise(with_table(lane(), "Sites", [("East", table_rows(lane(), "Sites")[2])]))
    assert control(finished(app.run()), "today_sites").value == ["East"]


def test_a_pin_without_a_name_is_saved_in_english_and_shown_in_the_language():
    with pseudo_on_offer(), in_language(CODE):
        app = enter(open_app(lane(), "compare", language=CODE), "shortcut", "cheapest")
        press(press(app, "pin_plan"), "pin_plan")
        assert list(visit(app).notebook.pins) == ["Plan for €150", "Plan for €150 (2)"]
        box = control(app, "compare_before")
        assert box.value == "Pinned: Plan for €150 (2)"
        assert widened("Pinned: Plan for 150\xa0€ (2)") in box.options
