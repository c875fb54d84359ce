"""Reads and writes a study's streets and buildings."""

import re
from collections.abc import Iterator, Mapping, Sequence
from statistics import mode

from semiloc.core.curves import is_number
from semiloc.core.errors import file_error
from semiloc.core.messages import Message, abbreviate
from semiloc.core.names import KnownIds, fold_name
from semiloc.core.study import Building, Street
from semiloc.files.cells import parse_number
from semiloc.files.findings import FileReading
from semiloc.files.formats.encoding import DecodedText
from semiloc.files.formats.geojson import FeatureCollection, Json, feature, write_geojson
from semiloc.files.projection import LonLat
from semiloc.files.tables.features import LineOrArea, note_unused_properties, read_lines_or_areas

STREET_COLUMNS = ("street", "lon", "lat", "height", "stairs", "impedance", "name", "joined")
READ_COLUMNS = (*STREET_COLUMNS, "through_only", "bridge", "tunnel", "layer")
BUILDING_COLUMNS = ("building", "ring", "lon", "lat", "height", "sector", "inhabitants", "address")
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


def read_streets(
    reading: FileReading, collection: FeatureCollection, is_imported: bool
) -> tuple[Street, ...]:
    """Return the streets, joined up unless marked `joined` or bare ones of an imported study."""
    found = list(read_lines_or_areas(reading, collection, "LineString"))
    named_by = _name_property(reading, collection.text, found)
    streets = tuple(_street(shape, named_by) for shape in found)
    if not streets and not any(fault.file == reading.file for fault in reading.findings.faults):
        raise file_error(reading.file, "holds no streets; they must be lines")
    levels = [_level(shape.properties) for shape in found]
    if levels and all(level and key in _LEVELS for level, key in levels):  # not counted from 0
        ground = mode(level for level, _ in levels) or 0
        levels = [((level or 0) - ground, key) for level, key in levels]
    used = [
        "stairs",
        "impedance",
        "joined",
        "throughonly",
        named_by,
        *_STRUCTURES[1],
        *_STRUCTURES[-1],
    ]
    note_unused_properties(reading, collection, [*used, *{key for _, key in levels}])
    keys = {key for shape in found for key in shape.properties}
    final = [fold_name(shape.properties.get("joined", "")) in _YES for shape in found]
    if all(final) or (is_imported and keys <= {"stairs", "impedance"}):
        return streets
    from semiloc.network.joining import GAP_M, DrawnStreet, join_streets  # slow to import

    joins = join_streets(list(map(DrawnStreet, streets, (level for level, _ in levels), final)))
    has_levels = any(level is not None for level, _ in levels)
    ends = Message("ends were joined to a street within {gap} m of them", gap=GAP_M)
    stranded = Message("dead ends that touch a street on another level are not joined")
    crossings = Message("crossings without a shared vertex were made junctions")
    doubtful = Message("crossings without a shared vertex count as bridges and are not joined")
    if_bridge = Message(
        "if any is a bridge, add a column called bridge, which says yes for bridges and "
        "tunnels only"
    )
    if_junction = Message(
        "if any is a junction, add a column called bridge, which says yes for bridges and "
        "tunnels only"
    )
    for places, finding, advice in (
        (joins.ends, ends, None),
        (joins.stranded, stranded, None),
        (joins.crossings, crossings, None if has_levels else if_bridge),
        (joins.doubtful, doubtful, if_junction),
    ):
        if places:
            at = abbreviate((f"({lat:.5f}, {lon:.5f})" for lon, lat in places), 3)
            note = Message(
                "{finding}: {count:,}, at {positions}",
                finding=finding,
                count=len(places),
                positions=at,
            )
            if advice:
                note = Message("{fault}; {advice}", fault=note, advice=advice)
            reading.findings.note(reading.file, note)
    return joins.streets


def _name_property(
    reading: FileReading, decoded: DecodedText | None, found: Sequence[LineOrArea]
) -> str:
    """Return the first name property with words. Names change no plan, so doubt stops nothing."""
    keys = {key for shape in found for key in shape.properties}
    for key in (key for key in _NAMES if key in keys):
        text = "".join(shape.properties.get(key, "") for shape in found)
        if key != "name" and not any(map(str.isalpha, text)):
            continue
        if decoded and not text.isascii():
            if decoded.encoding_question:
                reading.note("the street names are left out; save it as UTF-8 to keep them")
                return ""
            decoded.report_encoding(reading.findings)
        return key
    return ""


def _street(shape: LineOrArea, named_by: str) -> Street:
    stairs = fold_name(shape.properties.get("stairs", ""))
    given = shape.properties.get("impedance", "")
    impedance = parse_number(given) if given else 1.0
    if stairs not in _YES | _NO:
        shape.fault("stairs must be true or false, found “{text}”", text=stairs)
    if impedance is None or not is_number(impedance) or impedance <= 0:
        shape.fault("impedance must be a number above 0, found “{text}”", text=given)
    name = " ".join(shape.properties.get(named_by, "").split()) if named_by else ""
    through_only = fold_name(shape.properties.get("throughonly", "")) in _YES
    return Street(shape.rings[0], stairs in _YES, impedance or 1.0, name, through_only)


def _level(properties: Mapping[str, str]) -> tuple[float | None, str]:
    """Return a street's level (above 0 on a bridge, below in a tunnel) and its property."""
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


def streets_geojson(streets: Sequence[Street]) -> bytes:
    features = []
    for street in streets:
        properties: Json = {"stairs": True} if street.stairs else {}
        if street.impedance != 1:
            properties["impedance"] = street.impedance
        if street.name:
            properties["name"] = street.name
        if street.through_only:
            properties["through_only"] = True
        features.append(feature("LineString", street.points, properties | {"joined": True}))
    return write_geojson(features)


def street_rows(streets: Sequence[Street], joined: bool = True) -> Iterator[Sequence[object]]:
    extra = ("through_only",) if any(street.through_only for street in streets) else ()
    yield (*STREET_COLUMNS[:-1], "joined" if joined else "bridge", *extra)
    for number, street in enumerate(streets, 1):
        properties = (
            bool(street.stairs),
            street.impedance,
            street.name,
            joined,
            *[street.through_only][: len(extra)],
        )
        for index, point in enumerate(street.points):
            yield (number, *(*point, None)[:3], *(() if index else properties))


def read_buildings(
    reading: FileReading, areas: FeatureCollection, sectors: KnownIds | None, near: LonLat | None
) -> tuple[Building, ...]:
    buildings = []
    for shape in read_lines_or_areas(reading, areas, "Polygon", near):
        given, count = (shape.properties.get(key, "") for key in ("sector", "inhabitants"))
        address = shape.properties.get("address", "")
        if areas.text and not (given + address).isascii():
            areas.text.report_encoding(reading.findings)
        sector = sectors.find(given) if sectors and given else given
        if sector is None:
            shape.fault("the study has no sector called {ids}", ids=given)
        people = parse_number(count) if count else None
        if count and not (people is not None and is_number(people) and people >= 0):
            reading.note("inhabitants that are not a number of 0 or more are left out")
            people = None
        whole = None if people is None else round(people)
        buildings.append(Building(shape.rings, sector or None, whole, address))
    if areas.features and not buildings and not reading.findings.faults:
        reading.note("holds no outlines, so no building is drawn")
    note_unused_properties(reading, areas, ("sector", "inhabitants", "address"))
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
