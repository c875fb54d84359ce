"""Edits a study's tables and homes with a file's checks, and lets references and pins follow."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal, TypeVar

import numpy as np
import shapely
from scipy.spatial import KDTree

from semiloc.analysis.homes import outline_of, people_by_building, point_in_building
from semiloc.core.arrays import Ints, apportion
from semiloc.core.doors import people_by_door
from semiloc.core.errors import InputError, input_error
from semiloc.core.messages import Message, plural, site_ids
from semiloc.core.names import KnownIds, free_id
from semiloc.core.origins import ROOM, after_edit, origins_of, with_origins
from semiloc.core.scenario import ID_KEYS, Scenario
from semiloc.core.study import Arrangement, Building, Distances, Door, Sector, Site, Study
from semiloc.files import limits
from semiloc.files.cells import Cell, trim
from semiloc.files.findings import Answers, Findings
from semiloc.files.formats.table import Table
from semiloc.files.projection import LonLat, median_point
from semiloc.files.tables import study_tables
from semiloc.files.tables.columns import Columns
from semiloc.files.tables.points import Point
from semiloc.network.graph import StreetGraph
from semiloc.network.plane import LocalPlane
from semiloc.work.link_token import new_ids, new_sites_at, with_added
from semiloc.work.state import Pin

TableName = Literal["Sites", "Sectors", "Catalogue", "Waste", "Classes"]
EditedRow = tuple[str | None, Sequence[object]]  # the id it had, None for a new row; its cells
IdChanges = Mapping[str, str]  # old id -> new id; a deleted row is absent
Value = TypeVar("Value")
AMOUNT_COLUMN = {"Waste": "litres", "Classes": "cost"}
_TITLES = {
    "Sites": Message("Sites"),
    "Sectors": Message("Sectors"),
    "Catalogue": Message("Catalogue"),
    "Waste": Message("Waste"),
    "Classes": Message("Classes"),
}
OWN_SECTOR_M = 40  # a new home farther than this from every sector gets one of its own

Row = TypeVar("Row", Sector, Site, Arrangement)
Renames = Mapping[str, Mapping[str, str]]  # by kind of id, from the old id to the new


def table_rows(study: Study, table: TableName) -> study_tables.Rows:
    """Return the table's header and then its rows. The first column is the id."""
    if table in AMOUNT_COLUMN:
        amounts = study.waste_rates if table == "Waste" else study.classes
        return [["id", AMOUNT_COLUMN[table]], *([name, amount] for name, amount in amounts.items())]
    if table == "Catalogue":
        return study_tables.arrangement_rows(study, in_full=True)
    if table == "Sites":
        return study_tables.site_rows(study, in_full=True)
    return study_tables.sector_rows(study)


def with_table(study: Study, table: TableName, rows: Sequence[EditedRow]) -> Study:
    """Return the study with one table replaced, or raise InputError with every fault."""
    filled = [(n, old, list(map(_cell, cells))) for n, (old, cells) in enumerate(rows, 1)]
    filled = [row for row in filled if any(cell != "" for cell in row[2])]
    header = [str(heading) for heading in table_rows(study, table)[0]]
    id_column = {"Sites": "site id", "Sectors": "sector id", "Catalogue": "arrangement id"}
    findings = Findings()
    columns = Columns(
        Table(_TITLES[table], header, [(number, cells) for number, _, cells in filled]),
        [id_column.get(table, "id"), *header[1:]],
        Answers(axes="as labelled"),
        findings,
    )
    old_ids = [old for _, old, _ in filled]
    renames = {old: str(cells[0]) for _, old, cells in filled if old is not None}
    kinds, placed = list(study.waste_rates), study.has_map
    if table == "Sites":
        catalogue = KnownIds(item.id for item in study.arrangements)
        sites = study_tables.read_sites(columns, catalogue, placed=placed, near=None)
        findings.raise_faults()
        distances = _kept_distances(study, old_ids, [site.id for site in study.sites], axis=1)
        return after_edit(study, _with_sites(study, sites, renames, distances), "site", renames)
    if table == "Sectors":
        sectors = study_tables.read_sectors(columns, kinds, placed=placed, near=None)
        findings.raise_faults()
        distances = _kept_distances(study, old_ids, [sector.id for sector in study.sectors], axis=0)
        buildings = tuple(
            replace(b, sector=renames[b.sector]) if b.sector in renames else b.without_residents()
            for b in study.buildings
        )
        doors = tuple(
            replace(d, sector=renames[d.sector]) for d in study.doors if d.sector in renames
        )
        homes: dict[str, Any] = {"sectors": sectors, "buildings": buildings, "doors": doors}
        return replace(study, **homes, distance_table=distances)
    if table == "Catalogue":
        items = study_tables.read_arrangements(columns, kinds, KnownIds(study.classes))
        findings.raise_faults()
        return with_catalogue(study, items, renames)
    numbers = columns.numbers(AMOUNT_COLUMN[table], required=True)
    amounts = {name: n or 0.0 for name, n in zip(columns.ids("id"), numbers, strict=True)}
    findings.raise_faults()
    return (with_waste if table == "Waste" else _with_classes)(study, amounts, renames)


