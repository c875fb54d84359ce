"""The questions that the model asks about distances, with answers from a table or step-free."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from semiloc.core.arrays import Bools, Floats, Ints, digest
from semiloc.core.curves import Curve
from semiloc.core.doors import SectorDoors
from semiloc.core.study import Distances


class Ways(Protocol):
    """The distances between sectors and sites, on demand. Infinite where there is no way.

    Where a study has doors, a sector's walk is that of its farthest door.
    """

    @property
    def key(self) -> str:
        """Return a digest that changes whenever a distance does."""

    def within(self, metres: float) -> Distances:
        """Return the pairs that have a walk of at most this length."""

    def from_sectors(self, sectors: Ints, metres: float) -> Distances:
        """Return the pairs of `within` for a few sectors, without measuring the others."""

    def between(self, sectors: Ints, sites: Ints) -> tuple[Floats, Floats]:
        """Return the street distance and the walk from each of these sectors to its own site."""

    def door_walks(self, sectors: Ints, sites: Ints) -> Floats:
        """Return the walks of `between` for the rows of `SectorDoors.rows_of(sectors)`."""

    def nearest(self, among: Bools) -> tuple[Ints, Floats]:
        """Return each sector's site with the shortest walk, the first on a tie, and that walk."""

    def street_to_nearest(self, among: Bools) -> Floats:
        """Return the shortest street distance to any of these sites, by row of the doors."""

    def sum_by_site(self, curve: Curve, people: Ints) -> Floats:
        """Sum the curve of the street distance for each site, over everybody with a way there."""

    def sum_by_sector(self, curve: Curve, among: Bools) -> Floats:
        """Sum the curve of the street distance for each sector, over those sites it can reach."""

    def everything(self) -> Iterator[Distances]:
        """Yield all pairs with a way, in order, some sectors at a time."""


@dataclass(frozen=True, eq=False)
class TableWays:
    table: Distances

    @property
    def key(self) -> str:
        return self.table.key

    def within(self, metres: float) -> Distances:
        return self.table.where((self.table.walk_m <= metres) & np.isfinite(self.table.walk_m))

    def from_sectors(self, sectors: Ints, metres: float) -> Distances:
        near = self.within(metres)
        return near.where(np.isin(near.sector, sectors))

    def door_walks(self, sectors: Ints, sites: Ints) -> Floats:
        return self.between(sectors, sites)[1]

    def between(self, sectors: Ints, sites: Ints) -> tuple[Floats, Floats]:
        rows = self.table.find(sectors, sites)
        street_m, walk_m = np.full((2, len(rows)), np.inf)
        listed = rows >= 0
        street_m[listed] = self.table.street_m[rows[listed]]
        walk_m[listed] = self.table.walk_m[rows[listed]]
        return street_m, walk_m

    def nearest(self, among: Bools) -> tuple[Ints, Floats]:
        rows = self.table.where(among[self.table.site] & np.isfinite(self.table.walk_m))
        walk_m = np.full(rows.shape[0], np.inf)
        np.minimum.at(walk_m, rows.sector, rows.walk_m)
        best = rows.where(rows.walk_m == walk_m[rows.sector])
        served, first = np.unique(best.sector, return_index=True)
        site = np.full(rows.shape[0], among.argmax())
        site[served] = best.site[first]
        return site, walk_m

    def street_to_nearest(self, among: Bools) -> Floats:
        rows = self.table.where(among[self.table.site])
        street_m = np.full(rows.shape[0], np.inf)
        np.minimum.at(street_m, rows.sector, rows.street_m)
        return street_m

    def sum_by_site(self, curve: Curve, people: Ints) -> Floats:
        rows = self.table.where(np.isfinite(self.table.street_m))
        amounts = people[rows.sector] * curve(rows.street_m)
        return np.bincount(rows.site, amounts, rows.shape[1]).astype(float)

    def sum_by_sector(self, curve: Curve, among: Bools) -> Floats:
        rows = self.table.where(among[self.table.site] & np.isfinite(self.table.street_m))
        return np.bincount(rows.sector, curve(rows.street_m), rows.shape[0]).astype(float)

    def everything(self) -> Iterator[Distances]:
        yield self.table


@dataclass(frozen=True, eq=False)
class StepFreeWays:
    """Walks without stairs or steep slopes.

    Those who are cut off still need a container, so they keep their ordinary walks.
    Street distances stay the ordinary ones, since stairs stop no smell.
    """

    ordinary: Ways
    gentle: Ways
    usable: Bools  # [site]
    max_walk: float
    doors: SectorDoors

    @cached_property
    def cut_off(self) -> Bools:
        """Return whether each sector lacks a step-free walk within `max_walk` to a usable site."""
        near = self.gentle.within(self.max_walk)
        return ~np.isin(np.arange(near.shape[0]), near.sector[self.usable[near.site]])

    @cached_property
    def key(self) -> str:
        return digest(self.ordinary.key, self.gentle.key, self.cut_off)

    def within(self, metres: float) -> Distances:
        return self._joined(self.ordinary.within(metres), self.gentle.within(metres))

    def from_sectors(self, sectors: Ints, metres: float) -> Distances:
        both = (ways.from_sectors(sectors, metres) for ways in (self.ordinary, self.gentle))
        return self._joined(*both)

    def door_walks(self, sectors: Ints, sites: Ints) -> Floats:
        walk_m, served = self.ordinary.door_walks(sectors, sites), ~self.cut_off[sectors]
        step_free_m = self.gentle.door_walks(sectors[served], sites[served])
        walk_m[np.repeat(served, self.doors.sizes[sectors])] = step_free_m
        return walk_m

    def between(self, sectors: Ints, sites: Ints) -> tuple[Floats, Floats]:
        street_m, walk_m = self.ordinary.between(sectors, sites)
        served = ~self.cut_off[sectors]
        walk_m[served] = self.gentle.between(sectors[served], sites[served])[1]
        return street_m, walk_m

    def nearest(self, among: Bools) -> tuple[Ints, Floats]:
        (site, walk_m), gentle = self.ordinary.nearest(among), self.gentle.nearest(among)
        return np.where(self.cut_off, site, gentle[0]), np.where(self.cut_off, walk_m, gentle[1])

    def street_to_nearest(self, among: Bools) -> Floats:
        return self.ordinary.street_to_nearest(among)

    def sum_by_site(self, curve: Curve, people: Ints) -> Floats:
        return self.ordinary.sum_by_site(curve, people)

    def sum_by_sector(self, curve: Curve, among: Bools) -> Floats:
        return self.ordinary.sum_by_sector(curve, among)

    def everything(self) -> Iterator[Distances]:
        return map(self._joined, self.ordinary.everything(), self.gentle.everything())

    def _joined(self, ordinary: Distances, gentle: Distances) -> Distances:
        """Give the ordinary pairs their step-free walks, which are never the shorter ones."""
        rows = gentle.find(ordinary.sector, ordinary.site)
        step_free_m = np.append(gentle.walk_m, np.inf)[rows]
        walk_m = np.where(self.cut_off[ordinary.sector], ordinary.walk_m, step_free_m)
        both = Distances(ordinary.shape, ordinary.sector, ordinary.site, ordinary.street_m, walk_m)
        return both.where(np.isfinite(walk_m))
