"""What do we each want? Each group's wish, and the plan with the least worst regret."""

import streamlit as st

from semiloc.ui.widgets.frame import open_page
from semiloc.ui.widgets.picker import plan_picker
from semiloc.ui.widgets.solving import current_result
from semiloc.ui.workshop.agree import group_editor, show_agreement

open_page("What do we each want?", "Nobody gets everything. Find the plan that all can live with.")
result = current_result()
plan_picker(result)
wishes, outcome = st.columns([1, 2])
with wishes:
    group_editor(result)
with outcome:
    show_agreement(result)
