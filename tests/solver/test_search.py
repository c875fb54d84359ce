from dataclasses import replace

import numpy as np
import pytest

from semiloc import load_study, solve
from semiloc.model.plan import broken_rules
from semiloc.model.problem import build_problem
from semiloc.solver.formulation.milp import NO_LIMITS, Limits
from semiloc.solver.formulation.space import SearchSpace
from semiloc.solver.search import tactics
from semiloc.solver.search.anneal import FRESH
from semiloc.solver.search.archive import MANY_PLANS, Archive
from semiloc.solver.search.packing import pack
from semiloc.solver.search.searcher import Searcher, Start
from tests.solver.brute_force import random_study
from tests.solver.test_exactness import SEEDS, expected_front, points, preview_of, truth
from tests.support import SHARED, STUDIES, lane, needs_shared


def run(space, rate, steps=300, limits=NO_LIMITS):
    searcher = Searcher(Archive(space), 0, limits)
    start = Start.empty(space, paid=True)
    return searcher.run(start, rate, steps, FRESH), searcher.drafts()


def test_the_search_counts_as_the_independent_check_does():
    checked = 0
    for seed in filter(truth, SEEDS):
        space = SearchSpace.of(build_problem(random_study(seed)))
        for draft in run(space, space.typical_rate)[1]:
            plan = space.plan(draft.layout, draft.site_of)
            assert not broken_rules(space.problem, plan)
            assert (plan.cost, plan.dissatisfaction) == pytest.approx(draft[:2], abs=1e-5)
            checked += 1
    assert checked > 100


@pytest.mark.parametrize(("dearer", "chosen", "cost"), [(0, 1, 150), (1, 0, 150)])
def test_a_mix_may_cost_more_at_one_site_than_at_another(dearer, chosen, cost):
    space = SearchSpace.of(build_problem(lane(max_walk=500)))
    price = space.price.copy()
    price[dearer, 1:] += 40
    best, _ = run(replace(space, price=price), rate=1000)
    assert (best.cost, best.site_of.tolist()) == (cost, [chosen] * 3)


@pytest.mark.parametrize("source", [STUDIES / "small-mixed-waste", "kotka-kerbs"])
def test_equal_problems_get_equal_previews(source):
    first, second = preview_of(source), solve(load_study(source), preview=True)
    assert points(first).tolist() == points(second).tolist()
    assert [p.assignment for p in first.plans] == [p.assignment for p in second.plans]


def test_nine_short_runs_in_ten_find_the_cheapest_plan_among_kept_units():
    space, cheapest = SearchSpace.of(build_problem(load_study(STUDIES / "small-stock"))), []
    for turn in range(1, 41):
        tactics.improve(archive := Archive(space), 1.0, None, turn, NO_LIMITS, most_steps=5000)
        cheapest.append(archive.plans[0].cost)
    assert cheapest.count(expected_front("small-stock")[0, 0]) >= 36


def test_the_sites_of_a_layout_get_their_cheapest_plan_however_little_the_layout_holds():
    study = load_study(STUDIES / "small-stock")
    space, cheapest = SearchSpace.of(build_problem(study)), solve(study).plans[0]
    archive, smallest = Archive(space), cheapest.is_open.astype(int)
    tactics.try_sites(archive, smallest, 0, NO_LIMITS)
    assert space.costs(smallest) < archive.plans[0].cost == cheapest.cost
    assert not any((plan.is_open & ~cheapest.is_open).any() for plan in archive.plans)


def test_a_run_of_any_length_stops_when_told_to():
    space = SearchSpace.of(build_problem(load_study("kotka-kerbs")))
    best, _ = run(space, space.typical_rate, 10**15, Limits(cancelled=lambda: True))
    assert not broken_rules(space.problem, space.plan(best.layout, best.site_of))


def test_packing_finds_the_only_fit():
    # Two small bins hold 30 people each: A and B share West, though B is nearer East.
    space = SearchSpace.of(build_problem(lane()))
    assert pack(space, np.array([1, 1]), 30, 0).tolist() == [0, 0, 1]


def test_filling_adds_plans_that_no_weight_leads_to_but_never_thousands():
    archive = Archive(SearchSpace.of(build_problem(load_study("kotka-kerbs"))))
    tactics.greedy_plans(archive)
    before = len(archive.plans)
    for turn in range(6):
        tactics.fill_front(archive, turn, NO_LIMITS)
    assert 3 * before < len(archive.plans) < 2 * MANY_PLANS


@needs_shared
@pytest.mark.parametrize("town", ["krems-kerbs", "krems-tight", "schaan-kerbs", "monaco-kerbs"])
def test_a_real_towns_preview_is_within_three_percent_of_the_best_known(town):
    folder, weights = SHARED / "towns" / town, np.linspace(0.05, 0.75, 71)
    known = np.loadtxt(folder / "best-known.csv", delimiter=",", skiprows=1)
    shown = points(solve(load_study(folder), preview=True))
    values = [(plans @ (weights, 1 - weights)).min(axis=0) for plans in (shown, known)]
    assert (values[0] <= 1.03 * values[1]).all()
