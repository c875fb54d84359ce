"""Where people live: estimated from floor area, or read from a list."""

from collections import defaultdict
from dataclasses import dataclass
from statistics import median

import numpy as np
import shapely

from semiloc.arrays import Floats, Ints
from semiloc.errors import InputError
from semiloc.files.points import Points
from semiloc.network.plane import LocalPlane
from semiloc.osm import limits, tags
from semiloc.osm.area import Area
from semiloc.osm.extract import Features, Footprint

FLOOR_M2_PER_INHABITANT = 50
SMALLEST_HOME_M2 = 40  # a smaller building of unknown use is a shed
ADDRESS_M = 15  # a listed point this close to a building belongs to it
_ENOUGH_EXAMPLES = 20


@dataclass(frozen=True, eq=False)
class Homes:
    positions: Floats  # [home, 2] lon, lat
    weights: Floats  # [home] in proportion to its inhabitants
    building: Ints  # [home] position among the buildings, or -1
    inhabitants: int


def estimated_homes(features: Features, total: int | None, notes: list[str]) -> Homes:
    """Spread the total over the residential floor area."""
    buildings = features.buildings
    if not buildings:
        raise InputError(
            "no buildings are mapped in the area; choose another, or give a list of inhabitants"
        )
    centres = _centres(buildings)
    footprint_m2 = shapely.area(_in_metres(buildings, LocalPlane.around(centres)))
    may_be_home = footprint_m2 >= SMALLEST_HOME_M2
    land = shapely.STRtree(features.uninhabited_land)
    may_be_home[land.query(np.asarray(shapely.points(centres)), "within")[0]] = False
    uses = [tags.is_home(building.tags) for building in buildings]
    lived_in = np.flatnonzero(
        [maybe if use is None else use for use, maybe in zip(uses, may_be_home, strict=True)]
    )
    if not len(lived_in):
        raise InputError(
            f"none of the area's {len(buildings):,} buildings is mapped as a possible home; "
            "choose another area, or give a list of inhabitants"
        )
    floors, guessed = _floors([buildings[index] for index in lived_in])
    floor_m2 = footprint_m2[lived_in] * floors
    if total is None:
        total = max(1, round(floor_m2.sum() / FLOOR_M2_PER_INHABITANT))
        limits.check_count(total, limits.INHABITANTS, "estimated inhabitants")
        how = f"{total:,} in all, assuming one for every {FLOOR_M2_PER_INHABITANT} m² of"
    else:
        how = f"the given total of {total:,} is spread by"
    notes.append(
        f"Inhabitants are estimated: {how} residential floor area. Of {len(buildings):,} "
        f"buildings, {len(lived_in):,} count as homes, {guessed:,} of them with an assumed "
        "number of floors."
    )
    return Homes(centres[lived_in], floor_m2, lived_in, int(total))


def listed_homes(
    features: Features, residents: Points, area: Area, total: int | None, notes: list[str]
) -> Homes:
    """The listed points in the area, each moved to the centre of its building if it has one."""
    rows = np.array([(p.lon, p.lat, p.inhabitants or 0) for p in residents.points]).reshape(-1, 3)
    inside = np.array([area.contains(lon, lat) for lon, lat, _ in rows], dtype=bool)
    outside = rows[~inside, 2].sum()
    rows = rows[inside & (rows[:, 2] > 0)]
    positions, people = rows[:, :2], rows[:, 2]
    listed = round(people.sum())
    if not listed:
        raise InputError(f"the list of inhabitants has nobody in the area {area}")
    limits.check_count(listed, limits.INHABITANTS, "listed inhabitants")
    plane = LocalPlane(*area.centre)
    point, found = shapely.STRtree(_in_metres(features.buildings, plane)).query_nearest(
        np.asarray(shapely.points(plane.to_metres(positions))), ADDRESS_M, all_matches=False
    )
    building = np.full(len(positions), -1)
    building[point] = found
    positions[point] = _centres(features.buildings)[found]
    note = f"Inhabitants come from a list, which has {listed:,} in the area."
    if outside:
        note += f" Left out, as they live outside it: {outside:,.0f}."
    if total is not None and total != listed:
        note += f" The figures are estimates, scaled to the given total of {total:,}."
    notes += [note, *residents.notes]
    return Homes(positions, people, building, int(total or listed))


def _floors(homes: list[Footprint]) -> tuple[Floats, int]:
    """Mapped floors, else the local median for that kind of building; and how many are assumed."""
    mapped = [tags.mapped_floors(home.tags) for home in homes]
    examples = defaultdict(list)
    for home, floors in zip(homes, mapped, strict=True):
        if floors:
            examples[home.tags["building"]].append(floors)
    local = {kind: median(seen) for kind, seen in examples.items() if len(seen) >= _ENOUGH_EXAMPLES}
    filled = [
        floors or local.get(home.tags["building"]) or tags.usual_floors(home.tags)
        for home, floors in zip(homes, mapped, strict=True)
    ]
    return np.array(filled, dtype=float), mapped.count(None)


def _centres(buildings: list[Footprint]) -> Floats:
    return shapely.get_coordinates(shapely.centroid([b.outline for b in buildings]))


def _in_metres(buildings: list[Footprint], plane: LocalPlane) -> list[shapely.Polygon]:
    return list(shapely.transform([b.outline for b in buildings], plane.to_metres))
