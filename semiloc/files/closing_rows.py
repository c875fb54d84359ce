"""The totals and footer lines that stand under a table without being rows of it."""

import re
from collections.abc import Sequence
from dataclasses import replace

from semiloc.files.cells import Cell, as_text, parse_number
from semiloc.files.findings import Findings
from semiloc.files.table import Table
from semiloc.files.workbook import Row
from semiloc.names import fold_name

_TOTAL = ("total", "totals", "grandtotal", "totalgeral", "sum", "summe", "soma", "suma", "totale")
_FOOTER = re.compile(
    r"©|\(c\) |(source|quelle|fonte|fuente|bron|stand|note|nota|hinweis|date|datum|erstell|export"
    r"|created|generated|updated|last updated|as of|copyright|licen[cs]e)[\w ]{0,20}:",
    re.IGNORECASE,
)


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
