"""Places the inhabitants from a list of addresses, census areas or grid cells."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

from semiloc.core.arrays import Floats, Ints, apportion
from semiloc.core.errors import InputError
from semiloc.files.tables.points import Points
from semiloc.network.plane import LocalPlane
from semiloc.osm import limits, tags
from semiloc.osm.area import Area
from semiloc.osm.features import Features
from semiloc.osm.homes.buildings import HomePoints, centres_of, in_metres, lived_in_m2
from semiloc.osm.homes.sectors import groups_of
from semiloc.osm.streets.walkways import REMOTE_M

SMALLEST_CELL_M = 45  # closer points may be the houses of a planned street
USUAL_CELLS_M = np.array([50, 100, 125, 200, 250, 500, 1000])
MIN_POINTS, ENOUGH_POINTS = 4, 300
TOLERANCE = 0.04  # of a step
_NEIGHBOURS = 8

ADDRESS_M = 15  # a listed point this close to a building belongs to it
STREET_STEP_M = 10  # between the places where people are put along a street
LEAST_OVERLAP = 0.1  # of a footprint; less is an outline drawn a little off
Shapes = NDArray[np.object_]  # in metres
# Given a box, the buildings mapped in it and the part of the world that the map covers.
Beyond = Callable[[Area], tuple[Features, Area] | None]


def grid_cell(centres: Floats) -> shapely.Polygon | None:
    """The cell around the origin, if the points nearest to the origin form a grid. In metres."""
    points = np.unique(centres.round(1), axis=0)
    if len(points) < MIN_POINTS:
        return None
    points = points[np.argsort(np.hypot(*points.T), kind="stable")[:ENOUGH_POINTS]]
    gaps, near = KDTree(points).query(points, min(_NEIGHBOURS + 1, len(points)))
    steps = (points[np.asarray(near)[:, 1:]] - points[:, None]).reshape(-1, 2)
    first = _shortest(steps)
    side = float(np.hypot(*first))
    has_neighbour = np.asarray(gaps)[:, 1] < 1.5 * side
    if side < SMALLEST_CELL_M or has_neighbour.mean() <= 0.5:
        return None
    square = np.array([-first[1], first[0]])
    sideways = steps[np.abs(steps @ square) > side**2 / 2]
    # A few points in step may be chance, unless the step is one that grids have.
    is_usual = np.abs(side / USUAL_CELLS_M - 1).min() < TOLERANCE / 2
    if not is_usual and not (len(sideways) and len(points) > MIN_POINTS):
        return None
    for second in (square, *([_shortest(sideways)] if len(sideways) else [])):
        basis = np.array([first, second])
        counts = steps @ np.linalg.inv(basis)
        error = np.abs(counts - counts.round()).max(axis=1) / np.hypot(*counts.T) ** 0.5
        is_oblong = np.hypot(*second) > 3 * side
        if np.mean(error < TOLERANCE) >= 0.95 and not is_oblong:
            return _cell(np.linalg.lstsq(counts.round(), steps)[0] if len(sideways) else basis)
    return None


def _shortest(steps: Floats) -> Floats:
    """The mean of the steps that equal the shortest."""
    shortest = steps[np.hypot(*steps.T).argmin()]
    alike = np.hypot(*(steps - shortest).T) < TOLERANCE * np.hypot(*shortest)
    return np.asarray(steps[alike].mean(axis=0))


def _cell(basis: Floats) -> shapely.Polygon:
    lattice = np.array(list(product(range(-2, 3), repeat=2))) @ basis
    cells = shapely.get_parts(shapely.voronoi_polygons(shapely.MultiPoint(lattice)))
    return shapely.Polygon(next(cell for cell in cells if cell.contains(shapely.Point(0, 0))))


@dataclass(frozen=True, eq=False)
class _Placed:
    xy: Floats
    people: Floats
    building: Ints


def listed_homes(
    features: Features,
    residents: Points,
    area: Area,
    total: int | None,
    beyond: Beyond,
    notes: list[str],
) -> tuple[HomePoints, bool]:
    """The homes in the area, and whether any were found by floor area."""
    census, said = _Census(features, area, beyond), list[str]()
    xy = census.plane.to_metres(np.reshape([(p.lon, p.lat) for p in residents.points], (-1, 2)))
    people = np.array([point.inhabitants or 0 for point in residents.points], dtype=float)
    outlines = np.array([point.outline for point in residents.points], dtype=object)
    shapes = census.outlines(xy, outlines, said)
    is_area = shapely.is_geometry(shapes)
    is_near = shapely.intersects(shapes, census.box) | shapely.intersects_xy(census.box, *xy.T)
    is_spread, is_address = (kind & is_near & (people > 0) for kind in (is_area, ~is_area))
    parts = [
        *census.spread(shapes[is_spread], people[is_spread], said),
        census.addresses(xy[is_address], people[is_address], said),
    ]
    weights = np.concatenate([part.people for part in parts])
    if not (listed := round(weights.sum())):
        raise InputError(f"the list of inhabitants has nobody in the area {area}")
    limits.check_count(listed, limits.INHABITANTS, "listed inhabitants")
    note = f"Inhabitants come from a list, which has {listed:,} in the area."
    if (outside := round(people.sum()) - listed) > 0:
        note += f" Left out, as they live outside it: {outside:,}."
    if total is not None and total != listed:
        note += f" The figures are estimates, scaled to the given total of {total:,}."
    if is_area.any() and (uncovered := census.homes_outside(shapes[is_area])):
        said.append(
            f"Homes that lie in none of the list's areas, and so get nobody: {uncovered:,}."
        )
    is_withheld = np.array([point.inhabitants is None for point in residents.points])
    if (withheld := np.count_nonzero(is_withheld & is_near)) < is_withheld.sum():
        said.append(f"Rows with a withheld figure that lie in the area: {withheld:,}.")
    notes += [note, *said, *residents.notes]
    positions = census.plane.to_degrees(np.concatenate([part.xy for part in parts]))
    building = np.concatenate([part.building for part in parts])
    kept = weights > 0
    homes = HomePoints(positions[kept], weights[kept], building[kept], int(total or listed))
    return homes, bool(is_spread.any())


class _Census:
    """The map's homes and streets, on a plane around the area."""

    def __init__(self, features: Features, area: Area, beyond: Beyond) -> None:
        self.features, self.beyond = features, beyond
        self.plane = LocalPlane(*area.centre)
        self.box = self._box(area)
        self.footprints = in_metres(features.buildings, self.plane)
        self.centres = self.plane.to_metres(centres_of(features.buildings))
        self.floor_m2 = lived_in_m2(features)

    def outlines(self, xy: Floats, outlines: Shapes, notes: list[str]) -> Shapes:
        """Each row's own outline or its cell of a grid; None for an address."""
        if shapely.is_geometry(outlines).any():
            return shapely.make_valid(shapely.transform(outlines, self.plane.to_metres))
        points = np.asarray(shapely.points(xy[shapely.intersects_xy(self.box, *xy.T)]))
        indoors = set(shapely.STRtree(self.footprints).query(points, "intersects")[0])
        if len(indoors) == len(points) > 3 or (cell := grid_cell(xy)) is None:
            return outlines
        notes.append(
            f"The list's points form a regular grid, so each is taken as the centre of a cell of "
            f"{cell.area / 1e4:,.3g} ha (about {cell.area**0.5:,.0f} m across)."
        )
        return np.asarray(shapely.polygons(xy[:, None] + shapely.get_coordinates(cell)))

    def addresses(self, xy: Floats, people: Floats, notes: list[str]) -> _Placed:
        """Each moves to the centre of its building, if it has one."""
        point, found = shapely.STRtree(self.footprints).query_nearest(
            np.asarray(shapely.points(xy)), ADDRESS_M, all_matches=False
        )
        building, xy = np.full(len(xy), -1), xy.copy()
        building[point], xy[point] = found, self.centres[found]
        homes = np.count_nonzero(self.floor_m2)
        if 0 < 3 * len(xy) <= homes and np.median(people) >= 20:
            notes.append(
                f"The list is coarser than the buildings: {len(xy):,} points for {homes:,} homes. "
                "All of a point's people count as living at that spot, so walks may be misjudged. "
                "If the points stand for census areas, give their outlines instead."
            )
        return _Placed(xy, people, building)

    def spread(self, shapes: Shapes, people: Floats, notes: list[str]) -> list[_Placed]:
        if not len(shapes):
            return []
        shape, building, floor_m2 = _overlaps(shapes, self.footprints, self.floor_m2)
        inside_m2 = np.bincount(shape, floor_m2, len(shapes)).astype(float)
        is_cut = ~shapely.covers(self.box, shapes)
        share = np.ones(len(shapes))
        share[is_cut] = self._shares_inside(shapes[is_cut], inside_m2[is_cut])
        people = people * share
        housed = people[shape] * floor_m2 / inside_m2[shape]
        for homes in groups_of(shape):
            if (count := people[shape[homes[0]]]).is_integer():  # then it survives the rounding
                housed[homes] = apportion(int(count), floor_m2[homes])
        placed = [_Placed(self.centres[building], housed, building)]
        homeless = np.flatnonzero((inside_m2 == 0) & (people > 0))
        on_streets = self._along_streets(shapes[homeless], people[homeless])
        is_mapped = np.array([part is not None for part in on_streets], dtype=bool)
        homeless, unmapped = homeless[is_mapped], homeless[~is_mapped]
        placed += filter(None, on_streets)
        note = (
            "Where these inhabitants live is estimated: those of each census area or cell "
            f"({len(shapes):,}) are spread over its homes by floor area."
        )
        if len(homeless):
            note += (
                f" Areas with no mapped home: {len(homeless):,}; their "
                f"{people[homeless].sum():,.0f} people are spread along their streets."
            )
        if len(unmapped):
            note += (
                f" Areas where the map shows neither home nor street: {len(unmapped):,}; their "
                f"{people[unmapped].sum():,.0f} people count as outside."
            )
        if cut := np.count_nonzero(share < 0.999):
            note += f" Areas cut by the edge, of which only the share inside counts: {cut:,}."
        notes.append(note)
        if shapely.area(shapes).sum() > 1.05 * shapely.union_all(shapes).area:
            notes.append("The list's areas overlap, and their people add up. Check for totals.")
        return placed

    def homes_outside(self, shapes: Shapes) -> int:
        homes = self.footprints[self.floor_m2 > 0]
        return len(homes) - len(set(shapely.STRtree(shapes).query(homes, "intersects")[0]))

    def _shares_inside(self, shapes: Shapes, inside_m2: Floats) -> Floats:
        """By floor area as far as the map shows the homes, and beyond that by ground."""
        if not len(shapes):
            return np.empty(0)
        by_ground = _share_in(shapes, self.box)
        corners = self.plane.to_degrees(shapely.total_bounds(shapes).reshape(2, 2))
        if (found := self.beyond(Area.around(corners, ADDRESS_M))) is None:
            return by_ground
        wider, mapped = found
        known = self._box(mapped).union(self.box)
        centres = self.plane.to_metres(centres_of(wider.buildings))
        floor_m2 = lived_in_m2(wider) * shapely.intersects_xy(known - self.box, *centres.T)
        shape, _, overlap = _overlaps(shapes, in_metres(wider.buildings, self.plane), floor_m2)
        known_m2 = inside_m2 + np.bincount(shape, overlap, len(shapes))
        by_floor = inside_m2 / known_m2.clip(min=1e-9) * _share_in(shapes, known)
        return np.where(known_m2 > 0, by_floor, by_ground)

    def _along_streets(self, shapes: Shapes, people: Floats) -> list[_Placed | None]:
        """None for an area far from any street, which lies off the map."""
        ways = [way for way in self.features.ways if len(shapes) and tags.has_frontage(way.tags)]
        lines = [shapely.LineString(self.plane.to_metres(way.points)) for way in ways]
        roads = [line for line, way in zip(lines, ways, strict=True) if tags.is_road(way.tags)]
        streets = [shapely.STRtree(roads), shapely.STRtree(lines)]
        return [
            _along(streets, shape, count)
            if len(streets[1].query(shape, "dwithin", REMOTE_M))
            else None
            for shape, count in zip(shapely.intersection(shapes, self.box), people, strict=True)
        ]

    def _box(self, area: Area) -> shapely.Polygon:
        edges = shapely.box(area.west, area.south, area.east, area.north)
        return shapely.transform(edges, self.plane.to_metres)


