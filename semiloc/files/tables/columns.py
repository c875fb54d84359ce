"""Reads a table's columns under semiloc's names, and says where each fault stands."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property

from semiloc.core.curves import LARGEST_NUMBER
from semiloc.core.errors import Fault
from semiloc.core.messages import Message, abbreviate
from semiloc.core.names import KnownIds
from semiloc.core.study import unknown_ids
from semiloc.files.cells import (
    Cell,
    as_text,
    decimal_mark_of,
    is_ambiguous_number,
    is_placeholder,
    parse_number,
)
from semiloc.files.findings import Answers, FileReading, Findings, Question
from semiloc.files.formats.table import Table
from semiloc.files.tables.headings import (
    column_question,
    match_headings,
    note_unused,
    without_closing_rows,
)
from semiloc.files.units import Quantity, heading_factor, split_cell

_PLAIN_NUMBER = re.compile(r"[0-9]{1,9}(\.[0-9]{1,2})?")
_UNREACHABLE = ("inf", "+inf", "infinity", "∞", "unreachable")


def must_be(rule: Message, cell: Cell) -> Message:
    """Return the fault of a cell that breaks a rule such as "must be a number"."""
    if cell == "":
        return Message("{rule}, but is empty", rule=rule)
    return Message("{rule}, found “{text}”", rule=rule, text=as_text(cell)[:60])


class Columns(FileReading):
    """A table's columns by name. A faulty cell reads as None or "", so that reading goes on."""

    def __init__(
        self, table: Table, names: Sequence[str], answers: Answers, findings: Findings
    ) -> None:
        super().__init__(table.name, answers, findings)
        self.matched = match_headings(table, names, self)  # name -> column index
        self.table = table = without_closing_rows(table, self)
        width = len(table.header)
        for number, cells in table.rows:
            if table.text and len(cells) > width and any(cells[width:]):
                message = Message(
                    "has {count} cells under a header of {width}; "
                    "put quotation marks round any cell that holds the separator",
                    count=len(cells),
                    width=width,
                )
                findings.add(Fault(message, table.name, number))

    def __contains__(self, name: str) -> bool:
        return name in self.matched

    def __len__(self) -> int:
        return len(self.table.rows)

    def heading(self, name: str) -> str:
        return self.table.header[self.matched[name]] if name in self else name.split()[-1]

    def is_chosen(self, name: str) -> bool:
        """Return whether the user has picked the column."""
        return self.answers.columns.get(name) in self.table.header

    def row_number(self, index: int) -> int:
        return self.table.rows[index][0]

    def fault(self, index: int, name: str, text: str, /, **values: object) -> None:
        """Report a fault in a cell. `text` is a `Message`, or the template for one."""
        message = text if isinstance(text, Message) else Message(text, **values)
        self.findings.add(Fault(message, self.file, self.row_number(index), self.heading(name)))

    def require(self, *names: str) -> None:
        """Ask for each of these columns that was not found."""
        headings = [heading for heading in self.table.header if heading]
        for name in (name for name in names if name not in self):
            text = Message(
                "no column is called {name}; choose or rename the one that holds it "
                "(the columns are {headings})",
                name=self.heading(name),
                headings=abbreviate(headings, 12),
            )
            self.findings.ask(column_question(self.table, name, text, headings))
            self.doubt_headings()

    def doubt_headings(self) -> None:
        """Ask about the encoding where a column is missing and the headings may be garbled."""
        decoded = self.table.text
        if decoded and decoded.encoding_question and not "".join(self.table.header).isascii():
            decoded.report_encoding(self.findings)

    def unused(self) -> list[int]:
        """Return the indexes of unmatched columns. One without a heading counts unless empty."""
        header, rows = self.table.header, [cells for _, cells in self.table.rows]
        width = 0 if self.table.text else max(map(len, rows), default=0)
        return [
            column
            for column, heading in enumerate([*header, *[""] * (width - len(header))])
            if column not in self.matched.values()
            and (heading or any(row[column : column + 1] not in ([], [""]) for row in rows))
        ]

    def note_unused(self) -> None:
        """Note the unused columns, as a misspelt optional one would otherwise go unnoticed."""
        headings, unused = dict(enumerate(self.table.header)), self.unused()
        note_unused(self, [headings[column] for column in unused if headings.get(column)])
        if numbers := [column + 1 for column in unused if not headings.get(column)]:
            self.note("columns that have no heading and are not used: {numbers}", numbers=numbers)

    def keep(self, indexes: Iterable[int]) -> None:
        """Go on with these rows only."""
        self.table = replace(self.table, rows=[self.table.rows[index] for index in indexes])

    def cells(self, name: str) -> list[Cell]:
        if (column := self.matched.get(name)) is None:
            return [""] * len(self)
        return [cells[column] if column < len(cells) else "" for _, cells in self.table.rows]

    def texts(self, name: str, *, required: bool = False) -> list[str]:
        texts = [as_text(cell) for cell in self.cells(name)]
        if self.table.text and self.table.text.guessed_encoding and not "".join(texts).isascii():
            self.table.text.report_encoding(self.findings)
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
                row = self.row_number(first[text])
                self.fault(
                    index, name, "the id {id} is already used in row {row}", id=text, row=row
                )
        return ids

    def references(self, name: str, known: KnownIds | None, *, required: bool = False) -> list[str]:
        """Return ids from another table. `known` is None where that table could not be read."""
        texts = self.texts(name, required=required)
        if known is None:
            return texts
        found = {text: known.find(text) for text in set(texts)}
        for index, text in enumerate(texts):
            if text and found[text] is None:
                self.fault(index, name, unknown_ids(name, [text]))
        return [found[text] or "" for text in texts]

    def numbers(
        self,
        name: str,
        *,
        required: bool = False,
        whole: bool = False,
        signed: bool = False,
        infinite: bool = False,
        quantity: Quantity | None = None,
    ) -> list[float | None]:
        """Return the numbers, in the model's unit if a `quantity` is given.

        With `infinite`, words such as inf read as infinity, and those such as null as NaN.
        """
        if required:
            self.require(name)
        cells = self.cells(name)
        factor = self._factor(name, quantity) if quantity and name in self else 1
        if factor is None:
            return [None] * len(cells)
        if factor == 1 and not whole and all(map(_PLAIN_NUMBER.fullmatch, map(str, cells))):
            return list(map(float, cells))  # a long, clean table
        split = [split_cell(cell, quantity) if quantity else (cell, None) for cell in cells]
        cells = [cell for cell, _ in split]
        decimal = self._decimal_mark(name, cells)
        numbers: list[float | None] = []
        for index, cell in enumerate(cells):
            number = parse_number(cell, decimal) if isinstance(cell, str) else float(cell)
            if number is not None and (scale := split[index][1] or factor) != 1:
                number = float(f"{number * scale:.12g}")  # 0.07 km is 70 m, not a hair more
            wanted = None
            if number is None:
                if infinite and str(cell).lower() in _UNREACHABLE:
                    number = math.inf
                elif infinite and cell and is_placeholder(cell):
                    number = math.nan
                elif cell or (required and name in self):
                    wanted = Message("must be a number")
            elif not abs(number) <= LARGEST_NUMBER:
                wanted = Message("must be a number below {limit:,.0f}", limit=LARGEST_NUMBER)
            elif number < 0 and not signed:
                or_inf = Message("must be 0 or more, or empty or inf where there is no way")
                wanted = or_inf if infinite else Message("must be 0 or more")
            elif whole and not number.is_integer():
                wanted = Message("must be a whole number")
            if wanted:
                self.fault(index, name, must_be(wanted, cell))
            numbers.append(None if wanted else number)
        return numbers

    def number_at(self, index: int, name: str) -> float | None:
        """Return one number from a column that mixes numbers and text, or None for text."""
        cells = self.cells(name)
        text = as_text(cells[index])
        mark = self._decimal_mark(name, cells) if is_ambiguous_number(text) else None
        return parse_number(text, mark)

    def _factor(self, name: str, quantity: Quantity) -> float | None:
        """Return the factor to the model's unit, or None while that is an open question."""
        heading, stem = self.heading(name), name.removesuffix("_m")
        factor = 1 if heading == name else heading_factor(heading, quantity, stem)
        if said := next((key for key in (name, heading) if key in self.answers.units), None):
            self.answers.mark_used("unit", said)
            factor = quantity.factor_of_answer(self.answers.units[said])
        if factor is None:
            text = Message(
                "{rule}, and its unit does not convert to that; say what its numbers are, or "
                "convert them and change the heading",
                rule=quantity.rule_for(heading),
            )
            choices = {answer: label for answer, (_, label) in quantity.unit_choices.items()}
            self.findings.ask(Question(self.file, "unit", text, choices, name))
        elif factor != 1:
            self.findings.note(self.file, quantity.conversion_note(heading, factor))
        return factor

    def _decimal_mark(self, name: str, cells: list[Cell]) -> str | None:
        """Return the mark for cells such as 1,234: by the column, by the table, or by asking."""
        doubtful = [i for i, c in enumerate(cells) if isinstance(c, str) and is_ambiguous_number(c)]
        if not doubtful:
            return None
        if mark := self.answers.decimal or decimal_mark_of(cells):
            return mark
        if self.table.decimal and not any("," in str(cells[index]) for index in doubtful):
            return self.table.decimal
        if self._table_mark:
            return self._table_mark
        text = str(cells[doubtful[0]])
        readings = {mark: parse_number(text, mark) or 0 for mark in ".,"}
        question = Message(
            "“{text}” in row {row}, column {heading}, could be {one:g} or {other:g}; choose "
            "one, or write it without a thousands separator or with a fourth decimal",
            text=text,
            row=self.row_number(doubtful[0]),
            heading=self.heading(name),
            one=readings["."],
            other=readings[","],
        )
        choices = {
            mark: Message("{text} means {number:g}", text=text, number=number)
            for mark, number in readings.items()
        }
        self.findings.ask(Question(self.file, "decimal", question, choices))
        return "," if "." in text else "."

    @cached_property
    def _table_mark(self) -> str | None:
        numeric = (name for name in self.matched if not name.endswith(" id"))
        return decimal_mark_of(cell for name in numeric for cell in self.cells(name))
