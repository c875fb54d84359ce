import numpy as np

from semiloc.problem import build_problem
from semiloc.solver.archive import Archive
from semiloc.solver.milp import NO_LIMITS
from semiloc.solver.neighbours import Neighbours, changed_layouts
from semiloc.solver.space import Space
from tests.support import lane

EAST_ALONE = np.array([0, 2])  # options: closed, small, large


def test_a_neighbour_opens_a_second_site_and_each_plan_is_explored_once():
    space = Space.of(build_problem(lane()))
    archive = Archive(space)
    archive.add(space.plan(EAST_ALONE, np.array([1, 1, 1])))
    neighbours = Neighbours(archive)
    neighbours.explore(neighbours.unexplored(), 5, NO_LIMITS)
    assert [(plan.cost, plan.dissatisfaction) for plan in archive.plans] == [(150, 310), (200, 250)]
    assert neighbours.unexplored() == [archive.plans[1]]


def test_a_move_may_swap_two_sites_but_never_closes_a_forced_one():
    def open_sites(study):
        layouts = changed_layouts(Space.of(build_problem(study)), EAST_ALONE)
        return set(map(tuple, (layouts > 0).tolist()))

    assert open_sites(lane(max_walk=500)) == {(True, False), (False, True), (True, True)}
    assert open_sites(lane(max_walk=500, open=["East"])) == {(False, True), (True, True)}
