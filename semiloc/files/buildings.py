"""A study's buildings, in and out."""

from collections.abc import Iterator, Sequence

from semiloc.curves import is_number
from semiloc.files.cells import parse_number
from semiloc.files.features import read_lines_or_areas, note_unused_properties
from semiloc.files.findings import Answers, Findings
from semiloc.files.geojson import Collection, Json, feature, write_geojson
from semiloc.files.projection import LonLat
from semiloc.names import KnownIds
from semiloc.study import Building

BUILDING_COLUMNS = ("building", "ring", "lon", "lat", "height", "sector", "inhabitants", "address")


def read_buildings(
    name: str,
    collection: Collection,
    sectors: KnownIds | None,
    answers: Answers,
    findings: Findings,
    near: LonLat | None,
) -> tuple[Building, ...]:
    buildings = []
    for figure in read_lines_or_areas(name, collection, "Polygon", answers, findings, near):
        given, count = (figure.properties.get(key, "") for key in ("sector", "inhabitants"))
        address = figure.properties.get("address", "")
        if collection.text and not (given + address).isascii():
            collection.text.confirm(findings)
        sector = sectors.find(given) if sectors and given else given
        if sector is None:
            findings.add(figure.fault(f"the study has no sector called {given}"))
        people = parse_number(count) if count else None
        if count and not (people is not None and is_number(people) and people >= 0):
            findings.note(name, "inhabitants that are not a number of 0 or more are left out")
            people = None
        whole = None if people is None else round(people)
        buildings.append(Building(figure.rings, sector or None, whole, address))
    if collection.features and not buildings and not findings.faults:
        findings.note(name, "holds no outlines, so no building is drawn")
    note_unused_properties(name, collection, ("sector", "inhabitants", "address"), findings)
    return tuple(buildings)


def buildings_geojson(buildings: Sequence[Building]) -> bytes:
    return write_geojson(feature("Polygon", b.rings, _properties(b)) for b in buildings)


def _properties(building: Building) -> Json:
    known = {} if building.inhabitants is None else {"inhabitants": building.inhabitants}
    named = {"address": building.address} if building.address else {}
    return {"sector": building.sector, **known, **named}


def building_rows(buildings: Sequence[Building]) -> Iterator[Sequence[object]]:
    yield BUILDING_COLUMNS
    for number, building in enumerate(buildings, 1):
        once = building.inhabitants, building.address  # on the first row, so that people add up
        for ring_number, ring in enumerate(building.rings, 1):
            for point in ring:
                yield (number, ring_number, *(*point, None)[:3], building.sector, *once)
                once = None, ""
