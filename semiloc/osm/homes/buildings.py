"""Estimates each building's inhabitants from its floor area, and finds its address."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

import numpy as np
import shapely
from numpy.typing import NDArray

from semiloc.core.arrays import Bools, Floats, Ints
from semiloc.core.errors import InputError
from semiloc.network.plane import LocalPlane
from semiloc.osm import limits, tags
from semiloc.osm.features import Features, Footprint
from semiloc.osm.tags import address_of, name_of

SMALLEST_HOME_M2 = 40  # a smaller building of unknown use is a shed
LARGEST_SHOP_M2 = 400  # a larger shop of unknown height has no flats above it
_ENOUGH_EXAMPLES = 20

FLOOR_M2_PER_INHABITANT = 50
LARGEST_NAMED = 5


def lived_in_m2(features: Features) -> Floats:
    """[building] footprint times inhabited floors; 0 where nobody lives."""
    buildings = features.buildings
    if not buildings:
        return np.empty(0)
    centres = centres_of(buildings)
    footprint_m2 = shapely.area(in_metres(buildings, LocalPlane.around(centres)))
    uses = np.array([tags.use_of(building.tags) for building in buildings])
    mapped = np.array([tags.mapped_floors(b.tags) or np.nan for b in buildings])
    is_plain = np.array([building.tags["building"] == "yes" for building in buildings])
    above_shop = uses == "above a shop"

    shopping = [land for land in features.uninhabited_land if tags.is_shopping_land(land.tags)]
    grounds = [land for land in features.uninhabited_land if not tags.is_shopping_land(land.tags)]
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
    return [local.get(b.tags["building"]) or tags.usual_floors(b.tags) for b in buildings]


@dataclass(frozen=True, eq=False)
class HomePoints:
    positions: Floats  # [home, 2] lon, lat
    weights: Floats  # [home] in proportion to its inhabitants
    building: Ints  # [home] position among the buildings, or -1
    inhabitants: int


def estimated_homes(features: Features, total: int | None, notes: list[str]) -> HomePoints:
    """Spread the total over the residential floor area."""
    buildings = features.buildings
    if not buildings:
        raise InputError(
            "no buildings are mapped in the area; choose another, or give a list of inhabitants"
        )
    floor_m2 = lived_in_m2(features)
    lived_in = np.flatnonzero(floor_m2)
    if not len(lived_in):
        raise InputError(
            f"none of the area's {len(buildings):,} buildings is mapped as a possible home; "
            "choose another area, or give a list of inhabitants"
        )
    if total is None:
        total = max(1, round(floor_m2.sum() / FLOOR_M2_PER_INHABITANT))
        limits.check_count(total, limits.INHABITANTS, "estimated inhabitants")
        how = f"{total:,} in all, assuming one for every {FLOOR_M2_PER_INHABITANT} m² of"
    else:
        how = f"the given total of {total:,} is spread by"
    guessed = sum(tags.mapped_floors(buildings[index].tags) is None for index in lived_in)
    notes.append(
        f"Inhabitants are estimated: {how} residential floor area. Of {len(buildings):,} "
        f"buildings, {len(lived_in):,} count as homes, {guessed:,} of them with an assumed "
        "number of floors. Hotels, ruins, sheds and buildings in the grounds of a school, hospital "
        "or works get nobody."
    )
    return HomePoints(centres_of(buildings)[lived_in], floor_m2[lived_in], lived_in, int(total))


def largest_homes_note(features: Features, people: dict[int, int]) -> list[str]:
    """`people` are by building. The map does not say of these that anybody lives there."""
    buildings = features.buildings
    assumed = [i for i, n in people.items() if n and buildings[i].tags["building"] == "yes"]
    outsized = 3 * np.median([*people.values(), 1])
    named = []
    for index in sorted(
        assumed or [i for i in people if people[i] > outsized], key=lambda index: -people[index]
    )[:LARGEST_NAMED]:
        spot = buildings[index].outline.representative_point()
        title = tags.title_of(buildings[index].tags) or "a building"
        named.append(f"{title[:60]} at {spot.y:.5f}, {spot.x:.5f} ({people[index]:,})")
    which = "that the map does not mark as homes" if assumed else "by floor area"
    advice = "If one is a hotel, office or school, correct it under Check and edit, Buildings."
    return [f"The largest assumed homes {which}: {'; '.join(named)}. {advice}"] if named else []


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
