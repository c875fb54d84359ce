from dataclasses import replace

import numpy as np

from semiloc.model.problem import build_problem
from semiloc.solver.formulation.mixes import cheapest_mix
from semiloc.solver.formulation.space import SearchSpace
from tests.support import lane


def roomy_lane(**scenario):
    study = lane(**scenario)
    return build_problem(
        replace(study, sites=tuple(replace(s, max_facilities=3) for s in study.sites))
    )


def first_sites_mixes(problem):
    space = SearchSpace.of(problem)
    options = np.flatnonzero(np.isfinite(space.price[0]))[1:]
    return space.units[space.mix[0, options]].tolist(), space.room[0, options].ravel().tolist()


def test_prices_decide_which_mixes_are_dominated():
    assert first_sites_mixes(roomy_lane())[0] == [[1, 0], [0, 1]]
    assert first_sites_mixes(roomy_lane(costs={"large": 201}))[0] == [[1, 0], [2, 0]]


def test_room_is_counted_in_whole_people_after_adding_the_litres():
    # At 19 L a person a small bin holds 15.8 people, and one with a large one 47.4.
    assert first_sites_mixes(roomy_lane(waste_scale=1.9))[1] == [15, 31, 47, 60]


def test_the_cheapest_mix_that_holds_a_load():
    assert cheapest_mix(roomy_lane(), 0, np.array([700.0])).tolist() == [1, 1]
    assert cheapest_mix(build_problem(lane()), 0, np.array([700.0])) is None