def with_site_at(study: Study, place: LonLat) -> Study:
    return with_added(study, new_sites_at(study, [place]))


def with_points(study: Study, points: Sequence[Point]) -> Study:
    """Add sites. One that does not say how much fits there gets the study's usual room."""
    limits.check_sites_in_study(len(study.sites) + len(points))
    sites = {site.id: site for site in study.sites}
    for point in points:
        name = free_id(point.id, sites)
        room = study.usual_max_facilities if point.max_facilities is None else point.max_facilities
        sites[name] = Site(name, room, point.lon, point.lat, point.arrangements, point.site_cost)
        if point.max_facilities is not None and ROOM in origins_of(study):
            study = with_origins(study, {f"{ROOM}.{name}": "own"})
    return replace(study, sites=tuple(sites.values()))


def with_total_people(study: Study, total: int) -> Study:
    """Return the study with this many inhabitants, who are shared as the present ones are."""
    before = np.array([sector.inhabitants for sector in study.sectors], dtype=float)
    after = apportion(total, before + 1e-9 * (not before.any()))
    if emptied := np.count_nonzero(before) - np.count_nonzero(after):
        raise InputError(
            plural(
                "{count:,} person is too few, as {emptied:,} of the sectors would be left empty",
                "{count:,} people are too few, as {emptied:,} of the sectors would be left empty",
                total,
                emptied=emptied,
            )
        )
    changes = zip(study.sectors, (after - before).astype(int).tolist(), strict=True)
    note = Message("The inhabitants are scaled to a total of {total:,}.", total=total)
    return replace(
        with_origins(study, {"people": "own", "homes": "assumed"}),
        sectors=tuple(_with_more_people(sector, change) for sector, change in changes),
        notes=(*study.notes, str(note)),
    )


def _sector_places(study: Study) -> list[LonLat]:
    return [(sector.lon or 0.0, sector.lat or 0.0) for sector in study.sectors]


def centre_of(study: Study) -> LonLat:
    return median_point(_sector_places(study))


def within_reach(study: Study, points: Sequence[Point]) -> list[Point]:
    """Return the points within the longest walk of some sector, as the crow flies."""
    plane = LocalPlane(*centre_of(study))
    homes = plane.to_metres(_sector_places(study))
    places = plane.to_metres([(point.lon, point.lat) for point in points])
    gaps, _ = KDTree(homes).query(places)
    return [p for p, gap in zip(points, gaps, strict=True) if gap <= study.scenario.max_walk]


