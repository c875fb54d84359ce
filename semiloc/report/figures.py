"""Lays out the front and the map in the pixels of the report's SVG figures."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from semiloc.core.arrays import Floats
from semiloc.core.cache import BoundedCache
from semiloc.core.study import Position, Study, positions_of
from semiloc.display.street_labels import label_scales, street_labels
from semiloc.network.plane import LocalPlane
from semiloc.network.street_lines import street_lines

FRONT_WIDTH, FRONT_HEIGHT = 680, 300
LEFT, RIGHT, TOP, BOTTOM = 82, FRONT_WIDTH - 36, 22, FRONT_HEIGHT - 46

MAP_WIDTH, LOWEST, MARGIN = 680, 160, 26
TALLEST, TALLEST_FOR_A_TOWN = 430, 860
MAX_SITES_BELOW_A_TOWN = 200
NAME_PIXELS = 9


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


class MapFrame:
    """Fits the sectors, sites and inhabited buildings, north up. Needs a study with a map."""

    def __init__(self, study: Study) -> None:
        corners = [p[:2] for b in study.buildings if b.sector is not None for p in b.rings[0]]
        positions = np.array([*positions_of([*study.sectors, *study.sites]), *corners])
        self._plane = LocalPlane.around(positions)
        metres = self._plane.to_metres(positions)
        across, up = np.maximum(np.ptp(metres, axis=0), 20).tolist()
        self._centre = (metres.min(axis=0) + metres.max(axis=0)) / 2
        tallest = TALLEST if len(study.sites) <= MAX_SITES_BELOW_A_TOWN else TALLEST_FOR_A_TOWN
        self._zoom: float = min((MAP_WIDTH - 2 * MARGIN) / across, (tallest - 2 * MARGIN) / up)
        self.width = MAP_WIDTH
        self.height = max(LOWEST, round(up * self._zoom + 2 * MARGIN))
        self._size = np.array([self.width, self.height], dtype=float)
        self.street_width = round(min(max(4 * self._zoom, 0.5), 2.2), 1)
        self.streets = self._path([way.points for way in study.streets if not way.stairs])
        self.stairs = self._path([way.points for way in study.streets if way.stairs])
        self.buildings = [(b.sector, self._path(b.rings, closed=True)) for b in study.buildings]
        self.name_size, self.street_names = NAME_PIXELS, self._street_names(study)
        self.sectors = self._pixels(positions_of(study.sectors)).round(1).tolist()
        self.sites = self._pixels(positions_of(study.sites)).round(1).tolist()

    def _street_names(self, study: Study) -> list[tuple[str, float, float, int]]:
        """Return the street names that have room, each with its x, y and turn in degrees."""
        lines, names = street_lines(study), []
        labels = street_labels(lines)
        for label, scale in zip(labels, label_scales(labels, NAME_PIXELS), strict=True):
            x, y = self._pixels(lines.plane.to_degrees(label.xy)).round(1).tolist()
            if scale * self._zoom >= 1 and 40 < x < self.width - 40 and 15 < y < self.height - 15:
                names.append((label.text, x, y, -round(math.degrees(label.angle))))
        return names

    def _path(self, lines: Sequence[Sequence[Position]], closed: bool = False) -> str:
        """Return SVG path data, without the lines that lie wholly outside the frame."""
        parts = []
        for line in lines:
            pixels = self._pixels(np.array([point[:2] for point in line], dtype=float))
            if (pixels.max(axis=0) > 0).all() and (pixels.min(axis=0) < self._size).all():
                parts.append("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in pixels.tolist()))
        return "".join(f"{part}Z" if closed else part for part in parts)

    @property
    def scale_bar(self) -> tuple[float, float]:
        """Return a round number of metres, and its length in pixels."""
        most = 140 / self._zoom
        power = 10 ** math.floor(math.log10(most))
        metres = max(size * power for size in (1, 2, 5) if size * power <= most)
        return metres, round(metres * self._zoom, 1)

    def _pixels(self, positions: Floats) -> Floats:
        offset = (self._plane.to_metres(positions) - self._centre) * self._zoom
        return np.asarray(self._size / 2 + offset * (1, -1))


_frames: BoundedCache[MapFrame] = BoundedCache(4)


def frame_of(study: Study) -> MapFrame:
    return _frames.fetch(study.key, lambda: MapFrame(study))
