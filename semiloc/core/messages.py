"""Messages for users as data: a whole sentence with placeholders, and its named values.

A message is in no language yet, so it may be cached and shared; `text/translation.py` writes it in
the reader's. The type of a value says what it is. A page can therefore show a site by its place,
where the command line shows its id, without reading the sentence.
"""

from collections.abc import Iterable, Mapping
from typing import Self


class Message(str):
    """The English text for files and the command line, with the template and values it came from.

    The template is a literal in the style of `str.format`. A value may be another message, or a
    list, which is shown abbreviated. Without values, the text is taken as it is.
    """

    template: str
    values: Mapping[str, object]
    forms: tuple[str, str] | None = None  # the singular and the plural, if `count` picks one

    def __new__(cls, template: str, /, **values: object) -> Self:
        shown = {name: abbreviate(v) if isinstance(v, list) else v for name, v in values.items()}
        message = super().__new__(cls, template.format_map(shown) if values else template)
        message.template, message.values = template, values
        return message

    def __getnewargs_ex__(self) -> tuple[tuple[str], Mapping[str, object]]:
        return (self.template,), self.values


class Joined(str):
    """Sentences or the items of a list, kept apart so that each can be translated."""

    parts: tuple[object, ...]
    separator: str

    def __new__(cls, parts: Iterable[object], separator: str = " ") -> Self:
        parts = tuple(parts)
        joined = super().__new__(cls, separator.join(map(str, parts)))
        joined.parts, joined.separator = parts, separator
        return joined

    def __getnewargs__(self) -> tuple[tuple[object, ...], str]:  # type: ignore[override]
        return self.parts, self.separator


class SiteId(str):
    """The id of a site, which a page shows as its place."""


class SectorId(str):
    """The id of a sector, which a page shows as its place."""


class WalkLimit(float):
    """A longest walk in metres, which a page rounds up to a whole number."""


class KeyHint(str):
    """A key or column of the files. It is written in brackets, and a page leaves it out."""

    def __format__(self, _: str) -> str:
        return f" ({self!s})"


def plural(one: str, many: str, count: float, /, **values: object) -> Message:
    """Return the message in the form that suits `count`, which is also one of its values."""
    message = Message(one if count == 1 else many, count=count, **values)
    message.forms = one, many
    return message


def site_ids(names: Iterable[str]) -> list[SiteId]:
    return [SiteId(name) for name in names]


def sector_ids(names: Iterable[str]) -> list[SectorId]:
    return [SectorId(name) for name in names]


def abbreviate(names: Iterable[object], most: int = 8, separator: str = ", ") -> str:
    """Return the first few names, and say how many more there are."""
    listed = list(names)
    shown, more = Joined(listed[:most], separator), len(listed) - most
    return Message("{names} and {more:,} more", names=shown, more=more) if more > 0 else shown


def with_and(names: Iterable[str]) -> str:
    """List names as in "glass, plastic and paper"."""
    *others, last = list(names) or [""]
    return Message("{names} and {last}", names=Joined(others, ", "), last=last) if others else last