def with_building_people(study: Study, index: int, number: int, keep_total: bool = False) -> Study:
    """Set a building's people. With `keep_total`, other homes make up for it in proportion."""
    before = np.array(people_by_building(study))
    after = before.copy()
    after[index] = 0
    if keep_total:
        if not after.any() or number > before.sum():
            raise input_error(
                "the total cannot stay the same, as the other homes have too few people"
            )
        after = apportion(int(before.sum()) - number, after.astype(float))
    after[index] = number
    homes, sectors = [b.sector for b in study.buildings], {s.id: s for s in study.sectors}
    if number and homes[index] is None:
        sector = _sector_for(study, study.buildings[index])
        homes[index], sectors[sector.id] = sector.id, sector
    changes: defaultdict[str, int] = defaultdict(int)
    doors, moved = list[Door](), list(zip(homes, (after - before).tolist(), strict=True))
    if study.doors:
        doors, moved = _doors_with_people(study, index, homes[index], after)
    for home, change in moved:
        if home and change:
            changes[home] += change
    for name, change in changes.items():
        sectors[name] = _with_more_people(sectors[name], change)
        if not sectors[name].inhabitants:  # it would still need a site in reach
            del sectors[name]
    if not sectors:
        raise input_error("nobody would be left in the study")
    doors = [door for door in doors if door.sector in sectors]
    for door in doors:
        if (
            door.building
            and door.building <= len(homes)
            and homes[door.building - 1] not in sectors
        ):
            homes[door.building - 1] = door.sector
    homes[index] = homes[index] if number else None
    buildings = tuple(
        replace(building, sector=home, inhabitants=people)
        if home in sectors
        else building.without_residents()
        for building, home, people in zip(study.buildings, homes, after.tolist(), strict=True)
    )
    note = _correction_note(study.buildings[index], int(before[index]), number, keep_total)
    return replace(
        study,
        sectors=tuple(sectors.values()),
        buildings=buildings,
        doors=tuple(doors),
        distance_table=_kept_distances(study, list(sectors), [s.id for s in study.sectors], axis=0),
        notes=(*study.notes, str(note)),
    )


def _doors_with_people(
    study: Study, edited: int, sector: str | None, people: Ints
) -> tuple[list[Door], list[tuple[str | None, int]]]:
    """Return the doors with these people by building, and the change at each door's sector."""
    doors, before = list(study.doors), people_by_door(study).tolist()
    if sector and people[edited] and all(door.building != edited + 1 for door in doors):
        building = study.buildings[edited]
        place = point_in_building(building)
        ways = (*place, *_on_street(study, place)) if study.streets else place * 2
        doors.append(Door(sector, 0, *ways, building.address, building=edited + 1))
        before.append(0)
    members, after = defaultdict(list), np.array(before)
    for index, door in enumerate(doors):
        if door.building and door.building <= len(people):
            members[door.building - 1].append(index)
    for at, own in members.items():
        if after[own].sum() != people[at]:
            after[own] = apportion(int(people[at]), after[own] + 1e-9)
    changes = zip((door.sector for door in doors), (after - before).tolist(), strict=True)
    kept = [
        replace(door, inhabitants=count)
        for door, count in zip(doors, after.tolist(), strict=True)
        if people[edited] or door.building != edited + 1
    ]
    return kept, list(changes)


def _cell(value: object) -> Cell:
    if isinstance(value, int | float):
        return "" if np.isnan(value) else value
    return "" if value is None else trim(str(value))


def _renamed(by_id: Mapping[str, Value], renames: IdChanges) -> dict[str, Value]:
    return {renames[name]: value for name, value in by_id.items() if name in renames}


def _kept_ids(ids: Iterable[str], renames: IdChanges) -> tuple[str, ...]:
    return tuple(renames[name] for name in ids if name in renames)


def _kept_distances(
    study: Study, old_ids: Sequence[str | None], ids: Sequence[str], axis: int
) -> Distances | None:
    if (table := study.distance_table) is None:
        return None
    if None in old_ids:
        raise input_error(
            "this study has a distance table instead of streets, so a new row would have no "
            "distances; add it to the study's files and open them again"
        )
    kept = {old: index for index, old in enumerate(old_ids)}
    moved_to = np.array([kept.get(name, -1) for name in ids])
    rows = table.where(moved_to[(table.sector, table.site)[axis]] >= 0)
    if axis == 0:
        shape, sector, site = (len(old_ids), table.shape[1]), moved_to[rows.sector], rows.site
    else:
        shape, sector, site = (table.shape[0], len(old_ids)), rows.sector, moved_to[rows.site]
    return Distances.of(shape, [(sector, site, rows.street_m, rows.walk_m)])


