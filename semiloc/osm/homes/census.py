"""Places the inhabitants from a list of addresses, census areas or grid cells."""

from itertools import compress, product
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from semiloc.core.arrays import Floats, Ints, apportion
from semiloc.core.errors import InputError, input_error
from semiloc.core.messages import Joined, Message, plural
from semiloc.files.findings import Notes
from semiloc.files.tables.points import Points
from semiloc.network.plane import LocalPlane
from semiloc.osm import limits, tags
from semiloc.osm.area import Area
from semiloc.osm.extract.osm_file import extent_of
from semiloc.osm.extract.reader import read_features
from semiloc.osm.features import Features, Shapes, as_points, lines_of
from semiloc.osm.homes.buildings import HomePoints, centres_of, in_metres, lived_in_m2
from semiloc.osm.homes.sectors import groups_of
from semiloc.osm.options import Upload
from semiloc.osm.streets.walkways import REMOTE_M

SMALLEST_CELL_M = 45  # closer points may be the houses of a planned street
USUAL_CELLS_M = np.array([50, 100, 125, 200, 250, 500, 1000])
MIN_POINTS, ENOUGH_POINTS = 4, 300
TOLERANCE = 0.04  # of a step
_NEIGHBOURS = 8

ADDRESS_M = 15  # a listed point this close to a building belongs to it
PEOPLE_PER_DWELLING = 2.3  # assumed; the mean size of a household in the EU
STREET_STEP_M = 10  # between the places where people are put along a street
LEAST_OVERLAP = 0.1  # of a footprint; less is an outline drawn a little off


def grid_cell(centres: Floats) -> shapely.Polygon | None:
    """Return the cell around the origin, in metres, if the points nearest to it form a grid."""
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
            return _lattice_cell(
                np.linalg.lstsq(counts.round(), steps)[0] if len(sideways) else basis
            )
    return None


def _shortest(steps: Floats) -> Floats:
    """Return the mean of the steps that equal the shortest."""
    shortest = steps[np.hypot(*steps.T).argmin()]
    alike = np.hypot(*(steps - shortest).T) < TOLERANCE * np.hypot(*shortest)
    return np.asarray(steps[alike].mean(axis=0))


def _lattice_cell(basis: Floats) -> shapely.Polygon:
    lattice = np.array(list(product(range(-2, 3), repeat=2))) @ basis
    cells = shapely.get_parts(shapely.voronoi_polygons(shapely.MultiPoint(lattice)))
    return shapely.Polygon(next(cell for cell in cells if cell.contains(shapely.Point(0, 0))))


class _Placed(NamedTuple):
    xy: Floats
    people: Floats
    building: Ints


def listed_homes(
    extract: Upload,
    features: Features,
    residents: Points,
    area: Area,
    total: int | None,
    notes: Notes,
) -> tuple[HomePoints, bool]:
    """Return the homes in the area, and whether any were found by floor area."""
    census = _Census(extract, features, area)
    xy = census.plane.to_metres(np.reshape([(p.lon, p.lat) for p in residents.points], (-1, 2)))
    people = np.array([point.inhabitants or 0 for point in residents.points], dtype=float)
    outlines = np.array([point.outline for point in residents.points], dtype=object)
    addresses = [point.address for point in residents.points]
    may_be_grid = not (residents.are_dwellings or any(address.line for address in addresses))
    shapes = census.outlines(xy, outlines, may_be_grid)
    is_area = shapely.is_geometry(shapes)
    is_near = shapely.intersects(shapes, census.box) | shapely.intersects_xy(census.box, *xy.T)
    is_spread, is_address = (kind & is_near & (people > 0) for kind in (is_area, ~is_area))
    parts = [
        *census.spread(shapes[is_spread], people[is_spread]),
        census.addresses(xy[is_address], people[is_address]),
    ]
    homes_xy, weights, building = map(np.concatenate, zip(*parts, strict=True))
    if not (listed := round(weights.sum())):
        raise input_error("the list of inhabitants has nobody in the area {area}", area=area)
    limits.check_count(listed, limits.INHABITANTS, "listed inhabitants")
    sentences = Notes()
    outside = round(people.sum()) - listed
    if residents.are_dwellings:
        total = _total_for_dwellings(listed, outside, total, sentences)
    else:
        sentences.add(
            "Inhabitants come from a list, which has {count:,} in the area.", count=listed
        )
        if outside > 0:
            sentences.add("Left out, as they live outside it: {count:,}.", count=outside)
        if total is not None and total != listed:
            sentences.add("The figures are estimates, scaled to the given total of {n:,}.", n=total)
    notes += [Joined(sentences), *census.notes]
    if is_area.any() and (n := census.homes_outside(shapes[is_area])):
        notes.add("Homes that lie in none of the list's areas, and so get nobody: {n:,}.", n=n)
    is_withheld = np.array([point.inhabitants is None for point in residents.points])
    if (withheld := np.count_nonzero(is_withheld & is_near)) < is_withheld.sum():
        notes.add("Rows with a withheld figure that lie in the area: {count:,}.", count=withheld)
    notes += residents.notes
    positions, kept = census.plane.to_degrees(homes_xy), weights > 0
    own = [*[None] * (len(weights) - is_address.sum()), *compress(addresses, is_address)]
    columns = positions[kept], weights[kept], building[kept]
    homes = HomePoints(
        *columns, int(total or listed), [*compress(own, kept)], residents.are_dwellings
    )
    return homes, bool(is_spread.any())


