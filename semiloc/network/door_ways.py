"""Measures walks from every front door, with the ways to and from the street."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from semiloc.core.arrays import Floats, Ints, digest, runs
from semiloc.core.cache import BoundedCache
from semiloc.core.scenario import Scenario
from semiloc.core.study import Distances, Study
from semiloc.network.graph import StudyGraph, study_graph
from semiloc.network.shortest_paths import CELLS_AT_ONCE, Block, path_lengths
from semiloc.network.street_ways import (
    Measured,
    StreetWays,
    WalkingGraph,
    check_pairs,
    rounded_metres,
)

# A site this near a centre line is at the kerb, and its last stretch counts as one lane at most.
# A door's way already counts in full to the centre line, however wide the street is.
ROADSIDE_M, LANE_M = 10, 3.6
DOORS_PER_PAIR = 5  # this many walks take the memory of one pair

# Weighed in street segments: at most about 50 MB.
_ways = BoundedCache[StreetWays](300_000, lambda ways: 1000 + len(ways.streets.graph.ends))


def street_ways(study: Study, scenario: Scenario, *, step_free: bool = False) -> StreetWays:
    """Return the cached ways over a study's streets, from its doors if it has any."""
    whole, max_grade = study_graph(study), scenario.max_grade if step_free else None
    return _ways.fetch(
        (whole.key, scenario.uphill_speed, scenario.stairs_factor, max_grade),
        lambda: ways_over(whole if max_grade is None else whole.step_free(max_grade), scenario),
    )


def ways_over(streets: StudyGraph, scenario: Scenario) -> StreetWays:
    efforts = streets.graph.effort_m(scenario)
    kind = DoorWays if streets.doors.has_doors else StreetWays
    return kind(digest(streets.key, *efforts), streets, WalkingGraph.of(streets.graph, *efforts))


@dataclass(frozen=True, eq=False)
class _MeasuredDoors(Measured):
    first: Ints  # [pair] where the walks of its doors begin
    door_m: Floats

    @property
    def size(self) -> int:
        return len(self.first) + len(self.door_m) // DOORS_PER_PAIR


