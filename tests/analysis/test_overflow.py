from dataclasses import replace

import numpy as np
import pytest

from semiloc.analysis.overflow import assess_nearest_use
from semiloc.core.study import Arrangement, Distances, Sector, Site
from semiloc.model.problem import build_problem
from semiloc.solver.formulation.mixes import cheapest_mix
from tests.analysis.lane_plans import east_only, plan_of, two_small
from tests.support import lane


def test_east_needs_the_large_bin_once_b_walks_there():
    problem = build_problem(lane())
    result = assess_nearest_use(problem, two_small(problem), cheapest_mix)
    assert result.people_moved == 20
    assert (result.refits, result.no_room) == ({"East": {"large": 1}}, ())
    assert result.extra_cost == 150 - 100


def test_nothing_to_mend_costs_nothing():
    problem = build_problem(lane())
    result = assess_nearest_use(problem, east_only(problem), cheapest_mix)
    assert (result.people_moved, result.overflows, result.refits, result.extra_cost) == (
        0,
        (),
        {},
        0,
    )


def test_a_site_that_takes_only_one_small_bin_has_no_room():
    west, east = lane().sites
    problem = build_problem(replace(lane(), sites=(west, replace(east, arrangements=("small",)))))
    result = assess_nearest_use(problem, two_small(problem), cheapest_mix)
    assert (result.refits, result.no_room, result.extra_cost) == ({}, ("East",), 0)


@pytest.mark.parametrize(
    ("truck", "mix", "extra"),
    [
        (30, {"large": 1}, 2 * 50 + 30),
        (80, {"large": 1}, 2 * 50 + 80),  # too dear for one site, worth it for two
        (120, {"small": 2}, 2 * 100),
    ],
)
def test_a_class_is_paid_once_for_all_refits(truck, mix, extra):
    # P and Q each get 400 L instead of 300: a second small bin costs 100 more, a large one 50.
    metres = np.array([[30.0, 200, 200], [200, 30, 200], [30, 200, 60], [200, 30, 60]])
    study = replace(
        lane(),
        sectors=(Sector("A", 30), Sector("B", 30), Sector("C", 10), Sector("D", 10)),
        sites=(Site("P", 2), Site("Q", 2), Site("R", 2)),
        arrangements=(
            Arrangement("small", 100, {"mixed": 300}),
            Arrangement("large", 150, {"mixed": 600}, cost_class="truck"),
        ),
        classes={"truck": truck},
        distance_table=Distances.from_matrices(metres, metres),
    )
    problem = build_problem(study)
    plan = plan_of(problem, {site: {"small": 1} for site in "PQR"}, "P Q R R")
    result = assess_nearest_use(problem, plan, cheapest_mix)
    assert (result.refits, result.extra_cost) == ({"P": mix, "Q": mix}, extra)
