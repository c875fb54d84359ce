"""Computes the paper's Table 2 and Fig. 3 from objective values alone."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

Point = tuple[float, float]  # cost, dissatisfaction


@dataclass(frozen=True)
class Tradeoff:
    """A plan's weights and distances from the ideal, in percent; `None` above an ideal of 0."""

    weight_range: tuple[float, float] | None  # weight on cost; `None` if unsupported
    cost_above_ideal: float | None
    dissatisfaction_above_ideal: float | None
    l1: float | None
    l2: float | None
    linf: float | None


@dataclass(frozen=True)
class Tradeoffs:
    rows: tuple[Tradeoff, ...]  # in the order of the points given
    ideal: Point
    anti_ideal: Point

    def closest(self, metric: Literal["l1", "l2", "linf"]) -> int | None:
        """Return the position of the plan nearest the ideal, or `None` where an ideal is 0."""
        distances = [getattr(row, metric) for row in self.rows]
        return None if None in distances else distances.index(min(distances))


def analyse_tradeoffs(points: Sequence[Point]) -> Tradeoffs:
    """Analyse non-dominated points, given in any order."""
    costs, scores = zip(*points, strict=True)
    ideal = (min(costs), min(scores))
    edges = [100.0, *(100 * weight for weight in edge_weights(points)), 0.0]
    ranges = {
        index: (min(low, high), high)
        for index, (high, low) in zip(lower_hull(points), pairwise(edges), strict=True)
    }
    rows = tuple(tradeoff_of(point, ideal, ranges.get(i)) for i, point in enumerate(points))
    return Tradeoffs(rows, ideal, (max(costs), max(scores)))


def tradeoff_of(
    point: Point, ideal: Point, weight_range: tuple[float, float] | None = None
) -> Tradeoff:
    cost, score = (
        100 * (value - best) / abs(best) if best else None
        for value, best in zip(point, ideal, strict=True)
    )
    if cost is None or score is None:
        return Tradeoff(weight_range, cost, score, None, None, None)
    l1, l2, linf = cost + score, math.hypot(cost, score), max(cost, score)
    return Tradeoff(weight_range, cost, score, l1, l2, linf)


def lower_hull(points: Sequence[Point]) -> list[int]:
    """Return the supported points' positions by rising cost, with those on a straight edge."""
    hull: list[int] = []
    for index in sorted(range(len(points)), key=points.__getitem__):
        while len(hull) > 1 and _lies_above(points[hull[-2]], points[hull[-1]], points[index]):
            hull.pop()
        hull.append(index)
    return hull


def edge_weights(points: Sequence[Point]) -> list[float]:
    """Return the weights on cost, in 0..1, at which the best of non-dominated points changes."""
    weights = []
    for cheaper, dearer in pairwise(points[index] for index in lower_hull(points)):
        gain = cheaper[1] - dearer[1]
        weights.append(gain / (gain + dearer[0] - cheaper[0]))
    return weights


def _lies_above(left: Point, middle: Point, right: Point) -> bool:
    share = (middle[0] - left[0]) / (right[0] - left[0])
    chord = left[1] + share * (right[1] - left[1])
    return middle[1] - chord > 1e-12 * max(abs(left[1]), abs(right[1]))