@dataclass(frozen=True, eq=False)
class DoorWays(StreetWays):
    """The `Ways` of a study with doors. Street distances still start at a sector's own point."""

    def from_sectors(self, sectors: Ints, metres: float) -> Distances:
        return self._measure_from(sectors, metres).table

    def between(self, sectors: Ints, sites: Ints) -> tuple[Floats, Floats]:
        street_m, walk_m = self._known().between(sectors, sites)
        if (far := np.isinf(walk_m)).any():
            sectors, sites, doors = sectors[far], sites[far], self.streets.doors
            streets, walks = self._far_doors(sectors, sites)
            street_m[far] = doors.reduce(np.minimum, streets, sectors)
            walk_m[far] = doors.reduce(np.maximum, walks, sectors)
        return street_m, walk_m

    def door_walks(self, sectors: Ints, sites: Ints) -> Floats:
        known, sizes = self._known(), self.streets.doors.sizes[sectors]
        rows = known.table.find(sectors, sites)
        far, walk_m = rows < 0, np.empty(sizes.sum())
        if isinstance(known, _MeasuredDoors):
            walk_m[np.repeat(~far, sizes)] = known.door_m[
                runs(known.first[rows[~far]], sizes[~far])
            ]
        if far.any():
            walk_m[np.repeat(far, sizes)] = self._far_doors(sectors[far], sites[far])[1]
        return walk_m

    def walk_blocks(
        self, sectors: Ints, sites: Ints, radius: float
    ) -> Iterator[tuple[Ints, Ints, Floats]]:
        for block in self._door_blocks(sectors, sites, radius):
            farthest = self.streets.doors.reduce(
                np.maximum, block.metres[1], sectors[block.targets]
            )
            yield block.targets, block.sources, farthest.T

    @cached_property
    def _site_gap_m(self) -> Floats:
        gap_m = self.streets.gap_m[self._shape[0] :]
        return np.where(gap_m <= ROADSIDE_M, np.minimum(gap_m, LANE_M), gap_m)

    def _far_doors(self, sectors: Ints, sites: Ints) -> Floats:
        """Return the street distances, finite only at a sector's point, and the walks by door."""
        streets, doors = self.streets, self.streets.doors

        def measure() -> Floats:
            rows, site = doors.rows_of(sectors), np.repeat(sites, doors.sizes[sectors])
            starts, ends = streets.door_nodes[rows], streets.site_nodes[site]
            metres, has_way = (
                np.full((2, len(rows)), np.inf),
                streets.parts[starts] == streets.parts[ends],
            )
            metres[:, has_way] = self.walking.between(starts[has_way], ends[has_way])
            metres[0, doors.door[rows] >= 0] = np.inf
            metres[1] += streets.door_gap_m[rows] + self._site_gap_m[site]
            return rounded_metres(metres)

        return self._cached(("doors", sectors, sites), measure)

    def _measure(self, radius: float) -> Measured:
        return self._measure_from(np.arange(self._shape[0]), radius)

    def _measure_from(self, sectors: Ints, radius: float) -> _MeasuredDoors:
        doors, nothing = self.streets.doors, np.empty(0, np.int64)
        parts = [(nothing, nothing, np.empty(0), np.empty(0), np.empty(0))]
        count = 0
        for block in self._door_blocks(sectors, np.arange(self._shape[1]), radius):
            near, (street_m, walk_m) = sectors[block.targets], block.metres
            farthest, sizes = doors.reduce(np.maximum, walk_m, near), doors.sizes[near]
            row, column = np.nonzero(np.isfinite(farthest))
            first, sizes = (np.cumsum(sizes) - sizes)[column], sizes[column]
            door_m = walk_m[np.repeat(row, sizes), runs(first, sizes)]
            check_pairs(count := count + max(len(row), len(door_m) // DOORS_PER_PAIR), radius)
            found = street_m[row, first], farthest[row, column], door_m
            parts.append((near[column], block.sources[row], *found))
        sector, site, street_m, walk_m, door_m = map(np.concatenate, zip(*parts, strict=True))
        if (longer := np.isinf(street_m)).any():  # than the walk, as with an impedance below 1
            ends = self.streets.sector_nodes[sector[longer]], self.streets.site_nodes[site[longer]]
            street_m[longer] = rounded_metres(
                path_lengths(self.walking.xy, self.walking.street, *ends)
            )
        first = np.cumsum(doors.sizes[sector]) - doors.sizes[sector]
        order = np.argsort(sector * self._shape[1] + site)
        table = Distances(self._shape, sector[order], site[order], street_m[order], walk_m[order])
        return _MeasuredDoors(table, radius, first[order], door_m)

    def _door_blocks(self, sectors: Ints, sites: Ints, radius: float) -> Iterator[Block]:
        """Yield blocks from some sites to whole sectors, with a column of metres for each door."""
        streets, doors = self.streets, self.streets.doors
        rows, sizes = doors.rows_of(sectors), doors.sizes[sectors]
        owner = np.repeat(np.arange(len(sectors)), sizes)
        for block in self._search(streets.site_nodes[sites], streets.door_nodes[rows], radius):
            near, found = np.unique(owner[block.targets], return_counts=True)
            is_whole = found == sizes[near]
            kept = np.repeat(is_whole, found)
            street_m, walk_m = (metres[:, kept] for metres in block.metres)
            walk_m += streets.door_gap_m[rows[block.targets[kept]]]
            walk_m = rounded_metres(walk_m + self._site_gap_m[sites[block.sources], None])
            walk_m[walk_m > radius] = np.inf
            if is_whole.any():
                yield Block(block.sources, near[is_whole], [street_m, walk_m])

    def _search(self, sites: Ints, doors: Ints, radius: float) -> Iterator[Block]:
        """Yield blocks from sites to doors. A few doors are searched from, which is quicker."""
        if len(doors) >= len(sites) or len(doors) * len(sites) > 4 * CELLS_AT_ONCE:
            yield from self.walking.blocks(sites, doors, radius)
            return
        metres = np.full((2, len(sites), len(doors)), np.inf)
        for block in self.walking.blocks(doors, sites, radius):
            metres[:, block.targets[:, None], block.sources] = np.swapaxes(block.metres, 1, 2)
        yield Block(np.arange(len(sites)), np.arange(len(doors)), list(metres))
