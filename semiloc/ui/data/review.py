"""Shows the open study's editable tables beside its map."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from semiloc.core.errors import Fault, InputError
from semiloc.core.messages import Message, plural
from semiloc.core.study import Study
from semiloc.core.waste import waste_name
from semiloc.text.formatting import escape, id_in_words
from semiloc.text.languages import ENGLISH, current_language
from semiloc.text.translation import _, ngettext, translate
from semiloc.ui.data.maps import home_form, home_map, site_map
from semiloc.ui.data.study import revise, working_study
from semiloc.ui.state.session import current_visit, view_switch, window, with_value
from semiloc.ui.widgets.frame import go_to
from semiloc.ui.widgets.uploads import show_faults, upload_sites
from semiloc.work.study_edits import (
    EditedRow,
    TableName,
    centre_of,
    table_rows,
    with_points,
    with_table,
    within_reach,
)
from semiloc.work.visit import Visit

_TEXT_COLUMNS = ("id", "arrangements", "brand", "class", "mapped_waste")
HOMES = Message("Buildings")
_NAMES = {
    "Sites": Message("Sites"),
    "Sectors": Message("Sectors"),
    "Catalogue": Message("Catalogue"),
    "Waste": Message("Waste"),
    "Classes": Message("Classes"),
}
_ABOUT = {
    "Sites": Message("Places that could hold containers."),
    "Sectors": Message("Stretches of street whose residents count as living at one point."),
    "Catalogue": Message("The sets of containers that you can buy (the paper's arrangements)."),
    "Waste": Message(
        "Litres between two collections. A new type also needs litres in the catalogue."
    ),
    "Classes": Message("Costs paid once if any set of the class is bought, such as a new truck."),
}


@dataclass
class TableDraft:
    """A table being edited. The editor shows `base`, so it keeps its place as edits apply."""

    key: str
    table: TableName
    base: Study
    shown: Study  # the study after the latest sound edit
    faults: tuple[Fault, ...] = ()
    look: object = None  # the language and the height, with which Streamlit replaces the editor
    carried: list[EditedRow] | None = None  # the rows as they stood in a replaced editor
    edited: list[EditedRow] | None = None  # the rows as they stand now, sound or not

    def start(self) -> tuple[list[str], list[EditedRow]]:
        """Return the header, and the rows from which the editor counts its changes."""
        header, *cells = table_rows(self.base, self.table)
        rows: list[EditedRow] = [(str(row[0]), row) for row in cells]
        return list(map(str, header)), rows if self.carried is None else self.carried


def table_editor(table: TableName, height: int) -> None:
    draft = _draft(table, (current_language().code, height))
    header, rows = draft.start()
    types = {name: "string" if name in _TEXT_COLUMNS else "float" for name in header}
    columns = _column_config(draft.base, table)
    st.data_editor(
        pd.DataFrame([cells for _old, cells in rows], columns=header).astype(types),
        key=draft.key,
        on_change=with_value(draft.key, partial(_apply, current_visit(), draft)),
        num_rows="dynamic",
        hide_index=True,
        height=height,
        placeholder="",
        column_config=columns,
    )
    faults = [_fault_by_label(fault, columns) for fault in draft.faults]
    show_faults(faults, Message("Until then the study stays as it was."))


def _draft(table: TableName, look: object) -> TableDraft:
    state, study = st.session_state, working_study()
    draft: TableDraft | None = state.get("data_draft")
    if not (draft and draft.key in state and (draft.table, draft.shown) == (table, study)):
        draft = TableDraft(_new_key(), table, study, study, look=look)
    elif draft.look != look:
        draft = replace(draft, key=_new_key(), look=look, carried=draft.edited)
    state["data_draft"] = draft
    return draft


def _new_key() -> str:
    number = st.session_state["data_drafts"] = st.session_state.get("data_drafts", 0) + 1
    return f"data_table_{number}"


def _apply(visit: Visit, draft: TableDraft, changes: dict[str, Any]) -> None:
    """Apply the edits before reading the session, where a quick second action would stop this."""
    header, before = draft.start()
    rows: list[EditedRow] = []
    for index, (old, cells) in enumerate(before):
        if index not in changes["deleted_rows"]:
            typed = changes["edited_rows"].get(index, {})
            rows.append((old, list(map(typed.get, header, cells))))
    rows += [(None, list(map(added.get, header))) for added in changes["added_rows"]]
    draft.edited = rows
    try:
        study = with_table(draft.base, draft.table, rows)
    except InputError as error:
        draft.faults = tuple(_fault_by_id(fault, rows) for fault in error.faults)
        return
    if study != draft.shown:
        visit.revise(study)
    draft.shown, draft.faults = working_study(), ()


def _fault_by_id(fault: Fault, rows: Sequence[EditedRow]) -> Fault:
    """Return the fault with its row's id for a place, since the editor shows no row numbers."""
    if fault.row is None:
        return replace(fault, file=_NAMES.get(fault.file or "", fault.file))
    old, cells = rows[fault.row - 1]
    place = str(cells[0] or old or "") or Message("The new row")
    return Fault(fault.message, place, column=fault.column)


