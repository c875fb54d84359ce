"""Interprets OpenStreetMap's tags for a refuse truck: where it drives and where it can stop."""

import re
from typing import NamedTuple

from semiloc.core.study import SiteRule
from semiloc.osm.tags import FOOT_ALLOWED, Tags, has_frontage, has_tag, is_road, leaves_ground


class Truck(NamedTuple):
    """The usual truck is a laden one with two axles."""

    width_m: float = 2.5
    height_m: float = 3.5
    tonnes: float = 18
    length_m: float = 8


USUAL_TRUCK, ANY_SIZE = Truck(), Truck(0, 0, 0, 0)
FASTEST_KM_H = 80  # a road for faster traffic counts as an expressway
LANE_M = 3
_METRES = {"": 1.0, "m": 1.0, "ft": 0.3048, "'": 0.3048}
_TONNES = {"": 1.0, "t": 1.0, "kg": 0.001, "st": 0.9072, "lbs": 0.0004536}
_WEIGHT_KEYS = ("maxweight", "maxweight:hgv", "maxweightrating", "maxweightrating:hgv")
_LIMITS = [  # in the order of the truck's figures
    (("width", "maxwidth", "maxwidth:physical"), _METRES),
    (("maxheight", "maxheight:physical"), _METRES),
    (_WEIGHT_KEYS, _TONNES),
    (("maxlength",), _METRES),
]
LIMIT_KEYS = tuple(key for keys, _ in _LIMITS for key in keys if key != "width")
_KM_H = {"": 1.0, "kmh": 1.0, "mph": 1.609}
_USUAL_WIDTH_M = {"primary": 7.0, "secondary": 6.5, "tertiary": 6.0, "service": 3.5}
_MOTORWAYS = {"motorway", "motorway_link"}
_THROUGH_ROADS = {"motorway", "trunk", "primary", "secondary", "tertiary"}
_BY_PERMISSION = {"pedestrian", "track"}  # closed to trucks unless tagged otherwise
_TRUCK_ALLOWED = {*FOOT_ALLOWED, "delivery", "public", "unknown"}
_PRIVATE = {"private", "customers", "permit", "military"}
_STREET_SERVICES = {None, "alley"}
_OPEN_BARRIERS = {
    *("no", "entrance", "kerb", "cattle_grid", "border_control", "toll_booth"),
    *("height_restrictor", "sally_port", "arch"),
}


def is_roadway(tags: Tags) -> bool:
    """Return whether motor traffic uses the way, whether or not the truck may."""
    highway = tags.get("highway")
    if highway in _BY_PERMISSION:
        return _is_allowed(tags, ("hgv", "motor_vehicle", "vehicle")) is True
    return is_road(tags) or highway in _MOTORWAYS


def is_through_road(tags: Tags) -> bool:
    return tags.get("highway") in _THROUGH_ROADS


def is_entrance(tags: Tags) -> bool:
    """Return whether it is a driveway, a parking aisle or the like, as opposed to a street."""
    return tags.get("highway") == "service" and tags.get("service") not in _STREET_SERVICES


def can_drive(tags: Tags, truck: Truck = USUAL_TRUCK) -> bool:
    allowed = _is_allowed(tags)
    is_open = tags.get("service") != "emergency_access" if allowed is None else allowed
    return is_roadway(tags) and is_open and _fits(tags, truck)


def is_expressway(tags: Tags) -> bool:
    """Return whether it is a motorway, a trunk road, another fast road or a slip road."""
    highway = tags.get("highway", "")
    is_fast = (_amount(tags.get("maxspeed", ""), _KM_H) or 0) > FASTEST_KM_H
    is_marked = has_tag(tags, "motorroad") or has_tag(tags, "expressway")
    is_main = highway in ("motorway", "trunk") or highway.endswith("_link")
    return is_main or is_marked or (is_fast and is_through_road(tags))


def forbids_sites(tags: Tags, truck: Truck = USUAL_TRUCK) -> SiteRule | None:
    """Return the rule that keeps every site off this way, road or path, if there is one."""
    if is_expressway(tags):
        return "expressway"
    if has_tag(tags, "bridge"):
        return "bridge"
    if has_tag(tags, "tunnel") or has_tag(tags, "covered") or leaves_ground(tags):
        return "tunnel"
    if has_tag(tags, "junction"):
        return "roundabout" if tags["junction"] in ("roundabout", "circular") else "junction"
    return "truck size" if is_roadway(tags) and not _fits(tags, truck) else None


def can_stop(tags: Tags, truck: Truck = USUAL_TRUCK) -> bool:
    """Return whether it is a public street in the open air, where the truck can stand and lift."""
    return (
        can_drive(tags, truck)
        and has_frontage(tags)
        and not (forbids_sites(tags, truck) or is_entrance(tags) or has_tag(tags, "area"))
        and tags.get("access") not in _PRIVATE
        and tags.get("ownership") != "private"
    )


def width_m(tags: Tags) -> float:
    """Return the width of a carriageway or path: as mapped, by its lanes, or as is usual."""
    if (mapped := _amount(tags.get("width", ""), _METRES)) and mapped <= 30:
        return mapped
    if not is_roadway(tags):
        return 2.0
    lanes = _amount(tags.get("lanes", ""), {"": 1}) or 0
    usual = 4.0 if tags.get("oneway") == "yes" else _USUAL_WIDTH_M.get(tags["highway"], 5.0)
    return max(LANE_M * lanes, 3.5) if 0 < lanes <= 8 else usual


def blocks_truck(node: Tags, truck: Truck = USUAL_TRUCK) -> bool:
    """Return whether this node stops the truck. A gate does, unless it is tagged as open."""
    allowed = _is_allowed(node)
    is_open = node.get("barrier", "no") in _OPEN_BARRIERS if allowed is None else allowed
    return not (is_open and _fits(node, truck))


def _is_allowed(
    tags: Tags, keys: tuple[str, ...] = ("hgv", "motorcar", "motor_vehicle", "vehicle", "access")
) -> bool | None:
    """Return whether the most specific access tag admits the truck, or None if there is none."""
    for key in keys:
        if key in tags:
            allowed = not _TRUCK_ALLOWED.isdisjoint(map(str.strip, tags[key].split(";")))
            if not (allowed and key == "motorcar"):  # admitting cars says nothing of trucks
                return allowed
    return None


def _fits(tags: Tags, truck: Truck) -> bool:
    return all(
        (_amount(tags[key], units) or needed) >= needed or _exempts_deliveries(tags, key)
        for (keys, units), needed in zip(_LIMITS, truck, strict=True)
        for key in keys
        if key in tags
    )


def _exempts_deliveries(tags: Tags, key: str) -> bool:
    condition = tags.get(f"{key}:conditional", "")
    return bool(re.search(r"none\s*@[^@]*(destination|delivery)", condition)) or any(
        tags.get(f"{key}:{who}") == "none" for who in ("destination", "delivery")
    )


def _amount(text: str, units: dict[str, float]) -> float | None:
    """Return the figure in metres or tonnes, or None for text such as `default` and `none`."""
    found = re.fullmatch(r"\s*(\d+(?:[.,]\d+)?)\s*([a-z']*)\s*(?:(\d+)\")?\s*", text.lower())
    if not found or found[2] not in units:
        return None
    inches = int(found[3] or 0)
    return (float(found[1].replace(",", ".")) + inches / 12) * units[found[2]]
