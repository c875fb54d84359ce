"""The part of the world that an extract covers."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import osmium
from osmium import osm

from semiloc.errors import Fault, InputError
from semiloc.osm.area import Area, LonLat
from semiloc.osm.options import Upload
from semiloc.osm.osm_file import open_extract

_STRAY_DEGREES = 0.25


def extent_of(extract: Upload) -> Area:
    """The box that the extract declares, or else the one around the bulk of its nodes."""
    with open_extract(extract) as path:
        return declared_box(path) or _around_nodes(extract[0], path)


def coverage_of(extract: Upload, margin_m: float) -> Area:
    """Where the extract shows all that there is: its declared box, or its nodes with a margin."""
    with open_extract(extract) as path:
        return declared_box(path) or _around_nodes(extract[0], path).buffered(margin_m)


def _around_nodes(name: str, path: Path) -> Area:
    nodes = np.fromiter((position for _, position in nodes_in(path)), dtype=(float, 2))
    if not len(nodes):
        raise InputError(Fault("holds no map data", name))
    offset = np.abs(nodes - np.median(nodes, axis=0)).max(axis=1)
    return Area.around(nodes[offset <= offset.min() + _STRAY_DEGREES])


def declared_box(path: Path) -> Area | None:
    box = osmium.FileProcessor(path, osm.NOTHING).header.box()
    if not box.valid():
        return None
    return Area.around([(c.lon, c.lat) for c in (box.bottom_left, box.top_right)], 0.01)


def nodes_in(path: Path) -> Iterator[tuple[int, LonLat]]:
    for node in osmium.FileProcessor(path, osm.NODE):
        if isinstance(node, osm.Node) and node.location.valid():
            yield node.id, (node.lon, node.lat)
