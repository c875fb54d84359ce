"""The plans in tables: the paper's Tables 2 and 3 for the current front."""

from contextlib import AbstractContextManager

import streamlit as st

from semiloc.core.messages import Message
from semiloc.display.goal_metric import POINTS
from semiloc.display.tables import payoff_table, plan_table, workbook
from semiloc.files.exports import tables_xlsx
from semiloc.text.formatting import escape
from semiloc.text.translation import _, translate
from semiloc.ui.state.result import Result
from semiloc.ui.widgets.download import offer_file
from semiloc.ui.widgets.tables import csv_button, show_plans, show_table, site_tables

TABLES = Message("All plans in tables")


def show_plan_tables(result: Result, bar: AbstractContextManager[None]) -> None:
    front = result.front

    with bar:
        label = _("Only plans that win for some weight")
        about = _("The paper calls them *supported*.")
        only_supported = st.toggle(label, key="only_supported", help=about)
    plans = plan_table(result.problem, front)
    if only_supported:
        plans = plans[plans["Supported"]]
    shown = (front, only_supported, result.problem.scenario)

    standings, layouts, extremes = st.tabs(
        [_("Cost and dissatisfaction"), _("Sites and types"), _("Extremes")], key="plan_tables"
    )
    with standings:
        st.caption(_about_standings(result))
        if not result.goal_metric.in_points:
            st.caption(translate(POINTS[result.goal_metric.goal]))
        show_plans(plans, result)
        csv_button(lambda: plans, "plans", shown)
    with layouts:
        site_tables(result, plans.index.tolist(), shown)
    with extremes:
        st.caption(
            _(
                "The payoff table. The ideal joins the best figure of each extreme plan, and the "
                "anti-ideal the worst. As a rule, no plan reaches the ideal."
            )
        )
        payoff = payoff_table(result.problem, front)
        show_table(payoff)
        csv_button(lambda: payoff, "payoff", shown)
    with bar:  # last, since a large workbook takes a second
        offer_file(
            _("All tables (Excel)"),
            "plans.xlsx",
            lambda: tables_xlsx(workbook(result.study, result.problem, front)),
            key="download_workbook",
            made_from=(result.problem, front),
        )


def _about_standings(result: Result) -> str:
    currency = escape(result.study.currency)
    source = (
        _("The paper's Table 2, with costs in {currency}.", currency=currency)
        if currency
        else _("The paper's Table 2, with costs in no currency.")
    )
    columns = _(
        "Δ is the percentage above the ideal. L1 is the sum of the two Δ, L2 their "
        "straight-line length and L∞ the larger one; they are empty if an ideal is 0. The "
        "weights are those on cost for which the plan is best."
    )
    if result.front.weights_proven:
        return f"{source} {columns}"
    warning = _("All are provisional until proven.")
    return f"{source} {columns} :orange[**{warning}**]"
