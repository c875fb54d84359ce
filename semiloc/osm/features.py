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
    through_only: bool = False  # no home or site joins it


@dataclass(frozen=True)
class Node:
    position: LonLat
    tags: Tags


@dataclass(frozen=True)
class Footprint:
    outline: shapely.Polygon
    tags: Tags


@dataclass
class Roadside:
    """The features that decide where a truck can stop, in the area and its buffer."""

    roads: list[Way] = field(default_factory=list)  # walkable or not
    barriers: list[Node] = field(default_factory=list)  # also nodes with a limit on size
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
    containers: list[Node] = field(default_factory=list)
    addresses: list[Node] = field(default_factory=list)
    address_lines: list[Way] = field(default_factory=list)  # numbers run evenly along them
    doors: list[Node] = field(default_factory=list)
    dividers: list[Way] = field(default_factory=list)  # rivers, railways, walls and the like
    incomplete: int = 0  # ways and buildings of which the extract lacks a part
    roadside: Roadside = field(default_factory=Roadside)


def segments_of(ways: Iterable[Way]) -> set[Segment]:
    return {(min(a, b), max(a, b)) for way in ways for a, b in pairwise(way.points)}


def lines_of(ways: Iterable[Way], plane: LocalPlane) -> Shapes:
    return np.array([shapely.LineString(plane.to_metres(way.points)) for way in ways], dtype=object)


def as_points(coordinates: ArrayLike) -> Shapes:
    return np.asarray(shapely.points(np.reshape(coordinates, (-1, 2))))
