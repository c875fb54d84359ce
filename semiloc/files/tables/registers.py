"""Reads the columns of a list of homes: their addresses, and their people or dwellings."""

import re
from typing import NamedTuple

from semiloc.core.errors import Fault
from semiloc.core.messages import Message, abbreviate
from semiloc.core.names import fold_name
from semiloc.files.cells import Cell, as_text, is_placeholder, parse_number
from semiloc.files.column_names import spellings
from semiloc.files.findings import Question
from semiloc.files.tables.columns import Columns
from semiloc.files.tables.headings import column_question
from semiloc.files.tables.row_meanings import STATUS_COLUMNS, unused_cells
from semiloc.files.units import PEOPLE

_NUMBER_COLUMNS = ("house_number", "house_letter", "flat")
ADDRESS_COLUMNS = ("address", "street_name", *_NUMBER_COLUMNS, "postcode", "town")
REGISTER_COLUMNS = ("inhabitants", *ADDRESS_COLUMNS, "dwellings", "use", *STATUS_COLUMNS)
ONE_DWELLING = "dwellings"  # the answer that no column holds head counts
_WITHHELD_CODES = re.compile(r"-([12789]|[6-9]{2}\d*)")  # -1, -9, -99997, -666666666
_WITHHELD = re.compile(r"[<≤]=?\s*\d+|[(\[]?[csdx][)\]]?|geheim|withheld|suppressed|confidential")
_NO_HEAD_COUNT = re.compile(
    r"(h(ou|au|ui|u)s|street|addr|adres|door|porta|cislo).*(n[ou]|nr|cislo).*|cislo.*"
)
_POSTCODE = re.compile(r"\d{4,5}(?:-\d{3,4}| ?[A-Z]{2}\b)?|[A-Z]{1,2}\d[A-Z\d]? \d[A-Z]{2}")


class Address(NamedTuple):
    line: str = ""  # the street and the number
    postcode: str = ""
    town: str = ""

    @property
    def key(self) -> tuple[str, ...]:
        """Return what all spellings of the address share."""
        return (*map(fold_name, self), *re.findall(r"\d+", self.line))


def read_addresses(columns: Columns) -> list[Address]:
    """Return each row's address, whether it stands in one column or in several."""
    if "address" not in columns and "street_name" not in columns:
        columns.matched = {k: v for k, v in columns.matched.items() if k not in _NUMBER_COLUMNS}
    cells = [[_plain(cell) for cell in columns.cells(name)] for name in ADDRESS_COLUMNS]
    text, sample = columns.table.text, next((t for c in cells for t in c if not t.isascii()), "")
    if text and sample and text.encoding_question and "inhabitants" in columns:
        # Addresses change no head count, so the doubt does not stop a list that has them.
        columns.note(
            "not UTF-8, so addresses may be misspelt; save it as UTF-8 or name its encoding"
        )
    elif text and sample:
        text.report_encoding(columns.findings)
    return [_address(*row) for row in zip(*cells, strict=True)]


def _plain(cell: Cell) -> str:
    text = "" if is_placeholder(cell) else " ".join(as_text(cell).split())
    return re.sub(r"^(\d+)[.,]0+$", r"\1", text)  # a whole number, as some programs write it


def _address(
    whole: str, street: str, number: str, letter: str, flat: str, postcode: str, town: str
) -> Address:
    has_number = any(map(str.isdigit, whole))
    if (street or whole) and number and (street or not has_number):
        letter = letter if len(letter) == 1 and letter.isalpha() else letter and f" {letter}"
        return Address(f"{street or whole} {number}{letter}{flat and f'-{flat}'}", postcode, town)
    parts = [part.strip() for part in (whole or street).split(",")]
    while len(parts) > 1 and any(map(str.isdigit, "".join(parts[:-1]))):
        code = _POSTCODE.search(parts[-1])
        rest = _POSTCODE.sub("", parts[-1]).strip()
        if any(map(str.isdigit, rest)) or not re.search(r"[^\W\d]{3}", "".join(parts[:-1])):
            break
        postcode, town = postcode or (code[0] if code else ""), town or rest
        parts.pop()
    return Address(", ".join(parts), postcode, town)


