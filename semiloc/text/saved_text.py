"""Translates what semiloc once wrote into a file in English, such as the notes of a study.

Files hold plain English, so that they open in every language and every version. The text is matched
against the catalogue's templates to get its values back. What matches none stays as it is.
"""

import re
from collections.abc import Sequence
from functools import cache, lru_cache
from string import Formatter
from typing import Any, NamedTuple

from semiloc.core.messages import Joined, Message, plural
from semiloc.text.languages import Forms, Language, current_language
from semiloc.text.translation import translate

MAX_LENGTH, MAX_PIECES = 4000, 16  # beyond these, a text is not semiloc's
# A template with fewer letters, such as "{first} to {last}", would match users' own words too.
MIN_LETTERS, MIN_LETTERS_WITH_NUMBER = 10, 3
_NUMBER = r"[-+]?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]\d+)?%?"
_BREAK = re.compile(r"(?<=[.?:]) ")


class _Pattern(NamedTuple):
    forms: Forms
    longest_words: str
    letters: int
    regex: str
    fields: list[tuple[str, str]]  # each placeholder's name and format


def translate_saved(text: str) -> str:
    language = current_language()
    if isinstance(text, Message | Joined) or not language.translations or len(text) > MAX_LENGTH:
        return translate(text)
    return translate(_recognised(language, text))


@lru_cache(2048)
def _recognised(language: Language, text: str) -> str:
    patterns = [pattern for pattern in _patterns(language) if pattern.longest_words in text]

    @cache
    def best(part: str) -> tuple[int, str]:
        """Return the reading that explains the most letters, and their number."""
        readings = [(0, part)]
        for pattern in patterns:
            found = re.fullmatch(pattern.regex, part, re.DOTALL)
            if found and part not in found.groups():
                inner = [best(value) for value in found.groups()]
                letters = pattern.letters + sum(letters for letters, _ in inner)
                readings.append((letters, _message(pattern, [value for _, value in inner])))
        for space in list(_BREAK.finditer(part))[:MAX_PIECES]:
            (a, first), (b, rest) = best(part[: space.start()]), best(part[space.end() :])
            readings.append((a + b, Joined([first, rest])))
        return max(readings, key=lambda reading: reading[0])

    return best(text)[1] if patterns and len(_BREAK.findall(text)) <= MAX_PIECES else text


def _message(pattern: _Pattern, texts: Sequence[str]) -> Message:
    pairs = zip(pattern.fields, texts, strict=True)
    values: dict[str, Any] = {
        name: _number(text) if _is_number(name, spec) else text for (name, spec), text in pairs
    }
    if len(pattern.forms) == 1:
        return Message(pattern.forms[0], **values)
    count = values.pop("count", 1)
    return plural(pattern.forms[0], pattern.forms[1], count, **values)


def _is_number(name: str, spec: str) -> bool:
    return bool(spec) or name == "count"


def _number(text: str) -> float:
    digits = text.replace(",", "")
    if digits.endswith("%"):
        return float(digits[:-1]) / 100
    return int(digits) if digits.lstrip("+-").isdigit() else float(digits)


@cache
def _patterns(language: Language) -> list[_Pattern]:
    found = (_pattern(forms, template) for forms in language.translations for template in forms)
    return list(filter(None, found))


def _pattern(forms: Forms, template: str) -> _Pattern | None:
    pieces = list(Formatter().parse(template))
    words = [piece[0] for piece in pieces]
    fields = [(name, spec or "") for _, name, spec, _ in pieces if name]
    letters = sum(map(str.isalpha, "".join(words)))
    has_number = any(_is_number(*field) for field in fields)
    if letters < (MIN_LETTERS_WITH_NUMBER if has_number else MIN_LETTERS):
        return None
    # Each value ends at the first place where the next words follow, so matching never backtracks.
    regex, after = re.escape(words[0]), [*words[1:], ""]
    for at, field in enumerate(fields):
        end = r"\Z" if at == len(fields) - 1 else ""
        regex += f"(?>({_NUMBER if _is_number(*field) else '.*?'}){re.escape(after[at])}{end})"
    return _Pattern(forms, max(words, key=len), letters, regex, fields)
