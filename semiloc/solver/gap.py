"""How far the plans shown can be from the best ones, for any weight."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from semiloc.tradeoffs import Point, lower_hull, tie_weight


def best_value(points: Sequence[Point], weight: float) -> float:
    return min(weight * cost + (1 - weight) * harm for cost, harm in points)


def edge_weights(points: Sequence[Point]) -> list[float]:
    """The weights at which the best of some non-dominated points changes."""
    return [tie_weight(points[a], points[b]) for a, b in pairwise(lower_hull(points))]


def gaps(points: Sequence[Point], bounds: Mapping[float, float]) -> dict[float, float]:
    """Weight -> gap in percent, at every weight where the gap can peak.

    `bounds` are proven lower bounds on the optimum at some weights, 0 and 1 among them. The
    optimum is concave in the weight, so the chord between two bounds is a bound too.
    """
    negated = sorted((weight, -bound) for weight, bound in bounds.items())
    known, floors = np.array([negated[n] for n in lower_hull(negated)]).T
    result = {}
    for weight in (*known.tolist(), *edge_weights(points)):
        floor, value = -float(np.interp(weight, known, floors)), best_value(points, weight)
        nearest_zero = 0 if floor <= 0 <= value else min(abs(floor), abs(value))
        if value - floor <= 1e-9 * max(abs(value), 1):
            result[weight] = 0.0
        else:
            result[weight] = 100 * (value - floor) / nearest_zero if nearest_zero else math.inf
    return result
