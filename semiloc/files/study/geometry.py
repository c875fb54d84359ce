"""Reads and writes a study's streets and buildings."""

import re
from collections.abc import Iterator, Mapping, Sequence
from statistics import mode

from semiloc.core.curves import is_number
from semiloc.core.errors import Fault, InputError
from semiloc.core.messages import abbreviate
from semiloc.core.names import KnownIds, fold_name
from semiloc.core.study import Building, Position, Street
from semiloc.files.cells import parse_number
from semiloc.files.findings import Answers, Findings
from semiloc.files.formats.geojson import Collection, Json, feature, write_geojson
from semiloc.files.projection import LonLat
from semiloc.files.tables.features import LineOrArea, note_unused_properties, read_lines_or_areas

STREET_COLUMNS = ("street", "lon", "lat", "height", "stairs", "impedance", "name", "joined")
READ_COLUMNS = (*STREET_COLUMNS, "bridge", "tunnel", "layer")
_YES = {"true", "t", "yes", "y", "1", "x", "sim", "si", "oui", "ja", "verdadeiro", "vrai", "wahr"}
_NO = {"false", "f", "no", "n", "0", "", "none", "nao", "non", "nein", "falso", "faux", "falsch"}
_STRUCTURES = {
    1: ("bridge", "isbridge", "brucke", "bruecke", "ponte", "puente", "pont", "brug", "viaduct"),
    -1: ("tunnel", "istunnel", "tunel", "underpass"),
}
_NAMES = (
    *("name", "streetname", "roadname", "fullname", "strname", "strassenname", "straatnaam"),
    *("nom", "nomvoie", "nome", "nombre", "naam", "street", "strasse", "rue", "rua", "calle"),
)
_LEVELS = ("layer", "level", "zlevel", "ebene", "niveau", "nivel", "possol")
_KINDS = ("type", "kind", "class", "category", "structure", "nature", "typ", "tipo", "art", "layer")

BUILDING_COLUMNS = ("building", "ring", "lon", "lat", "height", "sector", "inhabitants", "address")


def read_streets(
    name: str, collection: Collection, answers: Answers, findings: Findings, is_imported: bool
) -> tuple[Street, ...]:
    """Streets that are `joined` stay as they are, as do the bare ones of an imported study."""
    found = list(read_lines_or_areas(name, collection, "LineString", answers, findings))
    named_by = _name_property(name, collection, found, findings)
    streets = tuple(_street(figure, named_by, findings) for figure in found)
    if not streets and not any(fault.file == name for fault in findings.faults):
        raise InputError(Fault("holds no streets; they must be lines", name))
    levels = [_level(figure.properties) for figure in found]
    if levels and all(level and key in _LEVELS for level, key in levels):  # not counted from 0
        ground = mode(level for level, _ in levels) or 0
        levels = [((level or 0) - ground, key) for level, key in levels]
    used = {"stairs", "impedance", "joined", named_by, *(key for _, key in levels)}
    keys = {key for figure in found for key in figure.properties}
    used |= {key for key in keys if key in (*_STRUCTURES[1], *_STRUCTURES[-1])}
    note_unused_properties(name, collection, list(used), findings)
    final = [fold_name(figure.properties.get("joined", "")) in _YES for figure in found]
    if all(final) or (is_imported and keys <= {"stairs", "impedance"}):
        return streets
    from semiloc.network.joining import GAP_M, DrawnStreet, join_streets  # slow to import

    joins = join_streets(list(map(DrawnStreet, streets, (level for level, _ in levels), final)))
    marks = "a column called bridge, which says yes for bridges and tunnels only"
    unmarked = f"; if any is a bridge, add {marks}" * all(level is None for level, _ in levels)
    for places, what, advice in (
        (joins.ends, f"ends were joined to a street within {GAP_M} m of them", ""),
        (joins.stranded, "dead ends that touch a street on another level are not joined", ""),
        (joins.crossings, "crossings without a shared vertex were made junctions", unmarked),
        (
            joins.doubtful,
            "crossings without a shared vertex count as bridges and are not joined",
            f"; if any is a junction, add {marks}",
        ),
    ):
        if places:
            findings.note(name, f"{what}: {len(places):,}, at {_listed(places)}{advice}")
    return joins.streets


def _name_property(
    name: str, collection: Collection, found: Sequence[LineOrArea], findings: Findings
) -> str:
    """The first that holds words. Names change no plan, so a doubt about them stops nothing."""
    keys = {key for figure in found for key in figure.properties}
    for key in (key for key in _NAMES if key in keys):
        text = "".join(figure.properties.get(key, "") for figure in found)
        if key != "name" and not any(map(str.isalpha, text)):
            continue
        if collection.text and not text.isascii():
            if collection.text.doubt:
                findings.note(name, "the street names are left out; save it as UTF-8 to keep them")
                return ""
            collection.text.confirm(findings)
        return key
    return ""


def _street(figure: LineOrArea, named_by: str, findings: Findings) -> Street:
    stairs, given = (
        fold_name(figure.properties.get("stairs", "")),
        figure.properties.get("impedance"),
    )
    impedance = parse_number(given) if given else 1.0
    if stairs not in _YES | _NO:
        findings.add(figure.fault(f"stairs must be true or false, found “{stairs}”"))
    if impedance is None or not is_number(impedance) or impedance <= 0:
        findings.add(figure.fault(f"impedance must be a number above 0, found “{given}”"))
    name = " ".join(figure.properties.get(named_by, "").split()) if named_by else ""
    return Street(figure.rings[0], stairs in _YES, impedance or 1.0, name)


def _level(properties: Mapping[str, str]) -> tuple[float | None, str]:
    """Above 0 for a bridge and below for a tunnel, with the property that says so."""
    said = [(parse_number(properties[key]), key) for key in _LEVELS if key in properties]
    for side, words in _STRUCTURES.items():
        for key in (key for key in words if key in properties):
            is_ground = fold_name(properties[key]) in (*_NO, "null", "buildingpassage")
            said.append((0 if is_ground else side, key))
        for key in (key for key in properties if key.endswith(_KINDS)):
            if any(fold_name(word).endswith(words) for word in re.split(r"[\W_]", properties[key])):
                said.append((side, key))
    known = [(level, key) for level, key in said if level is not None]
    return max(known, key=lambda pair: bool(pair[0]), default=(None, ""))


def _listed(places: Sequence[Position]) -> str:
    return abbreviate((f"({lat:.5f}, {lon:.5f})" for lon, lat in places), 3)


def streets_geojson(streets: Sequence[Street]) -> bytes:
    features = []
    for street in streets:
        properties: Json = {"stairs": True} if street.stairs else {}
        if street.impedance != 1:
            properties["impedance"] = street.impedance
        if street.name:
            properties["name"] = street.name
        features.append(feature("LineString", street.points, properties | {"joined": True}))
    return write_geojson(features)


def street_rows(streets: Sequence[Street], joined: bool = True) -> Iterator[Sequence[object]]:
    yield STREET_COLUMNS if joined else (*STREET_COLUMNS[:-1], "bridge")
    for number, street in enumerate(streets, 1):
        properties = bool(street.stairs), street.impedance, street.name, joined
        for index, point in enumerate(street.points):
            yield (number, *(*point, None)[:3], *(() if index else properties))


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
