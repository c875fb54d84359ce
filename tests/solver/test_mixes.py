from dataclasses import replace

import numpy as np

from semiloc.problem import build_problem
from semiloc.solver.mixes import cheapest_mix
from semiloc.solver.space import Space
from tests.support import lane


def roomy_lane(**scenario):
    study = lane(**scenario)
    return build_problem(
        replace(study, sites=tuple(replace(s, max_facilities=3) for s in study.sites))
    )


def test_prices_decide_which_mixes_are_dominated():
    assert Space.of(roomy_lane()).menus[0].units.tolist() == [[1, 0], [0, 1]]
    assert Space.of(roomy_lane(costs={"large": 201})).menus[0].units.tolist() == [[1, 0], [2, 0]]


def test_room_is_counted_in_whole_people_after_adding_the_litres():
    # At 19 L a person a small bin holds 15.8 people, and one with a large one 47.4.
    assert Space.of(roomy_lane(waste_scale=1.9)).menus[0].room.ravel().tolist() == [15, 31, 47, 60]


def test_the_cheapest_mix_that_holds_a_load():
    assert cheapest_mix(roomy_lane(), 0, np.array([700.0])).tolist() == [1, 1]
    assert cheapest_mix(roomy_lane(), 0, np.array([700.0]), most=1) is None
