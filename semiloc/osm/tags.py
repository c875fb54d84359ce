"""Interprets OpenStreetMap's tags: where people walk, where they live and where trucks drive."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Literal

Tags = Mapping[str, str]

ROADS = {
    *("trunk", "primary", "secondary", "tertiary", "unclassified", "residential", "road"),
    *("trunk_link", "primary_link", "secondary_link", "tertiary_link", "living_street", "service"),
}
_INDOOR_WAYS = {"corridor", "elevator"}
_PATHS = {"footway", "pedestrian", "path", "steps", "track", "cycleway", "bridleway"}
_WALKED = ROADS | _PATHS | _INDOOR_WAYS
_UNBUILT = {"construction", "proposed", "abandoned", "razed"}
_WELCOME = {"yes", "designated", "permissive", "destination"}
_BARRED = {"no", "private", "military", "permit"}
_SQUARES = {"pedestrian", "footway", "platform", "path", "living_street"}
_PASSABLE = {  # on foot, whatever they mean for cars
    *("bollard", "block", "lift_gate", "swing_gate", "chain", "kerb", "cycle_barrier", "no"),
    *("motorcycle_barrier", "bus_trap", "sump_buster", "cattle_grid", "height_restrictor"),
    *("planter", "log", "spikes", "toll_booth", "jersey_barrier", "rope", "bar"),
}
WALLS = ("wall", "fence", "hedge")
_SOLID = {*WALLS, "retaining_wall", "city_wall"}
CONTAINERS = ("recycling", "waste_disposal")

Use = Literal["home", "above a shop", "unknown", "other"]
STOREY_M = 3
MAX_FLOORS = 170
_HOUSES = {
    *("house", "detached", "semidetached_house", "semi", "terrace", "bungalow", "farm", "villa"),
    *("static_caravan", "houseboat", "stilt_house"),
}
_FLATS = {"apartments", "dormitory", "block"}
_MIXED = {"mixed", "mixed_use", "mixd_use"}
_CARE_HOMES = {"nursing_home", "retirement_home", "assisted_living", "group_home"}
_OTHER_USES = {
    *("amenity", "shop", "office", "tourism", "leisure", "craft", "man_made", "power"),
    *("healthcare", "railway", "public_transport", "military"),
}
_SHOPFRONTS = {
    *("restaurant", "cafe", "bar", "pub", "fast_food", "ice_cream", "pharmacy", "bank"),
    *("post_office", "doctors", "dentist", "veterinary"),
}
_STORES = {"mall", "department_store", "doityourself", "car", "furniture", "garden_centre"}
_LODGING = ("hotel", "motel", "hostel")

# By key, the values that mark grounds where nobody lives, and nodes that fill their building.
UNINHABITED_LAND = {
    "landuse": (
        *("industrial", "commercial", "retail", "railway", "port", "military", "cemetery"),
        *("garages", "allotments", "greenhouse_horticulture", "education"),
    ),
    "amenity": (
        *("school", "kindergarten", "college", "university", "hospital", "clinic", "prison"),
        *("fire_station", "police", "grave_yard", "fuel", "research_institute"),
    ),
    "healthcare": ("hospital",),
    "tourism": (*_LODGING, "camp_site", "zoo", "theme_park", "museum"),
    "leisure": ("sports_centre", "stadium", "water_park"),
    "man_made": ("works", "wastewater_plant", "water_works"),
    "power": ("plant", "substation"),
}
WHOLE_BUILDING_USES = {
    "tourism": (*_LODGING, "museum"),
    "amenity": (
        *("school", "college", "university", "hospital", "townhall", "courthouse"),
        *("place_of_worship", "fire_station", "prison", "conference_centre", "exhibition_centre"),
    ),
}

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


def is_walkable(tags: Tags) -> bool:
    highway, foot = tags.get("highway"), tags.get("foot")
    if (highway is None and not is_platform(tags)) or highway in _UNBUILT or foot in _BARRED:
        return False
    if foot in _WELCOME:
        return True
    is_open = tags.get("access") not in _BARRED and not has_tag(tags, "motorroad")
    return is_open and (highway in _WALKED or is_platform(tags))


def is_platform(tags: Tags) -> bool:
    is_one = any(tags.get(key) == "platform" for key in ("highway", "railway", "public_transport"))
    return is_one and not has_tag(tags, "disused") and not has_tag(tags, "building")


def is_square(tags: Tags) -> bool:
    """True for a surface that can be crossed in any direction."""
    is_area = tags.get("area") == "yes" or tags.get("type") == "multipolygon"
    return is_area and tags.get("highway") in _SQUARES and is_walkable(tags)


def name_of(thing: Tags) -> str:
    return " ".join(thing.get("name", "").split())


def street_name(way: Tags) -> str:
    """A tunnel's name would label what lies above it, and a platform bears that of its stop."""
    return "" if is_platform(way) or way.get("tunnel") == "yes" else name_of(way)


def square_crossing_tags(square: Tags) -> Tags:
    """The tags of a straight way over a square. No door opens onto it."""
    kept = {key: value for key, value in square.items() if key != "incline"}
    return {**kept, "highway": "footway", "footway": "crossing", "area": "yes"}


def stops_walkers(node: Tags) -> bool:
    """For a node with a barrier. A gate is open unless its tags say otherwise."""
    kind, foot = node["barrier"], node.get("foot")
    if foot in _BARRED or foot in _WELCOME:
        return foot in _BARRED
    is_closed = node.get("access") in _BARRED or has_tag(node, "locked")
    is_solid = kind in _SOLID and node.get("access") not in _WELCOME
    return is_solid or (is_closed and kind not in _PASSABLE)


