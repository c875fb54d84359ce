"""Lays out the front in the pixels of the council paper's chart."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

FRONT_WIDTH, FRONT_HEIGHT = 680, 300
LEFT, RIGHT, TOP, BOTTOM = 82, FRONT_WIDTH - 36, 22, FRONT_HEIGHT - 46


@dataclass(frozen=True)
class Axis:
    """A scale from round values to pixels."""

    ticks: tuple[float, ...]
    start: float
    end: float

    @classmethod
    def over(cls, values: Sequence[float], start: float, end: float) -> "Axis":
        low, high = min(values), max(values)
        margin = 0.03 * (high - low) or 0.1 * abs(high) or 1
        low, high = max(low - margin, min(low, 0)), high + margin
        power = 10 ** math.floor(math.log10((high - low) / 7))
        step = next(size * power for size in (1, 2, 5, 10) if size * power >= (high - low) / 7)
        counts = range(math.floor(low / step), math.ceil(high / step) + 1)
        return cls(tuple(count * step for count in counts), start, end)

    def at(self, value: float) -> float:
        share = (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])
        return round(self.start + share * (self.end - self.start), 1)


def front_axes(points: Sequence[tuple[float, float]]) -> tuple[Axis, Axis]:
    """Return the axes of the front: cost runs to the right and dissatisfaction upwards."""
    costs, scores = zip(*points, strict=True)
    return Axis.over(costs, LEFT, RIGHT), Axis.over(scores, BOTTOM, TOP)
