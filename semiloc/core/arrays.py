"""Array types, and a digest that keys caches by content."""

import hashlib

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def digest(*parts: object) -> str:
    """Hash arrays by their content and everything else by its `repr`."""
    hasher = hashlib.sha256()
    for part in parts:
        if isinstance(part, np.ndarray):
            hasher.update(f"{part.dtype}{part.shape}".encode())
            hasher.update(part.tobytes())
        else:
            hasher.update(repr(part).encode())
        hasher.update(b"\0")
    return hasher.hexdigest()[:32]


def int_zeros(*shape: int) -> Ints:
    return np.zeros(shape, dtype=np.int64)


def apportion(total: int, weights: Floats) -> Ints:
    """Split `total` into whole numbers in proportion to the weights, by largest remainder."""
    exact = total * weights / weights.sum()
    shares: Ints = np.floor(exact).astype(np.int64)
    shares[np.argsort(shares - exact, kind="stable")[: total - shares.sum()]] += 1
    return shares


def runs(starts: Ints, lengths: Ints) -> Ints:
    """Return the numbers that count up from each start for its length, as one array."""
    shifts = np.repeat(starts - (np.cumsum(lengths) - lengths), lengths)
    return np.asarray(shifts + np.arange(len(shifts)))
