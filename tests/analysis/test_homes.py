import numpy as np

from semiloc import load_study, solve
from semiloc.analysis.homes import NO_SITE, fallback_sites, homes_of
from semiloc.model.problem import build_problem
from tests.analysis.lane_plans import east_only
from tests.support import lane, matrices_of


def test_a_fallback_is_the_nearest_other_open_site_however_far():
    study = load_study("alta")
    problem, walks = build_problem(study), matrices_of(study).walk_m
    for plan in solve(study, preview=True).plans[::6]:
        others = np.where(plan.is_open, walks, np.inf)
        others[np.arange(len(others)), plan.site_of] = np.inf
        sites, metres = fallback_sites(problem, plan)
        assert sites.tolist() == others.argmin(axis=1).tolist()
        assert metres.tolist() == others.min(axis=1).tolist()


def test_a_lone_site_has_no_fallback():
    problem = build_problem(lane())
    assert fallback_sites(problem, east_only(problem))[0].tolist() == [NO_SITE] * 3


def test_everybody_has_a_home_with_or_without_buildings():
    assert {home.building for home in homes_of(lane())} == {None}
    homes = homes_of(load_study("alta"))
    assert (len(homes), sum(home.inhabitants for home in homes)) == (420, 1558)
