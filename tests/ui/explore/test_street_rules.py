"""The nearest site, the margin, the town's rule and the limit on sites, as a planner meets them.

On the lane, East alone costs 150 and two small bins 200, which sends B past East.
"""

import io
import json
from dataclasses import replace

import openpyxl
import pytest

from semiloc import load_scenario, load_study, save_study, solve
from semiloc.display.checks import why_rule_is_unmet
from semiloc.display.tables import MEETS_RULE, payoff_table, plan_table, site_table
from semiloc.files.study.settings import scenario_toml
from semiloc.model.problem import build_problem
from semiloc.report.documents import council_paper
from semiloc.report.listings import homes_xlsx, plan_geojson
from semiloc.report.paper_set import PaperSet
from semiloc.work.link_token import decode
from semiloc.work.visit import Visit
from semiloc.work.workshop_file import read_workshop, workshop_zip
from tests.analysis.lane_plans import two_small
from tests.support import lane
from tests.ui.app_driver import deck, figure, finished, open_app, words
from tests.ui.workshop.room import control, enter, go, press, visit

RULES = {"residents_go": "nearest", "max_fill": 80, "max_sites": 2, "target_share": 87.5}


def until_proven(app, text):
    """Rerun until the search for the rule, which has a job of its own, has shown this."""
    for _ in range(500):
        if text in words(app.run()):
            return app
    pytest.fail(f"the page never said: {text}")


def test_a_plan_says_whom_it_sends_past_and_one_click_plans_for_the_nearest():
    app = enter(open_app(lane()), "shortcut", "satisfying")
    assert "20 people are sent past a nearer site. If they use it, 1 site overflows." in words(app)
    drawn = json.dumps(deck(press(app, "show_fills")))
    assert "East: 167% full" in drawn and "Planned: West" in drawn
    finished(press(app, "use_nearest"))
    assert (control(app, "residents_go").value, figure(app, "Cost")) == ("nearest", "€250")
    assert "It takes 20% more waste before a site overflows" in words(app)


def test_a_plan_made_by_hand_keeps_its_sites_after_the_switch():
    app = open_app(lane())
    visit(app).show_own_plan(two_small(visit(app).problem))
    finished(press(app.run(), "use_nearest"))
    assert (visit(app).choice.rule, figure(app, "Cost")) == ("own", "€250")


def test_the_explorer_opens_on_a_plan_that_meets_the_rule_and_marks_one_that_breaks_it():
    assert figure(open_app(lane()), "Cost") == "€150"
    app = open_app(lane(target_share=90))
    assert figure(app, "Cost") == "€200"
    assert "Meets the rule of 90%" in words(app) and "Breaks the rule</span>" in words(app)
    enter(app, "weight", 100)
    assert "Breaks the rule: 83.3% within 100 m, not 90%." in words(app)
    assert "Breaks the rule" in words(go(app, "bill"))
    assert figure(press(go(app, "explore"), "meet_rule"), "Cost") == "€200"


def test_a_plan_that_meets_the_rule_is_found_off_the_front():
    # Sending B to East shortens its walk to 60 m, and scores no better on the paper's curve.
    app = until_proven(open_app(lane(target_share=100, target_walk=60)), "Meets the rule")
    assert figure(app, "Cost") == "€250"
    assert "chosen to meet the town's rule" in words(app)
    assert "better plan" not in words(app) + " ".join(button.label for button in app.button)


def test_a_rule_that_no_plan_meets_names_the_best_share_and_the_obstacle():
    app = open_app(lane(target_share=90, target_walk=50))
    until_proven(app, "No plan has 90% within 50 m; the best is 66.6%.")
    assert "No candidate site is that near to 20 people." in words(app)


@pytest.mark.parametrize(
    ("change", "obstacle"),
    [
        ({"closed": ["West"]}, "Bans take the only such sites from 10 people."),
        ({"max_sites": 1}, "Sites are near enough for 100%, but the limit on sites is 1."),
        ({"max_fill": 55}, "Sites are near enough for 100%, but lack room for the waste."),
    ],
)
def test_what_stands_in_the_way(change, obstacle):
    study = lane(goal="target", target_walk=60, target_share=100, **change)
    said = why_rule_is_unmet(build_problem(study), solve(study).plans, is_proven=True)
    assert said[1:] == [obstacle]


def test_every_export_marks_a_plan_that_breaks_the_rule():
    study = lane(target_share=90)
    problem, front = build_problem(study), solve(study)
    broken, verdict = front.plans[0], "Breaks the rule: 83.3% within 100 m, not 90%."
    assert "rule is not met" in council_paper(PaperSet(study, problem, front, broken))
    assert "rule is met" in council_paper(PaperSet(study, problem, front, front.plans[1]))
    about = openpyxl.load_workbook(io.BytesIO(homes_xlsx(study, problem, broken)))["About"]
    assert ("The town's rule", verdict) in about.values
    assert json.loads(plan_geojson(study, problem, broken))["plan"]["meets_target_share"] is False
    for table in (plan_table, site_table, payoff_table):
        assert table(problem, front)[MEETS_RULE].tolist()[:2] == [False, True]


def test_the_rules_travel_in_links_and_files(tmp_path):
    study = lane(**RULES)
    assert decode(Visit(study).token).scenario == study.scenario
    work = Visit(study).work
    assert read_workshop({"w.zip": workshop_zip(work)}).work.scenario == study.scenario
    for name in ("study.zip", "study.xlsx"):
        save_study(study, tmp_path / name)
        assert load_study(tmp_path / name).scenario == study.scenario
    (file := tmp_path / "scenario.toml").write_bytes(scenario_toml(lane().scenario))
    assert load_scenario(file, study.scenario) == lane().scenario  # it lifts the limits too


def test_a_number_of_sites_gives_the_best_plan_with_so_many_and_can_be_lifted():
    study = replace(lane(), today={"West": {"large": 1}})
    app = enter(open_app(study, "rules"), "rules_view", "Number of sites")
    finished(enter(app, "max_sites_number", 1))
    assert "The best plan with at most 1 site costs **€150**" in words(app)
    assert "At most 1 site" in words(go(app, "explore"))
    assert control(go(app, "rules"), "max_sites_number").value == 1
    assert visit(finished(enter(app, "max_sites_number", None))).scenario.max_sites is None


def test_a_margin_buys_larger_containers_and_fills_are_of_the_whole_volume():
    app = enter(
        open_app(lane(residents_go="nearest"), "people"), "rules_view", "Will people go there?"
    )
    assert figure(app, "Room for more waste") == "0%"
    finished(enter(app, "max_fill_number", 90))
    assert figure(app, "Room for more waste") == "20%"
    assert app.dataframe[0].value["Full"].round(2).tolist() == [0.83, 0.33]