def _along(streets: list[shapely.STRtree], shape: shapely.Polygon, people: float) -> _Placed:
    """Evenly along the first kind of street that runs through the shape, or else at one point."""
    spots = shapely.get_coordinates(shape.representative_point())
    for tree in streets:
        pieces = shapely.get_parts(shapely.intersection(tree.geometries[tree.query(shape)], shape))
        street = shapely.MultiLineString([piece for piece in pieces if piece.length])
        if steps := round(street.length / STREET_STEP_M):
            shares = (np.arange(steps) + 0.5) / steps
            spots = shapely.get_coordinates(street.interpolate(shares, normalized=True))
            break
    return _Placed(spots, np.full(len(spots), people / len(spots)), np.full(len(spots), -1))


def _overlaps(shapes: Shapes, footprints: Shapes, floor_m2: Floats) -> tuple[Ints, Ints, Floats]:
    """Pairs of a shape and a home, with the floor area that lies in the shape."""
    shape, building = shapely.STRtree(footprints).query(shapes, "intersects")
    is_home = floor_m2[building] > 0
    shape, building = shape[is_home], building[is_home]
    shapely.prepare(shapes)
    share = np.ones(len(shape))
    partly = ~shapely.covers(shapes[shape], footprints[building])
    common = shapely.area(shapely.intersection(footprints[building[partly]], shapes[shape[partly]]))
    share[partly] = common / shapely.area(footprints[building[partly]])
    counts = (share >= LEAST_OVERLAP) | (
        share * shapely.area(footprints[building]) >= LEAST_OVERLAP * shapely.area(shapes[shape])
    )
    return shape[counts], building[counts], (share * floor_m2[building])[counts]


def _share_in(shapes: Shapes, box: shapely.Geometry) -> Floats:
    return np.asarray(shapely.area(shapely.intersection(shapes, box)) / shapely.area(shapes))
