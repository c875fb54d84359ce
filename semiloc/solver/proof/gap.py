"""How far the plans shown can be from the best ones, for any weight."""

from collections.abc import Mapping, Sequence

import numpy as np

from semiloc.tradeoffs import Point, edge_weights, lower_hull


def best_value(points: Sequence[Point], weight: float) -> float:
    return min(weight * cost + (1 - weight) * harm for cost, harm in points)


def gaps(
    points: Sequence[Point], bounds: Mapping[float, float], also: Sequence[float] = ()
) -> dict[float, float]:
    """Weight -> gap in percent, at every weight where the gap can peak, and `also` at some.

    `bounds` are proven lower bounds on the optimum at some weights, 0 and 1 among them. The
    optimum is concave in the weight, so the chord between two bounds is a bound too.
    """
    negated = sorted((weight, -bound) for weight, bound in bounds.items())
    known, floors = np.array([negated[n] for n in lower_hull(negated)]).T
    weights = np.array([*known, *edge_weights(points), *also])
    floor = -np.interp(weights, known, floors)
    value = (np.array(points) @ (weights, 1 - weights)).min(axis=0)
    nearest_zero = np.where(floor * value <= 0, 0, np.minimum(abs(floor), abs(value)))
    with np.errstate(divide="ignore", invalid="ignore"):
        percent = 100 * (value - floor) / nearest_zero
    percent[value - floor <= 1e-9 * np.maximum(abs(value), 1)] = 0
    return dict(zip(weights.tolist(), percent.tolist(), strict=True))
