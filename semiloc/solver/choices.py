"""Each sector's open sites, for many sets of open sites at once."""

from dataclasses import dataclass

import numpy as np

from semiloc.arrays import Bools, Floats, Ints
from semiloc.solver.ranks import WORD_BITS
from semiloc.solver.space import Space

_BIT_VALUES = np.append(0, 2.0 ** np.arange(WORD_BITS))


@dataclass(frozen=True)
class Choices:
    """[set, sector, rank] open sites from best to worst; `harm` is infinite past the last."""

    site: Ints
    harm: Floats

    @classmethod
    def of(cls, space: Space, is_open: Bools, most: int | None = None) -> "Choices":
        """At least two ranks, and at most `most`."""
        ranks = space.ranks
        left = is_open.astype(float) @ ranks.bits  # [word, set, sector]
        places: list[Ints] = []
        while len(places) < 2 or (len(places) != most and left.any()):
            place, unfilled = ranks.starts, np.True_
            for word, bits in enumerate(left):
                top = np.frexp(bits * unfilled if word else bits)[1]  # the highest bit, or 0
                place = place + (top if not word else np.where(top, top + word * WORD_BITS, 0))
                bits -= _BIT_VALUES.take(top)
                unfilled = unfilled & (top == 0)
            places.append(place)
        place = np.stack(places, axis=2)
        return cls(ranks.site.take(place), ranks.harm.take(place))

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


def slots_of(site_of: Ints, sites: int) -> Ints:
    """[..., set, sector] sites as positions in a flattened [set, site] table."""
    return site_of + sites * np.arange(site_of.shape[-2], dtype=np.int64)[:, None]


def by_site(site_of: Ints, amounts: Floats, sites: int) -> Floats:
    """[set, site] sums of the sectors' amounts."""
    sets = len(site_of)
    slots = slots_of(site_of, sites)
    spread = np.broadcast_to(amounts, slots.shape)
    sums = np.bincount(slots.ravel(), spread.ravel(), sets * sites)
    return np.asarray(sums, dtype=float).reshape(sets, sites)


def loads_by_site(space: Space, site_of: Ints) -> Floats:
    """[set, site, measure]."""
    return np.stack([by_site(site_of, load, len(space.sites)) for load in space.load.T], axis=-1)
