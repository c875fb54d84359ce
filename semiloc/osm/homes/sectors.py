"""Groups homes into street sectors, as in section 2.2 of the paper."""

from collections import Counter

import numpy as np
import shapely

from semiloc.core.arrays import Floats, Ints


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
