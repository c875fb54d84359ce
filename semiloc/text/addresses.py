"""Tells the street from the house number, and puts them in the language's order."""

import re

from semiloc.text.languages import ENGLISH, current_language
from semiloc.text.translation import _

_NUMBER = r"\d+(?:bis|ter|[a-z])?(?:\s?[-/]\s?\w{1,4})*"
_NUMBER_LAST = re.compile(
    rf"(?P<street>.+?),?\s+(?P<number>(?:\d+[a-z] )?{_NUMBER}(?: [a-z]{{1,3}}\d*)?)", re.I
)
_NUMBER_FIRST = re.compile(rf"(?P<number>{_NUMBER}(?: bis| ter)?),?\s+(?P<street>\D.*)", re.I)


def split_address(line: str) -> tuple[str, str]:
    """Return the street and the house number, which is empty if none can be told."""
    found = _NUMBER_LAST.fullmatch(line) or _NUMBER_FIRST.fullmatch(line)
    return (found["street"], found["number"]) if found else (line, "")


def address_line(line: str) -> str:
    """Write an address in the language's order.

    English also serves every country without a catalogue, so it keeps the town's own order.
    """
    street, number = split_address(line)
    if not number or current_language().code == ENGLISH:
        return line
    return _("{street} {number}", street=street, number=number)
