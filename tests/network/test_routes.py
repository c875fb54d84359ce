from semiloc.core.scenario import Scenario
from semiloc.network.routes import route
from tests.network.towns import drawn, street, three_ways, town
from tests.support import lane


def test_the_way_back_can_differ_from_the_way_there():
    found = route(three_ways(), Scenario(), 0, 0)
    assert drawn(found.there) == [[0, 0], [0, -20], [100, -20], [100, 0]]
    assert drawn(found.back) == [[100, 0], [100, 10], [0, 10], [0, 0]]


def test_a_route_runs_between_the_attachment_points():
    study = town([street((0, 0), (200, 0))], [(30, 8)], [(90, 3), (30, 8)])
    assert drawn(route(study, Scenario(), 0, 0).there) == [[30, 0], [90, 0]]
    assert drawn(route(study, Scenario(), 0, 1).there) == [[30, 0], [30, 0]]


def test_there_is_no_route_without_a_street():
    islands = town([street((0, 0), (9, 0)), street((50, 0), (59, 0))], [(0, 0)], [(50, 0)])
    assert route(islands, Scenario(), 0, 0) is None
    assert route(lane(), Scenario(), 0, 0) is None
