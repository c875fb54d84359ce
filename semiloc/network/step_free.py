"""Walks without stairs or steep slopes, for everybody who has one."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from semiloc.arrays import Bools, Floats, Ints, digest
from semiloc.curves import Curve
from semiloc.network.ways import Ways
from semiloc.study import Distances


@dataclass(frozen=True, eq=False)
class StepFreeWays:
    """Those who are cut off still need a container, so they keep their ordinary walks.

    Street distances stay the ordinary ones, since stairs stop no smell.
    """

    ordinary: Ways
    gentle: Ways
    usable: Bools  # [site]
    max_walk: float

    @cached_property
    def cut_off(self) -> Bools:
        """[sector] those with no step-free walk of up to `max_walk` to any usable site."""
        near = self.gentle.within(self.max_walk)
        return ~np.isin(np.arange(near.shape[0]), near.sector[self.usable[near.site]])

    @cached_property
    def key(self) -> str:
        return digest(self.ordinary.key, self.gentle.key, self.cut_off)

    def within(self, metres: float) -> Distances:
        return self._joined(self.ordinary.within(metres), self.gentle.within(metres))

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
        """A step-free walk is never the shorter, so its pair is among the ordinary ones."""
        rows = gentle.find(ordinary.sector, ordinary.site)
        step_free_m = np.append(gentle.walk_m, np.inf)[rows]
        walk_m = np.where(self.cut_off[ordinary.sector], ordinary.walk_m, step_free_m)
        both = Distances(ordinary.shape, ordinary.sector, ordinary.site, ordinary.street_m, walk_m)
        return both.where(np.isfinite(walk_m))
