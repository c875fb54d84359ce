"""How much of each building is lived in, going by the map."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import median

import numpy as np
import shapely
from numpy.typing import NDArray

from semiloc.arrays import Bools, Floats
from semiloc.network.plane import LocalPlane
from semiloc.osm import home_tags
from semiloc.osm.features import Features, Footprint

SMALLEST_HOME_M2 = 40  # a smaller building of unknown use is a shed
LARGEST_SHOP_M2 = 400  # a larger shop of unknown height has no flats above it
_ENOUGH_EXAMPLES = 20


def lived_in_m2(features: Features) -> Floats:
    """[building] footprint times inhabited floors; 0 where nobody lives."""
    buildings = features.buildings
    if not buildings:
        return np.empty(0)
    centres = centres_of(buildings)
    footprint_m2 = shapely.area(in_metres(buildings, LocalPlane.around(centres)))
    uses = np.array([home_tags.use_of(building.tags) for building in buildings])
    mapped = np.array([home_tags.mapped_floors(b.tags) or np.nan for b in buildings])
    is_plain = np.array([building.tags["building"] == "yes" for building in buildings])
    above_shop = uses == "above a shop"

    shopping = [land for land in features.uninhabited_land if home_tags.is_shopping_land(land.tags)]
    grounds = [
        land for land in features.uninhabited_land if not home_tags.is_shopping_land(land.tags)
    ]
    is_excluded = (footprint_m2 < SMALLEST_HOME_M2) | _within(centres, grounds)
    is_excluded |= _within(centres, shopping) & ~(above_shop & (mapped >= 2))
    is_excluded |= above_shop & np.isnan(mapped) & (footprint_m2 > LARGEST_SHOP_M2)
    nodes = np.asarray(shapely.points(np.reshape(features.other_uses, (-1, 2))))
    is_excluded[shapely.STRtree(_outlines(buildings)).query(nodes, "intersects")[1]] = True
    is_home = (uses == "home") | ((uses != "other") & ~(is_plain & is_excluded))

    floors = np.where(np.isnan(mapped), _assumed_floors(buildings, mapped, is_home), mapped)
    return np.asarray(is_home * footprint_m2 * np.maximum(floors - above_shop, 0))


def centres_of(buildings: Sequence[Footprint]) -> Floats:
    return shapely.get_coordinates(shapely.centroid(_outlines(buildings)))


def in_metres(buildings: Sequence[Footprint], plane: LocalPlane) -> NDArray[np.object_]:
    return shapely.transform(_outlines(buildings), plane.to_metres)


def _outlines(footprints: Sequence[Footprint]) -> NDArray[np.object_]:
    return np.array([footprint.outline for footprint in footprints], dtype=object)


def _within(centres: Floats, land: Sequence[Footprint]) -> Bools:
    is_within = np.zeros(len(centres), dtype=bool)
    points = np.asarray(shapely.points(centres))
    is_within[shapely.STRtree(_outlines(land)).query(points, "within")[0]] = True
    return is_within


def _assumed_floors(buildings: Sequence[Footprint], mapped: Floats, is_home: Bools) -> list[float]:
    """The local median for that kind of home, or else what is usual."""
    examples = defaultdict(list)
    for index in np.flatnonzero(is_home & np.isfinite(mapped)).tolist():
        examples[buildings[index].tags["building"]].append(mapped[index])
    local = {kind: median(seen) for kind, seen in examples.items() if len(seen) >= _ENOUGH_EXAMPLES}
    return [local.get(b.tags["building"]) or home_tags.usual_floors(b.tags) for b in buildings]
