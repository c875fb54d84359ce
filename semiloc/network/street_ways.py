"""The two distances of Eq. (1)-(2) over a study's streets, measured on demand and cached."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from semiloc.core.arrays import Bools, Floats, Ints, digest
from semiloc.core.cache import BoundedCache
from semiloc.core.curves import Curve
from semiloc.core.errors import InputError
from semiloc.core.messages import KeyHint, Message, SectorId, SiteId
from semiloc.core.study import Distances, Study
from semiloc.network.graph import StreetGraph, StudyGraph, study_graph
from semiloc.network.shortest_paths import (
    CELLS_AT_ONCE,
    FIRST_RADIUS_M,
    Arcs,
    Block,
    arcs_of,
    blocks_within,
    path_lengths,
    to_nearest,
)
from semiloc.network.ways import TableWays

METRE_DECIMALS = 2  # thresholds and steps must not hang on floating-point noise
ROUNDING_M = 10.0**-METRE_DECIMALS
FAR_FROM_STREET_M = 50
MAX_PAIRS = 4_000_000  # in reach; each takes about 200 bytes before any solving
RADIUS_STEP_M = 100  # pairs are measured to a round radius, so that most slider moves find them


class TooManyPairs(InputError):
    """The pairs in reach would exhaust the memory."""


def check_pairs(count: int, limit: float) -> None:
    if count > MAX_PAIRS:
        raise TooManyPairs(
            Message(
                "more than {most:,} pairs of a sector and a site lie within a walk of "
                "{limit:,.10g} m, which is too many to hold in memory; shorten the longest "
                "walk{key}, or take fewer sites or a smaller area",
                most=MAX_PAIRS,
                limit=limit,
                key=KeyHint("max_walk"),
            )
        )


@dataclass(frozen=True, eq=False)
class WalkingGraph:
    """A street graph at one scenario's walking speeds. Its answers are rounded."""

    xy: Floats
    street: Arcs
    there: Arcs
    back: Arcs  # reversed, so that both directions are searched from the same end
    stretch: float  # no direction of a walk is longer than this times their mean

    @classmethod
    def of(cls, graph: StreetGraph, forwards: Floats, backwards: Floats) -> "WalkingGraph":
        """Build the arcs. On level ground the three sets are one object, which is searched once."""
        street = there = back = arcs_of(graph, graph.length_m, graph.length_m)
        if not np.array_equal(forwards, backwards):
            there, back = arcs_of(graph, forwards, backwards), arcs_of(graph, backwards, forwards)
        elif not np.array_equal(forwards, graph.length_m):
            there = back = arcs_of(graph, forwards, backwards)
        differs = forwards != backwards
        ratios = np.minimum(forwards, backwards)[differs] / np.maximum(forwards, backwards)[differs]
        stretch = 2 / (1 + float(ratios.min(initial=1)))
        return cls(graph.xy, street, there, back, stretch)

    def blocks(self, sources: Ints, targets: Ints, limit: float) -> Iterator[Block]:
        """Yield blocks of street distances and walks. Either is infinite beyond the limit."""
        searches = {id(self.street): (self.street, limit + ROUNDING_M)}
        for arcs in (self.there, self.back):
            searches[id(arcs)] = (arcs, self.stretch * (limit + ROUNDING_M))
        for block in blocks_within(self.xy, list(searches.values()), sources, targets):
            found = dict(zip(searches, block.metres, strict=True))
            walk_m = rounded_metres((found[id(self.there)] + found[id(self.back)]) / 2)
            walk_m[walk_m > limit] = np.inf
            yield Block(
                block.sources, block.targets, [rounded_metres(found[id(self.street)]), walk_m]
            )

    def within(self, sources: Ints, targets: Ints, limit: float) -> Distances:
        """Return the pairs with a walk of up to `limit`, as positions in the two lists."""
        parts, count = [], 0
        for block in self.blocks(sources, targets, limit):
            row, column = np.nonzero(np.isfinite(block.metres[1]))
            source, target = block.sources[row], block.targets[column]
            check_pairs(count := count + len(row), limit)
            street_m, walk_m = (metres[row, column] for metres in block.metres)
            if (longer := np.isinf(street_m)).any():  # than the walk, as with an impedance below 1
                ends = sources[source[longer]], targets[target[longer]]
                street_m[longer] = rounded_metres(path_lengths(self.xy, self.street, *ends))
            parts.append((source, target, street_m, walk_m))
        return Distances.of((len(sources), len(targets)), parts)

    def between(self, starts: Ints, ends: Ints) -> tuple[Floats, Floats]:
        """Return the street distance and walk from each start to its end. There must be a way."""
        if len(np.unique(ends)) < len(np.unique(starts)):
            starts, ends = ends, starts
        distinct = {id(arcs): arcs for arcs in (self.street, self.there, self.back)}
        found = {key: path_lengths(self.xy, arcs, starts, ends) for key, arcs in distinct.items()}
        walk_m = (found[id(self.there)] + found[id(self.back)]) / 2
        return rounded_metres(found[id(self.street)]), rounded_metres(walk_m)


