"""Each sector's order of preference as bits, so that a matrix product finds its open sites."""

from dataclasses import dataclass

import numpy as np

from semiloc.arrays import Floats, Ints

WORD_BITS = 52  # a float holds these exactly


@dataclass(frozen=True)
class Ranks:
    """A better site has an earlier word or a higher bit. Bit n of word w, counted from 1, stands
    at place `starts[sector] + w * WORD_BITS + n` of `site` and `harm`; place `starts` is no site.
    """

    bits: Floats  # [word, site, sector]
    starts: Ints
    site: Ints
    harm: Floats

    @classmethod
    def of(cls, ranked_sites: Ints, ranked_harm: Floats, sites: int) -> "Ranks":
        sectors, width = ranked_sites.shape
        words = -(-width // WORD_BITS)
        sector, rank = np.nonzero(np.isfinite(ranked_harm))
        word, bit = rank // WORD_BITS, min(width, WORD_BITS) - rank % WORD_BITS
        bits = np.zeros((words, sites, sectors))
        bits[word, ranked_sites[sector, rank], sector] = 2.0 ** (bit - 1)
        shape = (sectors, 1 + words * min(width, WORD_BITS))
        site, harm = np.zeros(shape, dtype=np.int64), np.full(shape, np.inf)
        site[sector, word * WORD_BITS + bit] = ranked_sites[sector, rank]
        harm[sector, word * WORD_BITS + bit] = ranked_harm[sector, rank]
        return cls(bits, shape[1] * np.arange(sectors), site.ravel(), harm.ravel())
