"""One of the study's tables, editable. A sound edit takes effect at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from semiloc.errors import Fault, InputError
from semiloc.study import Study
from semiloc.ui.data.desk import working_study
from semiloc.ui.data.edits import EditedRow, TableName, with_table, table_rows
from semiloc.ui.data.questions import show_faults
from semiloc.ui.session import current_visit, with_value
from semiloc.ui.visit import Visit

_TEXT_COLUMNS = ("id", "arrangements", "brand", "class")


@dataclass
class TableDraft:
    """The editor keeps its edits against `base`, so it holds its place while they take effect."""

    key: str
    table: TableName
    base: Study
    shown: Study  # the study after the latest sound edit
    faults: tuple[Fault, ...] = ()


def table_editor(table: TableName, height: int) -> None:
    draft = _draft(table)
    header, *rows = table_rows(draft.base, table)
    types = {str(name): "string" if name in _TEXT_COLUMNS else "float" for name in header}
    st.data_editor(
        pd.DataFrame(rows, columns=list(types)).astype(types),
        key=draft.key,
        on_change=with_value(draft.key, partial(_apply, current_visit(), draft)),
        num_rows="dynamic",
        hide_index=True,
        height=height,
        placeholder="",
        column_config=_column_config(draft.base, table),
    )
    show_faults(draft.faults, "Until then the study stays as it was.")


def _draft(table: TableName) -> TableDraft:
    study = working_study()
    draft: TableDraft | None = st.session_state.get("data_draft")
    if draft and draft.key in st.session_state and (draft.table, draft.shown) == (table, study):
        return draft
    number = st.session_state["data_drafts"] = st.session_state.get("data_drafts", 0) + 1
    fresh = st.session_state["data_draft"] = TableDraft(f"data_table_{number}", table, study, study)
    return fresh


def _apply(visit: Visit, draft: TableDraft, changes: dict[str, Any]) -> None:
    """Reads no session until the edit is made: a quick second action would stop it there."""
    header, *before = table_rows(draft.base, draft.table)
    rows: list[EditedRow] = []
    for index, cells in enumerate(before):
        if index not in changes["deleted_rows"]:
            typed = changes["edited_rows"].get(index, {})
            rows.append((str(cells[0]), list(map(typed.get, header, cells))))
    rows += [(None, list(map(added.get, header))) for added in changes["added_rows"]]
    try:
        study = with_table(draft.base, draft.table, rows)
    except InputError as error:
        draft.faults = tuple(_by_id(fault, rows) for fault in error.faults)
        return
    if study != draft.shown:
        visit.revise(study)
    draft.shown, draft.faults = working_study(), ()


def _by_id(fault: Fault, rows: Sequence[EditedRow]) -> Fault:
    """The editor shows no row numbers."""
    if fault.row is None:
        return fault
    old, cells = rows[fault.row - 1]
    return Fault(fault.message, str(cells[0] or old or "The new row"), column=fault.column)


def _column_config(study: Study, table: TableName) -> dict[str, Any]:
    text, number = st.column_config.TextColumn, st.column_config.NumberColumn
    id_label = {"Waste": "Waste type", "Classes": "Class"}.get(table, "Id")
    return {
        **{kind: number(f"{kind} (L)", min_value=0) for kind in study.waste_rates},
        "id": text(id_label),
        "inhabitants": number("Inhabitants", min_value=0, step=1),
        "lon": number("Longitude", format="%.6f"),
        "lat": number("Latitude", format="%.6f"),
        "max_facilities": number(
            "Room for", help="How many sets of containers fit here", min_value=0, step=1
        ),
        "arrangements": text(
            "Allowed sets", help="Ids from the catalogue, separated by spaces. Empty allows all."
        ),
        "brand": text("Brand"),
        "cost": number(f"Cost ({study.currency})" if study.currency else "Cost", min_value=0),
        "yearly_cost": number("Per year", help="Emptying and upkeep of one", min_value=0),
        "site_cost": number("Groundworks", help="Paid once if the site is used", min_value=0),
        "class": st.column_config.SelectboxColumn("Class", options=list(study.classes)),
        "litres": number("Litres per inhabitant", min_value=0),
    }
