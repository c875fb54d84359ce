"""Chooses spots for sites so that every sector has one within reach, with room to spare."""

import heapq

import numpy as np
from scipy import sparse

from semiloc.core.arrays import Bools, Floats, Ints
from semiloc.core.messages import Message
from semiloc.network.street_ways import StreetWays
from semiloc.osm import limits

DOORSTEP_M = 20  # a spot nearer to a sector than this is a nuisance
ROUNDING_M = 0.02
LONGEST_PLANNED_M = 400  # the paper's attraction ends here; it also bounds the table of walks
EASY_REACH = 0.8  # of the longest walk, so that a workshop can shorten it a little
MIN_SITES = 6  # below this there is little to choose from
SMALLEST_CATCHMENT = 3  # sectors


class SiteProposer:
    """Holds the spots and the walks to them, and chooses among them step by step.

    The first spots are the known sites. `known_room` is [stage, site], how many people each can
    take (infinite where the importer sizes the site); a later stage's greater room is only for
    those whom the earlier ones leave out. The other spots are free for proposals, and take
    people in the last stage. The spots are the sites of the `ways`.
    """

    def __init__(self, ways: StreetWays, max_walk: float, people: Ints, known_room: Floats) -> None:
        spots = len(ways.streets.site_nodes)
        self._is_free = np.arange(spots) >= known_room.shape[1]
        self._reach_m = min(max_walk, LONGEST_PLANNED_M) - ROUNDING_M
        self._walks = _walks(ways, np.where(self._is_free, self._reach_m, max_walk - ROUNDING_M))
        self._walks_by_spot = self._walks.tocsc()
        self._people = people
        self._capacities = np.zeros((len(known_room), spots))
        self._capacities[-1] = np.inf
        self._capacities[:, ~self._is_free] = known_room
        self.chosen: list[int] = []

    def reaches_anybody(self) -> Bools:
        return np.asarray(self._walks.sum(axis=0) > 0)

    def pairs_in_reach(self) -> int:
        """Count the pairs of a sector and a chosen spot within its reach."""
        return int(np.diff(self._walks_by_spot.indptr)[self.chosen].sum())

    def nearest(self, among: Bools) -> Bools:
        """Return for each spot whether it is the nearest of these to some sector."""
        spots, _ = self._nearest(np.flatnonzero(among))
        return np.isin(np.arange(len(among)), spots)

    def spread(self, among: Bools) -> None:
        """Put sites within half the longest walk of most sectors, so that plans have a choice."""
        self._cover(
            self.unreached(self._reach_m / 2), self._reach_m / 2, SMALLEST_CATCHMENT, among=among
        )
        for radius_m in (self._reach_m / 4, self._reach_m / 8):
            if len(self.chosen) < MIN_SITES:
                self._cover(self.unreached(radius_m), radius_m, 2, among, most=2 * MIN_SITES)
        self._cover(
            self.unreached(EASY_REACH * self._reach_m), EASY_REACH * self._reach_m, 1, among=among
        )

    def serve_everybody(self, among: Bools) -> None:
        """Add sites until `assign` leaves nobody out, or none of the spots `among` helps."""
        while (left_out := self.assign() < 0).any():
            if not self._cover(left_out, self._reach_m, 1, among=among):
                return

    def relieve(self, comfortable: float, among: Bools) -> None:
        """Add sites beside those with more people than is comfortable, at most doubling them."""
        is_given_up = np.zeros(len(self._is_free), dtype=bool)
        site_of, current_m = self._nearest(np.array(self.chosen))
        available = self._available(among)
        for _ in range(len(self.chosen)):
            loads = np.where(is_given_up, 0, self.loads(site_of))
            if loads.max() <= comfortable:
                return
            crowd = np.flatnonzero(site_of == loads.argmax())
            walks = self._walks[crowd]
            nearby = np.unique(walks.indices)
            metres = walks[:, nearby].toarray()
            saved = np.where(metres > DOORSTEP_M, current_m[crowd, None] - metres, 0).clip(min=0)
            gain = (self._people[crowd] @ saved) * (saved == 0).any(axis=0) * available[nearby]
            if gain.max() <= 0:
                is_given_up[loads.argmax()] = True
                continue
            spot = int(nearby[gain.argmax()])
            self.chosen.append(spot)
            available[spot] = False
            sectors, metres = _entries(self._walks_by_spot, spot)
            moves = metres < current_m[sectors]
            site_of[sectors[moves]], current_m[sectors[moves]] = spot, metres[moves]

    def assign(self) -> Ints:
        """Return each sector's nearest chosen spot that still has room, or -1."""
        walks = self._walks_to(np.array(self.chosen, dtype=int))
        site_of, load = np.full(len(self._people), -1), np.zeros(len(self.chosen))
        hardest_first = np.lexsort((-self._people, np.diff(walks.indptr)))
        for room in self._capacities[:, self.chosen]:
            for sector in hardest_first[site_of[hardest_first] < 0]:
                sites, metres = _entries(walks, sector)
                fits = room[sites] - load[sites] >= self._people[sector]
                if fits.any():
                    site = sites[fits][metres[fits].argmin()]
                    site_of[sector] = self.chosen[site]
                    load[site] += self._people[sector]
        return site_of

    def loads(self, site_of: Ints) -> Floats:
        """Return how many people each spot serves."""
        served = site_of >= 0
        return np.bincount(site_of[served], self._people[served], len(self._is_free)).astype(float)

    def _walks_to(self, spots: Ints) -> sparse.csr_array:
        """Return the walks by sector and index in `spots`, sorted so earlier spots win ties."""
        return self._walks_by_spot[:, spots].tocsr().sorted_indices()

    def _nearest(self, spots: Ints) -> tuple[Ints, Floats]:
        """Return each sector's nearest of these spots and the walk to it, or -1 and infinity."""
        walks = self._walks_to(spots)
        site_of, walk_m = np.full(len(self._people), -1), np.full(len(self._people), np.inf)
        for sector in np.flatnonzero(np.diff(walks.indptr)):
            sites, metres = _entries(walks, sector)
            site_of[sector], walk_m[sector] = spots[sites[metres.argmin()]], metres.min()
        return site_of, walk_m

    def unreached(self, radius_m: float) -> Bools:
        return self._nearest(np.array(self.chosen, dtype=int))[1] > radius_m

    def _available(self, among: Bools) -> Bools:
        available = among.copy()
        available[self.chosen] = False
        return available

    def _cover(
        self,
        waiting: Bools,
        radius_m: float,
        fewest: int,
        among: Bools,
        most: float = np.inf,
    ) -> bool:
        """Keep taking the spot near the most waiting sectors, and return whether any was taken."""
        score = self._walks_by_spot.copy()
        metres, before = score.data, len(self.chosen)
        # Among spots that serve about as many, prefer short walks and nobody's doorstep.
        comfort = np.where(metres < DOORSTEP_M, metres / DOORSTEP_M - 1, 1 - metres / radius_m)
        score.data = np.where(metres <= radius_m + 1e-6, 1 + comfort / 2, 0)
        score.eliminate_zeros()
        waiting = waiting.copy()
        # Gains only fall, so a spot whose gain still holds at the head of the queue is the best.
        helpful = np.flatnonzero(self._available(among) & (waiting @ score > 0))
        queue = [(-np.inf, spot) for spot in helpful.tolist()]
        while queue and len(self.chosen) < most:
            priority, spot = heapq.heappop(queue)
            sectors, scores = _entries(score, spot)
            gains = scores[waiting[sectors]]
            if len(gains) < fewest:
                continue
            if (current := -round(float(gains.sum()), 6)) > priority:
                heapq.heappush(queue, (current, spot))
            else:
                self.chosen.append(spot)
                waiting[sectors] = False
        return len(self.chosen) > before


