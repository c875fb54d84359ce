"""Towns too large for brute force, checked by code that the solver does not share."""

from dataclasses import replace

import numpy as np
import pytest

from semiloc import load_study, solve
from semiloc.analysis.alternatives import best_alternatives
from semiloc.core.study import Arrangement, Distances, Sector, Site, Study
from semiloc.model.plan import Plan
from semiloc.model.problem import build_problem
from semiloc.solver import compiler
from semiloc.solver.editing import PlanEditor
from semiloc.solver.formulation.space import SearchSpace
from semiloc.solver.search.archive import Archive
from semiloc.solver.search.tactics import greedy_plans
from tests.solver.rescore import rescored
from tests.support import lane, matrices_of


def grid_town(seed, **scenario):
    """Sixty sectors and forty sites on a grid of streets, where many walks tie."""
    rng = np.random.default_rng(seed)
    homes, spots = rng.integers(0, 12, (60, 1, 2)), rng.integers(0, 12, (40, 2))
    walk = 30.0 * np.abs(homes - spots).sum(axis=2)
    own = [{"glass": float(rng.integers(60))} if seed % 2 else {} for _ in homes]
    study = Study(
        name="Grid",
        currency="EUR",
        waste_rates={"mixed": 5, "glass": 1},
        sectors=tuple(Sector(f"S{n}", int(rng.integers(40)), waste=w) for n, w in enumerate(own)),
        sites=tuple(Site(f"C{n}", int(rng.integers(2, 4))) for n in range(len(spots))),
        arrangements=(
            Arrangement("small", 100, {"mixed": 300, "glass": 90}, yearly_cost=5),
            Arrangement("large", 170, {"mixed": 700, "glass": 150}, cost_class="crane"),
        ),
        classes={"crane": 120},
        today={"C3": {"small": 2}, "C4": {"small": 1}},
        distance_table=Distances.from_matrices(walk, walk),
    )
    rules = {
        "residents_go": "nearest",
        "max_fill": int(rng.choice([100, 80])),
        "max_sites": [None, 14, 20][seed % 3],
        "goal": ["satisfaction", "satisfaction", "walk", "target"][seed % 4],
        "nuisance": str(rng.choice(["assigned", "all"])),
        "reuse_today": bool(rng.integers(2)),
        "years": int(rng.choice([0, 5])),
        "open": ["C0"],
        "closed": ["C1", "C2"],
    }
    return replace(study, scenario=study.scenario.updated(rules | scenario))


def assert_keeps_the_rules(study, plans):
    table = matrices_of(study)
    assert plans
    for plan in plans:
        assert set(study.scenario.open) <= set(plan.facilities)
        cost, score = rescored(study, plan.facilities, plan.assignment, table)
        assert cost == pytest.approx(plan.cost)
        assert study.scenario.goal != "satisfaction" or score == pytest.approx(plan.dissatisfaction)


@pytest.mark.parametrize("seed", range(12))
def test_nobody_has_a_nearer_open_site_and_no_site_overflows(seed):
    study = grid_town(seed)
    front = solve(study, preview=True)
    assert len(front.plans) > 3
    assert_keeps_the_rules(study, front.plans)


@pytest.mark.parametrize("rules", [{}, {"step_free": True, "streams": ["glass"], "max_fill": 70}])
def test_the_same_holds_in_a_real_district(rules):
    study = load_study("kotka-kerbs")
    study = replace(study, scenario=study.scenario.updated({"residents_go": "nearest", **rules}))
    assert_keeps_the_rules(study, solve(study, preview=True).plans[::8])


def test_plain_python_finds_first_plans_too(monkeypatch):
    monkeypatch.setattr(compiler, "is_fast", lambda: False)
    study = grid_town(0)
    greedy_plans(archive := Archive(SearchSpace.of(build_problem(study))))
    assert_keeps_the_rules(study, archive.plans)


def test_a_tie_goes_the_way_that_fits():
    # B is 60 m from both sites, and only West has room for it.
    metres = np.array([[10.0, 160], [60, 60], [190, 40]])
    study = replace(
        lane(residents_go="nearest"),
        sites=lane().sites[::-1],
        arrangements=lane().arrangements[:1],
        distance_table=Distances.from_matrices(metres[:, ::-1], metres[:, ::-1]),
    )
    (plan,) = solve(study, preview=True).plans
    assert plan.assignment == {"A": "West", "B": "West", "C": "East"}


@pytest.mark.parametrize("residents_go", ["assigned", "nearest"])
def test_a_limit_on_sites_is_solved_for_and_not_picked_from_the_front(residents_go):
    free = grid_town(0, residents_go=residents_go, max_fill=100)
    limited = replace(free, scenario=free.scenario.updated({"max_sites": 8}))
    plans = solve(limited, preview=True).plans
    assert_keeps_the_rules(limited, plans)
    picked = [p.dissatisfaction for p in solve(free, preview=True).plans if len(p.facilities) <= 8]
    assert plans[-1].dissatisfaction < min(picked, default=np.inf)


def test_each_sites_best_alternative_is_the_best_of_all_moves():
    study = load_study("alta")
    study = replace(study, scenario=study.scenario.updated({"residents_go": "nearest"}))
    problem, compared = build_problem(study), 0
    for plan in solve(study, preview=True).plans[::3]:
        move = PlanEditor(problem, plan).move
        for site, found in best_alternatives(problem, plan, move).items():
            near = set(problem.pairs.site[plan.site_of[problem.pairs.sector] == site].tolist())
            changes = [
                moved.dissatisfaction - plan.dissatisfaction
                for to in near
                if isinstance(moved := move(site, to), Plan)
                and not np.delete(moved.units != plan.units, [site, to], axis=0).any()
            ]
            assert (found and found.dissatisfaction_change) == min(changes, default=None)
            compared += bool(changes)
    assert compared > 10