def rounded_metres(metres: Floats) -> Floats:
    return np.round(metres, METRE_DECIMALS)


def network_warnings(study: Study) -> list[Message]:
    """Report disconnected parts, and sectors and sites that lie far from any street."""
    if study.distance_table is not None:
        return []
    streets = study_graph(study)
    part = streets.parts[np.concatenate([streets.sector_nodes, streets.site_nodes])]

    def name(at: int) -> Message:
        if at < len(study.sectors):
            return Message("sector {id}", id=SectorId(study.sectors[at].id))
        return Message("site {id}", id=SiteId(study.sites[at - len(study.sectors)].id))

    warnings = []
    if (count := int(streets.parts.max()) + 1) > 1:
        who = Message("All sectors and sites lie on the same part.")
        if cut_off := np.flatnonzero(part != np.bincount(part).argmax()).tolist():
            who = Message("Cut off from the rest: {places}.", places=list(map(name, cut_off)))
        warnings.append(
            Message(
                "The streets form {count} disconnected parts, and nobody can walk from one to "
                "another. {who}",
                count=count,
                who=who,
            )
        )
    if not study.doors and (far := np.flatnonzero(streets.gap_m > FAR_FROM_STREET_M).tolist()):
        gaps = [Message("{place} ({m:,.0f} m)", place=name(at), m=streets.gap_m[at]) for at in far]
        warnings.append(
            Message(
                "More than {most} m from any street: {places}. "
                "The way to the street is not counted in the walk.",
                most=FAR_FROM_STREET_M,
                places=gaps,
            )
        )
    return warnings


@dataclass(frozen=True, eq=False)
class Measured(TableWays):
    radius: float  # the table has every pair with a walk of up to this length

    @property
    def size(self) -> int:
        return len(self.table.site)


# Weighed in pairs and numbers: at most about 80 and 8 MB.
_measured = BoundedCache[Measured](MAX_PAIRS / 2, lambda known: 5000 + known.size)
_answers = BoundedCache[Floats](1_000_000, lambda answer: 200 + answer.size)


