"""No bound exceeds a true optimum."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from semiloc import load_study
from semiloc.model.problem import build_problem
from semiloc.solver.formulation import mixes
from semiloc.solver.formulation.milp import NO_LIMITS
from semiloc.solver.formulation.space import SearchSpace
from semiloc.solver.proof import bounds
from semiloc.solver.proof.bounds import cheap_layouts, fewest_sites, lower_bound
from semiloc.solver.search import tactics
from semiloc.solver.search.archive import Archive
from tests.solver.brute_force import random_study
from tests.solver.test_exactness import KNOWN_FRONTS, SEEDS, expected_front, truth
from tests.support import STUDIES, lane

WEIGHTS = [0, 0.1, 0.5, 0.9, 1]


def searched(study):
    archive = Archive(SearchSpace.of(build_problem(study)))
    tactics.preview(archive, NO_LIMITS, is_small=True)
    return archive


@cache
def prepared(seed, most_mixes):
    """Return a seed's space, fewest sites and a preview's ends, which only `MAX_MIXES` changes."""
    archive = searched(random_study(seed))
    ends = {*archive.plans[:1], *archive.plans[-1:]}
    return archive.space, fewest_sites(archive.space, NO_LIMITS)[0], ends


def bound_for(space, weight, plan):
    return lower_bound(space, weight, plan, fewest_sites(space, NO_LIMITS)[0], 1, NO_LIMITS)[0]


@pytest.fixture(params=["split", "whole", "one priced class", "unlisted mixes"])
def kind_of_bound(request, monkeypatch):
    if request.param != "split":
        monkeypatch.setattr(bounds, "MAX_FREE_SITES", 0)
    if request.param == "one priced class":
        monkeypatch.setattr(bounds, "PRICED_CLASSES", 1)
    if request.param == "unlisted mixes":
        monkeypatch.setattr(mixes, "MAX_MIXES", 1)
    mixes._mix_lists.clear()
    yield request.param
    mixes._mix_lists.clear()


def test_a_bound_holds_however_bad_the_plan_that_it_starts_from(kind_of_bound):
    checked = 0
    for seed in filter(truth, SEEDS):
        space, fewest, end_plans = prepared(seed, mixes.MAX_MIXES)
        for plan in end_plans:
            poor = replace(plan, cost=plan.cost + 500, dissatisfaction=plan.dissatisfaction + 500)
            for weight in WEIGHTS:
                optimum = (np.array(truth(seed)) @ (weight, 1 - weight)).min()
                bound = lower_bound(space, weight, poor, fewest, 1, NO_LIMITS)[0]
                assert -math.inf < bound <= optimum + 1e-5, seed
                checked += 1
    assert checked > 300


@pytest.mark.parametrize("name", KNOWN_FRONTS)
def test_bounds_lie_just_below_the_known_fronts(name):
    archive = searched(load_study(STUDIES / name))
    for weight in WEIGHTS:
        optimum = (expected_front(name) @ (weight, 1 - weight)).min()
        plan = min(archive.plans, key=lambda p: weight * p.cost + (1 - weight) * p.dissatisfaction)
        poor = replace(plan, cost=2 * plan.cost, dissatisfaction=2 * plan.dissatisfaction)
        least = 0.97 if weight <= 0.5 and name.startswith("town") else 0.85
        assert least * optimum < bound_for(archive.space, weight, poor) <= optimum + 1e-3


def test_a_bound_counts_the_classes_that_the_plan_in_hand_does_without():
    # Two small bins cost 200. With a crane for 10, one large bin does it for 160.
    study = lane()
    small, large = study.arrangements
    study = replace(
        study, arrangements=(small, replace(large, cost_class="crane")), classes={"crane": 10}
    )
    archive = searched(study)
    assert archive.plans[-1].cost == 200
    assert bound_for(archive.space, 1, archive.plans[-1]) == pytest.approx(160, abs=1)


def test_the_covering_model_never_exceeds_the_least_cost():
    for seed in filter(truth, SEEDS):
        space = prepared(seed, mixes.MAX_MIXES)[0]
        found = [bound for _, bound in cheap_layouts(space, math.inf, NO_LIMITS)]
        assert max(found) <= truth(seed)[0][0] + 1e-6


def test_the_covering_model_comes_close_to_the_least_cost():
    space = SearchSpace.of(build_problem(load_study(STUDIES / "town-b")))
    cheapest = expected_front("town-b")[0, 0]
    found = [bound for _, bound in cheap_layouts(space, 2 * cheapest, NO_LIMITS)]
    assert 0.98 * cheapest < max(found) <= cheapest + 1e-6


@pytest.mark.parametrize(("max_walk", "count"), [(60, 2), (160, 1)])
def test_the_fewest_sites_that_reach_everybody(max_walk, count):
    fewest, sites = fewest_sites(SearchSpace.of(build_problem(lane(max_walk=max_walk))), NO_LIMITS)
    assert (fewest, sites.sum()) == (count, count)
