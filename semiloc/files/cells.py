"""Reads and writes the text and numbers in the cells of a table."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Any

from semiloc.core.curves import is_number

Cell = str | float  # a workbook or GeoJSON knows its numbers; in CSV all is text

_FORMULA = re.compile(r"'*\s*[=+\-@＝＋－＠]|'*[\t\r]")
_PLAIN_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_SPACED = re.compile(r"[+-]?\d{1,3}([\s'’]\d{3})+([.,]\d*)?")
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(,\d{2,3})*,\d{3}(\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}
_DECORATION = re.compile(r"^['€$£¥]\s*|\s*[€$£¥°]$")
_PLACEHOLDER = re.compile(
    r"[-–—−.…:/?*x]*|#?n/?a|<na>|nan|null|none|nil|\\n|unknown", re.IGNORECASE
)
_PADDING = " \0\t\r\n\u00a0\u202f\u2009\u3000\u200b\ufeff"


def escape_formula(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if _FORMULA.match(text) and not _PLAIN_NUMBER.fullmatch(text) else text


def unescape_formula(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def trim(text: str) -> str:
    return text.strip(_PADDING)


def as_cell(value: Any) -> Cell:
    """Return a JSON value as a number or as trimmed text. Commas join the items of a list."""
    if isinstance(value, list):
        return ", ".join(map(str, value))
    return float(value) if is_number(value) else "" if value is None else trim(str(value))


def as_text(cell: Cell) -> str:
    """Return text as it is, and a number in the shortest form that reads back exactly."""
    return cell if isinstance(cell, str) else repr(float(cell)).removesuffix(".0")


def is_ambiguous_number(text: str) -> bool:
    """Return whether the mark may be a decimal or a thousands mark, as in 1.234 and 1,234."""
    return _AMBIGUOUS.fullmatch(_undecorated(text)) is not None


def parse_number(text: str, decimal: str | None = None) -> float | None:
    """Read a number in any usual spelling. `decimal` only settles the ambiguous ones."""
    if decimal != "," and _PLAIN_NUMBER.fullmatch(text):
        return float(text)
    text = _undecorated(text)
    if _SPACED.fullmatch(text):
        text = re.sub(r"[\s'’]", "", text)
    mark = (decimal if _AMBIGUOUS.fullmatch(text) else _decimal_mark(text)) or text[-4:-3]
    mark = "," if mark == "," else "."
    if _GROUPED[mark].fullmatch(text):
        text = text.replace("," if mark == "." else ".", "")
    text = text.replace(mark, ".")
    return float(text) if _PLAIN_NUMBER.fullmatch(text) else None


def is_placeholder(cell: Cell) -> bool:
    """Return whether the cell is empty or stands for no value, as "n/a" does."""
    return isinstance(cell, str) and _PLACEHOLDER.fullmatch(cell) is not None


def decimal_mark_of(cells: Iterable[Cell]) -> str | None:
    """Return the decimal mark that the unambiguous numbers among these cells agree on."""
    marks = {
        _decimal_mark(_undecorated(cell))
        for cell in cells
        if isinstance(cell, str)
        and not is_ambiguous_number(cell)
        and parse_number(cell) is not None
    } - {None}
    return marks.pop() if len(marks) == 1 else None


def _undecorated(text: str) -> str:
    return _DECORATION.sub("", unicodedata.normalize("NFKC", text)).replace("−", "-")


def _decimal_mark(text: str) -> str | None:
    marks = [sign for sign in text if sign in ".,"]
    if not marks:
        return None
    if marks.count(marks[-1]) == 1:
        return marks[-1]
    return "," if marks[-1] == "." else "."
