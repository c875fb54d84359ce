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
