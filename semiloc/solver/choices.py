"""Each sector's open sites, for many sets of open sites at once."""

from dataclasses import dataclass

import numpy as np

from semiloc.arrays import Bools, Floats, Ints
from semiloc.solver.space import Space


@dataclass(frozen=True)
class Choices:
    """[set, sector, rank] open sites from best to worst; `harm` is infinite past the last."""

    site: Ints
    harm: Floats

    @classmethod
    def of(cls, space: Space, is_open: Bools, most: int | None = None) -> "Choices":
        """At least two ranks, and at most `most`."""
        sectors, width = space.ranked_sites.shape
        usable = is_open[:, space.ranked_sites] & np.isfinite(space.ranked_harm)
        left = usable.reshape(-1, width)
        rows = np.arange(len(left))
        starts = np.tile(np.arange(sectors) * width, len(is_open))
        sites, harms = [], []
        while len(sites) < 2 or (len(sites) != most and left.any()):
            rank = left.argmax(axis=1)
            sites.append(space.ranked_sites.take(starts + rank))
            harms.append(np.where(left[rows, rank], space.ranked_harm.take(starts + rank), np.inf))
            left[rows, rank] = False
        shape = (len(is_open), sectors, len(sites))
        return cls(np.stack(sites, axis=1).reshape(shape), np.stack(harms, axis=1).reshape(shape))

    @classmethod
    def for_layouts(cls, space: Space, layouts: Ints, most: int | None = None) -> "Choices":
        """The same, worked out once for layouts that open the same sites."""
        _, first, same = np.unique(set_keys(layouts > 0), return_index=True, return_inverse=True)
        return cls.of(space, layouts[first] > 0, most).rows(same)

    def rows(self, keep: Bools | Ints) -> "Choices":
        return Choices(self.site[keep], self.harm[keep])


def set_keys(sets: Bools) -> np.ndarray:
    """One sortable value per set, equal for equal sets."""
    packed = np.ascontiguousarray(np.packbits(sets, axis=1))
    if packed.shape[1] <= 7:
        return np.asarray(packed @ 256 ** np.arange(packed.shape[1], dtype=np.int64))
    return packed.view(f"V{packed.shape[1]}").ravel()


def by_site(site_of: Ints, amounts: Floats, sites: int) -> Floats:
    """[set, site] sums of the sectors' amounts."""
    sets = len(site_of)
    slots = site_of + sites * np.arange(sets)[:, None]
    spread = np.broadcast_to(amounts, slots.shape)
    return np.bincount(slots.ravel(), spread.ravel(), sets * sites).reshape(sets, sites)


def loads_by_site(space: Space, site_of: Ints) -> Floats:
    """[set, site, measure]."""
    return np.stack([by_site(site_of, load, len(space.sites)) for load in space.load.T], axis=-1)
