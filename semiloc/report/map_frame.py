"""Fits a part of the town into the pixels of an SVG map, and finds room for its labels."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from semiloc.analysis.homes import Home
from semiloc.core.arrays import Floats
from semiloc.network.street_lines import Shapes
from semiloc.report.town_shapes import SQUARE_M, TownShapes
from semiloc.text.addresses import split_address

WIDTH, MARGIN = 680, 26  # pixels
STREET_M = 5
STREET_PIXELS, NUMBER_PIXELS = 11, 8.5
LETTER_WIDTH = 0.56  # of a letter's height
NUMBERS_FROM_ZOOM = 1.5  # pixels to a metre
MAX_LETTERS = 24


class MapLabel(NamedTuple):
    kind: str  # its class in the style sheet
    text: str
    x: float
    y: float
    size: float
    turn: int = 0  # degrees


class MapFrame:
    """A map, north up, that shows these points (in metres) and at least `least_m` each way.

    Its height lies between the two `heights`. What is placed first keeps its room.
    """

    def __init__(
        self, shapes: TownShapes, points: Floats, heights: tuple[int, int], least_m: float = 20
    ) -> None:
        self.shapes, self.width = shapes, WIDTH
        across, up = np.maximum(np.ptp(points, axis=0), least_m).tolist()
        self.zoom: float = min((WIDTH - 2 * MARGIN) / across, (heights[1] - 2 * MARGIN) / up)
        self.height = max(heights[0], round(up * self.zoom + 2 * MARGIN))
        self._centre = (points.min(axis=0) + points.max(axis=0)) / 2
        self._size = np.array([self.width, self.height], dtype=float)
        west, south = (self._centre - self._size / 2 / self.zoom).tolist()
        east, north = (self._centre + self._size / 2 / self.zoom).tolist()
        self._view = shapely.box(west, south, east, north)
        self.street_width = round(max(STREET_M * self.zoom, 0.8), 1)
        self.labels: list[MapLabel] = []
        scale_bar = shapely.box(0, self.height - 26, self.scale_bar[1] + 70, self.height)
        self._taken = [scale_bar, shapely.box(WIDTH - 44, 0, WIDTH, 28)]

    def pixels(self, metres: Floats) -> Floats:
        return np.asarray(self._size / 2 + (metres - self._centre) * self.zoom * (1, -1)).round(1)

    def shows(self, metres: Floats) -> bool:
        return bool(shapely.contains_xy(self._view, *metres))

    def path(self, shapes: Shapes | Sequence[shapely.Geometry]) -> str:
        """Return SVG path data for lines and outlines in metres."""
        return path_data(shapely.transform(np.array(shapes, dtype=object), self.pixels), 0.25)

    @cached_property
    def streets(self) -> str:
        return self.path(self.shapes.streets_in(self._view, stairs=False))

    @cached_property
    def stairs(self) -> str:
        return self.path(self.shapes.streets_in(self._view, stairs=True))

    @cached_property
    def buildings(self) -> str:
        return self.path(self.shapes.buildings_in(self._view))

    def homes(self, homes: Iterable[Home]) -> str:
        """Return path data for the homes' buildings, and a small square for a home without one."""
        homes, side_m = list(homes), max(SQUARE_M, 2.4 / self.zoom)
        outlines = self.shapes.outlines[sorted({h.building - 1 for h in homes if h.building})]
        squares = self.shapes.squares((home for home in homes if not home.building), side_m)
        shapes = np.concatenate([outlines, squares])
        return self.path(shapes[shapely.intersects(shapely.envelope(shapes), self._view)])

    @property
    def scale_bar(self) -> tuple[float, float]:
        """Return a round number of metres, and its length in pixels."""
        most = 120 / self.zoom
        power = 10 ** math.floor(math.log10(most))
        metres = max(size * power for size in (1, 2, 5) if size * power <= most)
        return metres, round(metres * self.zoom, 1)

    def keep_clear(self, x: float, y: float, radius: float) -> None:
        self._taken.append(shapely.box(x - radius, y - radius, x + radius, y + radius))

    def name_point(self, text: str, x: float, y: float, radius: float, size: float) -> bool:
        """Write a text beside a dot, and return whether there was room for it."""
        text = text if len(text) <= MAX_LETTERS else f"{text[: MAX_LETTERS - 1]}…"
        across, up = radius + 2 + 0.34 * size * len(text), radius + 1.5 + size / 2
        beside = ((0, -up), (across, 0), (-across, 0), (0, up))
        return any(self._place(MapLabel("code", text, x + a, y + b, size)) for a, b in beside)

    def name_streets(self, size: float = STREET_PIXELS) -> None:
        """Name each street once, the longest first, and in a close view number the houses."""
        lines, pieces = self.shapes.lines, []
        names = {lines.streets[at].name for at in self.shapes.streets.query(self._view)}
        names.intersection_update(lines.by_name)  # which lacks streets without a name or a length
        for name in sorted(names):
            runs = shapely.get_parts(shapely.clip_by_rect(lines.by_name[name], *self._view.bounds))
            pieces += [(name, run) for run in shapely.transform(runs, self.pixels) if run.length]
        for name, run in sorted(pieces, key=lambda piece: -piece[1].length):
            if name in names and self._name_run(name, run, size):
                names.remove(name)
        points = self.shapes.address_points
        for at in sorted(points.query(self._view)) if self.zoom >= NUMBERS_FROM_ZOOM else ():
            if number := split_address(self.shapes.addresses[at])[1]:
                x, y = self.pixels(shapely.get_coordinates(points.geometries[at])[0]).tolist()
                self._place(MapLabel("house", number, x, y, NUMBER_PIXELS))

    def _name_run(self, name: str, run: shapely.LineString, size: float) -> bool:
        half = LETTER_WIDTH * size * len(name) / 2
        overhang = 2.5 if self.zoom >= 0.7 else 1.1
        if 2 * half > overhang * run.length:
            return False
        for share in (0.5, 0.35, 0.65, 0.2, 0.8, 0.1, 0.9):
            along = np.clip(share * run.length + np.array([-half, 0, half]), 0, run.length)
            start, middle, end = shapely.get_coordinates(shapely.line_interpolate_point(run, along))
            turn = (math.degrees(math.atan2(*(end - start)[::-1])) + 90) % 180 - 90
            x, y = ((start + end) / 2).tolist()
            is_straight = math.dist(middle, (x, y)) <= size
            if is_straight and self._place(MapLabel("street", name, x, y, size, round(turn))):
                return True
        return False

    def _place(self, label: MapLabel) -> bool:
        letter = 0.66 if label.kind == "code" else LETTER_WIDTH
        half, turn = letter * label.size * len(label.text) / 2 + 1, math.radians(label.turn)
        along = np.array([math.cos(turn), math.sin(turn)])
        steps = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * (half, label.size / 2)
        corners = (label.x, label.y) + steps @ (along, along[::-1] * (-1, 1))
        if corners.min() < 0 or (corners > self._size).any():
            return False
        if shapely.intersects(self._taken, box := shapely.Polygon(corners)).any():
            return False
        self._taken.append(box)
        self.labels.append(label._replace(x=round(label.x, 1), y=round(label.y, 1)))
        return True


def path_data(shapes: Shapes, tolerance: float) -> str:
    """Return SVG path data with one decimal, without bends smaller than the tolerance."""
    parts = []
    for shape in shapely.simplify(shapes, tolerance):
        is_area = shape.geom_type == "Polygon"
        points = shapely.get_coordinates(shape.exterior if is_area else shape).round(1)
        if len(points):
            (x, y), steps = points[0], np.diff(points[: len(points) - is_area], axis=0).round(1)
            relative = " ".join(f"{step:g}" for step in (steps + 0.0).ravel().tolist())
            parts.append(f"M{x:.1f} {y:.1f}l{relative or '0 0'}{'z' * is_area}")
    return "".join(parts)
