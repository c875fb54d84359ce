"""Finds evenly spaced spots at the sides of streets, and the places where the rules allow none."""

import math
from collections import defaultdict
from collections.abc import Collection
from itertools import product

import numpy as np
import shapely
from scipy.spatial import KDTree

from semiloc.core.arrays import Floats, Ints, runs
from semiloc.core.study import LeftOut
from semiloc.osm import truck_tags
from semiloc.osm.features import Segment, Shapes, Way, as_points, segments_of
from semiloc.osm.sites.rules import CLEAR, SiteRules

STEP_M = 1  # between the places that are tried
BEHIND_KERB_M = 1  # from the edge of the street to a container's middle
PARKING_M = 2  # from the centre line; a container there leaves a lane for the truck
WINDOWS_M = 30  # from farther off, a container bothers no window


class KerbFinder:
    """Cuts streets into equal pieces of about one spacing, and gives each piece one spot.

    It is the clear place nearest to the piece's middle, on the side farther from the `homes`
    (shapes in metres), and half a spacing or more from other spots. A piece of a quiet street
    without such a place may use the parking lane. Pieces farther than `reach_m` from all
    `sectors` are passed over.
    """

    def __init__(self, rules: SiteRules, homes: Shapes, sectors: Floats, reach_m: float) -> None:
        self._rules, self._homes, self._reach_m = rules, shapely.STRtree(homes), reach_m
        self._sectors = KDTree(rules.plane.to_metres(sectors))

    def spots(
        self,
        segments: Collection[Segment],
        spacing_m: float,
        known: Floats,
        is_lenient: bool = False,
    ) -> tuple[Floats, list[LeftOut]]:
        """Return the spots as rows of lon, lat, and the pieces that have no clear place."""
        rules, taken = self._rules, _TakenPlaces(spacing_m / 2, self._rules.plane.to_metres(known))
        streets, middle_m, piece_m = self._pieces(segments, spacing_m)
        tree, kinds = (
            shapely.STRtree(rules.lines(segments)),
            [rules.tags[s] for s in sorted(segments)],
        )
        width_m = np.array([truck_tags.width_m(kind) for kind in kinds])
        can_park = np.array(
            [truck_tags.is_roadway(k) and not truck_tags.is_through_road(k) for k in kinds], bool
        )
        can_park &= width_m >= 2 * PARKING_M
        is_waiting, first_broken = np.ones(len(streets), dtype=bool), np.full(len(streets), CLEAR)
        was_clear, spots = ~is_waiting, []
        steps = int(piece_m.max(initial=0) / 2 / STEP_M)
        shifts = sorted(range(-steps * STEP_M, steps * STEP_M + 1, STEP_M), key=abs)
        for is_parking, shift_m in product((False, True), shifts):
            pieces = np.flatnonzero(is_waiting & (abs(shift_m) <= piece_m / 2))
            centres, normals = _along(streets[pieces], middle_m[pieces] + shift_m)
            segment = tree.query_nearest(as_points(centres), all_matches=False)[1]
            offset_m = width_m[segment] / 2 + BEHIND_KERB_M
            if is_parking:
                pieces, centres, normals = (
                    a[can_park[segment]] for a in (pieces, centres, normals)
                )
                offset_m = np.full(len(pieces), float(PARKING_M))
            sides, broken = self._sides(
                centres, normals * offset_m[:, None], is_parking, is_lenient
            )
            if not (shift_m or is_parking):
                first_broken[pieces] = broken
            was_clear[pieces[broken == CLEAR]] = True
            for piece, places in zip(pieces[broken == CLEAR], sides[broken == CLEAR], strict=True):
                if spot := taken.claim_first(places[np.isfinite(places[:, 0])]):
                    spots.append(spot)
                    is_waiting[piece] = False
        middles = self._in_degrees(_along(streets[~was_clear], middle_m[~was_clear])[0])
        left_out = zip(middles.tolist(), first_broken[~was_clear].tolist(), strict=True)
        found = self._in_degrees(np.reshape(spots, (-1, 2)))
        return found, [LeftOut(lon, lat, *rules.reasons[rule]) for (lon, lat), rule in left_out]

    def on_barred_roads(self, roads: list[Way], spacing_m: float) -> list[LeftOut]:
        """Return a place for each piece of the roads that have no kerb for a site."""
        by_rule, left_out = defaultdict(set), []
        for segment in segments_of(roads) & self._rules.barred.keys():
            by_rule[self._rules.barred[segment]].add(segment)
        for rule, segments in sorted(by_rule.items()):
            streets, middle_m, _ = self._pieces(segments, spacing_m)
            middles = self._in_degrees(_along(streets, middle_m)[0])
            left_out += [LeftOut(lon, lat, rule) for lon, lat in middles.tolist()]
        return left_out

    def _pieces(
        self, segments: Collection[Segment], spacing_m: float
    ) -> tuple[Shapes, Floats, Floats]:
        """Return each piece's street, how far along it the piece's middle lies, and its length."""
        merged = (
            shapely.line_merge(shapely.multilinestrings(self._rules.lines(segments)))
            if segments
            else None
        )
        streets = shapely.get_parts(shapely.normalize(merged))
        streets = streets[np.argsort(-shapely.length(streets).round(2), kind="stable")]
        counts = np.round(shapely.length(streets) / spacing_m).clip(min=1).astype(np.int64)
        piece_m, streets = (
            np.repeat(shapely.length(streets) / counts, counts),
            np.repeat(streets, counts),
        )
        middle_m = (runs(0 * counts, counts) + 0.5) * piece_m
        is_near = self._sectors.query(_along(streets, middle_m)[0])[0] <= self._reach_m
        return streets[is_near], middle_m[is_near], piece_m[is_near]

    def _sides(
        self, centres: Floats, to_left: Floats, is_parking: bool, is_lenient: bool
    ) -> tuple[Floats, Ints]:
        """Return [place, side, xy], the better side first and NaN if barred, and the rule."""
        broken = self._rules.on_street(centres, is_lenient)
        sides, rules = (
            np.full((len(centres), 2, 2), np.nan),
            np.zeros((len(centres), 2), dtype=np.int64),
        )
        rows = np.flatnonzero(broken == CLEAR)
        for side, sign in enumerate((1, -1)):
            spots = centres[rows] + sign * to_left[rows]
            found = self._rules.at_side(centres[rows], spots, is_parking, is_lenient)
            sides[rows[found == CLEAR], side], rules[rows, side] = spots[found == CLEAR], found
        is_clear, to_homes_m = (
            np.isfinite(sides[..., 0]),
            np.full((len(centres), 2), float(WINDOWS_M)),
        )
        both = np.flatnonzero(is_clear.all(axis=1))
        (near, _), metres = self._homes.query_nearest(
            as_points(sides[both]), WINDOWS_M, return_distance=True, all_matches=False
        )
        to_homes_m[both[near // 2], near % 2] = metres.round(1)
        swapped = to_homes_m[:, 1] > to_homes_m[:, 0]
        sides[swapped] = sides[swapped, ::-1]
        return sides, np.where((broken == CLEAR) & ~is_clear.any(axis=1), rules.min(axis=1), broken)

    def _in_degrees(self, metres: Floats) -> Floats:
        return np.round(self._rules.plane.to_degrees(metres), 7)


def _along(streets: Shapes, metres: Floats) -> tuple[Floats, Floats]:
    """Return the points this far along the streets, and the direction to the left at each."""
    before, at, after = (
        shapely.get_coordinates(
            shapely.line_interpolate_point(streets, (metres + shift).clip(min=0))
        )
        for shift in (-0.5, 0, 0.5)
    )
    step = after - before
    return at, step[:, ::-1] * (-1, 1) / np.hypot(*step.T).clip(min=1e-9)[:, None]


class _TakenPlaces:
    """Keeps a gap between the places that are taken, and files them on a grid."""

    def __init__(self, gap_m: float, places: Floats) -> None:
        self._gap_m = gap_m
        self._cells: defaultdict[tuple[float, float], list[tuple[float, float]]] = defaultdict(list)
        for x, y in places.tolist():
            self._cells[x // gap_m, y // gap_m].append((x, y))

    def claim_first(self, places: Floats) -> tuple[float, float] | None:
        for x, y in places.tolist():
            column, row = x // self._gap_m, y // self._gap_m
            around = product((column - 1, column, column + 1), (row - 1, row, row + 1))
            others = (other for cell in around for other in self._cells.get(cell, ()))
            if all(math.dist((x, y), other) >= self._gap_m for other in others):
                self._cells[column, row].append((x, y))
                return x, y
        return None
