"""Draws a table to which rows can be added, and keeps its edits when the language changes.

Streamlit knows such an editor by all its arguments, so other headings make a new one.
"""

from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from semiloc.text.languages import current_language


@dataclass
class _Rows:
    given: pd.DataFrame
    start: pd.DataFrame  # what the present editor began with
    edited: pd.DataFrame
    language: str


def rows_editor(name: str, table: pd.DataFrame, *, key: str, **how: Any) -> pd.DataFrame:
    """Return the edited table. Its index is each row's position in `table`, or lies beyond."""
    language = current_language().code
    rows: _Rows | None = st.session_state.get(f"{name}_rows")
    if rows is None or key not in st.session_state or not rows.given.equals(table):
        rows = st.session_state[f"{name}_rows"] = _Rows(table, table, table, language)
    elif rows.language != language:
        rows.start, rows.language = rows.edited, language
    start, known = rows.start.reset_index(drop=True), rows.start.index.tolist()
    edited: pd.DataFrame = st.data_editor(start, key=key, num_rows="dynamic", **how)
    first_new = max([len(table) - 1, *known]) + 1
    positions = [known[at] if at < len(known) else first_new + at for at in edited.index]
    rows.edited = edited.set_axis(positions)
    return rows.edited
