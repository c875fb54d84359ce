"""Estimates each building's inhabitants from its floor area, and finds its address."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

import numpy as np
import shapely

from semiloc.core.arrays import Bools, Floats, Ints
from semiloc.core.errors import InputError, input_error
from semiloc.core.messages import Joined, Message, plural
from semiloc.files.findings import Notes
from semiloc.files.tables.registers import Address
from semiloc.network.plane import LocalPlane
from semiloc.osm import limits, tags
from semiloc.osm.features import Features, Footprint, Shapes, as_points

SMALLEST_HOME_M2 = 40  # a smaller building of unknown use is a shed
LARGEST_SHOP_M2 = 400  # a larger shop of unknown height has no flats above it
_ENOUGH_EXAMPLES = 20
FLOOR_M2_PER_INHABITANT = 50
LARGEST_NAMED = 5


@dataclass(frozen=True, eq=False)
class HomePoints:
    positions: Floats  # [home, 2] lon, lat
    weights: Floats  # [home] in proportion to its inhabitants
    building: Ints  # [home] position among the buildings, or -1
    inhabitants: int
    listed: Sequence[Address | None]  # [home] the address of a listed point, which keeps its place
    are_dwellings: bool = False  # each is lived in, even where its share rounds to nobody


def lived_in_m2(features: Features) -> Floats:
    """Return each building's footprint times its inhabited floors, or 0 where nobody lives."""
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
    nodes = as_points(features.other_uses)
    is_excluded[shapely.STRtree(_outlines(buildings)).query(nodes, "intersects")[1]] = True
    is_home = (uses == "home") | ((uses != "other") & ~(is_plain & is_excluded))

    floors = np.where(np.isnan(mapped), _assumed_floors(buildings, mapped, is_home), mapped)
    return np.asarray(is_home * footprint_m2 * np.maximum(floors - above_shop, 0))


def centres_of(buildings: Sequence[Footprint]) -> Floats:
    return shapely.get_coordinates(shapely.centroid(_outlines(buildings)))


def in_metres(buildings: Sequence[Footprint], plane: LocalPlane) -> Shapes:
    return shapely.transform(_outlines(buildings), plane.to_metres)


def _outlines(footprints: Sequence[Footprint]) -> Shapes:
    return np.array([footprint.outline for footprint in footprints], dtype=object)


def _within(centres: Floats, land: Sequence[Footprint]) -> Bools:
    inside = shapely.STRtree(_outlines(land)).query(as_points(centres), "within")[0]
    return np.isin(np.arange(len(centres)), inside)


def _assumed_floors(buildings: Sequence[Footprint], mapped: Floats, is_home: Bools) -> list[float]:
    """Return each building's assumed floors: the local median for its kind, or the usual number."""
    examples = defaultdict(list)
    for index in np.flatnonzero(is_home & np.isfinite(mapped)).tolist():
        examples[buildings[index].tags["building"]].append(mapped[index])
    local = {kind: median(seen) for kind, seen in examples.items() if len(seen) >= _ENOUGH_EXAMPLES}
    return [local.get(b.tags["building"]) or tags.usual_floors(b.tags) for b in buildings]


def estimated_homes(features: Features, total: int | None, notes: Notes) -> HomePoints:
    """Spread the total over the residential floor area."""
    buildings = features.buildings
    if not buildings:
        raise input_error(
            "no buildings are mapped in the area; choose another, or give a list of inhabitants"
        )
    floor_m2 = lived_in_m2(features)
    lived_in = np.flatnonzero(floor_m2)
    if not len(lived_in):
        raise InputError(
            plural(
                "the area's {count:,} building is not mapped as a possible home; "
                "choose another area, or give a list of inhabitants",
                "none of the area's {count:,} buildings is mapped as a possible home; "
                "choose another area, or give a list of inhabitants",
                len(buildings),
            )
        )
    if total is None:
        total = max(1, round(floor_m2.sum() / FLOOR_M2_PER_INHABITANT))
        limits.check_count(total, limits.INHABITANTS, "estimated inhabitants")
        estimate = Message(
            "Inhabitants are estimated: {total:,} in all, assuming one for every {m2} m² of "
            "residential floor area.",
            total=total,
            m2=FLOOR_M2_PER_INHABITANT,
        )
    else:
        estimate = Message(
            "Inhabitants are estimated: the given total of {total:,} is spread by "
            "residential floor area.",
            total=total,
        )
    homes = plural(
        "Of {buildings:,} buildings, {count:,} counts as a home, {guessed:,} of them with an "
        "assumed number of floors.",
        "Of {buildings:,} buildings, {count:,} count as homes, {guessed:,} of them with an "
        "assumed number of floors.",
        len(lived_in),
        buildings=len(buildings),
        guessed=sum(tags.mapped_floors(buildings[index].tags) is None for index in lived_in),
    )
    others = Message(
        "Hotels, ruins, sheds and buildings in the grounds of a school, hospital or works get "
        "nobody."
    )
    notes.append(Joined([estimate, homes, others]))
    centres, listed = centres_of(buildings)[lived_in], [None] * len(lived_in)
    return HomePoints(centres, floor_m2[lived_in], lived_in, int(total), listed)


def note_largest_homes(features: Features, people: dict[int, int], notes: Notes) -> None:
    """Name the largest homes that the planner should check. `people` are by building index."""
    buildings = features.buildings
    assumed = [i for i, n in people.items() if n and buildings[i].tags["building"] == "yes"]
    outsized = 3 * np.median([*people.values(), 1])
    doubtful = assumed or [i for i in people if people[i] > outsized]
    largest = sorted(doubtful, key=lambda i: -people[i])[:LARGEST_NAMED]
    homes = "; ".join(_describe_home(buildings[i], people[i]) for i in largest)
    if assumed:
        notes.add(
            "The largest assumed homes that the map does not mark as homes: {homes}. If one is a "
            "hotel, office or school, correct it under Check and edit, Buildings.",
            homes=homes,
        )
    elif doubtful:
        notes.add(
            "The largest assumed homes by floor area: {homes}. If one is a hotel, office or "
            "school, correct it under Check and edit, Buildings.",
            homes=homes,
        )


def _describe_home(home: Footprint, people: int) -> str:
    """Return its name, position and people. Words in a saved list could not be translated."""
    lon, lat = home.outline.representative_point().coords[0]
    name = (home.tags.get("name") or tags.address_of(home.tags))[:60]
    return f"{name} [{lat:.5f}, {lon:.5f}] ({people})".lstrip()
