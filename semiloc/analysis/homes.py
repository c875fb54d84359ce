"""Lists a study's homes, and finds where else each could take its waste."""

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np
import shapely

from semiloc.core.arrays import Floats, Ints, apportion
from semiloc.core.cache import BoundedCache
from semiloc.core.doors import people_by_door, sector_doors
from semiloc.core.study import Building, Study
from semiloc.model.plan import Plan
from semiloc.model.problem import Problem

NO_SITE = -1


@dataclass(frozen=True)
class Home:
    """A front door; without doors an inhabited building, or the rest of a sector's residents."""

    building: int | None  # counted from 1, in the study's order
    address: str
    sector: int  # its position
    inhabitants: int
    lon: float | None
    lat: float | None
    row: int  # of `Problem.doors`, which has its walk
    postcode: str = ""
    town: str = ""


_homes: BoundedCache[list[Home]] = BoundedCache(100_000, lambda homes: 100 + len(homes))


def homes_of(study: Study) -> list[Home]:
    """Return the study's homes, whose inhabitants add up to the study's."""
    return _homes.fetch(
        (study.geometry_key, study.distance_table is None), lambda: _list_homes(study)
    )


def _list_homes(study: Study) -> list[Home]:
    position = {sector.id: at for at, sector in enumerate(study.sectors)}
    homes, housed = [], Counter[int]()
    doors = sector_doors(study)
    for index, people in enumerate(people_by_door(study).tolist()):
        door = study.doors[index]
        at = position[door.sector]
        row = int(doors.row_of_door[index]) if doors.has_doors else at
        place = door.lon, door.lat, row, door.postcode, door.town
        homes.append(Home(door.building, door.address, at, people, *place))
        housed[at] += people
    for index, people in enumerate(() if study.doors else people_by_building(study)):
        if (building := study.buildings[index]).sector is not None:
            at = position[building.sector]
            homes.append(
                Home(index + 1, building.address, at, people, *point_in_building(building), at)
            )
            housed[at] += people
    for at, sector in enumerate(study.sectors):
        if others := sector.inhabitants - housed[at]:
            homes.append(Home(None, "", at, others, sector.lon, sector.lat, int(doors.starts[at])))
    return homes


def people_by_building(study: Study) -> list[int]:
    """Return each building's people as the study gives them, or else shared out by footprint."""
    if study.doors:
        numbers, count = [door.building or 0 for door in study.doors], len(study.buildings)
        sums = np.bincount(numbers, people_by_door(study), count + 1)[1 : count + 1]
        return list(sums.astype(int).tolist())
    members = defaultdict(list)
    for index, building in enumerate(study.buildings):
        members[building.sector].append(index)
    people = [0] * len(study.buildings)
    for sector in (sector for sector in study.sectors if sector.id in members):
        homes = [study.buildings[index] for index in members[sector.id]]
        counts = [home.inhabitants for home in homes if home.inhabitants is not None]
        if len(counts) < len(homes) or sum(counts) > sector.inhabitants:
            weights = counts if len(counts) == len(homes) else [outline_of(h).area for h in homes]
            counts = apportion(sector.inhabitants, np.array(weights) + 1e-18).tolist()
        for index, number in zip(members[sector.id], counts, strict=True):
            people[index] = number
    return people


def outline_of(building: Building) -> shapely.Polygon:
    return shapely.Polygon([point[:2] for point in building.rings[0]])


def point_in_building(building: Building) -> tuple[float, float]:
    spot = outline_of(building).point_on_surface()
    lon, lat = building.rings[0][0][:2] if spot.is_empty else (spot.x, spot.y)
    return round(lon, 7), round(lat, 7)


def fallback_sites(problem: Problem, plan: Plan) -> tuple[Ints, Floats]:
    """Return each sector's nearest other open site, however far or full, and the walk.

    Two sites differ in some bit of their number, so a few halvings stand for all exclusions.
    """
    is_open = plan.is_open
    number = np.cumsum(is_open) - 1
    best, shortest = np.full(len(plan.site_of), NO_SITE), np.full(len(plan.site_of), np.inf)
    for bit in range(int(number[-1]).bit_length()):
        for side in (0, 1):
            half = is_open & ((number >> bit) % 2 == side)
            site, walk_m = problem.nearest(half)
            is_nearer = (walk_m < shortest) | ((walk_m == shortest) & (site < best))
            wins = is_nearer & ~half[plan.site_of]
            best[wins], shortest[wins] = site[wins], walk_m[wins]
    return best, shortest
