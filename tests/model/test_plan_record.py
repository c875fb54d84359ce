from dataclasses import replace

from semiloc.model.plan import PlanRecord, recheck
from semiloc.model.problem import build_problem
from tests.analysis.lane_plans import with_people
from tests.support import lane
from tests.work.samples import EAST_ONLY, TWO_SMALL


def test_a_plan_comes_back_as_it_was_whatever_its_record_claims():
    checked = recheck(replace(TWO_SMALL, cost=1, dissatisfaction=1), build_problem(lane()))
    assert (PlanRecord.of(checked.plan), checked.faults) == (TWO_SMALL, ())
    assert not checked.plan.proven


def test_it_takes_new_prices():
    assert recheck(TWO_SMALL, build_problem(lane(costs={"small": 120}))).plan.cost == 240


def test_more_people_make_it_overflow():
    checked = recheck(TWO_SMALL, build_problem(with_people(lane(), 11, 20, 30)))
    assert checked.faults == ("Containers overflow at West.",)
    assert checked.plan.dissatisfaction == 262


def test_a_new_sector_goes_to_the_nearest_site_and_a_lost_one_is_left_out():
    record = replace(TWO_SMALL, assignment={"B": "West", "C": "East", "Gone": "West"})
    checked = recheck(record, build_problem(lane()))
    assert (checked.plan.assignment, checked.newcomers) == (TWO_SMALL.assignment, ("A",))


def test_a_lost_site_or_type_is_named():
    record = replace(EAST_ONLY, facilities={"East": {"huge": 1}, "North": {"small": 1}})
    checked = recheck(record, build_problem(lane()))
    assert checked.plan is None
    assert checked.faults == ("The study has no site North.", "The study has no type huge.")
