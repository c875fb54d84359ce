"""The sparse problem against plain matrices of every sector and site."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from semiloc.analysis.comparison import compare_plans, score_alike, score_today
from semiloc.analysis.residents import explain_score, people_bothered, resident_scores, worst_served
from semiloc.analysis.walks import sector_walks, walk_to_nearest
from semiloc.core.errors import InputError
from semiloc.core.study import Distances
from semiloc.files.exports import distances_csv
from semiloc.model.plan import broken_rules, score_plan
from semiloc.model.problem import build_problem
from semiloc.network import shortest_paths, street_ways
from semiloc.network.plane import metres_between
from semiloc.network.routes import route
from semiloc.report.listings import plan_geojson
from semiloc.solver.today import assign_today
from tests.network.towns import grid_town, random_town
from tests.support import lane, matrices_of

REPULSE = [[[0, -24], [120, 0]], [[10, -9], [450, -4], [450, -1]], [[0, -5], [200, 2]]]


@pytest.fixture(params=[(s, kind) for s in range(6) for kind in ("streets", "table")], ids=str)
def case(request, monkeypatch):
    """A study, its street and walking metres, and a random generator."""
    seed, kind = request.param
    monkeypatch.setattr(shortest_paths, "SOURCES_PER_GROUP", 8)
    monkeypatch.setattr(shortest_paths, "CELLS_AT_ONCE", 150)
    monkeypatch.setattr(street_ways, "CELLS_AT_ONCE", 1500)
    study, street, walk = random_town(seed)
    rng = np.random.default_rng(seed)
    if kind == "table":  # whose rows may give only one of the two
        street[rng.random(street.shape) < 0.1] = walk[rng.random(walk.shape) < 0.1] = np.inf
        study = replace(study, distance_table=Distances.from_matrices(street, walk))
    rules = {"max_walk": 190, "closed": ["C3"], "repulse": REPULSE[seed % 3]}
    rules["nuisance"] = ("all", "assigned")[seed % 2]
    return replace(study, scenario=study.scenario.updated(rules)), street, walk, rng


def dense_scores(scenario, street, walk):
    """What depends on the assignment, and the repulsion that counts from every open site."""
    walking = scenario.attraction.highest - scenario.attraction(walk)
    repulsion = np.where(np.isfinite(street), -scenario.repulse(street), 0)
    return (
        (walking, repulsion) if scenario.nuisance == "all" else (walking + repulsion, 0 * repulsion)
    )


def assert_lists(found, kept, street, walk):
    assert np.column_stack([found.sector, found.site]).tolist() == np.argwhere(kept).tolist()
    assert found.street_m.tolist() == street[kept].tolist()
    assert found.walk_m.tolist() == walk[kept].tolist()


def test_the_nearest_site_is_found_however_far(case):
    study, _, walk, rng = case
    problem = build_problem(study)
    for count in (1, 2, 5, 20):
        among = rng.permutation(len(study.sites)) < count
        site, metres = problem.nearest(among)
        assert site.tolist() == np.flatnonzero(among)[walk[:, among].argmin(axis=1)].tolist()
        assert metres.tolist() == walk[:, among].min(axis=1).tolist()


def test_a_layout_that_breaks_the_rules_is_scored_in_full(case):
    study, street, walk, rng = case
    problem, sectors = build_problem(study), np.arange(len(study.sectors))
    score, repulsion = dense_scores(study.scenario, street, walk)
    is_open = rng.permutation(len(study.sites)) < 6
    site_of = rng.choice(np.flatnonzero(is_open), len(sectors))
    plan = score_plan(problem, is_open[:, None].astype(int), site_of)
    each = score[sectors, site_of] + repulsion[:, is_open].sum(axis=1)
    assert problem.site_nuisance == pytest.approx(problem.inhabitants @ repulsion, abs=1e-9)
    assert plan.dissatisfaction == pytest.approx(problem.inhabitants @ each, abs=1e-6)
    assert resident_scores(problem, plan) == pytest.approx(each, abs=1e-6)
    assert sector_walks(problem, plan).tolist() == walk[sectors, site_of].tolist()
    assert broken_rules(problem, plan)[0].endswith("is longer than allowed.")
    bothered = (study.scenario.repulse(street) < 0) & np.isfinite(street)
    assert people_bothered(problem, plan) == problem.inhabitants @ bothered[:, is_open].any(axis=1)
    for sector in (0, 7, 21):
        reasons, shortest = explain_score(problem, plan, sector), walk[sector, is_open].min()
        assert reasons.street_m == street[sector, site_of[sector]]
        assert reasons.score == pytest.approx(each[sector])
        assert (reasons.nearer or reasons).walk_m == shortest


def test_pairs_follow_the_longest_walk_and_the_bans(case):
    study, street, walk, _ = case
    problem, (score, _) = build_problem(study), dense_scores(study.scenario, street, walk)
    exact = np.sort(walk[walk < 500])[-1]
    for metres in (190, 0, 310, exact, 120):
        changed = replace(problem, scenario=study.scenario.updated({"max_walk": metres}))
        for each in (changed, replace(changed, max_facilities=problem.space_for)):
            reach = (walk <= metres) & (each.max_facilities > 0)
            assert_lists(each.pairs, reach, street, walk)
            assert each.pairs.score.tolist() == score[reach].tolist()
            assert each.pairs.starts.tolist() == [0, *reach.sum(axis=1).cumsum()]
    assert_lists(problem.within(250), walk <= 250, street, walk)
    assert_lists(problem.within(np.inf), np.isfinite(walk), street, walk)


def test_every_pair_with_a_way_can_be_listed(case):
    study, street, walk, _ = case
    found = matrices_of(study)
    assert (found.street_m.tolist(), found.walk_m.tolist()) == (street.tolist(), walk.tolist())


def test_keys_tell_problems_apart_by_their_plans_and_their_advice():
    usual, longer, shorter = (build_problem(lane(max_walk=metres)) for metres in (200, 900, 100))
    assert usual.key == longer.key != shorter.key
    assert usual.job_key != longer.job_key
    assert usual.key != build_problem(lane(max_walk=200, repulse=[[0, -1], [20, 0]])).key


def test_moving_the_slider_measures_again_only_past_a_round_radius(monkeypatch):
    radii, measure = [], street_ways.WalkingGraph.within
    monkeypatch.setattr(
        street_ways.WalkingGraph,
        "within",
        lambda *given: radii.append(given[-1]) or measure(*given),
    )
    study = grid_town(3)
    for metres in (250, 255, 300, 50, 305, 400, 250):
        build_problem(study, study.scenario.updated({"max_walk": metres}))
    assert radii == [300, 400]


def test_too_many_pairs_in_reach_name_the_longest_walk(monkeypatch):
    # 25 corners: each with itself, and both ways along 40 streets. 200 m would be too many.
    monkeypatch.setattr(street_ways, "MAX_PAIRS", 105)
    study = grid_town(4)
    assert len(build_problem(study, study.scenario.updated({"max_walk": 150})).pairs.site) == 105
    with pytest.raises(InputError, match=r"more than 105 pairs .* 250 m.*max_walk"):
        build_problem(study)


def test_a_large_town_needs_less_than_a_byte_for_each_sector_and_site():
    study = grid_town(79)
    count = len(study.sites)
    tracemalloc.start()
    try:
        standing = {"C0": {"bin": 1}, "C3000": {"bin": 1}}
        problem = build_problem(study, study.scenario.updated({"nuisance": "all"}), standing)
        plan = walk_to_nearest(problem, (np.arange(count) % 3 == 0).astype(int)[:, None])
        today = score_today(problem, assign_today)
        assert broken_rules(problem, plan) == []
        too_far = problem.inhabitants[sector_walks(problem, today.plan) > problem.scenario.max_walk]
        assert too_far.sum() > compare_plans(problem, today.plan, plan).worse_off
        assert score_alike(problem, replace(problem), today.plan)
        assert worst_served(problem, plan, 1)[0].walk_m <= 250
        line = np.array(route(study, study.scenario, 0, count - 1).there)
        assert metres_between(line[:-1], line[1:]).sum() > 15_000
        assert problem.job_key and plan_geojson(study, problem, today.plan)
        assert next(distances_csv(study)).startswith("sector,site,street_m,walk_m\nS0,C0,0,0\n")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < count * count
