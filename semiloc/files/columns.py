"""A table's columns under semiloc's names, read as text or numbers with every fault placed."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from semiloc.curves import LARGEST_NUMBER
from semiloc.errors import Fault, some
from semiloc.files.cells import (
    Cell,
    as_text,
    decimal_mark_of,
    parse_number,
    reads_either_way,
    without_unit,
)
from semiloc.files.findings import Answers, Findings, Question
from semiloc.files.names import KnownIds, fold, heading_forms, spellings
from semiloc.files.table import Table

_TOTAL = ("total", "totals", "grandtotal", "totalgeral", "sum", "summe", "soma", "suma", "totale")
_BEYOND_DOUBT = re.compile(r"[0-9]{1,9}(\.[0-9]{1,2})?")
_NO_WAY = ("inf", "infinity", "∞")


class Columns:
    """A cell with a fault reads as None or "", so that reading goes on and finds the rest."""

    def __init__(
        self, table: Table, names: Sequence[str], answers: Answers, findings: Findings
    ) -> None:
        self.table, self.answers, self.findings = table, answers, findings
        self.places: dict[str, int] = {}
        self._match(names)
        if _ends_with_totals(table):
            findings.note(table.name, f"row {table.rows[-1][0]} holds totals, so it is left out")
            self.table = table = replace(table, rows=table.rows[:-1])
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

    def fault(self, index: int, name: str, message: str) -> None:
        row = self.table.rows[index][0]
        self.findings.add(Fault(message, self.table.name, row, self.heading(name)))

    def require(self, *names: str) -> None:
        """Ask for each of these columns that was not found."""
        headings = [heading for heading in self.table.header if heading]
        for name in (name for name in names if name not in self):
            text = (
                f"no column is called {self.heading(name)}; choose or rename the one that "
                f"holds it (the columns are {some(headings, 12)})"
            )
            self._ask_column(name, text, headings)
            if self.table.text and self.table.text.doubt and not "".join(headings).isascii():
                self.table.text.confirm(self.findings)

    def note_unused(self) -> None:
        """A misspelt optional column would otherwise go unnoticed."""
        used = self.places.values()
        if unused := [h for place, h in enumerate(self.table.header) if h and place not in used]:
            self.findings.note(self.table.name, f"these columns are not used: {some(unused)}")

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
        unit: str = "",
    ) -> list[float | None]:
        if required:
            self.require(name)
        cells = self.cells(name)
        if not whole and all(map(_BEYOND_DOUBT.fullmatch, map(str, cells))):  # a long, clean table
            return list(map(float, cells))
        cells = [without_unit(cell, unit) for cell in cells] if unit else cells
        decimal = self._decimal_mark(name, cells)
        numbers: list[float | None] = []
        for index, cell in enumerate(cells):
            number = parse_number(cell, decimal) if isinstance(cell, str) else float(cell)
            wanted = None
            if number is None:
                if infinite and str(cell).lower() in _NO_WAY:
                    number = math.inf
                elif cell or (required and name in self):
                    wanted = "a number"
            elif not abs(number) <= LARGEST_NUMBER:
                wanted = f"a number below {LARGEST_NUMBER:,.0f}"
            elif number < 0 and not signed:
                wanted = "0 or more"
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
            text, self._decimal_mark(name, cells) if reads_either_way(text) else None
        )

    def _decimal_mark(self, name: str, cells: list[Cell]) -> str | None:
        """Settle cells such as 1,234 by the rest of the column, then of the table, or ask."""
        doubtful = [i for i, c in enumerate(cells) if isinstance(c, str) and reads_either_way(c)]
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

    def _match(self, names: Sequence[str]) -> None:
        """The user's choice first, then exact headings, then synonyms in their order."""
        header = self.table.header
        forms = [heading_forms(heading) for heading in header]
        chosen = {}
        for name in names:
            if heading := self.answers.columns.get(name.split()[-1]):
                chosen[name] = heading
                if heading not in header:
                    self.findings.add(Fault(f"has no column called {heading}", self.table.name))
        self.places = {name: header.index(h) for name, h in chosen.items() if h in header}
        for exact in (True, False):
            for name in names:
                free = [i for i in range(len(header)) if i not in self.places.values()]
                options = (
                    [[i for i in free if header[i] == name]]
                    if exact
                    else ([i for i in free if word in forms[i]] for word in spellings(name))
                )
                if name not in self and (found := next(filter(None, options), None)):
                    self.places[name] = found[0]
                    self._check_twins(name, found)

    def _check_twins(self, name: str, places: list[int]) -> None:
        """Two columns that fit equally well must agree."""
        rows = (cells for _, cells in self.table.rows if len(cells) > places[-1])
        if len(places) > 1 and any(len({cells[i] for i in places}) > 1 for cells in rows):
            headings = [self.table.header[place] for place in places]
            text = f"{len(places)} columns could hold {name}: {some(headings)}; keep one of them"
            if len(set(headings)) < len(headings):
                self.findings.add(Fault(text, self.table.name))
            else:
                self._ask_column(name, text, headings)

    def _ask_column(self, name: str, text: str, headings: Sequence[str]) -> None:
        first = (
            dict(zip(self.table.header, self.table.rows[0][1], strict=False)) if len(self) else {}
        )
        choices = {
            h: f"{h} (such as {as_text(first[h])[:30]})" if first.get(h, "") != "" else h
            for h in headings
        }
        self.findings.ask(Question(self.table.name, "column", text, choices, name.split()[-1]))


def _ends_with_totals(table: Table) -> bool:
    """True if the last row is labelled as a total and each of its numbers is one."""
    if len(table.rows) < 3:
        return False
    *body, last = (cells for _, cells in table.rows)
    if not any(fold(as_text(cell)) in _TOTAL for cell in last):
        return False
    totals = {i: n for i, cell in enumerate(last) if (n := parse_number(as_text(cell))) is not None}
    sums = {i: sum(parse_number(as_text(c[i])) or 0 for c in body if i < len(c)) for i in totals}
    return bool(totals) and all(abs(totals[i] - sums[i]) <= 0.5 for i in totals)