def _total_for_dwellings(count: int, outside: int, total: int | None, notes: Notes) -> int:
    if total is None:
        total = round(count * PEOPLE_PER_DWELLING)
        note = plural(
            "Inhabitants are estimated: {total:,} in all, assuming {each:g} in the "
            "list's {count:,} dwelling in the area.",
            "Inhabitants are estimated: {total:,} in all, assuming {each:g} in each of the "
            "list's {count:,} dwellings in the area.",
            count,
            total=total,
            each=PEOPLE_PER_DWELLING,
        )
    else:
        note = plural(
            "Inhabitants are estimated: the given total of {total:,} lives in the "
            "list's {count:,} dwelling in the area.",
            "Inhabitants are estimated: the given total of {total:,} is shared evenly among the "
            "list's {count:,} dwellings in the area.",
            count,
            total=total,
        )
    notes.append(note)
    if outside > 0:
        notes.add("Dwellings left out, as they lie outside it: {count:,}.", count=outside)
    return total


class _Census:
    """Places listed people in the map's homes and streets. All its shapes are in metres."""

    def __init__(self, extract: Upload, features: Features, area: Area) -> None:
        self.extract, self.features, self.notes = extract, features, Notes()
        self.plane = LocalPlane(*area.centre)
        self.box = self._box(area)
        self.footprints = in_metres(features.buildings, self.plane)
        self.centres = self.plane.to_metres(centres_of(features.buildings))
        self.floor_m2 = lived_in_m2(features)

    def outlines(self, xy: Floats, outlines: Shapes, may_be_grid: bool) -> Shapes:
        """Return each row's own outline or its cell of a grid, or None for an address."""
        if shapely.is_geometry(outlines).any() or not may_be_grid:
            return shapely.make_valid(shapely.transform(outlines, self.plane.to_metres))
        points = as_points(xy[shapely.intersects_xy(self.box, *xy.T)])
        indoors = set(shapely.STRtree(self.footprints).query(points, "intersects")[0])
        if len(indoors) == len(points) > 3 or (cell := grid_cell(xy)) is None:
            return outlines
        self.notes.add(
            "The list's points form a regular grid, so each is taken as the centre of a cell of "
            "{hectares:,.3g} ha (about {metres:,.0f} m across).",
            hectares=cell.area / 1e4,
            metres=cell.area**0.5,
        )
        return np.asarray(shapely.polygons(xy[:, None] + shapely.get_coordinates(cell)))

    def addresses(self, xy: Floats, people: Floats) -> _Placed:
        """Place the people of each address, and find its building if it has one."""
        tree = shapely.STRtree(self.footprints)
        point, found = tree.query_nearest(as_points(xy), ADDRESS_M, all_matches=False)
        building = np.full(len(xy), -1)
        building[point] = found
        homes = np.count_nonzero(self.floor_m2)
        if 0 < 3 * len(xy) <= homes and np.median(people) >= 20:
            finding = plural(
                "The list is coarser than the buildings: {count:,} point for {homes:,} homes.",
                "The list is coarser than the buildings: {count:,} points for {homes:,} homes.",
                len(xy),
                homes=homes,
            )
            advice = Message(
                "All of a point's people count as living at that spot, so walks may be misjudged. "
                "If the points stand for census areas, give their outlines instead."
            )
            self.notes.append(Joined([finding, advice]))
        return _Placed(xy, people, building)

    def spread(self, shapes: Shapes, people: Floats) -> list[_Placed]:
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
        no_homes = np.flatnonzero((inside_m2 == 0) & (people > 0))
        on_streets = self._along_streets(shapes[no_homes], people[no_homes])
        is_mapped = np.array([part is not None for part in on_streets], dtype=bool)
        no_homes, unmapped = no_homes[is_mapped], no_homes[~is_mapped]
        placed += filter(None, on_streets)
        sentences = Notes()
        sentences.add(
            "Where these inhabitants live is estimated: those of each census area or cell "
            "({count:,}) are spread over its homes by floor area.",
            count=len(shapes),
        )
        if len(no_homes):
            sentence = plural(
                "Areas with no mapped home: {areas:,}; their {count:,.0f} person is placed "
                "along their streets.",
                "Areas with no mapped home: {areas:,}; their {count:,.0f} people are spread "
                "along their streets.",
                people[no_homes].sum().round(),
                areas=len(no_homes),
            )
            sentences.append(sentence)
        if len(unmapped):
            sentence = plural(
                "Areas where the map shows neither home nor street: {areas:,}; their "
                "{count:,.0f} person counts as outside.",
                "Areas where the map shows neither home nor street: {areas:,}; their "
                "{count:,.0f} people count as outside.",
                people[unmapped].sum().round(),
                areas=len(unmapped),
            )
            sentences.append(sentence)
        if cut := np.count_nonzero(share < 0.999):
            sentences.add(
                "Areas cut by the edge, of which only the share inside counts: {count:,}.",
                count=cut,
            )
        self.notes.append(Joined(sentences))
        if shapely.area(shapes).sum() > 1.05 * shapely.union_all(shapes).area:
            self.notes.add("The list's areas overlap, and their people add up. Check for totals.")
        return placed

    def homes_outside(self, shapes: Shapes) -> int:
        homes = self.footprints[self.floor_m2 > 0]
        return len(homes) - len(set(shapely.STRtree(shapes).query(homes, "intersects")[0]))

    def _shares_inside(self, shapes: Shapes, inside_m2: Floats) -> Floats:
        """Return each shape's share in the area: by floor area where mapped, else by ground."""
        if not len(shapes):
            return np.empty(0)
        by_ground = _share_in(shapes, self.box)
        corners = self.plane.to_degrees(shapely.total_bounds(shapes).reshape(2, 2))
        try:
            wider = read_features(self.extract, Area.around(corners, ADDRESS_M), 0)
        except InputError:  # The extract was read before, so this box holds more than the limits.
            return by_ground
        known = self._box(extent_of(self.extract, REMOTE_M)).union(self.box)
        centres = self.plane.to_metres(centres_of(wider.buildings))
        floor_m2 = lived_in_m2(wider) * shapely.intersects_xy(known - self.box, *centres.T)
        shape, _, overlap = _overlaps(shapes, in_metres(wider.buildings, self.plane), floor_m2)
        known_m2 = inside_m2 + np.bincount(shape, overlap, len(shapes))
        by_floor = inside_m2 / known_m2.clip(min=1e-9) * _share_in(shapes, known)
        return np.where(known_m2 > 0, by_floor, by_ground)

    def _along_streets(self, shapes: Shapes, people: Floats) -> list[_Placed | None]:
        """Place each shape's people on its streets, or give None if no street is near it."""
        ways = [way for way in self.features.ways if len(shapes) and tags.has_frontage(way.tags)]
        roads = [way for way in ways if tags.is_road(way.tags)]
        streets = [shapely.STRtree(lines_of(kind, self.plane)) for kind in (roads, ways)]
        return [
            _place_along(streets, shape, count)
            if len(streets[1].query(shape, "dwithin", REMOTE_M))
            else None
            for shape, count in zip(shapely.intersection(shapes, self.box), people, strict=True)
        ]

    def _box(self, area: Area) -> BaseGeometry:
        return shapely.transform(area.shape, self.plane.to_metres)


def _place_along(streets: list[shapely.STRtree], shape: shapely.Polygon, people: float) -> _Placed:
    """Place people evenly along the first kind of street in the shape, or else at one point."""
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
    """Return the pairs of a shape and a home, with the floor area that lies in the shape."""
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
