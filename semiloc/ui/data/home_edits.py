"""Corrects how many people live in one building. Its sector follows."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import shapely

from semiloc.analysis.homes import outline_of, people_by_building
from semiloc.arrays import apportion
from semiloc.errors import InputError
from semiloc.network.graph import StreetGraph
from semiloc.network.plane import LocalPlane
from semiloc.study import Building, Sector, Study
from semiloc.ui.data.edits import kept_distances, new_id, sector_places

OWN_SECTOR_M = 40  # a new home farther than this from every sector gets one of its own


def with_building_people(study: Study, index: int, number: int, keep_total: bool = False) -> Study:
    """With `keep_total`, the other homes make up the difference in proportion."""
    before = np.array(people_by_building(study))
    after = before.copy()
    after[index] = 0
    if keep_total:
        if not after.any() or number > before.sum():
            raise InputError(
                "the total cannot stay the same, as the other homes have too few people"
            )
        after = apportion(int(before.sum()) - number, after.astype(float))
    after[index] = number
    homes, sectors = [b.sector for b in study.buildings], {s.id: s for s in study.sectors}
    if number and homes[index] is None:
        sector = _sector_for(study, study.buildings[index])
        homes[index], sectors[sector.id] = sector.id, sector
    changes: defaultdict[str, int] = defaultdict(int)
    for home, change in zip(homes, (after - before).tolist(), strict=True):
        if home and change:
            changes[home] += change
    for name, change in changes.items():
        sectors[name] = _with_more(sectors[name], change)
        if not sectors[name].inhabitants:  # it would still need a site in reach
            del sectors[name]
    if not sectors:
        raise InputError("nobody would be left in the study")
    homes[index] = homes[index] if number else None
    buildings = tuple(
        replace(building, sector=home, inhabitants=people)
        if home in sectors
        else building.emptied()
        for building, home, people in zip(study.buildings, homes, after.tolist(), strict=True)
    )
    spot = outline_of(study.buildings[index]).representative_point()
    note = (
        f"Corrected on the map: the building at {spot.y:.5f}, {spot.x:.5f} has {number:,} "
        f"inhabitants instead of {before[index]:,}" + ", and the total is kept" * keep_total + "."
    )
    return replace(
        study,
        sectors=tuple(sectors.values()),
        buildings=buildings,
        distance_table=kept_distances(study, list(sectors), [s.id for s in study.sectors], axis=0),
        notes=(*study.notes, note),
    )


def _with_more(sector: Sector, change: int) -> Sector:
    """A sector's own litres grow and shrink with its people."""
    people = sector.inhabitants + change
    factor = people / sector.inhabitants if sector.inhabitants else 1
    waste = {kind: litres * factor for kind, litres in sector.waste.items()}
    return replace(sector, inhabitants=people, waste=waste)


def _sector_for(study: Study, building: Building) -> Sector:
    centre = outline_of(building).centroid.coords[0]
    plane = LocalPlane(*centre)
    outline = shapely.transform(outline_of(building), plane.to_metres)
    gaps = outline.distance(np.asarray(shapely.points(plane.to_metres(sector_places(study)))))
    if gaps.min() <= OWN_SECTOR_M or study.distance_table is not None:
        return study.sectors[int(gaps.argmin())]
    graph = StreetGraph.of(study.streets)
    front = graph.attach(np.array([centre]))
    start, end = graph.xy[graph.ends[front.segment[0]]]
    lon, lat = graph.plane.to_degrees(start + front.share[0] * (end - start)).round(7).tolist()
    return Sector(new_id(study.sectors), 0, lon, lat)
