"""A table's columns under semiloc's names, read as text or numbers with every fault placed."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property

from semiloc.core.curves import LARGEST_NUMBER
from semiloc.core.errors import Fault
from semiloc.core.messages import abbreviate
from semiloc.core.names import KnownIds
from semiloc.files.cells import (
    Cell,
    as_text,
    decimal_mark_of,
    is_ambiguous_number,
    is_placeholder,
    parse_number,
)
from semiloc.files.findings import Answers, Findings, Question
from semiloc.files.formats.table import Table
from semiloc.files.tables.headings import (
    column_question,
    match_headings,
    note_unused,
    unused_headings,
    without_closing_rows,
)
from semiloc.files.units import Quantity, heading_factor, split_cell

_BEYOND_DOUBT = re.compile(r"[0-9]{1,9}(\.[0-9]{1,2})?")
_NO_WAY = ("inf", "+inf", "infinity", "∞", "unreachable")


class Columns:
    """A cell with a fault reads as None or "", so that reading goes on and finds the rest."""

    def __init__(
        self, table: Table, names: Sequence[str], answers: Answers, findings: Findings
    ) -> None:
        self.table, self.answers, self.findings = table, answers, findings
        self.places = match_headings(table, names, answers, findings)
        self.table = table = without_closing_rows(table, findings)
        width = len(table.header)
        for number, cells in table.rows:
            if table.text and len(cells) > width and any(cells[width:]):
                message = (
                    f"has {len(cells)} cells under a header of {width}; "
                    "put quotation marks round any cell that holds the separator"
                )
                findings.add(Fault(message, table.name, number))

    def __contains__(self, name: str) -> bool:
        return name in self.places

    def __len__(self) -> int:
        return len(self.table.rows)

    def heading(self, name: str) -> str:
        return self.table.header[self.places[name]] if name in self else name.split()[-1]

    def is_chosen(self, name: str) -> bool:
        """True if the user has picked the column."""
        return self.answers.columns.get(name) in self.table.header

    def fault(self, index: int, name: str, message: str) -> None:
        row = self.table.rows[index][0]
        self.findings.add(Fault(message, self.table.name, row, self.heading(name)))

    def require(self, *names: str) -> None:
        """Ask for each of these columns that was not found."""
        headings = [heading for heading in self.table.header if heading]
        for name in (name for name in names if name not in self):
            text = (
                f"no column is called {self.heading(name)}; choose or rename the one that "
                f"holds it (the columns are {abbreviate(headings, 12)})"
            )
            self.findings.ask(column_question(self.table, name, text, headings))
            if self.table.text and self.table.text.doubt and not "".join(headings).isascii():
                self.table.text.confirm(self.findings)

    def unused(self) -> list[str]:
        return unused_headings(self.table, self.places.values())

    def note_unused(self) -> None:
        """A misspelt optional column would otherwise go unnoticed."""
        note_unused(self.table.name, self.unused(), self.findings)

    def keep(self, indexes: Iterable[int]) -> None:
        """Go on with these rows only."""
        self.table = replace(self.table, rows=[self.table.rows[index] for index in indexes])

    def cells(self, name: str) -> list[Cell]:
        if (place := self.places.get(name)) is None:
            return [""] * len(self)
        return [cells[place] if place < len(cells) else "" for _, cells in self.table.rows]

    def texts(self, name: str, *, required: bool = False) -> list[str]:
        texts = [as_text(cell) for cell in self.cells(name)]
        if self.table.text and self.table.text.guess and not "".join(texts).isascii():
            self.table.text.confirm(self.findings)
        if required:
            self.require(name)
            for index in (i for i, text in enumerate(texts) if not text and name in self):
                self.fault(index, name, "is empty")
        return texts

    def ids(self, name: str) -> list[str]:
        ids = self.texts(name, required=True)
        first: dict[str, int] = {}
        for index, text in enumerate(ids):
            if text and first.setdefault(text, index) != index:
                row = self.table.rows[first[text]][0]
                self.fault(index, name, f"the id {text} is already used in row {row}")
        return ids

    def references(self, name: str, known: KnownIds | None, *, required: bool = False) -> list[str]:
        """Ids from another table. `known` is None where that table could not be read."""
        texts = self.texts(name, required=required)
        if known is None:
            return texts
        found = {text: known.find(text) for text in set(texts)}
        for index, text in enumerate(texts):
            if text and found[text] is None:
                self.fault(index, name, f"the study has no {name} called {text}")
        return [found[text] or "" for text in texts]

    def numbers(
        self,
        name: str,
        *,
        required: bool = False,
        whole: bool = False,
        signed: bool = False,
        infinite: bool = False,
        measure: Quantity | None = None,
    ) -> list[float | None]:
        """In the model's unit, if they have a `measure`. With `infinite`, null reads as NaN."""
        if required:
            self.require(name)
        cells = self.cells(name)
        factor = self._factor(name, measure) if measure and name in self else 1
        if factor is None:
            return [None] * len(cells)
        if factor == 1 and not whole and all(map(_BEYOND_DOUBT.fullmatch, map(str, cells))):
            return list(map(float, cells))  # a long, clean table
        split = [split_cell(cell, measure) if measure else (cell, None) for cell in cells]
        cells = [cell for cell, _ in split]
        decimal = self._decimal_mark(name, cells)
        numbers: list[float | None] = []
        for index, cell in enumerate(cells):
            number = parse_number(cell, decimal) if isinstance(cell, str) else float(cell)
            if number is not None and (scale := split[index][1] or factor) != 1:
                number = float(f"{number * scale:.12g}")  # 0.07 km is 70 m, not a hair more
            wanted = None
            if number is None:
                if infinite and str(cell).lower() in _NO_WAY:
                    number = math.inf
                elif infinite and cell and is_placeholder(cell):
                    number = math.nan
                elif cell or (required and name in self):
                    wanted = "a number"
            elif not abs(number) <= LARGEST_NUMBER:
                wanted = f"a number below {LARGEST_NUMBER:,.0f}"
            elif number < 0 and not signed:
                wanted = "0 or more" + ", or empty or inf where there is no way" * infinite
            elif whole and not number.is_integer():
                wanted = "a whole number"
            if wanted:
                found = f"found “{as_text(cell)[:60]}”" if cell != "" else "but is empty"
                self.fault(index, name, f"must be {wanted}, {found}")
            numbers.append(None if wanted else number)
        return numbers

    def number_at(self, index: int, name: str) -> float | None:
        """One cell of a column that mixes numbers and text; None for text."""
        cells = self.cells(name)
        text = as_text(cells[index])
        return parse_number(
            text, self._decimal_mark(name, cells) if is_ambiguous_number(text) else None
        )

    def _factor(self, name: str, measure: Quantity) -> float | None:
        """What turns the column into the model's unit; None while that is an open question."""
        file, heading = self.table.name, self.heading(name)
        factor = 1 if heading == name else heading_factor(heading, measure, name.removesuffix("_m"))
        said = next((key for key in (name, heading) if key in self.answers.units), None)
        if said:
            self.answers.heed("unit", said)
            factor = measure.answered(self.answers.units[said])
        if factor is None:
            text = (
                f"column “{heading}” must be in {measure.unit}, and its unit does not convert to "
                "that; say what its numbers are, or convert them and change the heading"
            )
            choices = {unit: label for unit, (_, label) in measure.offers.items()}
            self.findings.ask(Question(file, "unit", text, choices, name))
        elif factor != 1:
            self.findings.note(file, f"“{heading}” is converted to {measure.unit} (× {factor:.6g})")
        return factor

    def _decimal_mark(self, name: str, cells: list[Cell]) -> str | None:
        """Settle cells such as 1,234 by the rest of the column, then of the table, or ask."""
        doubtful = [i for i, c in enumerate(cells) if isinstance(c, str) and is_ambiguous_number(c)]
        if not doubtful:
            return None
        if mark := self.answers.decimal or decimal_mark_of(cells):
            return mark
        if self.table.decimal and not any("," in str(cells[index]) for index in doubtful):
            return self.table.decimal
        if self._table_mark is None:
            text, row = str(cells[doubtful[0]]), self.table.rows[doubtful[0]][0]
            readings = {mark: as_text(parse_number(text, mark) or 0) for mark in ".,"}
            question = (
                f"“{text}” in row {row}, column {self.heading(name)}, could be "
                f"{' or '.join(readings.values())}; choose one, or write it without a thousands "
                "separator or with a fourth decimal"
            )
            choices = {mark: f"{text} means {number}" for mark, number in readings.items()}
            self.findings.ask(Question(self.table.name, "decimal", question, choices))
            return "," if "." in text else "."
        return self._table_mark

    @cached_property
    def _table_mark(self) -> str | None:
        numeric = (name for name in self.places if not name.endswith(" id"))
        return decimal_mark_of(cell for name in numeric for cell in self.cells(name))
