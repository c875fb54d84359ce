"""What OpenStreetMap's tags say about walking, living and waste."""

import math
import re
from collections.abc import Mapping

Tags = Mapping[str, str]

_ROADS = {
    *("trunk", "primary", "secondary", "tertiary", "unclassified", "residential", "road"),
    *("trunk_link", "primary_link", "secondary_link", "tertiary_link", "living_street", "service"),
}
_INDOOR_WAYS = {"corridor", "elevator"}
_PATHS = {"footway", "pedestrian", "path", "steps", "track", "cycleway", "bridleway"}
_UNBUILT = {"construction", "proposed", "abandoned", "razed"}
_WELCOME = {"yes", "designated", "permissive", "destination"}
_BARRED = {"no", "private"}
_HOUSES = {
    *("house", "detached", "semidetached_house", "semi", "terrace", "bungalow", "farm", "villa"),
    *("static_caravan", "houseboat", "stilt_house"),
}
_FLATS = {"apartments", "dormitory", "block"}
_OTHER_USES = {
    *("amenity", "shop", "office", "tourism", "leisure", "craft", "man_made", "power"),
    *("healthcare", "railway", "public_transport", "military", "ruins"),
}
UNINHABITED_LAND = (
    *("industrial", "commercial", "retail", "railway", "port", "military", "cemetery"),
    *("garages", "allotments", "greenhouse_horticulture"),
)
CONTAINERS = ("recycling", "waste_disposal")
STOREY_M = 3
MOST_FLOORS = 170


def is_walkable(tags: Tags) -> bool:
    highway, foot = tags.get("highway"), tags.get("foot")
    if highway is None or highway in _UNBUILT or foot in _BARRED:
        return False
    if foot in _WELCOME:
        return True
    is_open = tags.get("access") not in _BARRED and not has(tags, "motorroad")
    return is_open and (highway in _ROADS or highway in _PATHS or highway in _INDOOR_WAYS)


def is_road(tags: Tags) -> bool:
    return tags.get("highway") in _ROADS


def is_stairs(tags: Tags) -> bool:
    return tags.get("highway") == "steps" and not has(tags, "conveying")


def leaves_ground(tags: Tags) -> bool:
    """True where the terrain's height is not the way's: bridges, tunnels and indoor ways."""
    is_tunnel = has(tags, "tunnel") and tags["tunnel"] != "building_passage"
    is_indoors = has(tags, "indoor") or tags.get("highway") in _INDOOR_WAYS
    return is_tunnel or is_indoors or has(tags, "bridge")


def has_frontage(tags: Tags) -> bool:
    """True for a way that front doors can open onto and that containers can stand on."""
    is_crossing = "crossing" in (tags.get("footway"), tags.get("cycleway"))
    return not (leaves_ground(tags) or has(tags, "tunnel") or is_crossing)


def incline_percent(tags: Tags) -> float | None:
    """The rise in the way's direction. Plain `up` and `down` give no figure."""
    found = re.fullmatch(r"\s*([-+]?\d+(?:[.,]\d+)?)\s*([%°]?)\s*", tags.get("incline", ""))
    if not found:
        return None
    value = float(found[1].replace(",", "."))
    if found[2] == "°":
        return 100 * math.tan(math.radians(value)) if abs(value) <= 45 else None
    return value if abs(value) <= 100 else None


def is_building(tags: Tags) -> bool:
    return has(tags, "building") and tags.get("location") != "underground"


def is_home(tags: Tags) -> bool | None:
    """None for a building of unknown use."""
    kind = tags["building"]
    if kind in _HOUSES or kind in _FLATS or kind == "residential":
        return True
    return None if kind == "yes" and _OTHER_USES.isdisjoint(tags) else False


def mapped_floors(tags: Tags) -> float | None:
    for key, per_floor in (("building:levels", 1), ("height", STOREY_M)):
        if found := re.fullmatch(r"\s*(\d+(?:[.,]\d+)?)\s*m?\s*", tags.get(key, "")):
            floors = float(found[1].replace(",", ".")) / per_floor
            if 0 < floors <= MOST_FLOORS:
                return max(floors, 1.0)
    return None


def usual_floors(tags: Tags) -> float:
    return 4 if tags["building"] in _FLATS else 1.5 if tags["building"] in _HOUSES else 2


def is_container(tags: Tags) -> bool:
    is_public = tags.get("access") not in _BARRED
    return (
        tags.get("amenity") in CONTAINERS and tags.get("recycling_type") != "centre" and is_public
    )


def has(tags: Tags, key: str) -> bool:
    return tags.get(key, "no") != "no"
