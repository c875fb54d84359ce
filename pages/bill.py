"""What do we pay? The bill, the shopping list, and what the next containers buy."""

import streamlit as st

from semiloc.ui.explore.scenario_tables import cost_terms, price_tables
from semiloc.ui.state.session import current_visit, view_switch
from semiloc.ui.workshop.bill import bill_figures, next_containers, shopping_list
from semiloc.ui.workshop.page import open_plan_page

BILL, PRICES = "The bill", "Prices"

result = open_plan_page(
    "What do we pay?", "The chosen plan's bill, and what a little more would buy."
)
visit = current_visit()
with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
    view = view_switch("bill_view", [BILL, PRICES])
    st.space("stretch")
    cost_terms(visit, width=190)
bill_figures(result)
if view == PRICES:
    with st.container(width=900):
        price_tables(visit, is_wide=True)
else:
    shopping, further = st.columns([3, 2], border=True)
    with shopping:
        shopping_list(result)
    with further:
        next_containers(result)
