"""Groups homes into street sectors, as in section 2.2 of the paper."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import shapely

from semiloc.core.arrays import Floats, Ints, apportion
from semiloc.core.messages import Message, abbreviate
from semiloc.core.names import numbered_ids
from semiloc.core.study import Door, Sector
from semiloc.files.findings import Notes
from semiloc.network.plane import LocalPlane
from semiloc.osm import limits, tags
from semiloc.osm.features import Way, segments_of
from semiloc.osm.homes.buildings import HomePoints
from semiloc.osm.homes.front_doors import FrontDoors
from semiloc.osm.homes.street_access import Joins
from semiloc.osm.streets.walkways import REMOTE_M

LONG_DRIVE_M = 50  # homes this far from the street share no sector with those beside it
MOST_NAMED = 12


def sectors_with_doors(
    ways: list[Way],
    homes: HomePoints,
    doors: FrontDoors,
    joins: Joins,
    plane: LocalPlane,
    length_m: float,
    notes: Notes,
) -> tuple[tuple[Sector, ...], tuple[Door, ...]]:
    """Return the inhabited sectors and their doors. A sector lies where its middle door joins."""
    segments = plane.to_metres(sorted(segments_of(way for way in ways if not way.through_only)))
    stretch = gather_sectors(segments, joins.xy, length_m)[1]
    sector_of = np.unique(2 * stretch + (joins.gap_m > LONG_DRIVE_M), return_inverse=True)[1]
    people = apportion(homes.inhabitants, np.bincount(sector_of, doors.weights).astype(float))
    is_lived_in = people[sector_of] > 0
    is_lived_in |= np.isin(doors.building, doors.building[is_lived_in & (doors.building >= 0)])
    groups = [own for own in groups_of(sector_of) if homes.are_dwellings or is_lived_in[own].any()]
    remedy = Message("choose a smaller area or longer sectors")
    limits.check_count(len(groups), limits.SECTORS, "sectors", remedy)
    ends = np.hstack([plane.to_degrees(xy) for xy in (doors.on_walls(joins.xy), joins.xy)])
    places, sectors, placed = ends.round(7).tolist(), [], {}
    for name, own in zip(numbered_ids("S", len(groups)), groups, strict=True):
        count, weights = int(people[sector_of[own[0]]]), doors.weights[own]
        offsets = joins.xy[own] - weights @ joins.xy[own] / weights.sum()
        sectors.append(
            Sector(name, count, *places[own[np.hypot(*offsets.T).round(2).argmin()]][2:])
        )
        for at, share in zip(own.tolist(), apportion(count, weights).tolist(), strict=True):
            lon, lat, street_lon, street_lat = places[at]
            line, postcode, town = doors.addresses[at]
            building = int(doors.building[at]) + 1 or None
            placed[at] = Door(
                name, share, lon, lat, street_lon, street_lat, line, postcode, town, building
            )
    if remote := [door for at, door in placed.items() if joins.gap_m[at] > REMOTE_M]:
        notes.add(
            "Homes more than {metres} m from a public street: {count:,} ({homes}). Their way to "
            "the street counts as a straight line.",
            metres=REMOTE_M,
            count=len(remote),
            homes=name_homes(remote, 4),
        )
    if across := [door for at, door in placed.items() if joins.detour_m[at] >= tags.IMPASSABLE_M]:
        notes.add(
            "Homes that the map links to no street without crossing a river, railway or "
            "motorway: {count:,} ({homes}). Their walks may be longer than shown.",
            count=len(across),
            homes=name_homes(across, 4),
        )
    return tuple(sectors), tuple(placed.values())


def name_homes(doors: Sequence[Door], most: int = MOST_NAMED) -> str:
    """List homes by their addresses, and then the others by their bare positions.

    Words in a saved list could not be translated.
    """
    names = dict.fromkeys(
        door.address or f"[{door.lat:.5f}, {door.lon:.5f}]"
        for door in sorted(doors, key=lambda door: not door.address)
    )
    return abbreviate(names, most, "; ")


def gather_sectors(segments: Floats, homes: Floats, length_m: float) -> tuple[Floats, Ints]:
    """Return the midpoints of the sectors along the streets, and each home's sector.

    A junction's sector radiates half a length along its streets. What lies between is cut into
    equal pieces of about one length. `segments` is [segment, end, 2]; everything is in metres.
    Sectors are numbered from north to south, and only those with a home exist.
    """
    degree = Counter(map(tuple, segments.reshape(-1, 2).tolist()))
    streets = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(segments)))
    points = np.asarray(shapely.points(homes))
    street = streets[shapely.STRtree(streets).query_nearest(points, all_matches=False)[1]]
    along, total = shapely.line_locate_point(street, points), shapely.length(street)

    def junction_reach(end: int) -> Floats:
        nodes = shapely.get_coordinates(shapely.get_point(street, end)).tolist()
        return np.array([length_m / 2 if degree[tuple(node)] > 2 else 0.0 for node in nodes])

    head, tail = junction_reach(0), junction_reach(-1)
    between = total - head - tail
    pieces = np.round(between / length_m).clip(min=head + tail == 0)
    piece_m = np.where(pieces > 0, between / pieces.clip(min=1), 1.0)
    piece = np.minimum((along - head) // piece_m, pieces - 1)
    # A remainder too short for a sector of its own goes to the junctions beside it.
    nearer_head = (tail == 0) | ((head > 0) & (along < total / 2))
    middle = np.select(
        [(pieces == 0) & nearer_head, pieces == 0, along < head, along > total - tail],
        [0.0, total, 0.0, total],
        head + (piece + 0.5) * piece_m,
    )
    midpoints = shapely.get_coordinates(shapely.line_interpolate_point(street, middle))
    southward = np.round(midpoints[:, ::-1] * (-1, 1), 3)
    _, first, sector_of = np.unique(southward, axis=0, return_index=True, return_inverse=True)
    return midpoints[first], sector_of.ravel()


def groups_of(labels: Ints) -> list[Ints]:
    """Return the indices of each label, as one array a label."""
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1) if len(labels) else []
