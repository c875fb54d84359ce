from dataclasses import replace

import numpy as np
import pytest

from semiloc import NoFeasiblePlan, solve
from semiloc.analysis.comparison import score_today
from semiloc.model.problem import build_problem
from semiloc.network.routes import route
from semiloc.solver.today import assign_today
from tests.network.towns import drawn, street, town
from tests.support import lane, matrices_of


def hill(**scenario):
    """S0 reaches C0 by 40 m of stairs or 240 m of level road. S1 lives up 100 m of 12 % lane."""
    streets = [
        street((0, 0, 0), (40, 0, 0), stairs=True),
        street((0, 0, 0), (0, 100, 0), (40, 100, 0), (40, 0, 0)),
        street((40, 0, 0), (140, 0, 12)),
    ]
    study = town(streets, [(0, 0), (140, 0)], [(40, 0)])
    return replace(study, scenario=study.scenario.updated({"step_free": True} | scenario))


def test_a_walk_goes_round_and_the_nuisance_does_not():
    assert matrices_of(hill(step_free=False)).walk_m[0, 0] == pytest.approx(40 * 3.733, abs=0.1)
    table, pairs = matrices_of(hill()), build_problem(hill()).pairs
    assert (table.street_m[0, 0], table.walk_m[0, 0]) == pytest.approx((40, 240), abs=0.1)
    assert (pairs.street_m[0], pairs.walk_m[0]) == (table.street_m[0, 0], table.walk_m[0, 0])
    assert drawn(route(hill(), hill().scenario, 0, 0).there) == [
        [0, 0],
        [0, 100],
        [40, 100],
        [40, 0],
    ]


@pytest.mark.parametrize(
    ("scenario", "cut_off"),
    [
        ({}, [False, True]),
        ({"max_grade": 12.1}, [False, False]),
        ({"max_walk": 200}, [True, True]),
        ({"step_free": False}, [False, False]),
    ],
)
def test_who_is_cut_off(scenario, cut_off):
    assert build_problem(hill(**scenario)).cut_off.tolist() == cut_off


def test_those_cut_off_keep_their_ordinary_walk():
    ordinary = matrices_of(hill(step_free=False)).walk_m[1, 0]
    problem, plan = build_problem(hill()), solve(hill()).plans[0]
    assert problem.trips(plan.site_of)[1][1] == problem.nearest(np.array([True]))[1][1] == ordinary
    assert drawn(route(hill(), hill().scenario, 1, 0).there) == [[140, 0], [40, 0]]


def test_a_town_of_nothing_but_stairs():
    study = town([street((0, 0), (30, 0), stairs=True)], [(0, 0)], [(30, 0)])
    scenario = study.scenario.updated({"step_free": True})
    assert build_problem(study, scenario).cut_off.all()
    assert len(solve(study, scenario).plans) == 1


def test_a_ban_cuts_nobody_off_in_silence():
    streets = [street((0, 0), (50, 0)), street((0, 0), (0, 20), stairs=True)]
    study = town(streets, [(0, 0)], [(50, 0), (0, 20)])
    scenario = study.scenario.updated({"step_free": True, "closed": ["C0"]})
    with pytest.raises(NoFeasiblePlan) as refusal:
        solve(study, scenario)
    assert [fix.changes for fix in refusal.value.fixes] == [{"closed": []}, {"step_free": False}]
    today = score_today(build_problem(study, scenario, {"C1": {"bin": 1}}), assign_today)
    assert today.faults == ("There is no step-free way to any container for 1 person.",)


def test_a_distance_table_knows_no_stairs():
    assert build_problem(lane(step_free=True)).key == build_problem(lane()).key
