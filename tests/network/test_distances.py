from dataclasses import replace

import numpy as np
import pytest

from semiloc.core.errors import InputError
from semiloc.core.scenario import Scenario
from semiloc.core.study import Street
from semiloc.model.problem import build_problem
from semiloc.network.distances import ways_of
from semiloc.network.street_ways import network_warnings
from tests.network.towns import street, three_ways, town
from tests.support import lane, matrices_of


def both(study, **scenario):
    found = matrices_of(study, Scenario().updated(scenario))
    return found.street_m.tolist(), found.walk_m.tolist()


def test_figure_1_fifteen_metres_of_stairs():
    study = town([street((0, 0, 0), (15, 0, 15), stairs=True)], [(0, 0)], [(15, 0)])
    pairs = build_problem(study).pairs
    assert pairs.street_m[0] == 15
    assert pairs.walk_m[0] == pytest.approx(56, abs=0.011)
    assert pairs.score[0] == pytest.approx(12.5)


@pytest.mark.parametrize(
    ("rise", "uphill_m"),
    [(0, 100), (5, 100), (10, 100 / 0.885), (20, 100 / 0.75), (45, 373.3), (80, 373.3)],
)
def test_uphill_is_slower_and_downhill_is_level(rise, uphill_m):
    slope = [street((0, 0, 0), (100, 0, rise))]
    for home, site in [((0, 0), (100, 0)), ((100, 0), (0, 0))]:
        assert both(town(slope, [home], [site])) == ([[100]], [[round((uphill_m + 100) / 2, 2)]])


def test_the_three_paths_can_differ():
    assert both(three_ways()) == ([[100]], [[(140 + 120) / 2]])


def test_walking_speeds_come_from_the_scenario():
    assert both(three_ways(), stairs_factor=1.1)[1] == [[110]]
    assert both(three_ways(), uphill_speed=[[10, 0.5]])[1] == [[(130 + 120) / 2]]


def test_impedance_multiplies_the_walk_but_not_the_street_distance():
    streets = [
        street((0, 0), (40, 0), impedance=1.5),
        street((40, 0), (50, 0), stairs=True, impedance=2),
    ]
    assert both(town(streets, [(0, 0)], [(50, 0)])) == ([[50]], [[60 + 74.66]])


def test_points_attach_within_a_segment_and_may_share_it():
    study = town([street((0, 0), (200, 0))], [(30, 8), (90, -5), (-7, 0)], [(90, 3), (42, 0)])
    assert both(study)[0] == [[60, 12], [0, 48], [90, 42]]


def test_parallel_streets_do_not_add_up():
    streets = [street((0, 0), (50, 0), stairs=True), street((50, 0), (0, 0), (0, 0))]
    assert both(town(streets, [(-1, 0)], [(51, 0)])) == ([[50]], [[50]])


def test_a_walk_of_exactly_the_threshold_is_in_reach():
    study = town([street(*((x, 0) for x in range(0, 260, 10)))], [(0, 0)], [(250, 0)])
    assert build_problem(study).pairs.walk_m.tolist() == [250]


@pytest.mark.parametrize(
    ("start", "end", "metres"),
    [
        ((0, 0), (0.01, 0), 1113.19),
        ((0, 0), (0, 0.01), 1105.74),
        ((25, 60), (25.01, 60), 558.0),
        ((25, -75), (25.01, -75), 289.02),
        ((179.995, 0), (-179.995, 0), 1113.19),
    ],
)
def test_metres_match_the_published_lengths_of_a_degree(start, end, metres):
    study = town([Street((start, end))], [start], [end], place=lambda *point: point)
    assert both(study)[0] == [[metres]]


def test_streets_that_only_cross_are_disconnected_and_reported():
    streets = [street((0, 0), (100, 0)), street((50, -40), (50, 40))]
    study = town(streets, [(0, 0), (50, 40)], [(100, 0)])
    assert both(study) == ([[100], [np.inf]], [[100], [np.inf]])
    (warning,) = network_warnings(study)
    assert "2 disconnected parts" in warning
    assert "sector S1." in warning
    assert "S0" not in warning


def test_points_far_from_any_street_are_reported():
    (warning,) = network_warnings(town([street((0, 0), (100, 0))], [(0, 9)], [(50, 80)]))
    assert "site C0 (80 m)" in warning
    assert network_warnings(three_ways()) == network_warnings(lane()) == []


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (street((0, 0), (0, 0)), "no length"),
        (street((0, 0), (9, 0), impedance=0), "impedance"),
        (Street(((500_000, 4_000_000), (500_010, 4_000_000))), "longitude and latitude"),
    ],
)
def test_unusable_streets_are_refused(bad, cause):
    with pytest.raises(InputError, match=cause):
        both(town([bad], [(0, 0)], [(0, 0)]))


def test_distances_are_cached_by_what_they_depend_on():
    first = ways_of(three_ways(), Scenario())
    assert ways_of(replace(three_ways(), name="Other"), Scenario(max_walk=9)) is first
    assert both(replace(three_ways(), streets=three_ways().streets[2:])) == ([[140]], [[140]])
