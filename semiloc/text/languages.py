"""Finds the languages, reads their catalogues, and knows which one is being written."""

import gettext
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path

from babel import Locale
from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po
from babel.numbers import get_decimal_symbol, get_group_symbol

CATALOGUES = Path(__file__).with_name("catalogues")
ENGLISH = "en"
CODES = (ENGLISH, *sorted(file.stem for file in CATALOGUES.glob("*.po")))
Forms = tuple[str, ...]  # of one message: a single template, or one for each kind of count


@dataclass(frozen=True, eq=False)
class Language:
    """A catalogue, with the locale that its header names."""

    code: str
    locale: Locale
    translations: Mapping[Forms, Forms] = field(default_factory=dict)  # by the English forms
    form_for: Callable[[int], int] = lambda count: int(count != 1)

    @classmethod
    def of(cls, code: str, catalogue: Catalog) -> "Language":
        entries = ((each.id, each.string) for each in catalogue if each.id and not each.fuzzy)
        pairs = ((forms_of(english), forms_of(text)) for english, text in entries)
        translations = {english: texts for english, texts in pairs if all(texts)}
        form_for = gettext.c2py(catalogue.plural_expr)
        return cls(code, Locale.parse(catalogue.locale), translations, form_for)

    @property
    def tag(self) -> str:
        """Return the locale as browsers write it, such as "pt-PT"."""
        return str(self.locale).replace("_", "-")

    @cached_property
    def decimal(self) -> str:
        return get_decimal_symbol(self.locale)

    @cached_property
    def thousands(self) -> str:
        return _with_wide_spaces(get_group_symbol(self.locale))

    @cached_property
    def _separators(self) -> dict[int, str]:
        return {ord(","): self.thousands, ord("."): self.decimal}

    def number(self, value: object, spec: str = "") -> str:
        """Write a number as `format` does, but with this language's separators."""
        written = format(value, spec).translate(self._separators)
        return self.percent(written[:-1]) if spec.endswith("%") else written

    def percent(self, digits: str) -> str:
        return self._percent_pattern.replace("#", digits)

    @cached_property
    def _percent_pattern(self) -> str:
        pattern = self.locale.percent_formats[None]
        return _with_wide_spaces(f"{pattern.prefix[0]}#{pattern.suffix[0]}")

    def template(self, english: Forms, count: float = 1) -> str:
        """Return the template that suits a count. A fraction takes the form of a large number."""
        if (forms := self.translations.get(english)) is None:
            return english[0] if count == 1 else english[-1]
        whole = int(count) if float(count).is_integer() else 99
        return forms[self.form_for(abs(whole))] if len(english) > 1 else forms[0]


def forms_of(text: str | Forms | list[str] | None) -> Forms:
    """Return the id or the string of a catalogue's entry as a tuple."""
    return (text or "",) if text is None or isinstance(text, str) else tuple(text)


def _with_wide_spaces(text: str) -> str:
    """Not every font has the narrow space that French uses."""
    return text.replace("\N{NARROW NO-BREAK SPACE}", "\N{NO-BREAK SPACE}")


@cache
def load_language(code: str) -> Language:
    """Return one of `CODES`. The catalogue is read as it stands, so nothing has to be compiled."""
    if code == ENGLISH:
        return Language(ENGLISH, Locale("en", "GB"))
    with (CATALOGUES / f"{code}.po").open("rb") as file:
        return Language.of(code, read_po(file))


def language_name(code: str) -> str:
    """Return what a language calls itself, such as "Deutsch"."""
    return str(Locale.parse(code).language_name).capitalize()


def matching_code(tag: str | None) -> str:
    """Return the code for a browser's tag, such as "de" for "de-AT", and otherwise English."""
    code = (tag or "").replace("_", "-").partition("-")[0].lower()
    return code if code in CODES else ENGLISH


_chosen: ContextVar[str | None] = ContextVar("language", default=None)
_finders: list[Callable[[], str | None]] = []


def current_language() -> Language:
    """Return the language of the enclosing `in_language`, or else the visitor's, or English."""
    code = _chosen.get() or next((found for find in _finders if (found := find())), ENGLISH)
    return load_language(code)


@contextmanager
def in_language(code: str) -> Iterator[None]:
    """Write in a language until the block ends. Other threads are not affected."""
    token = _chosen.set(code)
    try:
        yield
    finally:
        _chosen.reset(token)


def find_language_with(finder: Callable[[], str | None]) -> None:
    """Name a function that knows the language of the visitor whom the calling thread serves."""
    _finders.append(finder)
