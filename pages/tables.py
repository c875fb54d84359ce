"""The plans in tables: the paper's Tables 2 and 3 for the current front."""

import streamlit as st

from semiloc.display.goal_metric import POINTS
from semiloc.display.tables import payoff_table, plan_table
from semiloc.text.formatting import escape
from semiloc.ui.state.session import follow_window
from semiloc.ui.widgets.tables import csv_button, downloads, show_plans, show_table, site_tables
from semiloc.ui.workshop.page import open_plan_page

result = open_plan_page(
    "Plans in tables", "The plans found under the current assumptions, cheapest first."
)
front = result.front

with st.container(horizontal=True, vertical_alignment="center"):
    only_supported = st.toggle(
        "Only plans that win for some weight",
        key="only_supported",
        help="The paper calls them *supported*.",
    )
    st.space("stretch")
    files = st.container(horizontal=True, width="content")

plans = plan_table(result.problem, front)
if only_supported:
    plans = plans[plans["Supported"]]
shown = (front, only_supported, result.problem.scenario)

standings, layouts, extremes = st.tabs(["Cost and dissatisfaction", "Sites and types", "Extremes"])
with standings:
    st.caption(
        f"The paper's Table 2, with costs in {escape(result.study.currency or 'no currency')}. "
        "Δ is the percentage above the ideal. L1 is the sum of the two Δ, L2 their straight-line "
        "length and L∞ the larger one; they are empty if an ideal is 0. The weights are those on "
        "cost for which the plan is best."
        + ("" if front.weights_proven else " :orange[**All are provisional until proven.**]")
    )
    if not result.goal_metric.in_points:
        st.caption(POINTS[result.goal_metric.goal])
    show_plans(plans, result)
    csv_button(lambda: plans, "plans", shown)
with layouts:
    site_tables(result, plans.index.tolist(), shown)
with extremes:
    st.caption(
        "The payoff table. The ideal joins the best figure of each extreme plan, and the "
        "anti-ideal the worst. As a rule, no plan reaches the ideal."
    )
    payoff = payoff_table(result.problem, front)
    show_table(payoff)
    csv_button(lambda: payoff, "payoff", shown)
with files:  # last, since a large workbook takes a second
    downloads(result)
follow_window("tables_window")
