"""Finds which of a table's headings holds what, and which last rows are totals or footers."""

import re
from collections.abc import Sequence
from dataclasses import replace

from semiloc.core.errors import Fault
from semiloc.core.messages import Message, abbreviate
from semiloc.core.names import fold_name
from semiloc.files.cells import Cell, as_text, parse_number
from semiloc.files.column_names import heading_forms, loose_form, spellings
from semiloc.files.findings import FileReading, Findings, Question
from semiloc.files.formats.table import Table
from semiloc.files.formats.workbook import Row

TOTAL_WORDS = (
    "total",
    "totals",
    "grandtotal",
    "totalgeral",
    "sum",
    "summe",
    "soma",
    "suma",
    "totale",
    "totaal",
    "insgesamt",
    "gesamt",
)
_FOOTER = re.compile(
    r"©|\(c\) |(source|quelle|fonte|fuente|bron|stand|note|nota|hinweis|date|datum|erstell|export"
    r"|created|generated|updated|last updated|as of|copyright|licen[cs]e)[\w ]{0,20}:",
    re.IGNORECASE,
)


def match_headings(table: Table, names: Sequence[str], reading: FileReading) -> dict[str, int]:
    """Return each name's column: as the user chose, else by exact, synonymous or loose heading."""
    header, columns = table.header, {}
    forms = [heading_forms(heading) for heading in header]
    for name in names:
        if (heading := reading.answers.columns.get(key := name.split()[-1])) in header:
            columns[name] = header.index(heading)
            reading.answers.mark_used("column", key)
    for fit in ("exact", "synonym", "loose"):
        for name in (name for name in names if name not in columns):
            free = [i for i in range(len(header)) if i not in columns.values()]
            if fit == "loose":
                forms = [{loose_form(heading, name)} for heading in header]
            options = (
                [[i for i in free if header[i] == name]]
                if fit == "exact"
                else ([i for i in free if word in forms[i]] for word in spellings(name))
            )
            if found := next(filter(None, options), None):
                columns[name] = found[0]
                _check_duplicates(table, name, found, reading.findings)
    return columns


def column_question(table: Table, name: str, text: Message, headings: Sequence[str]) -> Question:
    first = dict(zip(table.header, table.rows[0][1], strict=False)) if table.rows else {}
    choices = {
        h: Message("{heading} (such as {example})", heading=h, example=as_text(first[h])[:30])
        if first.get(h, "") != ""
        else h
        for h in headings
    }
    return Question(table.name, "column", text, choices, name.split()[-1])


def note_unused(reading: FileReading, headings: Sequence[str]) -> None:
    if headings:
        shown = abbreviate(headings, most=40)
        reading.note("these columns are not used: {headings}", headings=shown)


def _check_duplicates(table: Table, name: str, columns: list[int], findings: Findings) -> None:
    """Report columns that fit the name equally well but hold different cells."""
    rows = (cells for _, cells in table.rows if len(cells) > columns[-1])
    if len(columns) > 1 and any(len({cells[i] for i in columns}) > 1 for cells in rows):
        headings = [table.header[column] for column in columns]
        text = Message(
            "{count} columns could hold {name}: {headings}; keep one of them",
            count=len(columns),
            name=name,
            headings=headings,
        )
        if len(set(headings)) < len(headings):
            findings.add(Fault(text, table.name))
        else:
            findings.ask(column_question(table, name, text, headings))


def without_closing_rows(table: Table, reading: FileReading) -> Table:
    end = len(table.rows)
    while end > 1 and table.geometries is None and _is_footer(table.rows[end - 1][1], table):
        end -= 1
    for number, cells in table.rows[end:]:
        text = row_preview(cells)
        reading.note("row {row} (“{text}”) is a footer, so it is left out", row=number, text=text)
    if _ends_with_totals(table.rows[:end]):
        end -= 1
        reading.note("row {row} holds totals, so it is left out", row=table.rows[end][0])
    return replace(table, rows=table.rows[:end])


def row_preview(cells: Sequence[Cell]) -> str:
    """Return the start of a row's first filled cell, by which a user can recognise the row."""
    return next((as_text(cell)[:40] for cell in cells if cell != ""), "")


def _is_footer(cells: Sequence[Cell], table: Table) -> bool:
    """Return whether a row is prose, or a known word and a colon with no number but a year."""
    filled = [text for text in map(as_text, cells) if text]
    numbers = [text for text in filled if parse_number(text) is not None]
    is_year = len(filled) == 2 < len(table.header) and re.fullmatch(r"20\d\d", filled[1])
    is_prose = len(filled) > len(table.header) and not numbers
    return is_prose or bool(filled and _FOOTER.match(filled[0]) and (not numbers or is_year))


def _ends_with_totals(rows: Sequence[Row]) -> bool:
    """Return whether the last row is labelled as a total and each of its numbers is one."""
    if len(rows) < 3:
        return False
    *body, last = (cells for _, cells in rows)
    if not any(fold_name(as_text(cell)) in TOTAL_WORDS for cell in last):
        return False
    totals = {i: n for i, cell in enumerate(last) if (n := parse_number(as_text(cell))) is not None}
    sums = {i: sum(parse_number(as_text(c[i])) or 0 for c in body if i < len(c)) for i in totals}
    return bool(totals) and all(abs(totals[i] - sums[i]) <= 0.5 for i in totals)
