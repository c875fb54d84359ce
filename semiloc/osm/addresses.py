"""Each building's address, from its own tags and from the address points inside it."""

import numpy as np
import shapely

from semiloc.osm.features import Features
from semiloc.osm.home_tags import address_of
from semiloc.osm.tags import name_of


def building_addresses(features: Features) -> list[str]:
    """A building without any goes by its name, if it has one."""
    buildings = features.buildings
    found = [{address_of(building.tags)} for building in buildings]
    points = np.asarray(shapely.points(np.reshape([at for at, _ in features.addresses], (-1, 2))))
    outlines = shapely.STRtree([building.outline for building in buildings])
    for point, building in outlines.query(points, predicate="intersects").T.tolist():
        found[building].add(features.addresses[point][1])
    return [
        _listed(addresses) or name_of(building.tags)
        for addresses, building in zip(found, buildings, strict=True)
    ]


def _listed(addresses: set[str]) -> str:
    """A bare street adds nothing to the same street with a number."""
    fullest = (a for a in addresses if a and not any(b.startswith(f"{a} ") for b in addresses))
    return ", ".join(sorted(fullest))
