"""What OpenStreetMap's tags say about walking and waste."""

import math
import re
from collections.abc import Mapping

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
