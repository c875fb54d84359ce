"""The tables that edit the scenario's curves and prices."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from semiloc.core.errors import InputError, input_error
from semiloc.core.messages import Joined, Message
from semiloc.core.origins import assumed_prices
from semiloc.display.places import places_of
from semiloc.text.facilities import PERIOD, describe_litres, size_label
from semiloc.text.formatting import escape, id_in_words
from semiloc.text.translation import _, translate
from semiloc.ui.widgets.rows_editor import rows_editor
from semiloc.work.visit import Visit

HEADINGS = {
    "costs": Message("Price"),
    "yearly_costs": Message("Per year"),
    "class_costs": Message("Price"),
    "site_costs": Message("Groundworks"),
}
MAX_ROWS_IN_VIEW = 20


@dataclass
class _Draft:
    """An editor's state. It keeps its edits relative to `start`, which must not change in use."""

    generation: int
    study: str
    start: pd.DataFrame
    applied: object


def curve_editor(visit: Visit, name: str, headings: tuple[str, str], sign: int = 1) -> None:
    """Draw an editor of the curve's points, with their values times `sign`."""

    def read(table: pd.DataFrame) -> dict[str, object]:
        rows = table.dropna(how="all")
        if rows.isna().any(axis=None):
            raise input_error("fill in both cells of each row")
        points = (rows.to_numpy(dtype=float) * [1, sign] + 0.0).tolist()
        return {name: sorted(points, key=lambda point: point[0])}

    columns = {
        "x": st.column_config.NumberColumn(headings[0], width=100, min_value=0, format="localized"),
        "y": st.column_config.NumberColumn(headings[1], width=85, format="localized"),
    }
    table = pd.DataFrame(getattr(visit.scenario, name).points, columns=["x", "y"]) * [1, sign] + 0.0
    editor = partial(rows_editor, name, column_config=columns, height="content")
    scenario_table(visit, [name], table, read, editor)


def scenario_table(
    visit: Visit,
    keys: Sequence[str],
    table: pd.DataFrame,
    read: Callable[[pd.DataFrame], Mapping[str, object]],
    editor: Callable[..., Any],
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
    start = draft.start.assign(**table.filter(["name"]))  # the names follow the language
    edited = editor(start, key=key, hide_index=True, row_height=28)
    if edited.equals(table):
        return
    try:
        visit.change(read(edited))
    except InputError as error:
        # A fault in the scenario names its key first, which the table makes needless.
        causes = Joined(each.message.values.get("fault", each) for each in error.faults)
        st.warning(_("Not applied: {fault}.", fault=escape(causes)))
        return
    draft.applied = values()
    if draft.applied != current:
        st.rerun()  # what stands above is already drawn


def price_tables(visit: Visit, *, is_wide: bool = False) -> None:
    study, catalogue = visit.study, visit.study.arrangements
    if currency := escape(study.currency):
        about = _("To buy one facility and to run it for a year, in {currency}.", currency=currency)
    else:
        about = _("To buy one facility and to run it for a year, in any currency.")
    caveat = [_("Some are assumed.")] if assumed_prices(study, visit.scenario) else []
    st.caption(" ".join([about, *caveat, translate(PERIOD)]))
    names = {}
    for item in catalogue:
        size = describe_litres(item.capacity) if is_wide else size_label(study, {item.id: 1})
        names[item.id] = f"{item.id}: {size}"
    listed = {
        "costs": {item.id: item.cost for item in catalogue},
        "yearly_costs": {item.id: item.yearly_cost for item in catalogue},
    }
    _price_table(visit, _("Facility"), names, listed, is_wide)
    if study.classes:
        st.caption(_("Extra costs, paid once if any facility of that class is used."))
        classes = {name: id_in_words(name) for name in study.classes}
        _price_table(visit, _("Class"), classes, {"class_costs": study.classes}, is_wide)
        for name in study.classes:
            members = ", ".join(item.id for item in catalogue if item.cost_class == name)
            line = _("{name}: {types}", name=classes[name], types=members or _("no type"))
            st.caption(escape(line))
    usual, changed = visit.scenario.usual_site_cost, visit.scenario.site_costs
    own = {s.id: s.site_cost for s in study.sites if s.site_cost is not None}
    if works := dict.fromkeys(changed, usual) | own:
        st.caption(_("Sites with groundworks of their own."))
        sites = {name: places_of(study).site(name) for name in works}
        _price_table(visit, _("Site"), sites, {"site_costs": works}, is_wide)


def _price_table(
    visit: Visit,
    heading: str,
    names: Mapping[str, str],
    listed: Mapping[str, Mapping[str, float]],
    is_wide: bool,
) -> None:
    """Edit prices. `names` are by id, and `listed` holds the study's prices by scenario key."""

    def read(table: pd.DataFrame) -> dict[str, object]:
        if table.isna().any(axis=None):
            raise input_error("every row needs a price")
        return {
            key: {
                name: price
                for name, price in zip(names, table[key].tolist(), strict=True)
                if price != prices[name] or name in getattr(visit.study.scenario, key)
            }
            for key, prices in listed.items()
        }

    table = pd.DataFrame({"name": list(names.values())})
    width = None if is_wide else 90
    columns = {"name": st.column_config.TextColumn(heading, width=width, disabled=True)}
    for key, prices in listed.items():
        table[key] = [float(getattr(visit.scenario, key).get(n, prices[n])) for n in names]
        width = None if is_wide else 130 // len(listed)
        columns[key] = st.column_config.NumberColumn(
            translate(HEADINGS[key]), width=width, min_value=0, format="localized"
        )
    height = "content" if len(names) <= MAX_ROWS_IN_VIEW else 300
    editor = partial(st.data_editor, column_config=columns, height=height)
    scenario_table(visit, list(listed), table, read, editor)
