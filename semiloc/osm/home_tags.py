"""What OpenStreetMap's tags say about where people live."""

import re
from collections.abc import Mapping, Sequence
from typing import Literal

from semiloc.osm.tags import Tags, has_tag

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
