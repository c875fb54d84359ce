from math import inf

import pytest

from semiloc.analysis.residents import (
    NearerSite,
    WalkSummary,
    explain_score,
    nuisance_distance,
    people_bothered,
    people_by_walk,
    resident_scores,
    summarise_walks,
    worst_served,
)
from semiloc.core.scenario import Scenario
from semiloc.model.problem import build_problem
from tests.analysis.lane_plans import east_only, plan_of, two_small, with_metres, with_people
from tests.support import lane

BOTH_LARGE = {"West": {"large": 1}, "East": {"large": 1}}


def test_walks_count_people_not_sectors():
    # (10 * 160 + 20 * 60 + 30 * 40) / 60; only 50 of 60 people walk 60 m or less.
    problem = build_problem(lane())
    assert summarise_walks(problem, east_only(problem)) == WalkSummary(4000 / 60, 160, 160)


def test_exactly_nine_in_ten_is_enough_for_the_percentile():
    # (6 * 160 + 24 * 60 + 30 * 40) / 60 = 60; 54 of 60 people walk 60 m or less.
    problem = build_problem(with_people(lane(), 6, 24, 30))
    assert summarise_walks(problem, east_only(problem)) == WalkSummary(60, 60, 160)


@pytest.mark.parametrize(
    "study",
    [with_people(lane(), 0, 20, 30), with_metres(lane(), [[10, inf], [90, 60], [190, 40]])],
    ids=["uninhabited", "stranded"],
)
def test_a_walk_that_nobody_takes_is_left_out(study):
    problem = build_problem(study)
    assert summarise_walks(problem, east_only(problem)) == WalkSummary(2400 / 50, 60, 60)


def test_a_town_with_nobody_in_it_has_no_figures():
    problem = build_problem(with_people(lane(), 0, 0, 0))
    plan = east_only(problem)
    assert summarise_walks(problem, plan) is None
    assert people_by_walk(problem, plan) == worst_served(problem, plan) == []


def test_bands_of_walks():
    problem = build_problem(lane())
    bands = people_by_walk(problem, east_only(problem))
    assert [band[:2] for band in bands] == [(low, low + 25) for low in range(0, 175, 25)]
    assert [band[2] for band in bands] == [0, 30, 20, 0, 0, 0, 10]


@pytest.mark.parametrize(
    ("repulse", "metres"),
    [
        ([[0, -24], [20, 0]], 20),
        ([[0, -24], [20, 0], [80, 0]], 20),
        ([[0, -24], [30, -24], [30, 0]], 30),
        ([[0, -30], [40, 10]], 30),
        ([[0, -24], [20, -1]], inf),
        ([[0, 0]], 0),
    ],
)
def test_the_nuisance_distance_is_where_repulsion_ends(repulse, metres):
    assert nuisance_distance(Scenario().updated({"repulse": repulse})) == metres


def test_a_container_bothers_people_who_do_not_use_it():
    problem = build_problem(lane())
    assert people_bothered(problem, plan_of(problem, BOTH_LARGE, "East West East")) == 10
    assert people_bothered(problem, east_only(problem)) == 0


@pytest.mark.parametrize(("nuisance", "score_of_a"), [("assigned", 18), ("all", 18 + 12)])
def test_resident_scores_add_up_to_the_plan(nuisance, score_of_a):
    problem = build_problem(lane(nuisance=nuisance))
    plan = plan_of(problem, BOTH_LARGE, "East West East")
    assert resident_scores(problem, plan).tolist() == [score_of_a, 6.5, 0]
    assert plan.dissatisfaction == 10 * score_of_a + 20 * 6.5
    reasons = explain_score(problem, plan, 0)
    assert (reasons.walking, reasons.score) == (18, score_of_a)
    assert (reasons.nuisance if nuisance == "all" else reasons.uncounted) == {"West": 12}


def test_worst_served_ranks_inhabited_sectors():
    problem = build_problem(with_people(lane(), 10, 0, 30))
    ranked = worst_served(problem, two_small(problem))
    assert [(reasons.sector, reasons.score) for reasons in ranked] == [("A", 12), ("C", 0)]


def test_why_a_sector_is_not_sent_to_its_nearest_site():
    problem = build_problem(lane())
    assert explain_score(problem, two_small(problem), 0).nearer is None
    assert explain_score(problem, two_small(problem), 1).nearer == NearerSite("East", 60, "full")
    roomy = plan_of(problem, BOTH_LARGE, "West West West")
    assert explain_score(problem, roomy, 1).nearer.obstacle == "no gain"  # 6.5 either way
    assert explain_score(problem, roomy, 2).nearer.obstacle == "none"
    # At its door West would score 24 for A, against 18 for the walk to East.
    problem = build_problem(with_metres(lane(), [[0, 160], [90, 60], [190, 40]]))
    plan = plan_of(problem, BOTH_LARGE, "East West East")
    assert explain_score(problem, plan, 0).nearer == NearerSite("West", 0, "nuisance")
