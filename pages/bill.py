"""What do we pay? The bill, the shopping list, and what the next containers buy."""

import streamlit as st

from semiloc.text.translation import _
from semiloc.ui.state.session import current_visit
from semiloc.ui.widgets.frame import guide_link
from semiloc.ui.workshop.bill import bill_figures, cost_terms, next_containers, shopping_list
from semiloc.ui.workshop.page import open_plan_page

result = open_plan_page("bill", _("The chosen plan's bill, and what a little more would buy."))
with st.container(horizontal=True, vertical_alignment="bottom"):
    guide_link(_("Change the prices"), "change_prices", 3, icon=":material/sell:")
    st.space("stretch")
    cost_terms(current_visit())
bill_figures(result)
shopping, further = st.columns([3, 2], border=True)
with shopping:
    shopping_list(result)
with further:
    next_containers(result)
