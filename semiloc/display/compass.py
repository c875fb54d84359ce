"""Says in which direction something lies. Each has its own phrases, since languages bend them."""

import math

from semiloc.core.arrays import Floats
from semiloc.core.messages import Message

COMPASS = ("east", "north-east", "north", "north-west", "west", "south-west", "south", "south-east")


def direction(offset: Floats) -> str:
    """Return the one of `COMPASS` for an offset in metres east and north. It is an id."""
    return COMPASS[round(4 * math.atan2(offset[1], offset[0]) / math.pi) % 8]


def metres_towards(offset: Floats, metres: float) -> Message:
    return {
        "east": Message("{metres:,.0f} m east", metres=metres),
        "north-east": Message("{metres:,.0f} m north-east", metres=metres),
        "north": Message("{metres:,.0f} m north", metres=metres),
        "north-west": Message("{metres:,.0f} m north-west", metres=metres),
        "west": Message("{metres:,.0f} m west", metres=metres),
        "south-west": Message("{metres:,.0f} m south-west", metres=metres),
        "south": Message("{metres:,.0f} m south", metres=metres),
        "south-east": Message("{metres:,.0f} m south-east", metres=metres),
    }[direction(offset)]


def beside_place(offset: Floats, place: str) -> Message:
    return {
        "east": Message("east of {place}", place=place),
        "north-east": Message("north-east of {place}", place=place),
        "north": Message("north of {place}", place=place),
        "north-west": Message("north-west of {place}", place=place),
        "west": Message("west of {place}", place=place),
        "south-west": Message("south-west of {place}", place=place),
        "south": Message("south of {place}", place=place),
        "south-east": Message("south-east of {place}", place=place),
    }[direction(offset)]


def beside_house(offset: Floats, number: str) -> Message:
    return {
        "east": Message("east of no. {number}", number=number),
        "north-east": Message("north-east of no. {number}", number=number),
        "north": Message("north of no. {number}", number=number),
        "north-west": Message("north-west of no. {number}", number=number),
        "west": Message("west of no. {number}", number=number),
        "south-west": Message("south-west of no. {number}", number=number),
        "south": Message("south of no. {number}", number=number),
        "south-east": Message("south-east of no. {number}", number=number),
    }[direction(offset)]


def away_from_place(offset: Floats, metres: int, place: str) -> Message:
    values = {"metres": metres, "place": place}
    return {
        "east": Message("{metres:,} m east of {place}", **values),
        "north-east": Message("{metres:,} m north-east of {place}", **values),
        "north": Message("{metres:,} m north of {place}", **values),
        "north-west": Message("{metres:,} m north-west of {place}", **values),
        "west": Message("{metres:,} m west of {place}", **values),
        "south-west": Message("{metres:,} m south-west of {place}", **values),
        "south": Message("{metres:,} m south of {place}", **values),
        "south-east": Message("{metres:,} m south-east of {place}", **values),
    }[direction(offset)]


def away_from_house(offset: Floats, metres: int, number: str) -> Message:
    values = {"metres": metres, "number": number}
    return {
        "east": Message("{metres:,} m east of no. {number}", **values),
        "north-east": Message("{metres:,} m north-east of no. {number}", **values),
        "north": Message("{metres:,} m north of no. {number}", **values),
        "north-west": Message("{metres:,} m north-west of no. {number}", **values),
        "west": Message("{metres:,} m west of no. {number}", **values),
        "south-west": Message("{metres:,} m south-west of no. {number}", **values),
        "south": Message("{metres:,} m south of no. {number}", **values),
        "south-east": Message("{metres:,} m south-east of no. {number}", **values),
    }[direction(offset)]
