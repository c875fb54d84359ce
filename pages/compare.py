"""Better than today? Today's containers, pinned plans, and any two side by side."""

import streamlit as st

from semiloc.core.messages import Message
from semiloc.text.translation import _
from semiloc.ui.state.session import current_visit, view_switch
from semiloc.ui.widgets.controls import reuse_switch
from semiloc.ui.widgets.frame import guide_link
from semiloc.ui.workshop.compare import show_comparison
from semiloc.ui.workshop.page import open_plan_page
from semiloc.ui.workshop.pins import pin_form, pin_list

COMPARE, PINS = Message("Compare"), Message("Pinned plans")

result = open_plan_page(
    "compare", _("Put any two side by side: today, a plan, or one that you pinned.")
)
with st.container(horizontal=True, vertical_alignment="center"):
    view = view_switch("compare_view", [COMPARE, PINS])
    guide_link(_("Change today's containers"), "change_today", 4)
    st.space("stretch")
    reuse_switch(current_visit())
    with st.container(width=300):
        pin_form(result)
if view == COMPARE:
    show_comparison(result)
else:
    with st.container(width=900):
        pin_list(result)
