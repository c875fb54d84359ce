"""What do we each want? Each group's wish, and the plan with the least worst regret."""

import streamlit as st

from semiloc.ui.page import open_page
from semiloc.ui.picker import plan_picker
from semiloc.ui.result import current_result
from semiloc.ui.workshop.agreement import show_agreement
from semiloc.ui.workshop.group_editor import group_editor

open_page("What do we each want?", "Nobody gets everything. Find the plan that all can live with.")
result = current_result()
plan_picker(result)
wishes, outcome = st.columns([1, 2])
with wishes:
    group_editor(result)
with outcome:
    show_agreement(result)
