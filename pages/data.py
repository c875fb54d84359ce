"""What do we know? The guided start, and the study to check, edit, open and save."""

import streamlit as st

from semiloc.ui.data.review import review
from semiloc.ui.data.sources import example_cards, recent_work, study_upload, template_download
from semiloc.ui.data.study import scenario_upload, study_bar
from semiloc.ui.data.tabs import EDIT_TAB, EXAMPLES_TAB, FILES_TAB, RECENT_TAB, data_tabs
from semiloc.ui.guide.steps import guide
from semiloc.ui.widgets.frame import GUIDE_TAB, open_page

open_page("data")
study_bar()

views = {GUIDE_TAB: guide, EDIT_TAB: review, EXAMPLES_TAB: example_cards, RECENT_TAB: recent_work}
*tabs, files = data_tabs([*views, FILES_TAB])
with files:  # always drawn, since an upload is dropped as soon as its widget is not
    left, right = st.columns([3, 2], gap="medium")
    with left, st.container(border=True):
        study_upload()
    for card in (template_download, scenario_upload):
        with right, st.container(border=True):
            card()
for tab, draw in zip(tabs, views.values(), strict=True):
    if tab.open:
        with tab:
            draw()