def _fault_by_label(fault: Fault, columns: Mapping[str, Any]) -> Fault:
    """Return the fault with its column as the editor labels it."""
    if fault.column is None or fault.column not in columns:
        return fault
    return replace(fault, column=columns[fault.column]["label"])


def _column_config(study: Study, table: TableName) -> dict[str, Any]:
    text, choice = st.column_config.TextColumn, st.column_config.SelectboxColumn
    degrees = partial(st.column_config.NumberColumn, format="%.6f")
    number = partial(st.column_config.NumberColumn, min_value=0, format="localized")
    id_label = {"Waste": _("Waste type"), "Classes": _("Class")}.get(table, _("Id"))
    cost = _("Cost ({currency})", currency=study.currency) if study.currency else _("Cost")
    return {
        **{kind: number(f"{translate(waste_name(kind))} (L)") for kind in study.waste_rates},
        "id": text(id_label),
        "inhabitants": number(_("Inhabitants"), step=1),
        "lon": degrees(_("Longitude")),
        "lat": degrees(_("Latitude")),
        "max_facilities": number(
            _("Room for"), help=_("How many sets of containers fit here"), step=1
        ),
        "arrangements": text(
            _("Allowed sets"),
            help=_("Ids from the catalogue, separated by spaces. Empty allows all."),
        ),
        "exception_walk": number(_("May walk (m)"), help=_("An exception from the longest walk")),
        "mapped_waste": text(
            _("Mapped for"), help=_("The waste that the map says is collected here")
        ),
        "only_today": number(
            _("Only today"), help=_("1 if plans may only keep it where it stands"), step=1
        ),
        "brand": text(_("Brand")),
        "cost": number(cost),
        "yearly_cost": number(_("Per year"), help=_("Emptying and upkeep of one")),
        "unit_groundworks": number(_("Groundworks"), help=_("Paid with each one")),
        "site_cost": number(_("Groundworks"), help=_("Paid once if the site is used")),
        "class": choice(
            _("Class"), options=list(study.classes), format_func=lambda name: id_in_words(str(name))
        ),
        "litres": number(_("Litres per inhabitant")),
    }


def review() -> None:
    study = working_study()
    has_streets, height = study.distance_table is None, window().height_left(22)
    tables, map_column = st.columns([14, 11], gap="small")
    with tables:
        names = list(_NAMES.values())
        if study.buildings and study.has_map:
            names.insert(2, HOMES)
        table: Any = str(view_switch("study_table", names))  # in English, a table's name is its id
        if table == HOMES:
            home_form(study, height)
        else:
            table_editor(table, height)
            hints = [
                translate(_ABOUT[table]),
                _("Double-click to edit; tick a row's left edge to delete."),
            ]
            if not has_streets:
                hints.append(_("Distances come from the study's table, not from the map."))
            st.caption(" ".join([*hints, _ids_explained(study, table)]).strip())
    with map_column:
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            adding = False
            if table == HOMES:
                st.markdown(_("Click a building to correct it."), width="stretch")
            elif has_streets:
                adding = st.toggle(
                    _("Click a street to add a site"), key="adds_site", width="stretch"
                )
                _sites_from_file(study)
            if st.button(_("See the plans"), icon=":material/arrow_forward:", type="primary"):
                go_to("explore")
        if table == HOMES:
            home_map(study, height)
        else:
            shown = bool(study.left_out and st.session_state.get("show_left_out"))
            site_map(study, adding=adding, shows_left_out=shown, height=height)
            if study.left_out:
                label = ngettext(
                    "Show the {count:,} place that was left out",
                    "Show the {count:,} places that were left out",
                    len(study.left_out),
                )
                st.toggle(label, key="show_left_out", help=_("Point at one to see why."))


def _ids_explained(study: Study, table: TableName) -> str:
    """Return Markdown that translates the usual ids, which stay English as they are in files."""
    if current_language().code == ENGLISH or table not in ("Waste", "Classes"):
        return ""
    if table == "Waste":
        words = {kind: translate(waste_name(kind)) for kind in study.waste_rates}
    else:
        words = {name: id_in_words(name) for name in study.classes}
    return escape(" · ".join(f"{name} = {word}" for name, word in words.items() if name != word))


def _sites_from_file(study: Study) -> None:
    with st.popover(_("Add sites from a file")), st.container(width=420):
        if not (found := upload_sites("more_sites", centre_of(study))):
            return
        taken = {(site.lon, site.lat) for site in study.sites}
        new = [p for p in within_reach(study, found.points) if (p.lon, p.lat) not in taken]
        st.caption(_("New and within the longest walk of a home: {sites:,}.", sites=len(new)))
        label = ngettext("Add {count:,} site", "Add {count:,} sites", len(new))
        if new and st.button(label, type="primary"):
            try:
                toast = plural("Added {count:,} site.", "Added {count:,} sites.", len(new))
                revise(with_points(study, new), toast)
            except InputError as error:
                show_faults(error.faults)
            else:
                st.rerun()
