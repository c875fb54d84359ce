"""Turns an extract into a study that can be solved as it is."""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise
from pathlib import PurePath

import numpy as np
import shapely

from semiloc.core.arrays import apportion
from semiloc.core.errors import Fault, InputError, file_error
from semiloc.core.messages import Message
from semiloc.core.names import numbered_ids
from semiloc.core.scenario import Scenario
from semiloc.core.study import Building, Sector, Study
from semiloc.files.findings import AnswersByFile, Notes
from semiloc.files.tables.points import Points
from semiloc.network.graph import StreetGraph
from semiloc.network.plane import LocalPlane
from semiloc.osm import limits, tags
from semiloc.osm.area import Area
from semiloc.osm.extract.osm_file import extent_of
from semiloc.osm.extract.reader import read_features
from semiloc.osm.features import Footprint, Way, segments_of
from semiloc.osm.homes import buildings
from semiloc.osm.homes.census import listed_homes
from semiloc.osm.homes.sectors import gather_sectors, groups_of
from semiloc.osm.options import ImportOptions, Upload, buffer_m
from semiloc.osm.sites import site_capacity
from semiloc.osm.sites.candidates import choose_sites
from semiloc.osm.streets.profiles import streets_of
from semiloc.osm.streets.walkways import REMOTE_M, across_squares, cut_at_barriers, without_islands

CREDIT = "Map data © OpenStreetMap contributors, ODbL (openstreetmap.org/copyright)"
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
    report("Reading the map")
    features = read_features(extract, options.area, buffer_m(options.max_walk), options.uses_kerbs)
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

    report("Joining the streets")
    surroundings = area.buffered(buffer_m(options.max_walk))
    ways = [*features.ways, *across_squares(features)]
    near = [way for way in ways if any(surroundings.meets(*s) for s in pairwise(way.points))]
    ways = near or ways
    ways = cut_at_barriers(ways, features, notes) or ways
    ways = without_islands(ways, area, homes.positions, notes)
    streets = streets_of(ways, heights, notes, answers)
    graph = StreetGraph.of(streets)
    if features.incomplete:
        notes.add(
            "Ways and buildings of which the extract lacks some nodes: {count}. "
            "The parts that it has are used.",
            count=features.incomplete,
        )

    report("Gathering homes into sectors")
    sectors, sector_of, people = _sectors(ways, homes, graph.plane, options.sector_m, notes)
    if is_assumed:
        buildings.note_largest_homes(features, people, notes)
    report("Choosing candidate sites")
    chosen = choose_sites(graph, ways, sectors, features, sites, options, notes)
    addresses = buildings.building_addresses(features)
    return Study(
        name=options.name.strip() or PurePath(extract[0]).name.split(".")[0] or "Neighbourhood",
        currency=site_capacity.CURRENCY,
        waste_rates=dict(site_capacity.WASTE_RATES),
        classes=dict(site_capacity.CLASSES),
        arrangements=site_capacity.ARRANGEMENTS,
        sectors=sectors,
        sites=chosen,
        scenario=Scenario(max_walk=options.max_walk, residents_go=options.residents_go),
        streets=streets,
        buildings=tuple(
            _building(footprint, sector_of.get(index), people.get(index), addresses[index])
            for index, footprint in enumerate(features.buildings)
        ),
        notes=(*map(str, notes), site_capacity.NOTE),
        credit=CREDIT,
    )


def _no_streets_error(extract: Upload, area: Area | None) -> InputError:
    if area is None:
        return file_error(extract[0], "has no walkable streets")
    extent = extent_of(extract)
    fault = Message(
        "has no walkable streets in the area {area}; it covers {extent} (west,south,east,north)",
        area=area,
        extent=extent,
    )
    if extent.meets((area.south, area.west), (area.north, area.east)):
        fault = Message("{fault}, so longitude and latitude look swapped", fault=fault)
    return InputError(Fault(fault, extract[0]))


def _sectors(
    ways: list[Way], homes: buildings.HomePoints, plane: LocalPlane, length_m: float, notes: Notes
) -> tuple[tuple[Sector, ...], dict[int, str], dict[int, int]]:
    """Return the inhabited sectors, and by building index its sector and its people."""
    fronts = [way for way in ways if tags.has_frontage(way.tags)] or ways
    doors = plane.to_metres(homes.positions)
    midpoints, sector_of = gather_sectors(
        plane.to_metres(sorted(segments_of(fronts))), doors, length_m
    )
    people = apportion(homes.inhabitants, np.bincount(sector_of, homes.weights).astype(float))
    inhabited = np.flatnonzero(people).tolist()
    remedy = Message("choose a smaller area or longer sectors")
    limits.check_count(len(inhabited), limits.SECTORS, Message("sectors"), remedy)
    if remote := int((np.hypot(*(doors - midpoints[sector_of]).T) > REMOTE_M + length_m).sum()):
        notes.add(
            "Homes more than {metres} m from a public street: {count}. "
            "Their way to the street is not counted.",
            metres=REMOTE_M,
            count=remote,
        )
    ids = dict(zip(inhabited, numbered_ids("S", len(inhabited)), strict=True))
    positions = np.round(plane.to_degrees(midpoints), 7).tolist()
    sectors = tuple(Sector(name, int(people[at]), *positions[at]) for at, name in ids.items())
    housed, counts = {}, Counter[int]()
    for members in groups_of(sector_of):
        if (at := int(sector_of[members[0]])) in ids:
            shares = apportion(int(people[at]), homes.weights[members]).tolist()
            for building, share in zip(homes.building[members].tolist(), shares, strict=True):
                if building >= 0:
                    housed[building] = ids[at]
                    counts[building] += share
    return sectors, housed, counts


def _building(
    footprint: Footprint, sector: str | None, people: int | None, address: str
) -> Building:
    rings = shapely.get_rings(shapely.orient_polygons(footprint.outline))
    corners = (np.round(shapely.get_coordinates(ring), 7).tolist() for ring in rings)
    return Building(tuple(tuple(map(tuple, ring)) for ring in corners), sector, people, address)
