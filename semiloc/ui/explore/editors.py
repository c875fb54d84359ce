"""Tables that edit the scenario."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from semiloc.display.text import escape
from semiloc.errors import InputError
from semiloc.ui.visit import Visit


@dataclass
class _Draft:
    """An editor keeps its edits relative to `start`, which must hold still while it is in use."""

    generation: int
    study: str
    start: pd.DataFrame
    applied: object


def curve_editor(visit: Visit, name: str, headings: tuple[str, str], sign: int = 1) -> None:
    """The table shows the curve's values times `sign`."""

    def read(table: pd.DataFrame) -> dict[str, object]:
        rows = table.dropna(how="all")
        if rows.isna().any(axis=None):
            raise InputError("fill in both cells of each row")
        return {
            name: sorted(
                (rows.to_numpy(dtype=float) * [1, sign] + 0.0).tolist(), key=lambda point: point[0]
            )
        }

    columns = {
        "x": st.column_config.NumberColumn(headings[0], width=100, min_value=0),
        "y": st.column_config.NumberColumn(headings[1], width=85),
    }
    table = pd.DataFrame(getattr(visit.scenario, name).points, columns=["x", "y"]) * [1, sign] + 0.0
    scenario_table(
        visit, [name], table, read, column_config=columns, num_rows="dynamic", height="content"
    )


def scenario_table(
    visit: Visit,
    keys: Sequence[str],
    table: pd.DataFrame,
    read: Callable[[pd.DataFrame], Mapping[str, object]],
    **how: Any,
) -> None:
    """Edit some keys of the scenario. A faulty edit stays in the table and changes nothing."""

    def values() -> list[object]:
        return [getattr(visit.scenario, key) for key in keys]

    name, current, study = keys[0], values(), visit.study.key
    draft: _Draft = st.session_state.get(f"{name}_draft") or _Draft(0, "", table, None)
    was_closed = f"{name}_editor_{draft.generation}" not in st.session_state
    if was_closed or (draft.study, draft.applied) != (study, current):
        draft = _Draft(draft.generation + 1, study, table, current)
        st.session_state[f"{name}_draft"] = draft
    key = f"{name}_editor_{draft.generation}"
    edited = st.data_editor(draft.start, key=key, hide_index=True, row_height=28, **how)
    if edited.equals(table):
        return
    try:
        visit.change(read(edited))
    except InputError as error:
        st.warning(f"Not applied: {escape(str(error).removeprefix(f'{name}: '))}.")
        return
    draft.applied = values()
    if draft.applied != current:
        st.rerun()  # what stands above is already drawn
