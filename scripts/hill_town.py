"""Draws an invented hill town in metres: lanes, stairs, squares and terraced houses.

Streets are laid out in polar coordinates (a level from 0 at the summit to 1 at the walls, and a
bearing in degrees) and then bent, so that the ring streets follow the hill's contours.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from shapely import LineString, Polygon, affinity

from semiloc.core.arrays import Floats

SEMI_AXES_M = (262, 220)
FOOT_M, HILL_M = 40, 58
BEND_M = 11  # streets bend about this often
HALF_WIDTH_M = 2.6
FRONTAGE_M = (8, 13)
DEPTH_M = (12, 19)

# level, first bearing, last bearing
RINGS = [(0.22, 0, 360), (0.45, 0, 360), (0.68, 118, 412), (0.9, 196, 328)]
# upper level and bearing, lower level and bearing, whether it has a flight of stairs
LINKS = [
    (0.22, 28, 0.45, 4, False),
    (0.22, 96, 0.45, 92, True),
    (0.22, 160, 0.45, 166, True),
    (0.22, 236, 0.45, 232, True),
    (0.22, 284, 0.45, 306, False),
    (0.45, 16, 0.68, 12, True),
    (0.45, 66, 0.68, 52, False),
    (0.45, 92, 0.68, 118, False),
    (0.45, 146, 0.68, 150, True),
    (0.45, 178, 0.68, 186, False),
    (0.45, 214, 0.68, 212, True),
    (0.45, 246, 0.68, 266, False),
    (0.45, 292, 0.68, 290, True),
    (0.45, 334, 0.68, 338, True),
    (0.68, 186, 0.9, 196, False),
    (0.68, 232, 0.9, 230, True),
    (0.68, 266, 0.9, 262, True),
    (0.68, 300, 0.9, 298, True),
    (0.68, 318, 0.9, 328, False),
    (0.68, 12, 1.06, 2, False),
    (0.68, 52, 0.9, 62, False),
    (0.68, 164, 1.06, 156, False),
    (0.9, 274, 1.08, 282, False),
]
# level, bearing, width and depth in metres
SQUARES = [(0.22, 284, 40, 26), (0.68, 186, 26, 30), (0.68, 12, 22, 26)]


@dataclass(frozen=True)
class Lane:
    points: Floats  # [vertex, 3] east, north, height
    stairs: bool = False


class HillTown:
    def __init__(self, rng: np.random.Generator) -> None:
        self._rng = rng
        wavelengths = np.array([520, 430, 260, 210, 130, 110, 75, 60])
        headings = rng.uniform(0, 2 * np.pi, len(wavelengths))
        directions = np.column_stack([np.cos(headings), np.sin(headings)])
        self._waves = directions * (2 * np.pi / wavelengths)[:, None]
        self._sways = directions[:, ::-1] * (1, -1) * (0.03 * wavelengths)[:, None]
        self._phases = rng.uniform(0, 2 * np.pi, len(wavelengths))
        self.lanes = [self._ring(*ring) for ring in RINGS]
        self.lanes += [lane for link in LINKS for lane in self._link(*link)]
        self.squares = [self._square(*square) for square in SQUARES]
        self.church = self._church()
        self.houses = self._terraces()

    @property
    def segments(self) -> Floats:
        return np.array([pair for lane in self.lanes for pair in pairwise(lane.points[:, :2])])

    def place(self, level: float, bearing: float) -> Floats:
        angle = np.radians(bearing % 360)
        point = level * np.array([np.cos(angle), np.sin(angle)]) * SEMI_AXES_M
        point += np.sin(self._waves @ point + self._phases) @ self._sways
        height = FOOT_M + HILL_M * (1 - level) + 0.02 * point[0]
        return np.round([*point, height], 2)

    def _ring(self, level: float, first: float, last: float) -> Lane:
        joints = [link[i + 1] for link in LINKS for i in (0, 2) if link[i] == level]
        stops = sorted(
            {first, last} | {b for j in joints for b in (j, j + 360) if first < b < last}
        )
        step = np.degrees(BEND_M / (level * np.mean(SEMI_AXES_M)))
        bearings = [
            bearing
            for start, end in pairwise(stops)
            for bearing in np.linspace(start, end, max(1, round((end - start) / step)) + 1)[:-1]
        ]
        return Lane(np.array([self.place(level, bearing) for bearing in [*bearings, last]]))

    def _link(self, top: float, start: float, foot: float, end: float, stairs: bool) -> list[Lane]:
        shares = np.linspace(0, 1, 7)
        turns = shares - 0.1 * np.sin(2 * np.pi * shares)
        polar = zip(np.linspace(top, foot, 7), start + turns * (end - start), strict=True)
        points = np.array([self.place(level, bearing) for level, bearing in polar])
        points[[0, -1]] = self.place(top, start), self.place(foot, end)
        if not stairs:
            return [Lane(points)]
        drops = np.array([0, 0.04, 0.34, 0.64, 0.92, 0.96, 1])
        points[:, 2] = np.round(points[0, 2] + drops * (points[-1, 2] - points[0, 2]), 2)
        return [Lane(points[:2]), Lane(points[1:5], stairs=True), Lane(points[4:])]

    def _square(self, level: float, bearing: float, width: float, depth: float) -> Polygon:
        box = shapely.box(-width / 2, -depth / 2, width / 2, depth / 2)
        turned = affinity.rotate(box, self._rng.uniform(-15, 15))
        return affinity.translate(turned, *self.place(level, bearing)[:2])

    def _church(self) -> Polygon:
        nave, transept = shapely.box(-22, -7, 16, 7), shapely.box(3, -13, 12, 13)
        apse = shapely.Point(16, 0).buffer(6, quad_segs=3)
        outline = affinity.rotate(shapely.union_all([nave, transept, apse]), 8)
        centre = np.mean([self.place(0.22, bearing)[:2] for bearing in range(0, 360, 30)], axis=0)
        return Polygon(shapely.get_coordinates(outline) + centre)

    def _terraces(self) -> list[Polygon]:
        """Cut the land along every street front into plots, and build on the front of each."""
        lines = [LineString(lane.points[:, :2]) for lane in self.lanes]
        paved = shapely.buffer(lines, HALF_WIDTH_M, cap_style="square", join_style="mitre")
        parvis = shapely.union_all([self.church, self.squares[0]]).convex_hull
        close = parvis.buffer(4, join_style="mitre")
        public = shapely.union_all([*paved, *self.squares, close])
        doors = [
            door
            for front in shapely.get_rings(shapely.get_parts(public.buffer(4, join_style="mitre")))
            for door in self._spaced_along(front)
        ]
        plots = shapely.voronoi_polygons(
            shapely.multipoints(doors), extend_to=public.buffer(50), ordered=True
        )
        houses = []
        for door, plot in zip(doors, shapely.get_parts(plots), strict=True):
            kerb, inside = shapely.get_coordinates(shapely.shortest_line(public, door))
            inward = (inside - kerb) / np.hypot(*(inside - kerb))
            axis = LineString([kerb - 3 * inward, kerb + self._rng.uniform(*DEPTH_M) * inward])
            built = (plot & axis.buffer(7.5, cap_style="flat")) - public
            parts = shapely.get_parts(built.simplify(0.1).buffer(-0.3, join_style="mitre"))
            house = max(parts, key=lambda part: part.area)
            if house.area > 35:
                houses.append(house)
        return houses

    def _spaced_along(self, front: LineString) -> list[shapely.Point]:
        count = max(1, round(front.length / np.mean(FRONTAGE_M)))
        ends = np.cumsum(self._rng.uniform(*FRONTAGE_M, count))
        return [front.interpolate(end / ends[-1], normalized=True) for end in ends]
