from dataclasses import replace

import pytest

from semiloc import solve
from semiloc.analysis.bill import BillLine, best_next_plan, bill_of, lines_by_site
from semiloc.model.problem import build_problem
from tests.analysis.lane_plans import east_only, two_small
from tests.solver.brute_force import random_study
from tests.solver.test_exactness import BILLED, truth
from tests.support import lane

TODAY = {"West": {"small": 1}}


def test_the_list_uses_the_scenarios_prices_and_pays_a_class_once():
    small, large = lane().arrangements
    study = replace(
        lane(costs={"small": 99.95}),
        arrangements=(replace(small, cost_class="crane"), large),
        classes={"crane": 40},
    )
    problem = build_problem(study)
    bill = bill_of(problem, two_small(problem))
    assert (bill.lines, bill.classes) == ((BillLine("small", 0, 2, 0, 99.95, 0),), {"crane": 40})
    assert bill.once == two_small(problem).cost == 239.9
    assert bill_of(problem, east_only(problem)).classes == {}


def test_keep_add_and_remove_on_paper():
    yearly = {"small": 7, "large": 9}
    study = lane(reuse_today=True, years=10, yearly_costs=yearly, usual_site_cost=30)
    problem = build_problem(study, today=TODAY)
    bill = bill_of(problem, two_small(problem))
    # One new bin and its groundworks, and ten years of two.
    assert (bill.lines, bill.dug_sites) == ((BillLine("small", 1, 1, 0, 100, 7),), 1)
    assert (bill.once, bill.yearly, two_small(problem).cost) == (130, 14, 270)
    assert lines_by_site(problem, east_only(problem)) == {
        "West": (BillLine("small", 0, 0, 1, 100, 7),),
        "East": (BillLine("large", 0, 1, 0, 150, 9),),
    }


def test_without_reuse_all_of_today_goes():
    problem = build_problem(lane(), today=TODAY)
    assert bill_of(problem, two_small(problem)).lines == (BillLine("small", 0, 2, 1, 100, 0),)


def test_every_bill_adds_up_to_its_plans_cost():
    for study in map(random_study, filter(truth, BILLED)):
        problem = build_problem(study)
        for plan in solve(study, preview=True).plans:
            bill = bill_of(problem, plan)
            assert bill.once + study.scenario.years * bill.yearly == pytest.approx(plan.cost)
            assert bill.count("keep") + bill.count("add") == plan.units.sum()


def test_what_the_next_containers_buy():
    study = replace(lane(reuse_today=True, goal="walk"), today={"East": {"large": 1}})
    problem, front = build_problem(study), solve(study)
    today, more = front.plans
    assert (today.cost, more.cost) == (0, 100)
    assert [best_next_plan(problem, front, None, count) for count in (0, 1, 3)] == [
        today,
        more,
        more,
    ]
    assert best_next_plan(problem, front, today, 0) is more  # the nearest that does better
    assert best_next_plan(problem, front, more, 3) is None