def _with_sites(
    study: Study, sites: tuple[Site, ...], renames: IdChanges, distances: Distances | None
) -> Study:
    before, after = ({s.id: s.site_cost for s in each} for each in (study.sites, sites))
    scenario = study.scenario.renamed("site", renames)
    scenario = _drop_overrides(scenario, "site_costs", _renamed(before, renames), after)
    today = _renamed(study.today, renames)
    return replace(study, sites=sites, distance_table=distances, scenario=scenario, today=today)


def with_catalogue(study: Study, items: tuple[Arrangement, ...], renames: IdChanges) -> Study:
    stranded = [
        s.id for s in study.sites if s.arrangements and not _kept_ids(s.arrangements, renames)
    ]
    if stranded:  # an empty list would allow everything
        raise InputError(
            plural(
                "no arrangement would be left for site {sites}; edit it first",
                "no arrangement would be left for sites {sites}; edit them first",
                len(stranded),
                sites=site_ids(stranded),
            )
        )
    if used := sorted({name for mix in study.today.values() for name in mix} - set(renames)):
        raise InputError(
            plural(
                "{types} is among today's containers, so it must stay",
                "{types} are among today's containers, so they must stay",
                len(used),
                types=used,
            )
        )
    scenario = study.scenario.renamed("arrangement", renames)
    for key, price in (("costs", "cost"), ("yearly_costs", "yearly_cost")):
        before = {item.id: getattr(item, price) for item in study.arrangements}
        after = {item.id: getattr(item, price) for item in items}
        scenario = _drop_overrides(scenario, key, _renamed(before, renames), after)
    edited = replace(
        study,
        arrangements=items,
        sites=tuple(
            replace(s, arrangements=_kept_ids(s.arrangements, renames)) for s in study.sites
        ),
        scenario=scenario,
        today={site: _renamed(mix, renames) for site, mix in study.today.items()},
    )
    return after_edit(study, edited, "arrangement", renames)


def _with_classes(study: Study, classes: Mapping[str, float], renames: IdChanges) -> Study:
    items = tuple(
        replace(item, cost_class=renames.get(item.cost_class or "")) for item in study.arrangements
    )
    scenario = study.scenario.renamed("class", renames)
    scenario = _drop_overrides(scenario, "class_costs", _renamed(study.classes, renames), classes)
    edited = replace(study, classes=classes, arrangements=items, scenario=scenario)
    return after_edit(study, edited, "class", renames)


def _drop_overrides(
    scenario: Scenario, key: str, before: Mapping[str, object], after: Mapping[str, object]
) -> Scenario:
    """Return the scenario without those of its prices that would hide a price just typed in."""
    prices = getattr(scenario, key).items()
    return scenario.updated({key: {name: p for name, p in prices if before[name] == after[name]}})


def with_waste(study: Study, rates: Mapping[str, float], renames: IdChanges) -> Study:
    study_tables.check_waste_types(list(rates))
    nothing = dict.fromkeys(rates, 0.0)
    figures = _renamed(study.waste_figures, renames)
    edited = replace(
        study,
        waste_rates=rates,
        waste_figures={kind: each for kind, each in figures.items() if each.litres == rates[kind]},
        scenario=study.scenario.renamed("waste type", renames),
        sectors=tuple(replace(s, waste=_renamed(s.waste, renames)) for s in study.sectors),
        arrangements=tuple(
            replace(item, capacity=nothing | _renamed(item.capacity, renames))
            for item in study.arrangements
        ),
    )
    return after_edit(study, edited, "waste type", renames)


def _correction_note(building: Building, before: int, after: int, keep_total: bool) -> Message:
    spot = outline_of(building).representative_point()
    place = f"{spot.y:.5f}, {spot.x:.5f}"
    if keep_total:
        return plural(
            "Corrected on the map: the building at {place} has {count:,} inhabitant instead of "
            "{before:,}, and the total is kept.",
            "Corrected on the map: the building at {place} has {count:,} inhabitants instead of "
            "{before:,}, and the total is kept.",
            after,
            place=place,
            before=before,
        )
    return plural(
        "Corrected on the map: the building at {place} has {count:,} inhabitant instead of "
        "{before:,}.",
        "Corrected on the map: the building at {place} has {count:,} inhabitants instead of "
        "{before:,}.",
        after,
        place=place,
        before=before,
    )


