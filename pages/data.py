"""Your data: import, open, check, edit and save a study."""

import streamlit as st

from semiloc.ui.data.review import review
from semiloc.ui.data.sources import (
    example_cards,
    osm_import,
    recent_work,
    study_upload,
    template_download,
)
from semiloc.ui.data.study import (
    EDIT_TAB,
    NEXT_TAB,
    OSM_TAB,
    RECENT_TAB,
    scenario_upload,
    study_bar,
)
from semiloc.ui.widgets.frame import open_page

open_page(
    "Your data", "Bring your own neighbourhood, check it on the map, and save it as one file."
)
study_bar()

if next_tab := st.session_state.pop(NEXT_TAB, None):
    st.session_state["data_tab"] = next_tab
labels = [
    OSM_TAB,
    ":material/upload_file: Files",
    ":material/location_city: Examples",
    EDIT_TAB,
    RECENT_TAB,
]
osm, files, examples, edit, recent = st.tabs(labels, key="data_tab", on_change="rerun")

# These two are always drawn: an upload is dropped as soon as its widget is not.
with osm:
    osm_import()
with files:
    left, right = st.columns([3, 2], gap="medium")
    with left, st.container(border=True):
        study_upload()
    with right:
        with st.container(border=True):
            template_download()
        with st.container(border=True):
            scenario_upload()
if examples.open:
    with examples:
        example_cards()
if edit.open:
    with edit:
        review()
if recent.open:
    with recent:
        recent_work()