@dataclass(frozen=True, eq=False)
class StreetWays:
    """The `Ways` of a study with neither doors nor a distance table."""

    key: str
    streets: StudyGraph
    walking: WalkingGraph

    def within(self, metres: float) -> Distances:
        known = _measured.get(self.key)
        if known is None or known.radius < metres:
            radius = float(np.ceil(metres / RADIUS_STEP_M) * RADIUS_STEP_M)
            try:
                known = self._measure(radius)
            except TooManyPairs:
                if radius == metres:
                    raise
                known = self._measure(metres)
            _measured.put(self.key, known)
        return known.within(metres)

    def from_sectors(self, sectors: Ints, metres: float) -> Distances:
        streets = self.streets
        some = self.walking.within(streets.sector_nodes[sectors], streets.site_nodes, metres)
        return Distances(self._shape, sectors[some.sector], some.site, some.street_m, some.walk_m)

    def door_walks(self, sectors: Ints, sites: Ints) -> Floats:
        return self.between(sectors, sites)[1]

    def between(self, sectors: Ints, sites: Ints) -> tuple[Floats, Floats]:
        street_m, walk_m = self._known().between(sectors, sites)
        homes, places = self.streets.sector_nodes[sectors], self.streets.site_nodes[sites]
        far = np.isinf(walk_m) & (self.streets.parts[homes] == self.streets.parts[places])
        if far.any():
            ends = homes[far], places[far]
            street_m[far], walk_m[far] = self._cached(
                ("between", *ends), lambda: np.array(self.walking.between(*ends))
            )
        return street_m, walk_m

    def nearest(self, among: Bools, wanted: Bools | bool = True) -> tuple[Ints, Floats]:
        """Return `Ways.nearest`, which may be missing for the sectors that are not `wanted`."""
        question = ("nearest", among, wanted)
        site, walk_m = self._cached(question, lambda: np.array(self._nearest(among, wanted)))
        return site.astype(np.int64), walk_m

    def street_to_nearest(self, among: Bools) -> Floats:
        def measure() -> Floats:
            metres = to_nearest(self.walking.street, self.streets.site_nodes[among])
            return rounded_metres(metres[self.streets.door_nodes])

        return self._cached(("street", among), measure)

    def sum_by_site(self, curve: Curve, people: Ints) -> Floats:
        return self._sums(curve, self.streets.site_nodes, self.streets.sector_nodes, people)

    def sum_by_sector(self, curve: Curve, among: Bools) -> Floats:
        sites = self.streets.site_nodes[among]
        return self._sums(curve, self.streets.sector_nodes, sites, np.ones_like(sites))

    def everything(self) -> Iterator[Distances]:
        rows_before = self.streets.doors.starts * (4 * self._shape[1]) // CELLS_AT_ONCE
        for sectors in np.split(
            np.arange(self._shape[0]), np.flatnonzero(np.diff(rows_before)) + 1
        ):
            yield self.from_sectors(sectors, math.inf)

    @property
    def _shape(self) -> tuple[int, int]:
        return len(self.streets.sector_nodes), len(self.streets.site_nodes)

    def _measure(self, radius: float) -> Measured:
        pairs = self.walking.within(self.streets.sector_nodes, self.streets.site_nodes, radius)
        return Measured(pairs, radius)

    def _known(self) -> Measured:
        return _measured.get(self.key) or Measured(Distances.of(self._shape, []), 0)

    def _cached(self, question: tuple[object, ...], answer: Callable[[], Floats]) -> Floats:
        return _answers.fetch(digest(self.key, *question), answer).copy()

    def _nearest(self, among: Bools, wanted: Bools | bool) -> tuple[Ints, Floats]:
        known, streets, sites = self._known(), self.streets, np.flatnonzero(among)
        site, walk_m = known.nearest(among)
        home_part, owner = streets.parts[streets.sector_nodes], streets.doors.sector
        has_way = np.isin(home_part, streets.parts[streets.site_nodes[sites]]) & wanted
        has_way[owner[streets.parts[streets.door_nodes] != home_part[owner]]] = False
        radius = max(2 * known.radius, FIRST_RADIUS_M)
        while len(waiting := np.flatnonzero(has_way & np.isinf(walk_m))) and radius < math.inf:
            for rows, columns, walks in self.walk_blocks(waiting, sites, radius):
                sectors, shortest = waiting[rows], walks.min(axis=1)
                first = np.where(walks == shortest[:, None], sites[columns], len(among)).min(axis=1)
                is_tie = (shortest == walk_m[sectors]) & (first < site[sectors])
                wins = (shortest < walk_m[sectors]) | is_tie
                site[sectors[wins]], walk_m[sectors[wins]] = first[wins], shortest[wins]
            radius *= 3
        return site, walk_m

    def walk_blocks(
        self, sectors: Ints, sites: Ints, radius: float
    ) -> Iterator[tuple[Ints, Ints, Floats]]:
        """Yield blocks of places in the two lists and their walks, searched from the fewer."""
        homes, places = self.streets.sector_nodes[sectors], self.streets.site_nodes[sites]
        if len(homes) <= len(places):
            for block in self.walking.blocks(homes, places, radius):
                yield block.sources, block.targets, block.metres[1]
        else:
            for block in self.walking.blocks(places, homes, radius):
                yield block.targets, block.sources, block.metres[1].T

    def _sums(self, curve: Curve, sources: Ints, targets: Ints, weights: Ints) -> Floats:
        """Return each source's weighted sum of the curve. Where it is flat, counting is enough."""
        last_m, far_value = curve.points[-1]

        def add_up() -> Floats:
            parts = self.streets.parts
            sums = far_value * np.bincount(parts[targets], weights, parts.max() + 1)[parts[sources]]
            searches = [(self.walking.street, last_m + ROUNDING_M)]
            for block in blocks_within(self.streets.graph.xy, searches, sources, targets):
                row, column = np.nonzero(np.isfinite(block.metres[0]))
                excess = curve(rounded_metres(block.metres[0][row, column])) - far_value
                amounts = weights[block.targets[column]] * excess
                sums[block.sources] += np.bincount(row, amounts, len(block.sources))
            return np.asarray(sums)

        return self._cached(("sums", curve, sources, targets, weights), add_up)
