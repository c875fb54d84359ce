"""Gives every home its front doors: mapped entrances, addresses, or else the building itself."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from semiloc.core.arrays import Bools, Floats, Ints
from semiloc.files.tables.registers import Address
from semiloc.network.plane import LocalPlane
from semiloc.osm import tags
from semiloc.osm.features import Features, Shapes, as_points, lines_of
from semiloc.osm.homes.addresses import ON_WALL_M, MappedAddress
from semiloc.osm.homes.buildings import HomePoints

SAME_DOOR_M = 25  # of entrances this close together, the one nearest to a road stands for all
XY = tuple[float, ...]


class _Door(NamedTuple):
    xy: XY
    building: int
    address: Address
    is_entrance: bool = False
    is_listed: bool = False


@dataclass(frozen=True, eq=False)
class FrontDoors:
    """Doors in metres. One that is neither an entrance nor listed is a point in its building."""

    xy: Floats
    building: Ints  # position among the buildings, or -1
    outline: Shapes  # of the building, or None
    addresses: list[Address]
    is_entrance: Bools
    is_listed: Bools
    weights: Floats

    def on_walls(self, joins: Floats) -> Floats:
        """Return the doors, with points in buildings moved to the wall that faces the street."""
        xy, moved = self.xy.copy(), ~self.is_entrance & ~self.is_listed & (self.building >= 0)
        lines = shapely.linestrings(np.stack([xy[moved], joins[moved]], axis=1))
        inside = shapely.intersection(shapely.make_valid(self.outline[moved]), lines)
        ends = shapely.shortest_line(inside, as_points(joins[moved]))
        has_wall = shapely.is_geometry(ends)
        xy[np.flatnonzero(moved)[has_wall]] = shapely.get_coordinates(ends[has_wall])[::2]
        return xy


def front_doors(
    homes: HomePoints,
    features: Features,
    outlines: Shapes,
    addresses: dict[int, list[MappedAddress]],
    plane: LocalPlane,
) -> FrontDoors:
    """Return the doors, among which each home's weight is shared. Equal doors are one."""
    entrances, positions = _entrances(features, outlines, plane), plane.to_metres(homes.positions)
    rows = list(
        zip(map(tuple, positions.tolist()), homes.building.tolist(), homes.listed, strict=True)
    )
    spots = defaultdict(set)
    for xy, building, listed in rows:
        spots[building].add(listed and xy)
    weights = defaultdict[_Door, float](float)
    for (xy, building, listed), weight in zip(rows, homes.weights.tolist(), strict=True):
        mapped, own = addresses.get(building, []), entrances.get(building, [])
        if listed is None and building >= 0:
            doors = list(_doors_of(building, xy, mapped, own, plane))
        else:
            address = listed if listed and listed.line else _nearest_address(xy, mapped, plane)
            is_sole = len(own) == len(spots[building]) == 1
            doors = [_Door(own[0] if is_sole else xy, building, address, is_sole, True)]
        for door in doors:
            weights[door] += weight / len(doors)
    places, buildings, names, is_entrance, is_listed = zip(*weights, strict=True)
    return FrontDoors(
        xy=np.array(places),
        building=np.array(buildings),
        outline=np.append(outlines, np.array([None]))[list(buildings)],
        addresses=list(names),
        is_entrance=np.array(is_entrance),
        is_listed=np.array(is_listed),
        weights=np.array(list(weights.values())),
    )


def _doors_of(
    building: int,
    centre: XY,
    mapped: Sequence[MappedAddress],
    entrances: list[XY],
    plane: LocalPlane,
) -> Iterator[_Door]:
    if entrances and len(mapped) <= 1:
        address = mapped[0].address if mapped else Address()
        yield from (_Door(xy, building, address, True) for xy in entrances)
        return
    for each in mapped or [MappedAddress(Address(), None)]:
        xy = tuple(plane.to_metres(each.position).tolist()) if each.position else centre
        yield _Door(xy, building, each.address, each.is_door)


def _nearest_address(xy: XY, mapped: Sequence[MappedAddress], plane: LocalPlane) -> Address:
    def gap_m(each: MappedAddress) -> float:
        return math.dist(xy, plane.to_metres(each.position)) if each.position else math.inf

    return min(mapped, key=gap_m).address if mapped else Address()


def _entrances(features: Features, outlines: Shapes, plane: LocalPlane) -> dict[int, list[XY]]:
    """Return each building's best kind of entrances, without those close to a better one."""
    xy = plane.to_metres(np.reshape([door.position for door in features.doors], (-1, 2)))
    points, to_road_m = as_points(xy), np.zeros(len(xy))
    if roads := [way for way in features.ways if tags.is_road(way.tags)]:
        tree = shapely.STRtree(lines_of(roads, plane))
        to_road_m = tree.query_nearest(points, return_distance=True, all_matches=False)[1]
    ranks = [tags.door_rank(door.tags) or 0 for door in features.doors]
    pairs = shapely.STRtree(outlines).query_nearest(points, ON_WALL_M, all_matches=False)
    found, best = defaultdict[int, list[XY]](list), dict[int, int]()
    for door, building in sorted(pairs.T.tolist(), key=lambda p: (ranks[p[0]], to_road_m[p[0]])):
        is_apart = all(math.dist(xy[door], other) > SAME_DOOR_M for other in found[building])
        if best.setdefault(building, ranks[door]) == ranks[door] and is_apart:
            found[building].append(tuple(xy[door].tolist()))
    return dict(found)
