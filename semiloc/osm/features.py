"""Holds what the importer takes from a map, and turns it into shapes."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from semiloc.network.plane import LocalPlane
from semiloc.osm.area import LonLat
from semiloc.osm.tags import Tags

Shapes = NDArray[np.object_]  # of shapely
Segment = tuple[LonLat, LonLat]  # its ends in order, whichever way it was drawn


@dataclass(frozen=True)
class Way:
    points: tuple[LonLat, ...]
    tags: Tags


@dataclass(frozen=True)
class Footprint:
    outline: shapely.Polygon
    tags: Tags


@dataclass
class Roadside:
    """The features that decide where a truck can stop, in the area and its buffer."""

    roads: list[Way] = field(default_factory=list)  # walkable or not
    barriers: set[LonLat] = field(default_factory=set)  # those that stop a truck
    exits: set[LonLat] = field(default_factory=set)  # where a road leaves the known map
    buildings: list[shapely.Polygon] = field(default_factory=list)


@dataclass
class Features:
    ways: list[Way] = field(default_factory=list)
    squares: list[Footprint] = field(default_factory=list)  # their outlines are among the ways
    gates: set[LonLat] = field(default_factory=set)  # barriers that stop a walker
    walls: list[Way] = field(default_factory=list)
    openings: list[LonLat] = field(default_factory=list)  # in walls
    buildings: list[Footprint] = field(default_factory=list)
    uninhabited_land: list[Footprint] = field(default_factory=list)
    other_uses: list[LonLat] = field(default_factory=list)  # such as a hotel mapped as a node
    containers: list[LonLat] = field(default_factory=list)
    addresses: list[tuple[LonLat, str]] = field(default_factory=list)  # mapped as points
    incomplete: int = 0  # ways and buildings of which the extract lacks a part
    roadside: Roadside | None = None  # read only on request


def segments_of(ways: Iterable[Way]) -> set[Segment]:
    return {(min(a, b), max(a, b)) for way in ways for a, b in pairwise(way.points)}


def lines_of(ways: Iterable[Way], plane: LocalPlane) -> Shapes:
    return np.array([shapely.LineString(plane.to_metres(way.points)) for way in ways], dtype=object)


def as_points(coordinates: ArrayLike) -> Shapes:
    return np.asarray(shapely.points(np.reshape(coordinates, (-1, 2))))
