"""Converts between degrees and metres near one place."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from pyproj import Geod

from semiloc.core.arrays import Floats

WGS84 = Geod(ellps="WGS84")


@dataclass(frozen=True)
class LocalPlane:
    """East and north metres from a centre. Straight lines in degrees stay straight."""

    lon: float
    lat: float

    @classmethod
    def around(cls, positions: Floats) -> "LocalPlane":
        first = positions[0, 0]
        lon = first + np.median(_wrapped(positions[:, 0] - first))
        return cls(float(lon), float(np.median(positions[:, 1])))

    @cached_property
    def _metres_per_degree(self) -> Floats:
        lat = np.radians(self.lat)
        flattening = 1 - WGS84.es * np.sin(lat) ** 2
        east = WGS84.a * np.cos(lat) / flattening**0.5
        north = WGS84.a * (1 - WGS84.es) / flattening**1.5
        return np.asarray(np.radians([east, north]), dtype=float)

    def to_metres(self, positions: ArrayLike) -> Floats:
        offset = np.asarray(positions, dtype=float) - (self.lon, self.lat)
        offset[..., 0] = _wrapped(offset[..., 0])
        return np.asarray(offset * self._metres_per_degree)

    def to_degrees(self, metres: ArrayLike) -> Floats:
        positions = np.asarray(metres, dtype=float) / self._metres_per_degree
        positions += (self.lon, self.lat)
        positions[..., 0] = _wrapped(positions[..., 0])
        return np.asarray(positions)


def metres_between(starts: Floats, ends: Floats) -> Floats:
    """Return horizontal distances on the ellipsoid between rows of lon, lat."""
    return np.asarray(WGS84.inv(*starts.T.tolist(), *ends.T.tolist())[2], dtype=float)


def _wrapped(lon: Floats) -> Floats:
    return np.where(np.abs(lon) > 180, (lon + 180) % 360 - 180, lon)
