"""Better than today? Today's containers, pinned plans, and any two side by side."""

import streamlit as st

from semiloc.ui.state.session import current_visit, view_switch
from semiloc.ui.widgets.controls import reuse_switch
from semiloc.ui.workshop.compare import show_comparison
from semiloc.ui.workshop.page import open_plan_page
from semiloc.ui.workshop.pins import pin_form, pin_list
from semiloc.ui.workshop.today import today_editor

COMPARE, TODAY, PINS = "Compare", "Today's containers", "Pinned plans"

result = open_plan_page(
    "Better than today?", "Put any two side by side: today, a plan, or one that you pinned."
)
with st.container(horizontal=True, vertical_alignment="center"):
    view = view_switch("compare_view", [COMPARE, TODAY, PINS])
    st.space("stretch")
    reuse_switch(current_visit())
    if view == COMPARE:
        with st.container(width=300):
            pin_form(result, is_brief=True)
if view == TODAY:
    today_editor(result)
elif view == PINS:
    with st.container(width=900):
        pin_form(result)
        pin_list(result)
else:
    show_comparison(result)
