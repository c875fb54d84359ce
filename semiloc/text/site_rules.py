"""Says why a place is no candidate site."""

from semiloc.core.messages import Message
from semiloc.core.study import LeftOut, SiteRule

_REASONS: dict[SiteRule, Message] = {
    "expressway": Message("It is on or beside a motorway, an expressway or a ramp."),
    "bridge": Message("It is on or under a bridge."),
    "tunnel": Message("It is in or over a tunnel, or under cover."),
    "roundabout": Message("It is on a roundabout."),
    "truck size": Message("A mapped limit on height, width or weight keeps the truck out."),
    "truck access": Message("The truck may not drive there, or cannot get there."),
    "no stopping": Message(
        "It is a driveway, a car park, a square or a private or unwalkable road."
    ),
    "junction": Message("It is too near a junction or a driveway."),
    "slope": Message("The street is too steep."),
    "facade": Message("It is too near a facade."),
    "other way": Message("Another way, a wall or water takes up both sides of the street."),
    "other waste": Message("The container that is mapped here takes only other waste."),
    "no homes": Message("No home is near it."),
}


def why_left_out(place: LeftOut) -> Message:
    if place.rule == "keep clear":
        return Message("It must be kept clear according to {file}.", file=place.layer)
    return _REASONS[place.rule]
