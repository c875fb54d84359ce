"""Messages that are written for files and the command line, as a room should read them."""

import math
import re

from semiloc.display.places import Places


def plainly(message: str, places: Places) -> str:
    """Without the names of keys, with walks rounded up to whole metres, and with places for ids."""
    message = re.sub(r" \(max_(walk|facilities)\)", "", message)
    message = message.replace("max_facilities is 0 there", "nothing fits there")
    message = re.sub(r"\b(\d+\.\d+)(?= m\b)", lambda far: f"{math.ceil(float(far[1])):,}", message)
    return places.in_text(message)
