"""Groups close candidate sites into stretches of street, and finds free spots between them."""

from collections.abc import Iterable

import numpy as np
import shapely
from scipy.spatial import KDTree

from semiloc.core.arrays import Floats, Ints
from semiloc.core.cache import BoundedCache
from semiloc.core.study import Position, Study, positions_of
from semiloc.network.street_lines import metres_of, street_lines

KERB_GAP_M = 35  # candidates that usually stand this close are kerbs
MIN_KERBS = 30
STRETCH_M = 45  # either way along the street
CORNER_M = 15  # another street's kerb this near counts as the same place
SPOT_GAP_M = 15
BANNED_M = 25  # a spot this near a banned site counts as banned too
MAX_SPOTS = 40


class Kerbs:
    def __init__(self, study: Study) -> None:
        sites = study.sites
        self.xy = metres_of(study, sites) if study.has_map else np.zeros((len(sites), 2))
        self._tree = KDTree(self.xy)
        self.are_dense = bool(
            study.has_map
            and len(self.xy) >= MIN_KERBS
            and np.median(self._tree.query(self.xy, [2])[0]) <= KERB_GAP_M
        )
        self._streets = street_lines(study).names_at(self.xy)[0] if self.are_dense else []

    def gaps(self, place: Floats) -> Floats:
        """Return the metres from a place to each site, as the crow flies."""
        return np.asarray(np.hypot(*(self.xy - place).T))

    def stretch(self, site: int) -> Ints:
        """Return the sites that count as the same place. Among few candidates, that is it alone."""
        if not self.are_dense:
            return np.array([site])
        near = np.array(self._tree.query_ball_point(self.xy[site], STRETCH_M, return_sorted=True))
        same_street = np.array([self._streets[other] == self._streets[site] for other in near])
        at_corner = np.hypot(*(self.xy[near] - self.xy[site]).T) <= CORNER_M
        return np.asarray(near[same_street | at_corner])

    def stretches(self, sites: Iterable[int]) -> dict[int, Ints]:
        """Split these sites into stretches, each around the first that is in none yet."""
        order, found = list(sites), {}
        is_free = np.isin(np.arange(len(self.xy)), order)
        for site in order:
            if is_free[site]:
                members = self.stretch(site)
                found[site] = members[is_free[members]]
                is_free[members] = False
        return found


_kerbs: BoundedCache[Kerbs] = BoundedCache(8)


def kerbs_of(study: Study) -> Kerbs:
    return _kerbs.fetch(study.key, lambda: Kerbs(study))


def spots_around(
    study: Study, place: Floats, metres: float, banned: Iterable[str], most: int = MAX_SPOTS
) -> list[Position]:
    """Return points on the streets where there is no candidate yet, the nearest first.

    None lies beside a banned site or a place that the import left out. A distance table has none.
    """
    if study.distance_table is not None:
        return []
    lines, kerbs = street_lines(study), kerbs_of(study)
    points = lines.points_in(shapely.Point(place).buffer(metres), SPOT_GAP_M)
    is_banned = np.isin([site.id for site in study.sites], list(banned))
    clearance = np.where(is_banned, BANNED_M, SPOT_GAP_M * (1.2 if kerbs.are_dense else 0.7))
    if study.left_out:
        left_out = KDTree(lines.plane.to_metres(positions_of(study.left_out)))
        points = points[left_out.query(points)[0] > BANNED_M]
    kept = np.empty((0, 2))
    for point in points[np.argsort(np.hypot(*(points - place).T), kind="stable")]:
        is_apart = (np.hypot(*(kept - point).T) > 0.7 * SPOT_GAP_M).all()
        if len(kept) < most and is_apart and (kerbs.gaps(point) > clearance).all():
            kept = np.vstack([kept, point])
    return [(lon, lat) for lon, lat in lines.plane.to_degrees(kept).round(7).tolist()]
