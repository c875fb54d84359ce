"""What do we each want? Each group's wish, and the plan with the least worst regret."""

import streamlit as st

from semiloc.ui.workshop.agree import group_editor, show_agreement
from semiloc.ui.workshop.page import open_plan_page

result = open_plan_page(
    "What do we each want?", "Nobody gets everything. Find the plan that all can live with."
)
wishes, outcome = st.columns([1, 2])
with wishes:
    group_editor(result)
with outcome:
    show_agreement(result)