def _walks(ways: StreetWays, limit_m: Floats) -> sparse.csr_array:
    """Return the walks by sector and spot, up to each spot's limit."""
    shape = len(ways.streets.sector_nodes), len(limit_m)
    remedy = Message("choose a shorter longest walk or a smaller area")
    parts, count = [(np.empty(0), np.empty(0, np.int64), np.empty(0, np.int64))], 0
    for sectors, spots, metres in ways.walk_blocks(
        np.arange(shape[0]), np.arange(shape[1]), limit_m.max(initial=0)
    ):
        row, column = np.nonzero(metres <= limit_m[spots])
        count += len(row)
        limits.check_count(count, limits.WALKS, "possible walks", remedy)
        # A stored zero would read as out of reach.
        parts.append((metres[row, column] + 1e-6, sectors[row], spots[column]))
    metres, sector, spot = map(np.concatenate, zip(*parts, strict=True))
    return sparse.csr_array((metres, (sector, spot)), shape=shape)


def _entries(
    matrix: sparse.csr_array | sparse.csc_array, index: int | np.integer
) -> tuple[Ints, Floats]:
    """Return the indices and values in one row of a CSR matrix, or one column of a CSC matrix."""
    span = slice(matrix.indptr[index], matrix.indptr[index + 1])
    return matrix.indices[span], matrix.data[span]
