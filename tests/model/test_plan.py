from dataclasses import replace

import numpy as np
import pytest

from semiloc.model.plan import broken_rules, carry_over_plans, score_plan
from semiloc.model.problem import build_problem
from tests.support import lane


@pytest.mark.parametrize(
    ("scenario", "units", "site_of", "broken"),
    [
        ({"max_walk": 159}, [[0, 0], [0, 1]], [1, 1, 1], "The walk from A is longer than allowed."),
        ({}, [[0, 0], [1, 0]], [1, 1, 1], "Containers overflow at East."),
        ({}, [[0, 0], [2, 0]], [1, 1, 1], "More stands at East than the study has room for."),
        ({"waste_scale": 0}, [[0, 0], [1, 0]], [0, 1, 1], "Nothing stands at the site for A."),
        (
            {"closed": ["West"]},
            [[1, 0], [0, 1]],
            [1, 1, 1],
            "Containers stand at West, where the scenario bans them.",
        ),
        (
            {"open": ["West"]},
            [[0, 0], [0, 1]],
            [1, 1, 1],
            "Nothing stands at West, where the scenario wants some.",
        ),
    ],
)
def test_each_broken_rule_is_named(scenario, units, site_of, broken):
    problem = build_problem(lane(**scenario))
    plan = score_plan(problem, np.array(units), np.array(site_of))
    assert broken_rules(problem, plan) == [broken]


def test_nuisance_from_all_sites_counts_the_bin_at_the_door():
    # All go to East for 310. West, 10 m from A's 10 people, adds 12 each if it counts.
    units, site_of = np.array([[1, 0], [0, 1]]), np.array([1, 1, 1])
    scores = [
        score_plan(build_problem(lane(nuisance=nuisance)), units, site_of).dissatisfaction
        for nuisance in ("assigned", "all")
    ]
    assert scores == [310, 430]


def test_plans_carry_over_only_to_more_or_fewer_sites_at_the_end():
    problem = build_problem(lane())
    west = score_plan(problem, np.array([[0, 1], [0, 0]]), np.array([0, 0, 0]))
    east = score_plan(problem, np.array([[0, 0], [0, 1]]), np.array([1, 1, 1]))

    def sites_in(*sites):
        plans = carry_over_plans([west, east], replace(problem.ids, sites=sites))
        assert all(len(plan.units) == len(sites) for plan in plans)
        return [site for plan in plans for site in plan.facilities]

    assert sites_in("West", "East", "New") == ["West", "East"]
    assert sites_in("West") == ["West"]
    assert sites_in("East", "West") == []
