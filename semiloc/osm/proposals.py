"""Choosing spots for sites so that every sector has one within reach, with room to spare."""

import numpy as np
from scipy import sparse

from semiloc.arrays import Bools, Floats, Ints
from semiloc.network.distances import walks_between
from semiloc.network.graph import StreetGraph
from semiloc.scenario import Scenario

DOORSTEP_M = 20  # a spot nearer to a sector than this is a nuisance
ROUNDING_M = 0.02
LONGEST_PLANNED_M = 400  # the paper's attraction ends here; it also bounds the table of walks
EASY_REACH = 0.8  # of the longest walk, so that a workshop can shorten it a little
FEWEST_SITES = 6  # below this there is little to choose from
SMALLEST_CATCHMENT = 3  # sectors


class Siting:
    """Spots, the walks to them, and which are chosen so far.

    The first spots are the known sites, and `known_room` is how many people each can take
    (infinite where the importer sizes the site). The other spots are free for proposals.
    Every sector's own midpoint must be among the spots, so that reach can always be mended.
    """

    def __init__(
        self,
        graph: StreetGraph,
        scenario: Scenario,
        sectors: Floats,
        people: Ints,
        spots: Floats,
        known_room: Floats,
    ) -> None:
        graph, nodes = graph.split_at(graph.attach(np.concatenate([sectors, spots])))
        self._is_free = np.arange(len(spots)) >= len(known_room)
        self._reach_m = min(scenario.max_walk, LONGEST_PLANNED_M) - ROUNDING_M
        limit_m = np.where(self._is_free, self._reach_m, scenario.max_walk - ROUNDING_M)
        blocks = []
        for batch in np.array_split(nodes[: len(sectors)], len(sectors) // 200 + 1):
            metres = walks_between(graph, scenario, batch, nodes[len(sectors) :], limit_m.max())
            # A stored zero would read as out of reach.
            blocks.append(sparse.csr_array(np.where(metres <= limit_m, metres + 1e-6, 0)))
        self._walks = sparse.vstack(blocks, format="csr")  # [sector, spot]
        self._people = people
        self._room = np.append(known_room, np.full(self._is_free.sum(), np.inf))
        self.chosen: list[int] = []

    def reaches_anybody(self) -> Bools:
        return np.asarray(self._walks.sum(axis=0) > 0)

    def spread(self) -> None:
        """Put sites within half the longest walk of most sectors, so that plans have a choice."""
        self._cover(self._unreached(self._reach_m / 2), self._reach_m / 2, SMALLEST_CATCHMENT)
        for radius_m in (self._reach_m / 4, self._reach_m / 8):
            if len(self.chosen) < FEWEST_SITES:
                self._cover(self._unreached(radius_m), radius_m, 2, 2 * FEWEST_SITES)
        self._cover(self._unreached(EASY_REACH * self._reach_m), EASY_REACH * self._reach_m, 1)

    def serve_everybody(self) -> None:
        """Add sites until `assign` leaves nobody out."""
        while (left_out := self.assign() < 0).any() and self._cover(left_out, self._reach_m, 1):
            pass

    def relieve(self, comfortable: float) -> None:
        """Add sites beside those with more people than is comfortable, at most doubling them."""
        hopeless = np.zeros(len(self._room), dtype=bool)
        for _ in range(len(self.chosen)):
            walks = self._chosen_walks()
            site_of, current_m = np.array(self.chosen)[walks.argmin(axis=1)], walks.min(axis=1)
            loads = np.where(hopeless, 0, self.loads(site_of))
            if loads.max() <= comfortable:
                return
            crowd = np.flatnonzero(site_of == loads.argmax())
            metres = self._walks[crowd].toarray()
            saved = np.where(metres > DOORSTEP_M, current_m[crowd, None] - metres, 0).clip(min=0)
            gain = (self._people[crowd] @ saved) * (saved == 0).any(axis=0) * self._available()
            if gain.max() > 0:
                self.chosen.append(int(gain.argmax()))
            else:
                hopeless[loads.argmax()] = True

    def assign(self) -> Ints:
        """[sector] the nearest chosen spot that still has room, or -1."""
        walks, room = self._chosen_walks(), self._room[self.chosen]
        site_of = np.full(len(walks), -1)
        for sector in np.lexsort((-self._people, np.isfinite(walks).sum(axis=1))):
            options = np.where(room >= self._people[sector], walks[sector], np.inf)
            if np.isfinite(options).any():
                site_of[sector] = self.chosen[options.argmin()]
                room[options.argmin()] -= self._people[sector]
        return site_of

    def loads(self, site_of: Ints) -> Floats:
        """[spot] people."""
        served = site_of >= 0
        return np.bincount(site_of[served], self._people[served], len(self._room)).astype(float)

    def _chosen_walks(self) -> Floats:
        metres = self._walks[:, self.chosen].toarray()
        return np.where(metres > 0, metres, np.inf)

    def _unreached(self, radius_m: float) -> Bools:
        return np.asarray((self._chosen_walks() > radius_m).all(axis=1))

    def _available(self) -> Bools:
        available = self._is_free.copy()
        available[self.chosen] = False
        return available

    def _cover(self, waiting: Bools, radius_m: float, fewest: int, most: float = np.inf) -> bool:
        """Keep taking the spot near the most waiting sectors; says whether it took any."""
        merit = self._walks.tocsc()
        metres, before = merit.data, len(self.chosen)
        # Among spots that serve about as many, prefer short walks and nobody's doorstep.
        comfort = np.where(metres < DOORSTEP_M, metres / DOORSTEP_M - 1, 1 - metres / radius_m)
        merit.data = np.where(metres <= radius_m + 1e-6, 1 + comfort / 2, 0)
        merit.eliminate_zeros()
        serves, waiting = (merit > 0).astype(float), waiting.astype(bool)
        while len(self.chosen) < most:
            worthwhile = self._available() & (waiting @ serves >= fewest)
            if not worthwhile.any():
                break
            spot = int(np.round((waiting @ merit) * worthwhile, 6).argmax())
            self.chosen.append(spot)
            waiting[merit.indices[merit.indptr[spot] : merit.indptr[spot + 1]]] = False
        return len(self.chosen) > before