def counts_dwellings(columns: Columns, has_total: bool) -> bool:
    """Return whether the rows are dwellings, for lack of head counts. Ask if no total says so."""
    if columns.answers.columns.get("inhabitants") == ONE_DWELLING:
        columns.answers.mark_used("column", "inhabitants")
        if columns.heading("inhabitants") == ONE_DWELLING:
            columns.matched["dwellings"] = columns.matched["inhabitants"]
        columns.matched.pop("inhabitants", None)
        return True
    if "inhabitants" in columns:
        columns.matched.pop("dwellings", None)
        return False
    possible = [columns.table.header[i] for i, cells in unused_cells(columns) if _are_counts(cells)]
    possible = [heading for heading in possible if heading and not _names_a_house(heading)]
    if has_total and not columns.answers.columns.get("inhabitants"):
        if possible:
            columns.note(
                "no column is read as head counts; if one of {headings} holds them, call it "
                "inhabitants",
                headings=possible,
            )
        return True
    text = Message(
        "no column is called inhabitants; choose or rename the one that holds it, or say that "
        "each row is one dwelling (the columns are {headings})",
        headings=abbreviate(filter(None, columns.table.header), 12),
    )
    choices = dict(column_question(columns.table, "inhabitants", text, possible).choices)
    each = Message("Each row is one dwelling")
    choices[ONE_DWELLING] = Message("Go by its dwellings") if "dwellings" in columns else each
    columns.findings.ask(Question(columns.file, "column", text, choices, "inhabitants"))
    columns.doubt_headings()
    return False


def _are_counts(cells: list[str]) -> bool:
    given = [cell for cell in cells[:200] if not _is_withheld(cell)]
    return 2 * sum(parse_number(cell) is not None for cell in given) > len(given)


def _names_a_house(heading: str) -> bool:
    name = fold_name(heading)
    return name in spellings("house_number") or bool(_NO_HEAD_COUNT.fullmatch(name))


def dwelling_counts(columns: Columns) -> list[float | None]:
    return [1.0 if count is None else count for count in columns.numbers("dwellings")]


def head_counts(columns: Columns) -> list[float | None]:
    """Return each row's inhabitants, or None where the figure is withheld."""
    table, cells = columns.table, columns.cells("inhabitants")
    given = [index for index, cell in enumerate(cells) if not _is_withheld(cell)]
    columns.keep(given)
    counts = dict(zip(given, columns.numbers("inhabitants", quantity=PEOPLE), strict=True))
    columns.table = table
    if "inhabitants" in columns and (withheld := len(cells) - len(given)):
        marks = _listed_marks([as_text(cell) for cell in cells if _is_withheld(cell)])
        if not given:
            message = Message("gives no figure in any row ({marks})", marks=marks)
            columns.findings.add(Fault(message, columns.file, None, columns.heading("inhabitants")))
        columns.note(
            "the figure is withheld or missing in {count:,} of {rows:,} rows ({marks}); "
            "nobody is counted there",
            count=withheld,
            rows=len(cells),
            marks=marks,
        )
    return [counts.get(index) for index in range(len(cells))]


def _listed_marks(cells: list[str]) -> str:
    marks = abbreviate(dict.fromkeys(filter(None, cells)))
    if all(cells):
        return marks
    return Message("empty cells, {marks}", marks=marks) if marks else Message("empty cells")


def _is_withheld(cell: Cell) -> bool:
    text = as_text(cell).lower().replace("−", "-")
    code = re.sub(r"[.,]0+$", "", text)
    is_marked = _WITHHELD_CODES.fullmatch(code) or _WITHHELD.fullmatch(text)
    return is_placeholder(cell) or bool(is_marked)
