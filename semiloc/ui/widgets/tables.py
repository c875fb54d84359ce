"""Shows the tables of plans and sites (the paper's Tables 2 and 3), and offers them as files."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
import streamlit as st

from semiloc.analysis.target_rule import breaks_rule
from semiloc.analysis.walks import people_by_site, site_fills
from semiloc.core.arrays import Floats
from semiloc.core.study import Study
from semiloc.display import palette
from semiloc.display.places import places_of
from semiloc.display.tables import about_table, payoff_table, plan_table, site_summary, site_table
from semiloc.files.exports import table_csv, tables_xlsx
from semiloc.model.plan import Plan
from semiloc.model.problem import Problem
from semiloc.text.facilities import describe_litres, size_label
from semiloc.text.formatting import count_with_noun
from semiloc.ui.state.result import Result
from semiloc.ui.state.session import window
from semiloc.ui.widgets.download import offer_file, plan_button

ROW_HEIGHT = 30
MAX_STYLED_CELLS = 2000  # tinting takes about 0.1 s for these
MAX_SHOWN_SITES = 60  # with more sites, each gets a row instead


def show_table(
    table: pd.DataFrame, chosen: float | None = None, most_rows: int | None = None
) -> None:
    """Show a table and tint the row with index `chosen`. A large one repeats that row on top."""
    most_rows = most_rows or window().height_left(32.5) // ROW_HEIGHT
    tenths = st.column_config.NumberColumn(format="%,.1f")
    as_given = st.column_config.NumberColumn(format="localized")
    config = {
        name: tenths if name.endswith(("(%)", "(m)")) or name == "Dissatisfaction" else as_given
        for name in table.select_dtypes("number").columns
    }
    config["Points per resident"] = st.column_config.NumberColumn(format="%.2f")
    if table.index.name == "Cost":
        config["_index"] = st.column_config.NumberColumn("Cost", format="localized", width=90)
    config["Note"] = st.column_config.TextColumn(width=150)
    shown = table.style if chosen in table.index and table.size <= MAX_STYLED_CELLS else None
    if shown is not None:
        tint = f"background-color: {palette.SELECTED}33"
        shown.apply(lambda row: [tint if row.name == chosen else ""] * len(row), axis=1)
    elif chosen in table.index and len(table) > 1:
        show_table(table.loc[[chosen]], chosen)
        most_rows -= 3
    st.dataframe(
        table if shown is None else shown,
        column_config=config,
        row_height=ROW_HEIGHT,
        height="content" if len(table) <= most_rows else ROW_HEIGHT * (most_rows + 1),
        placeholder="",
    )


def show_plans(table: pd.DataFrame, result: Result, most_rows: int | None = None) -> None:
    """Show a table with a row for each plan, by cost, since their numbers shift in a search."""
    if result.is_kept_for_rule:
        st.caption(":orange[The chosen plan is not listed. It was chosen to meet the town's rule.]")
    elif result.is_beaten:
        st.caption(":orange[The chosen plan is not listed, because a better one is known.]")
    show_table(table.set_index("Cost"), None if result.is_beaten else result.plan.cost, most_rows)


def csv_button(
    table: Callable[[], pd.DataFrame], name: str, made_from: object, label: str = "This table"
) -> None:
    offer_file(
        f"{label} (CSV)",
        f"{name}.csv",
        lambda: table_csv(table()),
        key=f"download_{name}",
        made_from=made_from,
    )


def downloads(result: Result) -> None:
    offer_file(
        "All tables (Excel)",
        "plans.xlsx",
        lambda: tables_xlsx(workbook(result)),
        key="download_workbook",
        made_from=(result.problem, result.front),
    )
    if result.study.has_map:
        plan_button("This plan for a GIS (GeoJSON)", result)


def workbook(result: Result) -> dict[str, pd.DataFrame]:
    """Return every table, and a sheet that says what they rest on."""
    study, front, places = result.study, result.front, result.places.sites
    plans, sites = plan_table(result.problem, front), site_table(result.problem, front)
    scenario = result.problem.scenario.to_dict()
    about = [
        ("Currency", study.currency),
        ("Status", front.status),
        ("Weight ranges", "final" if front.weights_proven else "provisional"),
        *([] if front.gap is None else [("Proven gap (%)", front.gap)]),
        *((key, str(value)) for key, value in scenario.items() if value is not None),
    ]
    return {
        "Plans": plans,
        "Payoff": payoff_table(result.problem, front),
        "Sites": sites,
        **({"Places": pd.DataFrame(places.items(), columns=["Site", "Place"])} if places else {}),
        "Types": pd.DataFrame(
            [(item.id, item.brand, describe_litres(item.capacity)) for item in study.arrangements],
            columns=["Type", "Brand", "Holds, between two collections"],
        ),
        "Sites, all plans": site_summary(sites),
        "Sites, supported plans": site_summary(sites[plans["Supported"]]),
        "About": about_table(study, about),
    }


def site_tables(result: Result, numbers: Sequence[int], made_from: object) -> None:
    """Show the use of the sites over the plans with these numbers, counted from 1."""
    problem, front = result.problem, result.front

    def by_plan() -> pd.DataFrame:
        return site_table(problem, front).loc[list(numbers)]

    if len(problem.ids.sites) <= MAX_SHOWN_SITES:
        st.caption(
            "The paper's Table 3: the people who use each open site, then the facilities "
            "by type. **What do we pay?** says what each holds."
        )
        sites = by_plan()
        summary = site_summary(sites)
        names = {f"Site {site}": name for site, name in result.places.sites.items()}
        show_plans(sites.rename(columns=names), result, most_rows=6)
        show_table(summary.round(1).rename(columns=names))
        with st.container(horizontal=True):
            csv_button(lambda: sites, "sites", made_from)
            csv_button(lambda: summary, "totals", made_from, "The totals")
        return
    plans = [front.plans[number - 1] for number in numbers]
    used = sites_in_use(result.study, problem, plans, result.plan)
    st.caption(
        "What stands where in the chosen plan, then the sites that only other plans "
        f"use. The last four columns are over {count_with_noun(len(numbers), 'plan')}."
    )
    show_table(used.set_index("Place") if "Place" in used else used)
    with st.container(horizontal=True):
        csv_button(lambda: used, "sites-in-use", (made_from, result.plan))
        csv_button(by_plan, "sites", made_from, "Plan by plan, as in the paper's Table 3")


def sites_in_use(
    study: Study, problem: Problem, plans: Sequence[Plan], chosen: Plan
) -> pd.DataFrame:
    """Return a row for each site that `chosen` or any of `plans` opens, the chosen plan's first."""
    names = problem.ids.sites

    def people(plan: Plan) -> Floats:
        return np.where(plan.is_open, people_by_site(problem, plan), np.nan)

    times, total = np.zeros(len(names)), np.zeros(len(names))
    least, most = np.full(len(names), np.nan), np.full(len(names), np.nan)
    for served in map(people, plans):
        times += ~np.isnan(served)
        total += np.nan_to_num(served)
        least, most = np.fmin(least, served), np.fmax(most, served)
    facilities = chosen.facilities
    table = pd.DataFrame(
        {
            "Facilities": [size_label(study, facilities.get(name, {})) for name in names],
            "People": people(chosen),
            "Full (%)": np.where(chosen.is_open, 100 * site_fills(problem, chosen), np.nan).round(
                1
            ),
            "Plans that use it (%)": 100 * times / len(plans),
            "Fewest people": least,
            "Average when in use": np.round(total / np.where(times, times, np.nan)),
            "Most people": most,
        },
        pd.Index(names, name="Site"),
    )
    if breaks_rule(problem, chosen):
        table.insert(3, "The chosen plan meets the rule", False)
    if (places := places_of(study)).sites:
        table.insert(0, "Place", [places.site(name) for name in names])
    order = np.lexsort((-times, ~chosen.is_open))
    return table.iloc[order[(chosen.is_open | (times > 0))[order]]]
