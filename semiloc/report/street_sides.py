"""Says on which side of a street a site is. Each side has its own sentence, for its grammar."""

from semiloc.core.arrays import Floats
from semiloc.display.compass import direction
from semiloc.text.translation import _


def side_of_named_street(offset: Floats, street: str) -> str:
    return {
        "east": _("It is on the east side of {street}.", street=street),
        "north-east": _("It is on the north-east side of {street}.", street=street),
        "north": _("It is on the north side of {street}.", street=street),
        "north-west": _("It is on the north-west side of {street}.", street=street),
        "west": _("It is on the west side of {street}.", street=street),
        "south-west": _("It is on the south-west side of {street}.", street=street),
        "south": _("It is on the south side of {street}.", street=street),
        "south-east": _("It is on the south-east side of {street}.", street=street),
    }[direction(offset)]


def side_of_unnamed_way(offset: Floats) -> str:
    return {
        "east": _("It is on the east side of a way without a name."),
        "north-east": _("It is on the north-east side of a way without a name."),
        "north": _("It is on the north side of a way without a name."),
        "north-west": _("It is on the north-west side of a way without a name."),
        "west": _("It is on the west side of a way without a name."),
        "south-west": _("It is on the south-west side of a way without a name."),
        "south": _("It is on the south side of a way without a name."),
        "south-east": _("It is on the south-east side of a way without a name."),
    }[direction(offset)]
