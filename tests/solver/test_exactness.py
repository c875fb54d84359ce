import csv
from dataclasses import replace
from functools import cache
from itertools import islice

import numpy as np
import pytest

from semiloc import NoFeasiblePlan, load_study, solve
from semiloc.core.study import Arrangement
from semiloc.model.plan import broken_rules
from semiloc.model.problem import build_problem
from semiloc.solver.formulation import mixes
from semiloc.solver.proof import prover, schedule
from semiloc.solver.search import tactics
from semiloc.solver.service.api import solve_problem
from semiloc.solver.service.job import StopRule
from tests.solver.brute_force import random_study, true_front
from tests.solver.published import read_instance
from tests.support import SHARED, STUDIES, lane, needs_shared

BILLED = range(1000, 1120)
RULED = range(2000, 2120)
SEEDS = [seed for three in zip(range(120), BILLED, RULED, strict=True) for seed in three]
KNOWN_FRONTS = ["small-mixed-waste", "small-rules", "small-stock", "town-a", "town-b", "town-wide"]
KNOWN_FRONTS += ["nearest-small", "nearest-paper-size"]


@cache
def truth(seed):
    return true_front(random_study(seed))


@cache
def preview_of(source):
    """Return the preview of a seed's study or a saved one. Do not call it with a patched solver."""
    study = random_study(source) if isinstance(source, int) else load_study(source)
    return solve(study, preview=True)


def points(front):
    return np.array([(plan.cost, plan.dissatisfaction) for plan in front.plans])


def assert_exact(front, expected, tolerance=1e-5):
    assert front.status == "proven", front.note
    assert all(plan.proven for plan in front.plans)
    np.testing.assert_allclose(points(front), expected, rtol=0, atol=tolerance)


def expected_front(name):
    return np.loadtxt(STUDIES / name / "expected-front.csv", delimiter=",", skiprows=1)


@pytest.fixture(params=["screened", "solver alone", "no preview", "counted units"])
def route(request, monkeypatch):
    """Each way in which a front can come to be proven."""
    if request.param == "solver alone":
        monkeypatch.setattr(prover, "can_screen", lambda _: False)
        monkeypatch.setattr(schedule.Schedule, "_gap_tasks", lambda *_: [])
    if request.param in ("solver alone", "no preview"):
        monkeypatch.setattr(tactics, "greedy_plans", lambda *_: None)
        monkeypatch.setattr(schedule.Schedule, "preview", lambda *_: None)
    if request.param == "counted units":
        monkeypatch.setattr(mixes, "MAX_MIXES", 1)
    mixes._mix_lists.clear()
    yield request.param
    mixes._mix_lists.clear()


def test_the_lane_by_hand():
    # East alone: 10*18 + 20*6.5 + 0. With West open, A pays 12 (a bin at 10 m), not 18.
    front = solve(lane())
    assert_exact(front, [(150, 310), (200, 250)])
    assert front.plans[1].facilities == {"West": {"small": 1}, "East": {"small": 1}}
    assert front.plans[1].assignment == {"A": "West", "B": "West", "C": "East"}


def test_the_random_studies_cover_the_hard_cases():
    solvable = [random_study(seed) for seed in SEEDS if truth(seed)]
    assert {0, 1, 2, 3, 4} <= {len(truth(seed)) for seed in SEEDS}
    assert any(sector.waste for study in solvable for sector in study.sectors)
    assert any(not sector.inhabitants for study in solvable for sector in study.sectors)
    assert any(item.cost % 1 and item.cost_class for s in solvable for item in s.arrangements)
    assert any(study.scenario.open and study.scenario.closed for study in solvable)


def test_the_random_studies_cover_the_real_bill():
    solvable = {seed: random_study(seed) for seed in filter(truth, BILLED)}
    kept = {seed: study for seed, study in solvable.items() if study.scenario.reuse_today}
    free = [seed for seed, study in kept.items() if study.today and truth(seed)[0][0] == 0]
    assert sum(len(truth(seed)) > 1 for seed in free) >= 2
    assert any(study.scenario.years and study.today for study in kept.values())
    assert any(study.scenario.streams for study in solvable.values())
    assert len(solvable) > len(kept) > 40


