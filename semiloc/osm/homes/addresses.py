"""Finds each building's addresses, in whichever way the map records them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from semiloc.files.findings import Notes
from semiloc.files.tables.registers import Address
from semiloc.network.plane import LocalPlane
from semiloc.osm import tags
from semiloc.osm.area import LonLat
from semiloc.osm.features import Features, Node, Shapes, Way, as_points, lines_of

OUTSIDE_M = 15  # an address this near a building without one is that building's
ON_WALL_M = 0.3
STREET_M = 60  # a number without a street belongs to a named street this near
MOST_BETWEEN = 200  # numbers along one line
_STEPS = {"odd": 2, "even": 2, "all": 1}


class MappedAddress(NamedTuple):
    address: Address
    position: LonLat | None  # None if the building as a whole carries it
    is_door: bool = False


def mapped_addresses(
    features: Features, outlines: Shapes, plane: LocalPlane, notes: Notes
) -> dict[int, list[MappedAddress]]:
    """Return the addresses by building. `outlines` are those of the buildings, in metres."""
    nodes = [*features.addresses, *_interpolated(features)]
    points = as_points(plane.to_metres(np.reshape([node.position for node in nodes], (-1, 2))))
    numbered = [at for at, b in enumerate(features.buildings) if tags.has_address(b.tags)]
    tree = shapely.STRtree(outlines)
    (near, building), gap_m = tree.query_nearest(
        points, OUTSIDE_M, return_distance=True, all_matches=False
    )
    is_inside = gap_m <= ON_WALL_M
    kept = is_inside | ~np.isin(building, [*numbered, *building[is_inside]])
    near, building = near[kept].tolist(), building[kept].tolist()
    rows: list[tuple[int, tags.Tags, LonLat | None]] = [
        (at, nodes[index].tags, nodes[index].position)
        for at, index in zip(building, near, strict=True)
    ]
    rows += [(at, features.buildings[at].tags, None) for at in numbered]
    streets = _nearest_streets(features.ways, outlines[[at for at, _, _ in rows]], plane)
    found, guessed = defaultdict[int, list[MappedAddress]](list), set()
    for (at, own, position), nearest in zip(rows, streets, strict=True):
        around = features.buildings[at].tags
        if not (street := tags.street_in_address(own) or tags.street_in_address(around)):
            guessed |= {at} if nearest else set()
        if line := tags.address_of({**own, "addr:street": street or nearest}):
            postcode, town = (
                own.get(k) or around.get(k, "") for k in ("addr:postcode", "addr:city")
            )
            address = Address(line, " ".join(postcode.split()), " ".join(town.split()))
            found[at].append(MappedAddress(address, position, bool(position) and "entrance" in own))
    if guessed:
        notes.add(
            "Buildings with a number but no street on the map: {count:,}. Each is assumed to "
            "belong to the nearest named street.",
            count=len(guessed),
        )
    return {at: _distinct(addresses) for at, addresses in found.items()}


def join_addresses(lines: Iterable[str]) -> str:
    return ", ".join(sorted(set(lines) - {""}))


def _distinct(addresses: list[MappedAddress]) -> list[MappedAddress]:
    """Return each address once, at its door if it has one, and no bare street beside a number."""
    best: dict[str, MappedAddress] = {}
    for each in sorted(addresses, key=lambda each: (not each.is_door, each.position is not None)):
        best.setdefault(each.address.line, each)
    return [best[a] for a in sorted(best) if not any(b.startswith(f"{a} ") for b in best)]


def _nearest_streets(ways: list[Way], shapes: Shapes, plane: LocalPlane) -> list[str]:
    named, names = [way for way in ways if tags.street_name(way.tags)], [""] * len(shapes)
    tree = shapely.STRtree(lines_of(named, plane))
    for at, way in tree.query_nearest(shapes, STREET_M, all_matches=False).T.tolist():
        names[at] = tags.street_name(named[way].tags)
    return names


def _interpolated(features: Features) -> Iterator[Node]:
    """Yield the numbers that lie between the numbered nodes of each line of addresses."""
    numbered = {
        n.position: n.tags
        for n in features.addresses
        if re.fullmatch(r"\d{1,6}", n.tags.get("addr:housenumber", ""))
    }
    for way in features.address_lines:
        kind = way.tags["addr:interpolation"]
        step = int(kind) if kind.isdecimal() else _STEPS.get(kind)
        stops = [at for at, point in enumerate(way.points) if point in numbered]
        for start, end in pairwise(stops) if step else ():
            first, last = (int(numbered[way.points[at]]["addr:housenumber"]) for at in (start, end))
            line, stride = (
                shapely.LineString(way.points[start : end + 1]),
                (step or 1) * (1 if last > first else -1),
            )
            if len(between := range(first + stride, last, stride)) <= MOST_BETWEEN:
                own = {
                    k: v for k, v in numbered[way.points[start]].items() if k.startswith("addr:")
                }
                for number in between:
                    at = line.interpolate((number - first) / (last - first), normalized=True)
                    yield Node((at.x, at.y), {**way.tags, **own, "addr:housenumber": str(number)})
