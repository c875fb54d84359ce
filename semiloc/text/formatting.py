"""Writes numbers as people read them in the current language, and keeps users' text as text."""

import math
import re
from collections.abc import Iterable
from datetime import date

from babel.dates import format_date

from semiloc.core.containers import CRANE, REAR_LOADER
from semiloc.core.messages import Message, with_and
from semiloc.text.languages import ENGLISH, current_language
from semiloc.text.translation import _, ngettext, translate

_SYMBOLS = {"EUR": "€", "GBP": "£", "USD": "$"}
_USUAL_CLASSES = {
    "adaptation": Message("adaptation"),
    "new_truck": Message("new truck"),
    CRANE: Message("crane truck"),
    REAR_LOADER: Message("rear loader"),
}
_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit finds emoji codes, arrows and bare addresses after it has undone the backslashes.
_STILL_SPECIAL = re.compile(r"(?<=[:@])(?=\S)|(?<=www)(?=\.)|(?<=[-<>~])(?=[->=])", re.IGNORECASE)
_BREAKING_SPACE = re.compile(r"[^\S\xa0]+")
_WORD_JOINER = "\u2060"


def escape(text: object) -> str:
    """Make text safe for Markdown: labels, captions, metrics and help. A message is translated."""
    line = _STILL_SPECIAL.sub(_WORD_JOINER, _BREAKING_SPACE.sub(" ", translate(text)).strip())
    return _PUNCTUATION.sub(r"\\\g<0>", line)


def digits(value: float, spec: str = ",") -> str:
    """Write a number as `format` does, but with the language's separators."""
    return current_language().number(value, spec)


def money(amount: float, currency: str) -> str:
    """Return an amount such as "€17,760" or "99.50 CHF". The user's currency is not escaped."""
    language = current_language()
    figure = language.number(abs(amount), ",.2f").removesuffix(f"{language.decimal}00")
    sign = "−" if round(amount, 2) < 0 else ""
    if currency not in _SYMBOLS:
        return f"{sign}{figure} {currency}".strip()
    pattern = language.locale.currency_formats["standard"]
    return f"{sign}{pattern.prefix[0]}{figure}{pattern.suffix[0]}".replace("¤", _SYMBOLS[currency])


def plan_name(cost: float, currency: str) -> str:
    """Name a plan by its cost, which is unique on a front and stays as other plans are found."""
    return _("Plan for {cost}", cost=money(cost, currency))


def number(value: float) -> str:
    """Write a number whole from 100 up, and with one decimal below."""
    return digits(value, ",.0f") if abs(value) >= 100 else digits(round(value, 1) + 0.0, "g")


def points(value: float) -> str:
    """Write one resident's points with two decimals, since a town's plans differ only there."""
    return number(value) if abs(value) >= 100 else digits(round(value, 2) + 0.0, ".2f")


def metres(distance: float) -> str:
    return f"{digits(distance, ',.0f')} m" if math.isfinite(distance) else _("no way")


def unbroken_metres(distance: float) -> str:
    return metres(distance).replace(" ", "\N{NO-BREAK SPACE}")


def long_date(day: date) -> str:
    return format_date(day, "long", current_language().locale)


def date_pattern() -> str:
    """Return how a date is typed. English also serves other countries, so it has the ISO form."""
    language = current_language()
    found = re.fullmatch(r"d+([./-])M+\1y+", language.locale.date_formats["short"].pattern)
    return (
        found[1].join(["DD", "MM", "YYYY"]) if found and language.code != ENGLISH else "YYYY-MM-DD"
    )


def people(count: int) -> str:
    return ngettext("{count:,} person", "{count:,} people", count)


def id_in_words(name: str) -> str:
    """Return the id of a class, such as new_truck, in words."""
    return translate(_USUAL_CLASSES.get(name, name.replace("_", " ")))


def brand_name(brand: str) -> str:
    """Translate the stand-in for a maker in the paper's catalogue. A real brand stays."""
    found = re.fullmatch(r"Brand (\d)", brand)
    return _("Brand {number}", number=found[1]) if found else brand


def percent_sign(figure: str) -> str:
    """Put the sign for percent to a number that is written already."""
    return current_language().percent(figure)


def percent(value: float | None) -> str:
    return _("n/a") if value is None else percent_sign(number(value))


def floor_share(share: float) -> float:
    """Round a share down to a tenth, so that it never seems to meet a rule that it misses."""
    return math.floor(10 * share + 1e-9) / 10


def share(value: float) -> str:
    return percent_sign(digits(floor_share(value), "g"))


def shown_gap(gap: float) -> str:
    """Write a gap with two decimals, rounded up so that it stays a bound."""
    return digits(math.ceil(100 * gap) / 100, ",.2f")


def join_with_and(words: Iterable[str]) -> str:
    """Join words or messages as in "glass, plastic and paper"."""
    return translate(with_and(words))


def capitalised(text: str) -> str:
    """Start a text or a message with a capital, and leave the rest, which may hold German nouns."""
    text = translate(text)
    return text[:1].upper() + text[1:]
