"""What OpenStreetMap's tags say about a refuse truck: where it may drive, and where stop."""

import re

from semiloc.osm import tags
from semiloc.osm.tags import Tags

WIDTH_M, HEIGHT_M, LENGTH_M, WEIGHT_T = 2.5, 3.5, 8, 18  # a laden truck with two axles

_METRES = {"": 1.0, "m": 1.0, "ft": 0.3048, "'": 0.3048}
_TONNES = {"": 1.0, "t": 1.0, "kg": 0.001, "st": 0.9072, "lbs": 0.0004536}
_NEEDS = [
    (("width", "maxwidth", "maxwidth:physical"), WIDTH_M, _METRES),
    (("maxheight", "maxheight:physical"), HEIGHT_M, _METRES),
    (("maxlength",), LENGTH_M, _METRES),
    (("maxweight", "maxweight:hgv", "maxweightrating", "maxweightrating:hgv"), WEIGHT_T, _TONNES),
]
_MOTORWAYS = {"motorway", "motorway_link"}
_THROUGH_ROADS = {"motorway", "trunk", "primary", "secondary", "tertiary"}
_BY_PERMISSION = {"pedestrian", "track"}  # closed to trucks unless tagged otherwise
_ALLOWED = {"yes", "designated", "permissive", "destination", "delivery", "public", "unknown"}
_PRIVATE = {"private", "customers", "permit", "military"}
_NO_STOPPING = ("junction", "area", "covered", "motorroad", "expressway")
_STREET_SERVICES = {None, "alley"}
_OPEN_BARRIERS = {
    *("no", "entrance", "kerb", "cattle_grid", "border_control", "toll_booth"),
    *("height_restrictor", "sally_port", "arch"),
}


def is_roadway(found: Tags) -> bool:
    """True for a way that motor traffic uses, whether or not the truck may."""
    highway = found.get("highway")
    if highway in _BY_PERMISSION:
        return _is_allowed(found, ("hgv", "motor_vehicle", "vehicle")) is True
    return tags.is_road(found) or highway in _MOTORWAYS


def is_through_road(found: Tags) -> bool:
    return found.get("highway") in _THROUGH_ROADS


def is_entrance(found: Tags) -> bool:
    """True for a driveway, a parking aisle and the like, as opposed to a street."""
    return found.get("highway") == "service" and found.get("service") not in _STREET_SERVICES


def can_drive(found: Tags) -> bool:
    allowed = _is_allowed(found)
    is_open = found.get("service") != "emergency_access" if allowed is None else allowed
    return is_roadway(found) and is_open and _fits(found)


def can_stop(found: Tags) -> bool:
    """True for a public street in the open air, where the truck can stand and lift."""
    return (
        can_drive(found)
        and tags.has_frontage(found)
        and not is_entrance(found)
        and not found["highway"].endswith(("motorway", "_link"))
        and not any(tags.has_tag(found, key) for key in _NO_STOPPING)
        and found.get("access") not in _PRIVATE
        and found.get("ownership") != "private"
    )


def blocks_truck(barrier: Tags) -> bool:
    """Whether this node stops the truck. A gate does, unless it is tagged as open."""
    allowed = _is_allowed(barrier)
    is_open = barrier["barrier"] in _OPEN_BARRIERS if allowed is None else allowed
    return not (is_open and _fits(barrier))


def _is_allowed(
    found: Tags, keys: tuple[str, ...] = ("hgv", "motorcar", "motor_vehicle", "vehicle", "access")
) -> bool | None:
    """The most specific tag decides; None if there is none."""
    for key in keys:
        if key in found:
            allowed = not _ALLOWED.isdisjoint(map(str.strip, found[key].split(";")))
            if not (allowed and key == "motorcar"):  # admitting cars says nothing of trucks
                return allowed
    return None


def _fits(found: Tags) -> bool:
    return all(
        (_amount(found[key], units) or needed) >= needed or _exempts_deliveries(found, key)
        for keys, needed, units in _NEEDS
        for key in keys
        if key in found
    )


def _exempts_deliveries(found: Tags, key: str) -> bool:
    condition = found.get(f"{key}:conditional", "")
    return bool(re.search(r"none\s*@[^@]*(destination|delivery)", condition)) or any(
        found.get(f"{key}:{who}") == "none" for who in ("destination", "delivery")
    )


def _amount(text: str, units: dict[str, float]) -> float | None:
    """None for `default`, `none` and whatever else is no figure."""
    found = re.fullmatch(r"\s*(\d+(?:[.,]\d+)?)\s*([a-z']*)\s*(?:(\d+)\")?\s*", text.lower())
    if not found or found[2] not in units:
        return None
    inches = int(found[3] or 0)
    return (float(found[1].replace(",", ".")) + inches / 12) * units[found[2]]
