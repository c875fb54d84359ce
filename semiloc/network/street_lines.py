"""A study's streets as lines in metres: which one a place is on, and the points along them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray

from semiloc.core.arrays import Floats
from semiloc.core.cache import BoundedCache
from semiloc.core.study import Sector, Site, Street, Study, positions_of
from semiloc.network.plane import LocalPlane

Shapes = NDArray[np.object_]


@dataclass(frozen=True, eq=False)
class StreetLines:
    plane: LocalPlane
    streets: tuple[Street, ...]

    @cached_property
    def lines(self) -> Shapes:
        points = np.reshape([p[:2] for street in self.streets for p in street.points], (-1, 2))
        owners = np.repeat(range(len(self.streets)), [len(s.points) for s in self.streets])
        if not self.streets:
            return np.array([], dtype=object)
        return np.asarray(shapely.linestrings(self.plane.to_metres(points), indices=owners))

    @cached_property
    def by_name(self) -> dict[str, Shapes]:
        """Return each named street's runs, which are as long as its pieces allow."""
        pieces = defaultdict(list)
        for street, line in zip(self.streets, self.lines, strict=True):
            if street.name and line.length:
                pieces[street.name].append(line)
        return {
            name: shapely.get_parts(shapely.line_merge(shapely.MultiLineString(lines)))
            for name, lines in pieces.items()
        }

    @cached_property
    def corners(self) -> dict[str, list[tuple[Floats, str]]]:
        """Return, for each named street, where it meets others, and their names."""
        names_at = defaultdict(set)
        for street in (street for street in self.streets if street.name):
            for point in street.points:
                names_at[point[:2]].add(street.name)
        corners = defaultdict(list)
        for point, names in names_at.items():
            for name in names if len(names) > 1 else ():
                corners[name].append((self.plane.to_metres(point), min(names - {name})))
        return dict(corners)

    def names_at(self, places: Floats) -> tuple[list[str], Floats]:
        """Return the nearest named street to each place, and the metres to it."""
        names, gaps = [""] * len(places), np.full(len(places), np.inf)
        named = np.flatnonzero([bool(street.name) for street in self.streets])
        if len(named):
            (rows, found), gaps[:] = shapely.STRtree(self.lines[named]).query_nearest(
                np.asarray(shapely.points(places)), all_matches=False, return_distance=True
            )
            for row, street in zip(rows.tolist(), named[found].tolist(), strict=True):
                names[row] = self.streets[street].name
        return names, gaps

    def points_in(self, area: shapely.Geometry, spacing: float, most: float = np.inf) -> Floats:
        """Space points along an area's streets, where a site may join; wider if over `most`."""
        level = np.array([not (s.stairs or s.through_only) for s in self.streets], dtype=bool)
        lines = self.lines[level] if level.any() else self.lines
        lines = lines[shapely.intersects(lines, area) & (shapely.length(lines) > 0)]
        lengths = shapely.length(lines)
        counts = np.round(lengths / max(spacing, lengths.sum() / most)).clip(1).astype(int)
        shares = np.array([(step + 0.5) / count for count in counts for step in range(count)])
        points = shapely.line_interpolate_point(np.repeat(lines, counts), shares, normalized=True)
        return shapely.get_coordinates(points[shapely.intersects(points, area)])


_lines: BoundedCache[StreetLines] = BoundedCache(8)


def street_lines(study: Study) -> StreetLines:
    """Return the study's streets as lines in metres. The study needs a map."""

    def make() -> StreetLines:
        streets = tuple(street for street in study.streets if street.points[1:])
        return StreetLines(LocalPlane.around(positions_of(study.sectors)), streets)

    return _lines.fetch(study.geometry_key, make)


def metres_of(study: Study, places: Sequence[Site] | Sequence[Sector]) -> Floats:
    """Return each place's metres east and north on the plane of `street_lines`."""
    return street_lines(study).plane.to_metres(positions_of(places))
