"""Finds the units in headings and cells, and tells which convert and which need a question."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

from semiloc.core.messages import Message
from semiloc.files.cells import Cell
from semiloc.files.findings import Answers

WALKED_M_A_MINUTE = 80
_BRACKET = re.compile(r"[(\[](.*)[)\]]")
_AFTER_NUMBER = re.compile(r"(.*\d)\s*([^\d\s.,].*)")
_PERIODS = "day daily week weekly month monthly year yearly annual yr pa tag woche monat jahr "
_PERIODS += "dia semana mes ano jour semaine mois"
_MULTIPLES = "10 100 1000 000 x10 x100 x1000 hundreds thousand thousands"
_THOUSANDS = "1000 000 x1000 000s thousand thousands tsd tausend milliers milhares"
_CURRENCY_CODES = "eur usd gbp chf sek nok dkk pln czk huf ron brl cad aud jpy"
_CURRENCIES = {"€": "eur", "euro": "eur", "euros": "eur", "£": "gbp", "$": "usd"}
_CURRENCIES |= {code: code for code in _CURRENCY_CODES.split()}


@dataclass(frozen=True)
class Quantity:
    """What a column measures, such as a length, with the units that it may be given in."""

    unit: Literal["metres", "litres", "people", "money", "money a year"]  # the model's own
    factors: Mapping[str, float]  # by spelling
    unit_choices: Mapping[str, tuple[float, Message]]  # the factor and label of each answer
    other_units: frozenset[str] = frozenset()  # units that do not convert
    unclear_words: frozenset[str] = frozenset()  # other words that change the meaning
    is_strict: bool = False  # any bracket is taken for a unit

    def factor_of_answer(self, unit: str) -> float | None:
        if unit in self.unit_choices:
            return self.unit_choices[unit][0]
        return self.factors.get(unit.lower())

    def rule_for(self, heading: str) -> Message:
        """Say which unit a column must be in."""
        return {
            "metres": Message("column “{name}” must be in metres", name=heading),
            "litres": Message("column “{name}” must be in litres", name=heading),
            "people": Message("column “{name}” must be in people", name=heading),
            "money": Message("column “{name}” must be in the study's currency", name=heading),
            "money a year": Message(
                "column “{name}” must be in the study's currency a year", name=heading
            ),
        }[self.unit]

    def conversion_note(self, name: str, by: float) -> Message:
        return {
            "metres": Message("“{name}” is converted to metres (× {by:.6g})", name=name, by=by),
            "litres": Message("“{name}” is converted to litres (× {by:.6g})", name=name, by=by),
            "people": Message("“{name}” is converted to people (× {by:.6g})", name=name, by=by),
            "money": Message(
                "“{name}” is converted to the study's currency (× {by:.6g})", name=name, by=by
            ),
            "money a year": Message(
                "“{name}” is converted to the study's currency a year (× {by:.6g})",
                name=name,
                by=by,
            ),
        }[self.unit]


def _by_spelling(factors: Mapping[str, float]) -> dict[str, float]:
    return {word: factor for words, factor in factors.items() for word in words.split()}


def _word_set(*words: str) -> frozenset[str]:
    return frozenset(" ".join(words).split())


_LENGTHS = _by_spelling(
    {
        "m metre metres meter meters metern metros metri": 1,
        "km kms kilometre kilometres kilometer kilometers kilometros": 1000,
        "dm decimetre decimetres decimeter decimeters": 0.1,
        "cm centimetre centimetres centimeter centimeters": 0.01,
        "mm millimetre millimetres millimeter millimeters": 0.001,
        "ft foot feet ftus usft": 0.3048,
        "yd yds yard yards": 0.9144,
        "mi mile miles": 1609.344,
    }
)
HEIGHT = Quantity(
    "metres",
    _LENGTHS,
    {
        "m": (1, Message("Metres")),
        "ft": (0.3048, Message("Feet")),
        "cm": (0.01, Message("Centimetres")),
    },
    _word_set("% percent degree degrees floors storeys"),
    _word_set(_MULTIPLES),
)
LENGTH = Quantity(
    "metres",
    _LENGTHS,
    {
        "min": (
            WALKED_M_A_MINUTE,
            Message("Minutes, walked at {metres} m a minute", metres=WALKED_M_A_MINUTE),
        ),
        "s": (
            WALKED_M_A_MINUTE / 60,
            Message("Seconds, walked at {metres} m a minute", metres=WALKED_M_A_MINUTE),
        ),
        "m": (1, Message("Metres")),
        "km": (1000, Message("Kilometres")),
    },
    _word_set(
        "min mins minute minutes minuten minutos minuti s sec secs seconds sekunden h hr hours",
        "time duration traveltime walktime zeit gehzeit dauer tempo tiempo temps duree",
        "steps paces deg degrees",
    ),
    _word_set(_MULTIPLES),
    is_strict=True,
)
VOLUME = Quantity(
    "litres",
    _by_spelling(
        {
            "l lt ltr litre litres liter liters litern litros litri dm3": 1,
            "m3 cbm kl": 1000,
            "hl": 100,
            "ml": 0.001,
            "ft3 cuft": 28.316846592,
            "yd3 cuyd": 764.554857984,
        }
    ),
    {
        "l": (1, Message("Litres between two collections")),
        "m3": (1000, Message("Cubic metres")),
        "us-gal": (3.785411784, Message("US gallons")),
        "uk-gal": (4.54609, Message("Imperial gallons")),
    },
    _word_set("kg g t ton tons tonne tonnes tonnen lb lbs gal gallon gallons % percent"),
    _word_set(
        _PERIODS, _MULTIPLES, "d a inhabitant inh person capita head resident ew hab household"
    ),
    is_strict=True,
)
PEOPLE = Quantity(
    "people",
    _by_spelling({_THOUSANDS: 1000}),
    {"people": (1, Message("People")), "thousands": (1000, Message("Thousands of people"))},
    unclear_words=_word_set(
        "% percent pct share density dens dichte densidad densidade densite km2 sqkm ha per k m",
        "households haushalte dwellings hogares menages",
    ),
)
MONEY = Quantity(
    "money",
    _by_spelling({f"{_THOUSANDS} k keur teur kusd kchf": 1000, "million millions mio meur": 1e6})
    | _by_spelling({"ct cent cents": 0.01}),
    {
        "1": (1, Message("The price of one, as it stands")),
        "thousands": (1000, Message("Thousands")),
    },
    frozenset(_CURRENCIES),
    _word_set(_PERIODS, "m a m3 l litre kg tonne %"),
)


def money(currency: str) -> Quantity:
    """Return the quantity of a price. If the study's currency is known, others need a question."""
    own = _CURRENCIES.get(currency.lower())
    others = frozenset(word for word, code in _CURRENCIES.items() if own and code != own)
    return replace(MONEY, other_units=others)


