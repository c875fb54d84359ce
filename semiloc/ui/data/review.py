"""The open study's tables beside its map, with what is assumed or doubtful."""

from typing import Any, get_args

import streamlit as st

from semiloc.display.text import count_with_noun
from semiloc.errors import InputError
from semiloc.network.distances import network_warnings
from semiloc.study import Study
from semiloc.ui.data.desk import revise, working_study
from semiloc.ui.data.edits import TableName, centre_of, with_points, within_reach
from semiloc.ui.data.home_editor import home_form, home_map
from semiloc.ui.data.questions import bullets, show_faults, upload_points
from semiloc.ui.data.site_map import site_map
from semiloc.ui.data.summary import rename_menu
from semiloc.ui.data.table_editor import table_editor

HEIGHT = 440
HOMES = "Buildings"
_TABLES = get_args(TableName)
_ABOUT = {
    "Sites": "Places that could hold containers.",
    "Sectors": "Stretches of street whose residents count as living at one point.",
    "Catalogue": "The sets of containers that you can buy (the paper's arrangements).",
    "Waste": "Litres between two collections. A new type also needs litres in the catalogue.",
    "Classes": "Costs paid once if any set of the class is bought, such as a new truck.",
}


def review() -> None:
    study = working_study()
    has_streets = study.distance_table is None
    with st.container():  # one slot, so that a new warning does not redraw the tables
        _caveats(study)
    tables, ground = st.columns([14, 11], gap="small")
    with tables:
        has_homes = bool(study.buildings) and study.has_map
        table: Any = st.segmented_control(
            "Table",
            [*_TABLES[:2], *[HOMES] * has_homes, *_TABLES[2:]],
            default="Sites",
            required=True,
            label_visibility="collapsed",
        )
        if table == HOMES:
            home_form(study, HEIGHT)
        else:
            table_editor(table, HEIGHT)
            fixed = " Distances come from the study's table, not from the map." * (not has_streets)
            st.caption(
                f"{_ABOUT[table]} Double-click to edit; tick a row's left edge to delete.{fixed}"
            )
    with ground:
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            adding = False
            if table == HOMES:
                st.markdown("Click a building to correct it.", width="stretch")
            elif has_streets:
                adding = st.toggle("Click a street to add a site", width="stretch")
                _sites_from_file(study)
            rename_menu()
        if table == HOMES:
            home_map(study, HEIGHT)
        else:
            site_map(study, adding=adding, height=HEIGHT)


def _caveats(study: Study) -> None:
    if warnings := [text for text in network_warnings(study) if text not in study.notes]:
        st.warning(bullets(warnings), icon=":material/warning:")
    if study.notes:
        label = f"What is estimated, assumed or left out ({len(study.notes)})"
        st.expander(label, icon=":material/info:", type="compact").markdown(bullets(study.notes))


def _sites_from_file(study: Study) -> None:
    with st.popover("Add sites from a file"), st.container(width=420):
        hint = "A row for each place, with its coordinates. A list for the whole city will do."
        found = upload_points("more_sites", "List of sites", "sites", centre_of(study), hint)
        if not found:
            return
        taken = {(site.lon, site.lat) for site in study.sites}
        new = [p for p in within_reach(study, found.points) if (p.lon, p.lat) not in taken]
        st.caption(f"New and within the longest walk of a home: {len(new):,}.")
        if new and st.button(f"Add {count_with_noun(len(new), 'site')}", type="primary"):
            try:
                revise(with_points(study, new), f"Added {count_with_noun(len(new), 'site')}.")
            except InputError as error:
                show_faults(error.faults)
            else:
                st.rerun()
