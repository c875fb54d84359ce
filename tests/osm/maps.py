"""Tiny extracts and height models, drawn in metres."""

import json
from xml.sax.saxutils import quoteattr

import numpy as np
from pyproj import Transformer
from rasterio.io import MemoryFile
from rasterio.transform import Affine

from semiloc.files.tables.points import Point, Points
from semiloc.network.plane import LocalPlane
from semiloc.osm.area import Area

PLANE = LocalPlane(-8.5, 40.5)


def at(x, y):
    return tuple(np.round(PLANE.to_degrees((x, y)), 7).tolist())


def area(west, south, east, north):
    return Area(*at(west, south), *at(east, north))


def points(*rows, **fields):
    """Rows of id, x, y and, optionally, inhabitants."""
    return Points(tuple(Point(name, *at(x, y), *rest, **fields) for name, x, y, *rest in rows))


def drawn(positions):
    return np.round(PLANE.to_metres([position[:2] for position in positions]), 1).tolist()


class Map:
    def __init__(self, sign=1):
        self.nodes, self.ways, self.relations, self._ids, self._sign = [], [], [], {}, sign

    def node(self, x, y, **tags):
        if (x, y) not in self._ids:
            self._ids[x, y] = self._sign * (len(self._ids) + 1)
            lon, lat = at(x, y)
            place = f'id="{self._ids[x, y]}" lon="{lon:.7f}" lat="{lat:.7f}"'
            self.nodes.append(f"<node {place}>{_tags(tags)}</node>")
        return self._ids[x, y]

    def way(self, *corners, **tags):
        """None stands for a node that the extract lacks."""
        refs = "".join(f'<nd ref="{self.node(*c) if c else 999_999}"/>' for c in corners)
        self.ways.append(f'<way id="{len(self.ways) + 1}">{refs}{_tags(tags)}</way>')
        return len(self.ways)

    def street(self, *corners, highway="residential", **tags):
        return self.way(*corners, highway=highway, **tags)

    def house(self, x, y, side=10, building="house", **tags):
        return self.way(*square(x, y, side), building=building, **tags)

    def multipolygon(self, *ways, **tags):
        members = "".join(f'<member type="way" ref="{way}" role=""/>' for way in ways)
        body = members + _tags({"type": "multipolygon", **tags})
        self.relations.append(f'<relation id="{len(self.relations) + 1}">{body}</relation>')

    def upload(self, ways_first=False):
        parts = [*self.ways, *self.nodes] if ways_first else [*self.nodes, *self.ways]
        body = "\n".join([*parts, *self.relations])
        return "town.osm", f'<?xml version="1.0"?>\n<osm version="0.6">\n{body}\n</osm>\n'.encode()


def square(x, y, side):
    half = side / 2
    return [(x + a * half, y + b * half) for a, b in [(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]]


def village(length=600, sign=1):
    """One straight street with a house every 20 m."""
    town = Map(sign)
    town.street((0, 0), (length, 0))
    for x in range(10, length, 20):
        town.house(x, 12)
    return town


def random_town(rng, longest, kinds):
    town, corners = Map(), [(0, 0)]
    for _ in range(8):
        start = corners[rng.integers(len(corners))]
        corners.append(tuple((start + rng.integers(-longest, longest, 2)).tolist()))
        town.street(start, corners[-1], highway=rng.choice(kinds))
        town.house(corners[-1][0] + 0.25, corners[-1][1] + 9, side=int(rng.integers(8, 40)))
    return town


def geotiff(
    height, cell_m=5, crs="EPSG:32629", nodata=None, declared=True, dtype="float32", **band
):
    """A projected grid that covers 1,000 units around the origin with `height(x, y)`."""
    east, north = Transformer.from_crs(4326, crs, always_xy=True).transform(PLANE.lon, PLANE.lat)
    offsets = np.arange(-1000, 1000, cell_m) + cell_m / 2
    to_degrees = Transformer.from_crs(crs, 4326, always_xy=True)
    positions = np.dstack(to_degrees.transform(*np.meshgrid(east + offsets, north - offsets)))
    grid = height(*np.moveaxis(PLANE.to_metres(positions), -1, 0)).astype(dtype)
    transform = Affine(cell_m, 0, east - 1000, 0, -cell_m, north + 1000)
    layout = {"width": len(offsets), "height": len(offsets), "count": 1, "dtype": dtype}
    with MemoryFile() as file:
        place = {"crs": crs if declared else None, "transform": transform, "nodata": nodata}
        with file.open(driver="GTiff", **layout, **place) as raster:
            raster.write(grid, 1)
            raster.update_tags(ns="OVERVIEWS", **band.pop("overviews", {}))
            for name, value in band.items():
                setattr(raster, name, (value,))
        return "heights.tif", file.read()


def _tags(tags):
    pairs = ((key.replace("__", ":"), quoteattr(str(value))) for key, value in tags.items())
    return "".join(f'<tag k="{key}" v={value}/>' for key, value in pairs)


def place_reply(box):
    """What Nominatim answers for a place with this bounding box."""
    lon, lat = box.centre
    edges = [str(edge) for edge in (box.south, box.north, box.west, box.east)]
    match = {"display_name": "Aldeia", "lon": str(lon), "lat": str(lat), "boundingbox": edges}
    return 200, json.dumps([match]).encode(), {}