def _with_more_people(sector: Sector, change: int) -> Sector:
    """Return the sector with `change` more people, and its own litres scaled to match."""
    people = sector.inhabitants + change
    factor = people / sector.inhabitants if sector.inhabitants else 1
    waste = {kind: litres * factor for kind, litres in sector.waste.items()}
    return replace(sector, inhabitants=people, waste=waste)


def _sector_for(study: Study, building: Building) -> Sector:
    centre = outline_of(building).centroid.coords[0]
    plane = LocalPlane(*centre)
    outline = shapely.transform(outline_of(building), plane.to_metres)
    gaps = outline.distance(np.asarray(shapely.points(plane.to_metres(_sector_places(study)))))
    if gaps.min() <= OWN_SECTOR_M or study.distance_table is not None:
        return study.sectors[int(gaps.argmin())]
    name = new_ids({sector.id for sector in study.sectors}, 1)[0]
    return Sector(name, 0, *_on_street(study, centre))


def _on_street(study: Study, place: Sequence[float]) -> LonLat:
    graph = StreetGraph.of(study.streets)
    front = graph.attach(np.array([place]))
    start, end = graph.xy[graph.ends[front.segment[0]]]
    lon, lat = graph.plane.to_degrees(start + front.share[0] * (end - start)).round(7).tolist()
    return lon, lat


def renames_between(before: Study, after: Study) -> Renames | None:
    """Return the ids that are new in a row with the same place and values, if there are any."""
    renames = {
        "sector": _renamed_rows(before.sectors, after.sectors),
        "site": _renamed_rows(before.sites, after.sites),
        "arrangement": _renamed_rows(before.arrangements, after.arrangements),
        "class": _renamed_keys(before.classes, after.classes),
        "waste type": _renamed_keys(before.waste_rates, after.waste_rates),
    }
    return renames if any(renames.values()) else None


def renamed_pin(pin: Pin, renames: Renames) -> Pin:
    """Return the pin with the new ids, unless it still uses one of them for a deleted row."""
    scenario, plan = pin.scenario, pin.plan
    sites, types = renames["site"], renames["arrangement"]
    used_types = {name for mix in plan.facilities.values() for name in mix}
    used_sites = {*plan.facilities, *scenario.open, *scenario.closed}
    known = [(sites, used_sites), (types, used_types)]
    if any(ids & (set(names.values()) - set(names)) for names, ids in known):
        return pin
    for kind, names in renames.items():
        named = (i for key in ID_KEYS if ID_KEYS[key] == kind for i in getattr(scenario, key))
        scenario = scenario.renamed(kind, {name: names.get(name, name) for name in named})
    mixes = {site: _rekeyed(mix, types) for site, mix in plan.facilities.items()}
    site_of = {sector: sites.get(site, site) for sector, site in plan.assignment.items()}
    facilities, assignment = _rekeyed(mixes, sites), _rekeyed(site_of, renames["sector"])
    return Pin(scenario, replace(plan, facilities=facilities, assignment=assignment), pin.is_own)


def _renamed_rows(before: Sequence[Row], after: Sequence[Row]) -> dict[str, str]:
    pairs = zip(before, after, strict=True) if len(before) == len(after) else ()
    return {a.id: b.id for a, b in pairs if a.id != b.id and replace(a, id=b.id) == b}


def _renamed_keys(before: Mapping[str, float], after: Mapping[str, float]) -> dict[str, str]:
    pairs = zip(before, after, strict=True) if len(before) == len(after) else ()
    return {old: new for old, new in pairs if old != new and before[old] == after[new]}


def _rekeyed(by_id: Mapping[str, Value], names: Mapping[str, str]) -> dict[str, Value]:
    return {names.get(name, name): value for name, value in by_id.items()}
