"""Shows the tables of plans and sites (the paper's Tables 2 and 3), and offers them as files."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from semiloc.display import palette
from semiloc.display.tables import (
    column_decimals,
    column_heading,
    site_column,
    site_summary,
    site_table,
    sites_in_use,
)
from semiloc.files.exports import table_csv
from semiloc.text.translation import _, ngettext
from semiloc.ui.state.result import Result
from semiloc.ui.state.session import window
from semiloc.ui.widgets.download import offer_file

ROW_HEIGHT = 30
MAX_STYLED_CELLS = 2000  # tinting takes about 0.1 s for these
MAX_SHOWN_SITES = 60  # with more sites, each gets a row instead


def show_table(
    table: pd.DataFrame,
    chosen: float | None = None,
    most_rows: int | None = None,
    *,
    headings: Mapping[str, str] | None = None,
    decimals: Mapping[str, int] | None = None,
) -> None:
    """Show a table and tint the row with index `chosen`. A large one repeats that row on top.

    `headings` and `decimals` are by column, and replace those of `display/tables.py`.
    """
    most_rows = most_rows or window().height_left(32.5) // ROW_HEIGHT
    headings = {name: column_heading(name) for name in table.columns} | dict(headings or {})
    usual = {name: count for name in table.columns if (count := column_decimals(name))}
    decimals = usual | dict(decimals or {})
    config = _column_config(table, headings, decimals)
    table = table.round(dict(decimals))  # the browser would cut the other decimals off
    shown = table.style if chosen in table.index and table.size <= MAX_STYLED_CELLS else None
    if shown is not None:
        tint = f"background-color: {palette.SELECTED}33"
        shown.apply(lambda row: [tint if row.name == chosen else ""] * len(row), axis=1)
    elif chosen in table.index and len(table) > 1:
        show_table(table.loc[[chosen]], chosen, headings=headings, decimals=decimals)
        most_rows -= 3
    st.dataframe(
        table if shown is None else shown,
        column_config=config,
        row_height=ROW_HEIGHT,
        height="content" if len(table) <= most_rows else ROW_HEIGHT * (most_rows + 1),
        placeholder="",
    )


def _column_config(
    table: pd.DataFrame, headings: Mapping[str, str], decimals: Mapping[str, int]
) -> dict[str, Any]:
    config, numbers = {}, set(table.select_dtypes("number").columns)
    for name in table.columns:
        if name in numbers:
            step = 1 / 10 ** decimals[name] if name in decimals else None
            config[name] = st.column_config.NumberColumn(
                headings[name], format="localized", step=step
            )
        else:
            config[name] = st.column_config.Column(
                headings[name], width=150 if name == "Note" else None
            )
    if table.index.name == "Cost":
        config["_index"] = st.column_config.NumberColumn(
            column_heading("Cost"), format="localized", width=90
        )
    elif isinstance(table.index.name, str):
        config["_index"] = st.column_config.Column(column_heading(table.index.name))
    return config


def show_plans(
    table: pd.DataFrame,
    result: Result,
    most_rows: int | None = None,
    headings: Mapping[str, str] | None = None,
) -> None:
    """Show a table with a row for each plan, by cost, since their numbers shift in a search."""
    if result.is_kept_for_rule:
        why = _("The chosen plan is not listed. It was chosen to meet the town's rule.")
        st.caption(f":orange[{why}]")
    elif result.is_beaten:
        why = _("The chosen plan is not listed, because a better one is known.")
        st.caption(f":orange[{why}]")
    chosen = None if result.is_beaten else result.plan.cost
    show_table(table.set_index("Cost"), chosen, most_rows, headings=headings)


def csv_button(
    table: Callable[[], pd.DataFrame], name: str, made_from: object, label: str = ""
) -> None:
    offer_file(
        f"{label or _('This table')} (CSV)",
        f"{name}.csv",
        lambda: table_csv(table()),
        key=f"download_{name}",
        made_from=made_from,
    )


def site_tables(result: Result, numbers: Sequence[int], made_from: object) -> None:
    """Show the use of the sites over the plans with these numbers, counted from 1."""
    problem, front = result.problem, result.front

    def by_plan() -> pd.DataFrame:
        return site_table(problem, front).loc[list(numbers)]

    if len(problem.ids.sites) <= MAX_SHOWN_SITES:
        st.caption(
            _(
                "The paper's Table 3: the people who use each open site, then the facilities "
                "by type. **What do we pay?** says what each holds."
            )
        )
        sites = by_plan()
        summary = site_summary(sites)
        names: dict[str, str] = {
            site_column(site): name for site, name in result.places.sites.items()
        }
        show_plans(sites, result, most_rows=6, headings=names)
        show_table(summary.round(1), headings=names)
        with st.container(horizontal=True):
            csv_button(lambda: sites, "sites", made_from)
            csv_button(lambda: summary, "totals", made_from, _("The totals"))
        return
    plans = [front.plans[number - 1] for number in numbers]
    used = sites_in_use(result.study, problem, plans, result.plan)
    st.caption(
        ngettext(
            "What stands where in the chosen plan, then the sites that only other plans "
            "use. The last four columns are over {count:,} plan.",
            "What stands where in the chosen plan, then the sites that only other plans "
            "use. The last four columns are over {count:,} plans.",
            len(numbers),
        )
    )
    show_table(used.set_index("Place") if "Place" in used else used)
    with st.container(horizontal=True):
        csv_button(lambda: used, "sites-in-use", (made_from, result.plan))
        csv_button(by_plan, "sites", made_from, _("Plan by plan, as in the paper's Table 3"))
