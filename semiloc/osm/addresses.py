"""Each building's address, from its own tags and from the address points inside it."""

import numpy as np
import shapely

from semiloc.errors import some
from semiloc.osm.features import Features
from semiloc.osm.home_tags import address_of
from semiloc.osm.tags import Tags

MOST_FOR_A_BUILDING = 4


def building_addresses(features: Features) -> list[str]:
    """A building without any goes by its name, if it has one."""
    buildings = features.buildings
    found = [{address_of(building.tags)} for building in buildings]
    points = np.asarray(shapely.points(np.reshape([at for at, _ in features.addresses], (-1, 2))))
    outlines = shapely.STRtree([building.outline for building in buildings])
    for point, building in outlines.query(points, predicate="intersects").T.tolist():
        found[building].add(features.addresses[point][1])
    return [
        some(sorted(addresses - {""}), MOST_FOR_A_BUILDING) or _name(building.tags)
        for addresses, building in zip(found, buildings, strict=True)
    ]


def _name(tags: Tags) -> str:
    return " ".join(tags.get("name", "").split())
