"""Writes tables for a spreadsheet or another program."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from semiloc.core.study import Study
from semiloc.files.formats.table import write_csv
from semiloc.files.formats.workbook import write_sheets
from semiloc.files.tables.study_tables import distance_rows
from semiloc.network.distances import ways_of

if TYPE_CHECKING:
    import pandas as pd

ROWS_AT_ONCE = 10_000


def table_csv(frame: "pd.DataFrame") -> bytes:
    """Return CSV in UTF-8 with a byte-order mark, without which Excel garbles accents."""
    return write_csv(_frame_rows(frame)).encode("utf-8-sig")


def tables_xlsx(frames: Mapping[str, "pd.DataFrame"]) -> bytes:
    return write_sheets({sheet: _frame_rows(frame) for sheet, frame in frames.items()})


def distances_csv(study: Study) -> Iterator[str]:
    """Yield the CSV of every connected sector and site in pieces, as a town has millions."""
    rows = distance_rows(study, ways_of(study).everything())
    while piece := write_csv(islice(rows, ROWS_AT_ONCE)):
        yield piece


def _frame_rows(frame: "pd.DataFrame") -> Iterator[Sequence[object]]:
    """Yield the header and the rows. The index counts as a column if it has a name."""
    if any(name is not None for name in frame.index.names):
        frame = frame.reset_index()
    yield [str(column) for column in frame.columns]
    cells = frame.astype(object).where(frame.notna(), None)
    for row in cells.itertuples(index=False, name=None):
        yield [value.item() if isinstance(value, np.generic) else value for value in row]
