from dataclasses import replace

import numpy as np

from semiloc.analysis.certainty import group_by_certainty, site_uses
from semiloc.analysis.kerbs import kerbs_of
from semiloc.model.front import Front
from semiloc.model.plan import score_plan
from semiloc.model.problem import build_problem
from tests.analysis.lane_plans import east_only, two_small
from tests.streets import crossroads
from tests.support import lane


def sorted_sites(front, study=None):
    groups = group_by_certainty(site_uses(front, kerbs_of(study or lane())))
    return tuple([front.plans[0].ids.sites[bet.site] for bet in bets] for bets in groups)


def test_east_is_in_both_plans_and_west_in_one():
    problem = build_problem(lane())
    front = Front((east_only(problem), two_small(problem)), "proven")
    assert [use.share for use in site_uses(front, kerbs_of(lane()))] == [1, 0.5]
    assert sorted_sites(front) == (["East"], ["West"], [])


def test_a_front_of_one_plan_leaves_no_doubt():
    front = Front((east_only(build_problem(lane())),), "proven")
    assert sorted_sites(front) == (["East"], [], ["West"])


def test_nine_plans_in_ten_are_nearly_all_and_one_in_ten_is_hardly_any():
    problem = build_problem(lane())
    for count, expected in [(9, (["East", "West"], [], [])), (1, (["East"], [], ["West"]))]:
        plans = (two_small(problem),) * count + (east_only(problem),) * (10 - count)
        assert sorted_sites(Front(plans, "preview")) == expected


def test_a_stretch_is_a_safe_bet_though_none_of_its_kerbs_is():
    study = crossroads()
    problem = build_problem(study)

    def plan(site):
        sites = np.full(len(study.sectors), problem.ids.sites.index(site))
        return score_plan(problem, problem.ids.units({site: {"bin": 1}}), sites)

    front = Front(tuple(map(plan, ["K5", "K5", "K4", "K6"])), "preview")
    assert np.mean([plan.is_open for plan in front.plans], axis=0).max() == 0.5
    assert sorted_sites(front, study)[:2] == (["K5"], [])
    members = sorted(site for bet in site_uses(front, kerbs_of(study)) for site in bet.members)
    assert members == list(range(len(study.sites)))
    sparse = replace(study, sites=study.sites[:20])
    assert kerbs_of(sparse).stretch(5).tolist() == [5]
