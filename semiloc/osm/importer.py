"""Turns an extract into a study that can be solved as it is."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import PurePath

import numpy as np
import shapely

from semiloc.core import paper_catalogue
from semiloc.core.errors import InputError, file_error
from semiloc.core.messages import Message
from semiloc.core.origins import ROOM, paper_origins
from semiloc.core.scenario import Scenario
from semiloc.core.study import Building, Door, Origin, Study
from semiloc.files.findings import AnswersByFile, Notes
from semiloc.files.tables.points import Points
from semiloc.network.graph import StreetGraph
from semiloc.network.plane import LocalPlane
from semiloc.osm import tags
from semiloc.osm.area import Area
from semiloc.osm.extract.osm_file import extent_of
from semiloc.osm.extract.reader import read_features
from semiloc.osm.features import Features
from semiloc.osm.homes import buildings
from semiloc.osm.homes.addresses import MappedAddress, join_addresses, mapped_addresses
from semiloc.osm.homes.census import listed_homes
from semiloc.osm.homes.front_doors import front_doors
from semiloc.osm.homes.islands import join_without_islands
from semiloc.osm.homes.sectors import sectors_with_doors
from semiloc.osm.options import ImportOptions, Upload, buffer_m
from semiloc.osm.sites.candidates import choose_sites
from semiloc.osm.streets.profiles import streets_of
from semiloc.osm.streets.walkways import (
    REMOTE_M,
    across_squares,
    cut_at_barriers,
    mark_through_only,
)

CREDIT = Message("Map data © OpenStreetMap contributors, ODbL (openstreetmap.org/copyright)")
_UNNAMED = Message("Neighbourhood")
_DEFAULTS = ImportOptions()


def import_osm(
    extract: Upload,
    options: ImportOptions = _DEFAULTS,
    *,
    heights: Sequence[Upload] = (),
    sites: Points | None = None,
    residents: Points | None = None,
    answers: AnswersByFile | None = None,
    progress: Callable[[str], object] | None = None,
) -> Study:
    """Build a study. Its notes say what was estimated, assumed or left out.

    `answers` are about the files of heights.
    """
    report = progress or (lambda _: None)
    notes = Notes()
    report(Message("Reading the map"))
    features = read_features(extract, options.area, buffer_m(options.max_walk))
    if not features.ways:
        raise _no_streets_error(extract, options.area)
    if residents:
        mapped = [point for way in features.ways for point in way.points]
        area = options.area or Area.around(mapped, REMOTE_M)
        homes, is_assumed = listed_homes(
            extract, features, residents, area, options.inhabitants, notes
        )
    else:
        homes, is_assumed = buildings.estimated_homes(features, options.inhabitants, notes), True
    area = options.area or Area.around(homes.positions, REMOTE_M)

    report(Message("Joining the streets"))
    surroundings = area.buffered(buffer_m(options.max_walk))
    ways = [*features.ways, *across_squares(features)]
    near = [way for way in ways if any(surroundings.meets(*s) for s in pairwise(way.points))]
    ways = near or ways
    ways = mark_through_only(cut_at_barriers(ways, features, notes) or ways)
    plane = LocalPlane(*area.centre)
    outlines = buildings.in_metres(features.buildings, plane)
    addresses = mapped_addresses(features, outlines, plane, notes)
    doors = front_doors(homes, features, outlines, addresses, plane)
    ways, joins = join_without_islands(ways, doors, features, area, plane, notes)
    streets = streets_of(ways, heights, notes, answers)
    if features.incomplete:
        notes.add(
            "Ways and buildings of which the extract lacks some nodes: {count}. "
            "The parts that it has are used.",
            count=features.incomplete,
        )

    report(Message("Gathering homes into sectors"))
    sectors, placed = sectors_with_doors(ways, homes, doors, joins, plane, options.sector_m, notes)
    if is_assumed:
        people = Counter[int]()
        for door in placed:
            people.update({door.building - 1: door.inhabitants} if door.building else {})
        buildings.note_largest_homes(features, people, notes)
    report(Message("Choosing candidate sites"))
    chosen = choose_sites(
        StreetGraph.of(streets), ways, sectors, placed, features, sites, options, notes
    )
    study = Study(
        name=options.name.strip() or PurePath(extract[0]).name.split(".")[0] or str(_UNNAMED),
        currency=paper_catalogue.CURRENCY,
        waste_rates=dict(paper_catalogue.WASTE_RATES),
        classes=dict(paper_catalogue.CLASSES),
        arrangements=paper_catalogue.ARRANGEMENTS,
        sectors=chosen.sectors,
        sites=chosen.sites,
        scenario=Scenario(max_walk=options.max_walk, residents_go=options.residents_go),
        streets=streets,
        buildings=_buildings(features, addresses, chosen.doors),
        doors=chosen.doors,
        left_out=chosen.left_out,
        site_checks=chosen.checks,
        notes=tuple(map(str, (*notes, paper_catalogue.NOTE))),
        credit=str(CREDIT),
    )
    is_counted = options.inhabitants or (residents and not residents.are_dwellings)
    is_spread = is_assumed or (residents and residents.are_dwellings)
    given = (
        [point.id for point in sites.points if point.max_facilities is not None] if sites else []
    )
    origins: dict[str, Origin] = {
        "people": "own" if is_counted else "assumed",
        "homes": "assumed" if is_spread else "own",
        "streets": "map",
        "sites": "own" if sites and study.ids["site"] <= {p.id for p in sites.points} else "map",
        ROOM: "assumed",
        **{f"{ROOM}.{name}": "own" for name in given if name in study.ids["site"]},
    }
    return replace(study, origins=origins | paper_origins(study))


def _no_streets_error(extract: Upload, area: Area | None) -> InputError:
    if area is None:
        return file_error(extract[0], "has no walkable streets")
    extent = extent_of(extract)
    if extent.meets((area.south, area.west), (area.north, area.east)):
        return file_error(
            extract[0],
            "has no walkable streets in the area {area}; it covers {extent} "
            "(west,south,east,north), so longitude and latitude look swapped",
            area=area,
            extent=extent,
        )
    return file_error(
        extract[0],
        "has no walkable streets in the area {area}; it covers {extent} (west,south,east,north)",
        area=area,
        extent=extent,
    )


def _buildings(
    features: Features, mapped: dict[int, list[MappedAddress]], doors: Sequence[Door]
) -> tuple[Building, ...]:
    """Return the buildings, each in the sector of its door with the most people."""
    doors_of = defaultdict(list)
    for door in doors:
        doors_of[door.building].append(door)
    buildings = []
    for index, footprint in enumerate(features.buildings):
        rings = shapely.get_rings(shapely.orient_polygons(footprint.outline))
        corners = (np.round(shapely.get_coordinates(ring), 7).tolist() for ring in rings)
        outline, own = tuple(tuple(map(tuple, ring)) for ring in corners), doors_of[index + 1]
        address = join_addresses(door.address for door in own)
        address = address or join_addresses(each.address.line for each in mapped.get(index, ()))
        sector = max(own, key=lambda door: door.inhabitants).sector if own else None
        people = sum(door.inhabitants for door in own) if own else None
        buildings.append(Building(outline, sector, people, address or tags.name_of(footprint.tags)))
    return tuple(buildings)