def is_stopped_by(way: Tags, wall: Tags) -> bool:
    """A road, steps or a signed path that crosses a wall is more likely than the wall."""
    is_plain_path = way.get("highway") in _PATHS - {"steps"} and way.get("foot") not in _WELCOME
    is_level = way.get("layer", "0") == wall.get("layer", "0") and not has_tag(way, "tunnel")
    return is_plain_path and is_level and not leaves_ground(way) and not is_square(way)


def is_road(tags: Tags) -> bool:
    return tags.get("highway") in ROADS


def is_stairs(tags: Tags) -> bool:
    return tags.get("highway") == "steps" and not has_tag(tags, "conveying")


def leaves_ground(tags: Tags) -> bool:
    """True where the terrain's height is not the way's: bridges, tunnels and indoor ways."""
    is_tunnel = has_tag(tags, "tunnel") and tags["tunnel"] != "building_passage"
    is_indoors = has_tag(tags, "indoor") or tags.get("highway") in _INDOOR_WAYS
    is_stacked = is_platform(tags) and (
        tags.get("layer", "0") != "0" or tags.get("location") == "underground"
    )
    return is_tunnel or is_indoors or is_stacked or has_tag(tags, "bridge")


def has_frontage(tags: Tags) -> bool:
    """True for a way that front doors can open onto and that containers can stand on."""
    is_crossing = "crossing" in (tags.get("footway"), tags.get("cycleway"))
    return not (leaves_ground(tags) or has_tag(tags, "tunnel") or is_crossing or is_platform(tags))


def incline_percent(tags: Tags) -> float | None:
    """The steepest rise in the way's direction. Plain `up` and `down` give no figure."""
    found = re.fullmatch(r"\s*([-+]?\d+(?:[.,]\d+)?)\s*([%°]?)\s*", tags.get("incline", ""))
    if not found:
        return None
    value = float(found[1].replace(",", "."))
    if found[2] == "°":
        return 100 * math.tan(math.radians(value)) if abs(value) <= 45 else None
    return value if abs(value) <= 100 else None


def is_building(tags: Tags) -> bool:
    return has_tag(tags, "building") and tags.get("location") != "underground"


def is_container(tags: Tags) -> bool:
    is_public = tags.get("access") not in _BARRED
    return (
        tags.get("amenity") in CONTAINERS and tags.get("recycling_type") != "centre" and is_public
    )


def has_tag(tags: Tags, key: str) -> bool:
    return tags.get(key, "no") != "no"


def is_one_of(tags: Tags, kinds: Mapping[str, Sequence[str]]) -> bool:
    return any(tags.get(key) in values for key, values in kinds.items())


def is_shopping_land(tags: Tags) -> bool:
    return tags.get("landuse") in ("retail", "commercial")


def use_of(tags: Tags) -> Use:
    kinds = {kind.strip() for kind in tags["building"].split(";")}
    if _is_uninhabitable(tags) or tags.get("tourism") in _LODGING:
        return "other"
    has_shop = has_tag(tags, "shop") or has_tag(tags, "craft") or tags.get("amenity") in _SHOPFRONTS
    has_flats = tags.get("building:flats", "0") != "0" or any(
        word in tags.get("building:use", "") for word in ("residential", "apartments")
    )
    if kinds & {*_HOUSES, *_FLATS, "residential"}:
        return "above a shop" if has_shop or len(kinds) > 1 else "home"
    if kinds & _MIXED or (has_flats and (has_shop or kinds & {"retail", "commercial"})):
        return "above a shop"
    if has_flats or _CARE_HOMES & {tags.get("amenity"), tags.get("social_facility")}:
        return "home"
    if (
        kinds != {"yes"}
        or tags.get("historic") in ("castle", "fort")
        or tags.get("shop") in _STORES
    ):
        return "other"
    if has_shop:
        return "above a shop"
    return "unknown" if _OTHER_USES.isdisjoint(tags) else "other"


def mapped_floors(tags: Tags) -> float | None:
    for key, per_floor in (("building:levels", 1), ("height", STOREY_M)):
        if found := re.fullmatch(r"\s*(\d+(?:[.,]\d+)?)\s*m?\s*", tags.get(key, "")):
            floors = float(found[1].replace(",", ".")) / per_floor
            if 0 < floors <= MAX_FLOORS:
                return max(floors, 1.0)
    return None


def usual_floors(tags: Tags) -> float:
    return 4 if tags["building"] in _FLATS else 1.5 if tags["building"] in _HOUSES else 2


def title_of(tags: Tags) -> str | None:
    """Its name, or else its address."""
    return tags.get("name") or address_of(tags) or None


def address_of(tags: Tags) -> str:
    """Empty without a street. Villages number their houses by place instead."""
    street = tags.get("addr:street") or tags.get("addr:place")
    return " ".join(f"{street} {tags.get('addr:housenumber', '')}".split()) if street else ""


def _is_uninhabitable(tags: Tags) -> bool:
    is_ruin = has_tag(tags, "ruins") or tags.get("historic") in ("ruins", "archaeological_site")
    return (
        is_ruin
        or has_tag(tags, "abandoned")
        or has_tag(tags, "disused")
        or tags.get("wall") == "no"
    )


def is_roadway(found: Tags) -> bool:
    """True for a way that motor traffic uses, whether or not the truck may."""
    highway = found.get("highway")
    if highway in _BY_PERMISSION:
        return _is_allowed(found, ("hgv", "motor_vehicle", "vehicle")) is True
    return is_road(found) or highway in _MOTORWAYS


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
        and has_frontage(found)
        and not is_entrance(found)
        and not found["highway"].endswith(("motorway", "_link"))
        and not any(has_tag(found, key) for key in _NO_STOPPING)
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
