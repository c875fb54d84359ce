"""Compares names and ids loosely, and makes new ids."""

import itertools
import unicodedata
from collections.abc import Container, Iterable


def fold_name(name: str) -> str:
    """Return the name without case, accents, spaces or punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name).casefold()))


class KnownIds:
    """Finds the id that a cell means, forgiving case and lost zeros where only one id fits."""

    def __init__(self, ids: Iterable[str]) -> None:
        self._exact = set(ids)
        self._loose: dict[str, str | None] = {}
        for known in self._exact:
            key = self._loosen(known)
            self._loose[key] = None if key in self._loose else known

    def find(self, text: str) -> str | None:
        return text if text in self._exact else self._loose.get(self._loosen(text))

    @staticmethod
    def _loosen(text: str) -> str:
        text = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
        return text.lstrip("0") or "0" if text.isdigit() else text


def free_id(wanted: str, taken: Container[str]) -> str:
    """Return the wanted id or, if it is taken, a numbered one such as "Square (2)"."""
    names = itertools.chain([wanted], (f"{wanted} ({copy})" for copy in itertools.count(2)))
    return next(name for name in names if name not in taken)


def numbered_ids(prefix: str, count: int) -> list[str]:
    """Return ids that sort as their numbers do: S001 ... S138."""
    digits = max(2, len(str(count)))
    return [f"{prefix}{number:0{digits}}" for number in range(1, count + 1)]