def test_the_random_studies_cover_the_street_rules():
    def matters(**without):
        studies = {seed: random_study(seed) for seed in filter(truth, RULED)}
        free = {n: replace(s, scenario=s.scenario.updated(without)) for n, s in studies.items()}
        differing = (
            n for n in studies if free[n] != studies[n] and true_front(free[n]) != truth(n)
        )
        return len(list(islice(differing, 4))) == 4

    assert matters(residents_go="assigned") and matters(max_fill=100) and matters(max_sites=None)
    assert matters(reuse_today=False)


def test_brute_force_agrees(route):
    for seed in SEEDS if route == "screened" else SEEDS[:150]:
        study = random_study(seed)
        if truth(seed):
            assert_exact(solve(study), truth(seed))
        else:
            with pytest.raises(NoFeasiblePlan):
                solve(study)


def test_a_preview_holds_real_plans_wherever_there_are_any():
    for seed in filter(truth, SEEDS):
        problem, front = build_problem(random_study(seed)), preview_of(seed)
        assert front.status == "preview"
        assert front.plans
        for plan in front.plans:
            assert not broken_rules(problem, plan)
            assert any(c <= plan.cost and d <= plan.dissatisfaction + 1e-5 for c, d in truth(seed))


@pytest.mark.parametrize("weight", [0, 0.3, 1])
def test_a_weight_gives_the_best_efficient_plan(weight):
    for seed in filter(truth, SEEDS[:120]):
        front = solve_problem(build_problem(random_study(seed)), StopRule(weight=weight))
        plan = front.best_for_weight(weight)
        best = min(weight * cost + (1 - weight) * score for cost, score in truth(seed))
        assert (front.status, plan.proven) == ("proven", True)
        assert weight * plan.cost + (1 - weight) * plan.dissatisfaction == pytest.approx(best)
        assert (plan.cost, plan.dissatisfaction) in [pytest.approx(p) for p in truth(seed)]


@pytest.mark.parametrize("name", KNOWN_FRONTS)
def test_expected_fronts(name):
    assert_exact(solve(load_study(STUDIES / name)), expected_front(name), 1e-3)


@pytest.mark.parametrize("name", KNOWN_FRONTS)
def test_every_exact_plan_has_a_preview_plan_within_one_percent(name):
    previewed = points(preview_of(STUDIES / name))
    assert (previewed[:, None] <= 1.01 * expected_front(name)).all(axis=2).any(axis=0).all()


@pytest.mark.parametrize(
    "name",
    [
        "small-rules",
        "small-stock",
        *(pytest.param(n, marks=pytest.mark.slow) for n in ["town-a", "town-b"]),
    ],
)
def test_expected_fronts_without_the_screen(name, monkeypatch):
    monkeypatch.setattr(prover, "can_screen", lambda _: False)
    assert_exact(solve(load_study(STUDIES / name)), expected_front(name), 1e-3)


def test_a_site_with_space_for_thousands_of_facilities():
    # 600 L in 1 L bins at 1 each and 7 L bins at 6: 85 * 6 + 5 = 515 at one site. A alone at
    # West would cost 86 + 429 = 515 too, so the most satisfying plan is also the cheapest.
    study = lane()
    study = replace(
        study,
        sites=tuple(replace(site, max_facilities=5000) for site in study.sites),
        arrangements=(Arrangement("cup", 1, {"mixed": 1}), Arrangement("pail", 6, {"mixed": 7})),
    )
    assert_exact(solve(study), [(515, 250)])


@needs_shared
@pytest.mark.parametrize("name", ["p1", "p2", "p7", "p13", "p41"])
def test_holmberg_optima(name):
    with (SHARED / "holmberg" / "optima.csv").open() as file:
        optimum = {row["instance"]: float(row["optimum"]) for row in csv.DictReader(file)}[name]
    problem = build_problem(read_instance(SHARED / "holmberg" / name))
    front = solve_problem(problem, StopRule(weight=0.5))
    plan = front.best_for_weight(0.5)
    assert plan.proven
    assert plan.cost + plan.dissatisfaction == pytest.approx(optimum)
