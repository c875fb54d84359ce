"""An extract's streets as bare lines, to choose an area by."""

import numpy as np
import osmium
import shapely
from numpy.typing import NDArray
from osmium import osm

from semiloc.files.limits import MEGABYTE
from semiloc.osm import tags
from semiloc.osm.options import Upload
from semiloc.osm.osm_file import open_extract

REGION_BYTES = 10 * MEGABYTE  # of a larger extract only the main roads are drawn
MAX_POINTS = 500_000
_MAIN_ROADS = ("motorway", "trunk", "primary", "secondary", "tertiary")


def street_sketch(extract: Upload) -> NDArray[np.object_]:
    """Lines in degrees."""
    kinds = _MAIN_ROADS if len(extract[1]) > REGION_BYTES else (*tags.ROADS, "pedestrian")
    lines, count = [], 0
    with open_extract(extract) as path:
        only = osmium.filter.TagFilter(*(("highway", kind) for kind in kinds))
        reader = osmium.FileProcessor(path, osm.NODE | osm.WAY).with_locations().with_filter(only)
        for way in reader:
            if isinstance(way, osm.Way):
                points = [(node.lon, node.lat) for node in way.nodes if node.location.valid()]
                lines += [shapely.LineString(points)] if len(points) > 1 else []
                if (count := count + len(points)) > MAX_POINTS:
                    break
    return np.array(lines, dtype=object)
