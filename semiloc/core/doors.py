"""Groups a study's front doors by sector, as arrays for measuring and counting walks."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from semiloc.core.arrays import Floats, Ints, apportion, runs
from semiloc.core.cache import BoundedCache
from semiloc.core.study import Study

OWN_POINT = -1


@dataclass(frozen=True, eq=False)
class SectorDoors:
    """The places where people start to walk, in rows that are sorted by sector.

    A sector's first row is its own point. People start there only if the sector has no doors.
    """

    sector: Ints  # [row]
    door: Ints  # [row] position among the study's doors, or OWN_POINT
    people: Ints  # [row]; they add up to each sector's inhabitants

    @staticmethod
    def of(inhabitants: Ints, door_sector: Ints, door_people: Ints) -> "SectorDoors":
        count = len(inhabitants)
        has_doors = np.bincount(door_sector, minlength=count) > 0
        sector = np.concatenate([np.arange(count), door_sector])
        order = np.argsort(sector, kind="stable")
        people = np.concatenate([inhabitants * ~has_doors, door_people])[order]
        doors = SectorDoors(sector[order], np.maximum(order - count, OWN_POINT), people)
        for at in np.flatnonzero(np.bincount(doors.sector, people) != inhabitants).tolist():
            own = slice(doors.starts[at] + 1, doors.starts[at] + doors.sizes[at])
            people[own] = apportion(int(inhabitants[at]), people[own] + 1e-9)
        return doors

    @cached_property
    def sizes(self) -> Ints:
        """Return how many rows each sector has."""
        return np.bincount(self.sector)

    @cached_property
    def starts(self) -> Ints:
        """Return each sector's first row."""
        return np.cumsum(self.sizes) - self.sizes

    @cached_property
    def row_of_door(self) -> Ints:
        return np.argsort(self.door, kind="stable")[len(self.sizes) :]

    @property
    def has_doors(self) -> bool:
        return len(self.sector) > len(self.sizes)

    def has_several(self, sector: int) -> bool:
        """Return whether the sector has more than one door beside its own point."""
        return bool(self.sizes[sector] > 2)

    def rows_of(self, sectors: Ints) -> Ints:
        """Return all rows of these sectors, one sector after the other."""
        return runs(self.starts[sectors], self.sizes[sectors])

    def reduce(self, how: np.ufunc, values: Floats, sectors: Ints) -> Floats:
        """Combine values for `rows_of(sectors)` into one for each sector, along the last axis."""
        sizes = self.sizes[sectors]
        return how.reduceat(values, np.cumsum(sizes) - sizes, axis=-1)


_doors: BoundedCache[SectorDoors] = BoundedCache(400_000, lambda doors: 100 + len(doors.door))


def sector_doors(study: Study) -> SectorDoors:
    """Return the doors from which walks are measured. A distance table leaves none."""
    return _grouped(study, with_doors=study.distance_table is None)


def people_by_door(study: Study) -> Ints:
    """Return each door's share of its sector's inhabitants."""
    doors = _grouped(study, with_doors=True)
    return doors.people[doors.row_of_door]


def _grouped(study: Study, with_doors: bool) -> SectorDoors:
    def group() -> SectorDoors:
        position = {sector.id: at for at, sector in enumerate(study.sectors)}
        rows = [(position[door.sector], door.inhabitants) for door in study.doors if with_doors]
        inhabitants = np.array([sector.inhabitants for sector in study.sectors], dtype=np.int64)
        return SectorDoors.of(inhabitants, *np.array(rows, dtype=np.int64).reshape(-1, 2).T)

    return _doors.fetch((study.geometry_key, with_doors), group)
