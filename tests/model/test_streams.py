from dataclasses import replace

import pytest

from semiloc import InputError, NoFeasiblePlan, solve
from semiloc.analysis.bill import bill_of
from semiloc.analysis.comparison import score_today
from semiloc.core.study import Arrangement
from semiloc.model.problem import build_problem
from semiloc.solver.today import assign_today
from tests.support import lane


def two_streams(today=None, **scenario):
    """60 L of glass and 600 L of paper, in containers of their own."""
    study = replace(
        lane(),
        waste_rates={"glass": 1, "paper": 10},
        arrangements=(
            Arrangement("igloo", 70, {"glass": 60, "paper": 0}),
            Arrangement("cage", 20, {"glass": 0, "paper": 600}),
        ),
        today=today or {},
    )
    return replace(study, scenario=study.scenario.updated(scenario))


def test_a_stream_is_planned_for_alone_with_its_own_longest_walk():
    with pytest.raises(NoFeasiblePlan):  # a site has room for one container only
        solve(two_streams())
    assert solve(two_streams(streams=["glass"])).plans[0].facilities == {"East": {"igloo": 1}}
    assert solve(two_streams(streams=["paper"], max_walk=60)).plans[0].cost == 40


def test_a_container_for_another_stream_opens_no_site():
    plans = solve(two_streams(streams=["glass"], open=["West"])).plans
    assert {name for plan in plans for mix in plan.facilities.values() for name in mix} == {"igloo"}


def test_todays_other_containers_are_neither_scored_nor_removed_but_take_their_room():
    today = {"West": {"igloo": 1}, "East": {"cage": 1}}
    study = two_streams(today, streams=["glass"], reuse_today=True)
    problem, (plan,) = build_problem(study), solve(study).plans
    assert (
        score_today(problem, assign_today).plan.facilities
        == plan.facilities
        == {"West": {"igloo": 1}}
    )
    assert (plan.cost, bill_of(problem, plan).count("remove")) == (0, 0)


def test_an_unknown_stream_is_named():
    with pytest.raises(InputError, match="streams: the study has no waste type called glas"):
        two_streams(streams=["glas"])
