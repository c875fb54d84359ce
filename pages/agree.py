"""Which plan? Each group's wish with the plan of least regret, and all plans in tables."""

import streamlit as st

from semiloc.core.messages import Message
from semiloc.text.translation import _
from semiloc.ui.state.session import view_switch
from semiloc.ui.workshop.agree import group_editor, show_agreement
from semiloc.ui.workshop.page import open_plan_page
from semiloc.ui.workshop.plan_tables import TABLES, show_plan_tables

result = open_plan_page("agree", _("Nobody gets everything. Find the plan that all can live with."))
with (bar := st.container(horizontal=True, vertical_alignment="center")):
    view = view_switch("agree_view", [Message("What each group wants"), TABLES])
    st.space("stretch")
if view == TABLES:
    show_plan_tables(result, bar)
else:
    wishes, outcome = st.columns([1, 2])
    with wishes:
        group_editor(result)
    with outcome:
        show_agreement(result)