def yearly_money(currency: str) -> Quantity:
    """Return the quantity of a yearly cost. Any other period needs a question."""
    offers = {
        "year": (1, Message("For a year")),
        "month": (12, Message("For a month")),
        "week": (52, Message("For a week")),
        "thousands": (1000, Message("Thousands, for a year")),
    }
    unclear_words = MONEY.unclear_words - _word_set("year yearly annual yr pa a jahr ano")
    return replace(
        money(currency), unit="money a year", unit_choices=offers, unclear_words=unclear_words
    )


def answered_height(answers: Answers) -> float | None:
    """Return the metres per unit, if the user has named the unit of a file's heights."""
    if scale := HEIGHT.factor_of_answer(answers.units.get("height", "")):
        answers.mark_used("unit", "height")
    return scale


def words_of(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text.replace("^", ""))
    plain = "".join(
        c for c in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(c)
    )
    return re.findall(r"[^\W_]+|[%€£$]", plain.casefold())


def heading_factor(heading: str, quantity: Quantity, own_name: str = "") -> float | None:
    """Return the factor from a column's unit to the model's, or None if only the user can say."""
    own, bracket = words_of(own_name), _BRACKET.search(heading)
    inside = words_of(bracket[1]) if bracket else []
    inside = [word for word in inside if word not in own and not re.fullmatch(r"20\d\d", word)]
    pairs = pairwise(["", *words_of(_BRACKET.sub(" ", heading))])
    outside = [w for before, w in pairs if w not in own and (before == "in" or not w.isdigit())]
    if not (quantity.other_units | quantity.unclear_words).isdisjoint([*inside, *outside]):
        return None
    for words in (inside, outside):
        if factors := {quantity.factors[word] for word in words if word in quantity.factors}:
            cubed = not {"cubic", "cu", "square", "sq"}.isdisjoint(words)
            return factors.pop() if len(factors) == 1 and not cubed else None
        if "cubic" in words and quantity is VOLUME and _LENGTHS.get(words[-1]) == 1:
            return 1000
    return None if inside and quantity.is_strict else 1


def without_unit_words(heading: str, quantity: Quantity) -> str:
    """Return the heading without its unit: "walk" for "walk_km" or "Walk in minutes"."""
    words = words_of(_BRACKET.sub(" ", heading))
    unit_words = (*quantity.factors, *quantity.other_units, "in", "en", "em")
    while len(words) > 1 and words[-1] in unit_words:
        words.pop()
    return "".join(words)


def split_cell(cell: Cell, quantity: Quantity) -> tuple[Cell, float | None]:
    """Split "0.18 km" into ("0.18", 1000). A cell without a unit that converts stays whole."""
    found = _AFTER_NUMBER.fullmatch(cell) if isinstance(cell, str) else None
    factor = found and quantity.factors.get(unicodedata.normalize("NFKC", found[2]).casefold())
    return (found[1], factor) if found and factor else (cell, None)
