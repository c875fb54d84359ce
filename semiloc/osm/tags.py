"""Interprets OpenStreetMap's tags: where people walk and where they live."""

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
FOOT_ALLOWED = {"yes", "designated", "permissive", "destination"}
_BARRED = {"no", "private", "military", "permit"}
_SQUARES = {"pedestrian", "footway", "platform", "path", "living_street"}
_PASSABLE = {  # on foot, whatever they mean for cars
    *("bollard", "block", "lift_gate", "swing_gate", "chain", "kerb", "cycle_barrier", "no"),
    *("motorcycle_barrier", "bus_trap", "sump_buster", "cattle_grid", "height_restrictor"),
    *("planter", "log", "spikes", "toll_booth", "jersey_barrier", "rope", "bar"),
}
WALLS = ("wall", "fence", "hedge")
_SOLID = {*WALLS, "retaining_wall", "city_wall"}
_DOOR_RANKS = {"main": 0, "staircase": 0, "home": 0, "yes": 1, "entrance": 1}

# By key, the lines that come between a home and a street, and the detour that each is worth.
IMPASSABLE = {
    "waterway": ("river", "canal"),
    "railway": ("rail", "light_rail", "narrow_gauge", "subway", "funicular"),
}
HARD_TO_CROSS = {
    "waterway": ("stream", "ditch", "drain"),
    "natural": ("cliff", "water"),
    "barrier": ("wall", "retaining_wall", "city_wall"),
}
IMPASSABLE_M, WALL_M, FENCE_M = 1000.0, 100.0, 30.0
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


def is_walkable(tags: Tags) -> bool:
    highway, foot = tags.get("highway"), tags.get("foot")
    if (highway is None and not is_platform(tags)) or highway in _UNBUILT or foot in _BARRED:
        return False
    if foot in FOOT_ALLOWED:
        return True
    is_open = tags.get("access") not in _BARRED and not has_tag(tags, "motorroad")
    return is_open and (highway in _WALKED or is_platform(tags))


def is_platform(tags: Tags) -> bool:
    is_one = any(tags.get(key) == "platform" for key in ("highway", "railway", "public_transport"))
    return is_one and not has_tag(tags, "disused") and not has_tag(tags, "building")


def is_square(tags: Tags) -> bool:
    """Return whether it is a surface that can be crossed in any direction."""
    is_area = tags.get("area") == "yes" or tags.get("type") == "multipolygon"
    return is_area and tags.get("highway") in _SQUARES and is_walkable(tags)


def name_of(thing: Tags) -> str:
    return " ".join(thing.get("name", "").split())


def street_name(way: Tags) -> str:
    """Return the way's name, but not a tunnel's (it would label the ground) or a platform's."""
    return "" if is_platform(way) or way.get("tunnel") == "yes" else name_of(way)


def square_crossing_tags(square: Tags) -> Tags:
    """Return the tags of a straight way over a square. No door opens onto it."""
    kept = {key: value for key, value in square.items() if key != "incline"}
    return {**kept, "highway": "footway", "footway": "crossing", "area": "yes"}


def stops_walkers(node: Tags) -> bool:
    """Return whether this barrier node stops walkers. A gate is open unless tagged otherwise."""
    kind, foot = node["barrier"], node.get("foot")
    if foot in _BARRED or foot in FOOT_ALLOWED:
        return foot in _BARRED
    is_closed = node.get("access") in _BARRED or has_tag(node, "locked")
    is_solid = kind in _SOLID and node.get("access") not in FOOT_ALLOWED
    return is_solid or (is_closed and kind not in _PASSABLE)


def is_stopped_by(way: Tags, wall: Tags) -> bool:
    """Return whether the wall blocks the way. Roads, steps and signed paths are taken to pass."""
    is_signed = way.get("foot") in FOOT_ALLOWED
    is_plain_path = way.get("highway") in _PATHS - {"steps"} and not is_signed
    is_level = way.get("layer", "0") == wall.get("layer", "0") and not has_tag(way, "tunnel")
    return is_plain_path and is_level and not leaves_ground(way) and not is_square(way)


