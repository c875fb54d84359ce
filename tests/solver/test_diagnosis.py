from dataclasses import replace

import numpy as np
import pytest

from semiloc import NoFeasiblePlan, solve
from semiloc.core.study import Distances
from tests.solver.brute_force import random_study, true_front
from tests.solver.test_exactness import truth
from tests.support import lane, matrices_of


def diagnosis(study):
    with pytest.raises(NoFeasiblePlan) as caught:
        solve(study)
    return caught.value


def changes(error):
    return [dict(fix.changes) for fix in error.fixes if fix.changes]


def test_out_of_reach_names_the_sectors_and_the_least_walk():
    error = diagnosis(lane(max_walk=30))  # B is 60 m from East, C 40 m
    assert error.sectors == ("B", "C")
    assert "B, C (50 inhabitants)" in str(error)
    assert changes(error) == [{"max_walk": 60}]


def test_a_ban_that_strands_a_sector_can_be_lifted():
    error = diagnosis(lane(max_walk=100, closed=["East"]))
    assert changes(error) == [{"max_walk": 190}, {"closed": []}]


def test_a_sector_that_no_way_leaves():
    metres = np.array([[10, 160], [90, 60], [np.inf, np.inf]])
    error = diagnosis(replace(lane(), distance_table=Distances.from_matrices(metres, metres)))
    assert "No way leads to any usable site from C" in str(error)
    assert not changes(error)


def test_short_capacity_says_where_and_by_how_much():
    # At 130 %, B and C bring 650 L to East's 600. B reaches West at 90 m; 120 % would fit.
    error = diagnosis(lane(max_walk=60, waste_scale=1.3))
    assert "mixed is short by 50 L: at East by 50 L" in str(error)
    assert "1 at East" in str(error)
    assert error.sectors == ("B", "C")
    assert changes(error) == [{"max_walk": 90}, {"waste_scale": 1.2}]


def test_enough_room_in_all_but_no_way_to_share_it_out():
    # At 210 % no sector may be split, and C alone brings 630 L.
    study = lane(waste_scale=2.1)
    sites = (*study.sites, replace(study.sites[1], id="Far"))
    metres = np.column_stack([matrices_of(study).walk_m, [200, 200, 200]])
    error = diagnosis(
        replace(study, sites=sites, distance_table=Distances.from_matrices(metres, metres))
    )
    assert "short by 30 L" in str(error)


def test_a_site_forced_open_without_space():
    study = lane(open=["West"])
    sites = (replace(study.sites[0], max_facilities=0), study.sites[1])
    assert changes(diagnosis(replace(study, sites=sites))) == [{"open": []}]


def test_every_offered_fix_works():
    tried = 0
    for seed in range(60):
        if not truth(seed):
            study = random_study(seed)
            for change in changes(diagnosis(study)):
                assert true_front(replace(study, scenario=study.scenario.updated(change)))
                tried += 1
    assert tried > 5


def small_bins(**scenario):
    return replace(lane(**scenario), arrangements=lane().arrangements[:1])


def test_the_nearest_site_overflows_where_an_assignment_would_fit():
    error = diagnosis(small_bins(residents_go="nearest"))
    assert "Everybody uses the nearest site" in str(error) and "East by 200 L" in str(error)
    assert error.sectors == ("B", "C")
    assert changes(error) == [{"waste_scale": 0.6}, {"residents_go": "assigned"}]


def test_a_margin_that_leaves_no_plan_is_named():
    error = diagnosis(small_bins(max_fill=80, waste_scale=0.9))
    assert "may be 80% full" in str(error)
    assert changes(error)[0] == {"max_fill": 90}


@pytest.mark.parametrize("residents_go", ["assigned", "nearest"])
def test_too_few_sites_to_reach_everybody(residents_go):
    error = diagnosis(lane(max_sites=1, max_walk=100, residents_go=residents_go))
    assert "It takes at least 2 to give everybody one within 100 m" in str(error)
    assert changes(error) == [{"max_sites": 2}]


def test_too_few_sites_for_the_waste_or_for_the_forced_ones():
    assert "no room for the waste" in str(diagnosis(small_bins(max_sites=1)))
    error = diagnosis(lane(max_sites=1, open=["East", "West"]))
    assert changes(error) == [{"max_sites": 2}, {"open": ["West"]}]


def test_a_forced_site_that_draws_too_many_can_be_freed():
    study = lane(residents_go="nearest", open=["East"])
    west, east = study.sites
    error = diagnosis(replace(study, sites=(west, replace(east, arrangements=("small",)))))
    assert changes(error)[0] == {"open": []}


def test_a_town_too_large_for_the_exact_rows_still_has_its_sites_named(monkeypatch):
    monkeypatch.setattr("semiloc.solver.diagnosis.MAX_NEAREST_PAIRS", 0)
    error = diagnosis(small_bins(residents_go="nearest"))
    assert "least overflow found" in str(error) and "East by 200 L" in str(error)
