"""The inhabitants in a list, some of which a statistics office may have withheld."""

import re
from collections.abc import Iterable

from semiloc.errors import Fault
from semiloc.files.cells import Cell, as_text, is_placeholder, parse_number
from semiloc.files.columns import Columns
from semiloc.files.units import PEOPLE
from semiloc.messages import abbreviate

_CODES = re.compile(r"-([12789]|[6-9]{2}\d*)")  # -1, -9, -99997, -666666666
_MARKS = re.compile(r"[<≤]=?\s*\d+|[(\[]?[csdx][)\]]?|geheim|withheld|suppressed|confidential")


def read_head_counts(columns: Columns) -> list[float | None]:
    """None where the figure is withheld."""
    columns.require("inhabitants")
    file, table, cells = columns.table.name, columns.table, columns.cells("inhabitants")
    given = [index for index, cell in enumerate(cells) if not _is_withheld(cell)]
    columns.keep(given)
    counts = dict(zip(given, columns.numbers("inhabitants", measure=PEOPLE), strict=True))
    columns.table = table
    if "inhabitants" in columns and (withheld := len(cells) - len(given)):
        marks = abbreviate(dict.fromkeys(as_text(c) or "empty" for c in cells if _is_withheld(c)))
        heading = columns.heading("inhabitants")
        if not given:
            columns.findings.add(
                Fault(f"gives no figure in any row ({marks})", file, None, heading)
            )
        columns.findings.note(
            file,
            f"the figure is withheld or missing in {withheld:,} of {len(cells):,} rows ({marks}); "
            "nobody is counted there",
        )
    return [counts.get(index) for index in range(len(cells))]


def people_in(columns: Columns, indexes: Iterable[int]) -> float:
    """Roughly, for a note on rows that are left out."""
    cells = columns.cells("inhabitants")
    return sum(max(parse_number(as_text(cells[index])) or 0, 0) for index in indexes)


def _is_withheld(cell: Cell) -> bool:
    text = as_text(cell).lower().replace("−", "-")
    code = re.sub(r"[.,]0+$", "", text)
    return is_placeholder(cell) or bool(_CODES.fullmatch(code) or _MARKS.fullmatch(text))
