"""Where people live, as estimated from floor area."""

from dataclasses import dataclass

import numpy as np

from semiloc.arrays import Floats, Ints
from semiloc.errors import InputError
from semiloc.osm import home_tags, limits
from semiloc.osm.features import Features
from semiloc.osm.floor_area import centres_of, lived_in_m2

FLOOR_M2_PER_INHABITANT = 50
LARGEST_NAMED = 5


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
    guessed = sum(home_tags.mapped_floors(buildings[index].tags) is None for index in lived_in)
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
        title = home_tags.title_of(buildings[index].tags) or "a building"
        named.append(f"{title[:60]} at {spot.y:.5f}, {spot.x:.5f} ({people[index]:,})")
    which = "that the map does not mark as homes" if assumed else "by floor area"
    advice = "If one is a hotel, office or school, correct it under Check and edit, Buildings."
    return [f"The largest assumed homes {which}: {'; '.join(named)}. {advice}"] if named else []
