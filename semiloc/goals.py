"""The curves that stand for a town's own rule. The model is the same for every goal."""

import math

from semiloc.curves import Curve
from semiloc.scenario import Scenario

BEYOND_TARGET = 100.0  # points for one resident
FARTHEST_M = 10_000.0  # only today's walks can be longer than D
_INDIFFERENT = Curve(((0, 0),))


def goal_curves(scenario: Scenario, people: int) -> tuple[Curve, Curve]:
    """Attraction and repulse. A goal about walks counts no nuisance."""
    if scenario.goal == "walk":  # a point for each metre
        far = max(scenario.max_walk, FARTHEST_M)
        return Curve(((0, 0), (far, -far))), _INDIFFERENT
    if scenario.goal == "target":
        return _target_curve(scenario, people), _INDIFFERENT
    return scenario.attraction, scenario.repulse


def _target_curve(scenario: Scenario, people: int) -> Curve:
    """All walks together score less than one resident beyond the target: they only break ties."""
    edge = math.nextafter(scenario.target_walk, math.inf)  # the target itself is within
    far = max(scenario.max_walk, edge)
    at_far = BEYOND_TARGET / (people + 1)
    at_edge = at_far * (edge / far)
    beyond = ((edge, -at_edge - BEYOND_TARGET), (far, -at_far - BEYOND_TARGET))
    return Curve(((0, 0), (edge, -at_edge), *beyond))
