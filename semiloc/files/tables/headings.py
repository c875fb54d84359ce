"""Finds which of a table's headings holds what, and which last rows are totals or footers."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from semiloc.core.errors import Fault
from semiloc.core.messages import abbreviate
from semiloc.core.names import fold_name
from semiloc.files.cells import Cell, as_text, parse_number
from semiloc.files.column_names import heading_forms, loose_form, spellings
from semiloc.files.findings import Answers, Findings, Question
from semiloc.files.formats.table import Table
from semiloc.files.formats.workbook import Row

_MAX_NAMED = 40

_TOTAL = ("total", "totals", "grandtotal", "totalgeral", "sum", "summe", "soma", "suma", "totale")
_FOOTER = re.compile(
    r"©|\(c\) |(source|quelle|fonte|fuente|bron|stand|note|nota|hinweis|date|datum|erstell|export"
    r"|created|generated|updated|last updated|as of|copyright|licen[cs]e)[\w ]{0,20}:",
    re.IGNORECASE,
)


def match_headings(
    table: Table, names: Sequence[str], answers: Answers, findings: Findings
) -> dict[str, int]:
    """The user's choice, then exact headings, synonyms in their order, and looser ones."""
    header, places = table.header, {}
    forms = [heading_forms(heading) for heading in header]
    for name in names:
        if (heading := answers.columns.get(key := name.split()[-1])) in header:
            places[name] = header.index(heading)
            answers.heed("column", key)
    for fit in ("exact", "synonym", "loose"):
        for name in (name for name in names if name not in places):
            free = [i for i in range(len(header)) if i not in places.values()]
            if fit == "loose":
                forms = [{loose_form(heading, name)} for heading in header]
            options = (
                [[i for i in free if header[i] == name]]
                if fit == "exact"
                else ([i for i in free if word in forms[i]] for word in spellings(name))
            )
            if found := next(filter(None, options), None):
                places[name] = found[0]
                _check_twins(table, name, found, findings)
    return places


def column_question(table: Table, name: str, text: str, headings: Sequence[str]) -> Question:
    first = dict(zip(table.header, table.rows[0][1], strict=False)) if table.rows else {}
    choices = {
        h: f"{h} (such as {as_text(first[h])[:30]})" if first.get(h, "") != "" else h
        for h in headings
    }
    return Question(table.name, "column", text, choices, name.split()[-1])


def unused_headings(table: Table, used: Collection[int]) -> list[str]:
    """A column without a heading counts if it holds anything."""
    widest = 0 if table.text else max((len(cells) for _, cells in table.rows), default=0)
    headings = [*table.header, *[""] * (widest - len(table.header))]
    return [
        heading or f"column {place + 1} (no heading)"
        for place, heading in enumerate(headings)
        if place not in used
        and (heading or any(row[place : place + 1] not in ([], [""]) for _, row in table.rows))
    ]


def note_unused(file: str, headings: Sequence[str], findings: Findings) -> None:
    if headings:
        findings.note(file, f"these columns are not used: {abbreviate(headings, _MAX_NAMED)}")


def _check_twins(table: Table, name: str, places: list[int], findings: Findings) -> None:
    """Two columns that fit equally well must agree."""
    rows = (cells for _, cells in table.rows if len(cells) > places[-1])
    if len(places) > 1 and any(len({cells[i] for i in places}) > 1 for cells in rows):
        headings = [table.header[place] for place in places]
        text = f"{len(places)} columns could hold {name}: {abbreviate(headings)}; keep one of them"
        if len(set(headings)) < len(headings):
            findings.add(Fault(text, table.name))
        else:
            findings.ask(column_question(table, name, text, headings))


def without_closing_rows(table: Table, findings: Findings) -> Table:
    end = len(table.rows)
    while end > 1 and table.geometries is None and _is_footer(table.rows[end - 1][1], table):
        end -= 1
    for number, cells in table.rows[end:]:
        findings.note(
            table.name, f"row {number} (“{row_preview(cells)}”) is a footer, so it is left out"
        )
    if _ends_with_totals(table.rows[:end]):
        end -= 1
        findings.note(table.name, f"row {table.rows[end][0]} holds totals, so it is left out")
    return replace(table, rows=table.rows[:end])


def row_preview(cells: Sequence[Cell]) -> str:
    """What a user knows a row by."""
    return next((as_text(cell)[:40] for cell in cells if cell != ""), "")


def _is_footer(cells: Sequence[Cell], table: Table) -> bool:
    """A known word and a colon, and no number beside it but a year; or a long sentence."""
    filled = [text for text in map(as_text, cells) if text]
    numbers = [text for text in filled if parse_number(text) is not None]
    is_year = len(filled) == 2 < len(table.header) and re.fullmatch(r"20\d\d", filled[1])
    is_prose = len(filled) > len(table.header) and not numbers
    return is_prose or bool(filled and _FOOTER.match(filled[0]) and (not numbers or is_year))


def _ends_with_totals(rows: Sequence[Row]) -> bool:
    """True if the last row is labelled as a total and each of its numbers is one."""
    if len(rows) < 3:
        return False
    *body, last = (cells for _, cells in rows)
    if not any(fold_name(as_text(cell)) in _TOTAL for cell in last):
        return False
    totals = {i: n for i, cell in enumerate(last) if (n := parse_number(as_text(cell))) is not None}
    sums = {i: sum(parse_number(as_text(c[i])) or 0 for c in body if i < len(c)) for i in totals}
    return bool(totals) and all(abs(totals[i] - sums[i]) <= 0.5 for i in totals)
