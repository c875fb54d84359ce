"""Holds a study's streets, buildings and addresses as shapes in metres, for maps and sheets."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import shapely

from semiloc.analysis.address_search import addresses_in
from semiloc.analysis.homes import Home, homes_of, outline_of
from semiloc.core.arrays import Floats
from semiloc.core.cache import BoundedCache
from semiloc.core.study import Site, Study, positions_of
from semiloc.display.places import OFF_STREET_M, ON_STREET_M, how_far
from semiloc.network.street_lines import Shapes, StreetLines, street_lines
from semiloc.report.street_sides import side_of_named_street, side_of_unnamed_way
from semiloc.text.addresses import address_line, split_address
from semiloc.text.formatting import metres
from semiloc.text.translation import _

CENTRE_LINE_M = 1  # a site this near the middle of a street is on neither side
SQUARE_M = 5
ACROSS_M = 40  # an address farther away is not called across the street
NAMED_ALIKE_M = 0.5  # a named street this much farther than the nearest way is the same one


class TownShapes:
    """The shapes of a study that has a map."""

    def __init__(self, study: Study) -> None:
        lines = street_lines(study)
        self.plane = lines.plane
        self.has_guessed_names = not lines.by_name and any(door.address for door in study.doors)
        self.lines = _named_by_addresses(lines, study) if self.has_guessed_names else lines
        self.streets = shapely.STRtree(self.lines.lines)
        self._is_stairs = np.array([street.stairs for street in lines.streets], dtype=bool)
        outlines = np.array([outline_of(building) for building in study.buildings], dtype=object)
        self.outlines: Shapes = shapely.transform(outlines, self.plane.to_metres)
        squares = self.squares((home for home in homes_of(study) if not home.building), SQUARE_M)
        self._buildings = shapely.STRtree(np.concatenate([self.outlines, squares]))
        doors = [door for door in study.doors if door.address]
        covered = {door.building for door in doors}
        others = [
            (addresses_in(building.address)[0], self.outlines[at].centroid)
            for at, building in enumerate(study.buildings)
            if building.address and at + 1 not in covered and not self.outlines[at].is_empty
        ]
        self.addresses = [door.address for door in doors] + [line for line, _point in others]
        points = np.asarray(shapely.points(self.plane.to_metres(positions_of(doors))))
        self.address_points = shapely.STRtree([*points, *(point for _line, point in others)])
        self._joinable = shapely.STRtree(
            [line for line, s in zip(lines.lines, lines.streets, strict=True) if not s.through_only]
        )

    def metres(self, places: Iterable[Site | Home]) -> Floats:
        return self.plane.to_metres(np.reshape([(p.lon or 0, p.lat or 0) for p in places], (-1, 2)))

    def streets_in(self, view: shapely.Geometry, *, stairs: bool) -> Shapes:
        """Return either the stairs or the other streets that may show in a view."""
        near = np.sort(self.streets.query(view))
        return np.asarray(self.lines.lines[near[self._is_stairs[near] == stairs]])

    def buildings_in(self, view: shapely.Geometry) -> Shapes:
        """Return the outlines in a view, with a square for each home that has none."""
        return np.asarray(self._buildings.geometries[self._buildings.query(view)])

    def squares(self, homes: Iterable[Home], side_m: float) -> Shapes:
        """Return a square for each of these homes, to stand in for a building."""
        x, y = self.metres(homes).T
        return np.asarray(
            shapely.box(x - side_m / 2, y - side_m / 2, x + side_m / 2, y + side_m / 2)
        )

    def street_names(self, homes: Sequence[Home]) -> list[str]:
        """Return the street in each home's address, or else the nearest one that has a name."""
        nearest = zip(*self.lines.names_at(self.metres(homes)), strict=True)
        parts = (split_address(home.address) for home in homes)
        return [
            street if number else name * bool(gap <= OFF_STREET_M)
            for (street, number), (name, gap) in zip(parts, nearest, strict=True)
        ]

    def side_of_street(self, site: Site) -> str | None:
        xy = self.metres([site])
        if (line := self._street_at(xy[0])) is None:
            return None
        foot = shapely.get_coordinates(shapely.shortest_line(line, shapely.Point(xy[0])))[0]
        offset = xy[0] - foot
        gap = float(np.hypot(*offset))
        (name,), (name_gap,) = self.lines.names_at(xy)
        is_named = name_gap <= gap + NAMED_ALIKE_M
        if gap < CENTRE_LINE_M:
            return _("The side is not chosen yet: the site is drawn on the centre line.")
        if gap > ON_STREET_M:
            return _(
                "From the nearest way, it is {distance_and_direction}.",
                distance_and_direction=how_far(offset),
            )
        return side_of_named_street(offset, name) if is_named else side_of_unnamed_way(offset)

    def nearest_address(self, site: Site) -> str | None:
        xy = self.metres([site])[0]
        point, street = shapely.Point(xy), self._street_at(xy)
        if (at := self.address_points.nearest(point) if self.addresses else None) is None:
            return None
        door = shapely.get_coordinates(self.address_points.geometries[at])[0]
        gap = math.dist(door, xy)
        values = {"address": address_line(self.addresses[at]), "far": metres(gap)}
        if not re.search(r"\d", self.addresses[at]):
            return _("The nearest named building is {address}, {far} away.", **values)
        has_side = street is not None and shapely.distance(street, point) >= CENTRE_LINE_M
        if has_side and gap <= ACROSS_M and shapely.crosses(street, shapely.LineString([xy, door])):
            return _("The nearest address is {address}, {far} away across the street.", **values)
        return _(
            "The nearest address is {address}, {distance_and_direction}.",
            address=values["address"],
            distance_and_direction=how_far(door - xy),
        )

    def _street_at(self, xy: Floats) -> shapely.Geometry | None:
        at = self._joinable.nearest(shapely.Point(xy))
        line: shapely.Geometry | None = None if at is None else self._joinable.geometries[int(at)]
        return line


def _named_by_addresses(lines: StreetLines, study: Study) -> StreetLines:
    """Name each street after the addresses along it, where two in three of them agree."""
    doors = [door for door in study.doors if split_address(door.address)[1]]
    joins = np.reshape([(door.street_lon, door.street_lat) for door in doors], (-1, 2))
    points = np.asarray(shapely.points(lines.plane.to_metres(joins)))
    votes = defaultdict[int, Counter[str]](Counter)
    for door, street in shapely.STRtree(lines.lines).query_nearest(points).T.tolist():
        votes[street][split_address(doors[door].address)[0]] += 1
    streets = list(lines.streets)
    for at, names in votes.items():
        name, count = names.most_common(1)[0]
        if 3 * count >= 2 * names.total():
            streets[at] = replace(streets[at], name=name)
    return replace(lines, streets=tuple(streets))


_shapes: BoundedCache[TownShapes] = BoundedCache(4)


def shapes_of(study: Study) -> TownShapes:
    return _shapes.fetch(study.geometry_key, lambda: TownShapes(study))