def is_road(tags: Tags) -> bool:
    return tags.get("highway") in ROADS


def is_stairs(tags: Tags) -> bool:
    return tags.get("highway") == "steps" and not has_tag(tags, "conveying")


def leaves_ground(tags: Tags) -> bool:
    """Return whether the way is off the terrain, as bridges, tunnels and indoor ways are."""
    is_tunnel = has_tag(tags, "tunnel") and tags["tunnel"] != "building_passage"
    is_indoors = has_tag(tags, "indoor") or tags.get("highway") in _INDOOR_WAYS
    is_off_level = tags.get("layer", "0") != "0" or tags.get("location") == "underground"
    is_stacked = is_platform(tags) and is_off_level
    return is_tunnel or is_indoors or is_stacked or has_tag(tags, "bridge")


def has_frontage(tags: Tags) -> bool:
    """Return whether front doors can open onto the way and containers can stand on it."""
    is_crossing = "crossing" in (tags.get("footway"), tags.get("cycleway"))
    is_apart = is_crossing or is_platform(tags) or tags.get("highway", "").endswith("_link")
    return not (is_apart or leaves_ground(tags) or has_tag(tags, "tunnel"))


def incline_percent(tags: Tags) -> float | None:
    """Return the steepest rise in the way's direction. Plain `up` and `down` give None."""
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
    is_centre = tags.get("recycling_type") == "centre"
    return tags.get("amenity") in CONTAINERS and is_public and not is_centre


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
    use = tags.get("building:use", "")
    has_flats = "residential" in use or "apartments" in use
    has_flats |= tags.get("building:flats", "0") != "0"
    if kinds & {*_HOUSES, *_FLATS, "residential"}:
        return "above a shop" if has_shop or len(kinds) > 1 else "home"
    if kinds & _MIXED or (has_flats and (has_shop or kinds & {"retail", "commercial"})):
        return "above a shop"
    if has_flats or _CARE_HOMES & {tags.get("amenity"), tags.get("social_facility")}:
        return "home"
    is_castle = tags.get("historic") in ("castle", "fort")
    if kinds != {"yes"} or is_castle or tags.get("shop") in _STORES:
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


def street_in_address(tags: Tags) -> str:
    """Return the address's street. Villages number houses by place instead."""
    return " ".join((tags.get("addr:street") or tags.get("addr:place", "")).split())


def has_address(tags: Tags) -> bool:
    """Return whether it carries a house number or a street."""
    return "addr:housenumber" in tags or bool(street_in_address(tags))


def address_of(tags: Tags) -> str:
    """Return the address, or "" without a street."""
    street = street_in_address(tags)
    return " ".join(f"{street} {tags.get('addr:housenumber', '')}".split()) if street else ""


def door_rank(node: Tags) -> int | None:
    """Return 0 for a main door, 1 for another that residents use, and None for the rest."""
    return _DOOR_RANKS.get(node.get("entrance", ""))


def detour_worth_m(tags: Tags) -> float:
    """Return how much longer a way to the street may be to avoid crossing this line, or 0."""
    if has_tag(tags, "tunnel") or has_tag(tags, "bridge") or tags.get("location") == "underground":
        return 0
    is_fenced_road = tags.get("highway", "").startswith(("motorway", "trunk")) and not is_walkable(
        tags
    )
    if is_fenced_road or is_one_of(tags, IMPASSABLE):
        return IMPASSABLE_M
    return WALL_M if is_one_of(tags, HARD_TO_CROSS) else FENCE_M * (tags.get("barrier") in WALLS)


def mapped_waste(container: Tags) -> list[str]:
    """Return the map's words for what a container takes."""
    kinds = [
        key[10:]
        for key, value in container.items()
        if key.startswith("recycling:") and value != "no"
    ]
    return [*kinds, *filter(None, map(str.strip, container.get("waste", "").split(";")))]


def _is_uninhabitable(tags: Tags) -> bool:
    is_ruin = tags.get("historic") in ("ruins", "archaeological_site")
    is_empty = any(has_tag(tags, key) for key in ("ruins", "abandoned", "disused"))
    return is_ruin or is_empty or tags.get("wall") == "no"
