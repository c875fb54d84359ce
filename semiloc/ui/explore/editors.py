"""Tables that edit the scenario's curves and prices."""

from collections.abc import Callable, Mapping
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


def curve_editor(visit: Visit, name: str, headings: tuple[str, str]) -> None:
    def read(table: pd.DataFrame) -> list[list[float]]:
        rows = table.dropna(how="all")
        if rows.isna().any(axis=None):
            raise InputError("fill in both cells of each row")
        return sorted(rows.to_numpy(dtype=float).tolist(), key=lambda point: point[0])

    columns = {
        "x": st.column_config.NumberColumn(headings[0], width=100, min_value=0),
        "y": st.column_config.NumberColumn(headings[1], width=85),
    }
    table = pd.DataFrame(getattr(visit.scenario, name).points, columns=["x", "y"])
    _editor(visit, name, table, read, column_config=columns, num_rows="dynamic")


def price_editors(visit: Visit) -> None:
    study = visit.study
    caveat = " Some may be assumed: see *About the data*." if study.notes else ""
    currency = escape(study.currency or "any currency")
    st.caption(f"The price of one facility, in {currency}.{caveat}")
    _price_editor(visit, "costs", "Type", {item.id: item.cost for item in study.arrangements})
    if study.classes:
        st.caption("Extra costs, paid once if any facility of that class is used.")
        _price_editor(visit, "class_costs", "Class", study.classes)
        for name in study.classes:
            members = ", ".join(item.id for item in study.arrangements if item.cost_class == name)
            st.caption(escape(f"{name}: {members or 'no type'}"))


def _price_editor(visit: Visit, name: str, heading: str, listed: Mapping[str, float]) -> None:
    def read(table: pd.DataFrame) -> dict[str, float]:
        if table["price"].isna().any():
            raise InputError("every row needs a price")
        prices = zip(table["id"].tolist(), table["price"].tolist(), strict=True)
        kept = getattr(visit.study.scenario, name)
        return {key: price for key, price in prices if price != listed[key] or key in kept}

    current = {**listed, **getattr(visit.scenario, name)}
    table = pd.DataFrame({"id": list(current), "price": [float(v) for v in current.values()]})
    columns = {
        "id": st.column_config.TextColumn(heading, width=95, disabled=True),
        "price": st.column_config.NumberColumn("Price", width=100, min_value=0),
    }
    _editor(visit, name, table, read, column_config=columns)


def _editor(
    visit: Visit, name: str, table: pd.DataFrame, read: Callable[[pd.DataFrame], object], **how: Any
) -> None:
    """Edit the scenario key `name`. A faulty edit stays in the table and changes nothing."""
    current, study = getattr(visit.scenario, name), visit.study.key
    draft: _Draft = st.session_state.get(f"{name}_draft") or _Draft(0, "", table, None)
    was_closed = f"{name}_editor_{draft.generation}" not in st.session_state
    if was_closed or (draft.study, draft.applied) != (study, current):
        draft = _Draft(draft.generation + 1, study, table, current)
        st.session_state[f"{name}_draft"] = draft
    key = f"{name}_editor_{draft.generation}"
    edited = st.data_editor(
        draft.start, key=key, hide_index=True, row_height=28, height="content", **how
    )
    if edited.equals(table):
        return
    try:
        visit.change({name: read(edited)})
    except InputError as error:
        st.warning(f"Not applied: {escape(str(error).removeprefix(f'{name}: '))}.")
        return
    draft.applied = getattr(visit.scenario, name)
    if draft.applied != current:
        st.rerun()  # the sliders and the plot above are already drawn
