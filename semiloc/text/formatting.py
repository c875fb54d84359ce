"""Writes numbers as people read them, and keeps users' text as text."""

import math
import re
from collections.abc import Sequence
from datetime import date

_SYMBOLS = {"EUR": "€", "GBP": "£", "USD": "$"}
_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit finds emoji codes, arrows and bare addresses after it has undone the backslashes.
_STILL_SPECIAL = re.compile(r"(?<=[:@])(?=\S)|(?<=www)(?=\.)|(?<=[-<>~])(?=[->=])", re.IGNORECASE)
_WORD_JOINER = "\u2060"


def escape(text: object) -> str:
    """Make text safe for Markdown: labels, captions, messages, metrics and help."""
    line = _STILL_SPECIAL.sub(_WORD_JOINER, " ".join(str(text).split()))
    return _PUNCTUATION.sub(r"\\\g<0>", line)


def money(amount: float, currency: str) -> str:
    """Return an amount such as "€17,760" or "99.50 CHF". The user's currency is not escaped."""
    digits = f"{abs(amount):,.2f}".removesuffix(".00")
    sign = "−" if round(amount, 2) < 0 else ""
    if currency in _SYMBOLS:
        return f"{sign}{_SYMBOLS[currency]}{digits}"
    return f"{sign}{digits} {currency}".strip()


def plan_name(cost: float, currency: str) -> str:
    """Name a plan by its cost, which is unique on a front and stays as other plans are found."""
    return f"Plan for {money(cost, currency)}"


def number(value: float) -> str:
    """Write a number whole from 100 up, and with one decimal below."""
    return f"{value:,.0f}" if abs(value) >= 100 else f"{round(value, 1) + 0.0:g}"


def points(value: float) -> str:
    """Write one resident's points with two decimals, since a town's plans differ only there."""
    return number(value) if abs(value) >= 100 else f"{round(value, 2) + 0.0:.2f}"


def metres(distance: float) -> str:
    return f"{distance:,.0f} m" if math.isfinite(distance) else "no way"


def unbroken_metres(distance: float) -> str:
    return metres(distance).replace(" ", "\N{NO-BREAK SPACE}")


def long_date(day: date) -> str:
    return f"{day.day} {day:%B %Y}"


def people(count: int) -> str:
    return count_with_noun(count, "person", "people")


def id_in_words(name: str) -> str:
    """Return an id such as new_truck, in words."""
    return name.replace("_", " ")


def percent(value: float | None) -> str:
    return "n/a" if value is None else f"{number(value)}%"


def floor_share(share: float) -> float:
    """Round a share down to a tenth, so that it never seems to meet a rule that it misses."""
    return math.floor(10 * share + 1e-9) / 10


def share(value: float) -> str:
    return f"{floor_share(value):g}%"


def count_with_noun(count: int, one: str, many: str | None = None) -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def join_with_and(words: Sequence[str]) -> str:
    """Join words as in "glass, plastic and paper"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
