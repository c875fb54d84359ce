"""The paper's Table 3, which has a column for each site, and its stand-in for a whole town."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import streamlit as st

from semiloc.analysis.tables import site_summary, site_table
from semiloc.arrays import Floats
from semiloc.display.facilities import size_label
from semiloc.display.places import places_of
from semiloc.display.text import count_with_noun
from semiloc.plan import Plan
from semiloc.problem import Problem
from semiloc.study import Study
from semiloc.ui.shown import Result
from semiloc.ui.tables import csv_button, show_plans, show_table

MAX_SITE_COLUMNS = 60


def site_tables(result: Result, numbers: Sequence[int], made_from: object) -> None:
    """Over the plans with these numbers, counted from 1."""
    problem, front = result.problem, result.front

    def by_plan() -> pd.DataFrame:
        return site_table(problem, front).loc[list(numbers)]

    if len(problem.ids.sites) <= MAX_SITE_COLUMNS:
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
    used = sites_in_use(
        result.study, problem, [front.plans[number - 1] for number in numbers], result.plan
    )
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
    """A row for each site that the chosen plan or any of `plans` opens; the chosen plan's first."""
    names = problem.ids.sites

    def people(plan: Plan) -> Floats:
        served = np.bincount(plan.site_of, problem.inhabitants, len(names))
        return np.where(plan.is_open, served, np.nan)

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
            "Plans that use it (%)": 100 * times / len(plans),
            "Fewest people": least,
            "Average when in use": np.round(total / np.where(times, times, np.nan)),
            "Most people": most,
        },
        pd.Index(names, name="Site"),
    )
    if (places := places_of(study)).sites:
        table.insert(0, "Place", [places.site(name) for name in names])
    order = np.lexsort((-times, ~chosen.is_open))
    return table.iloc[order[(chosen.is_open | (times > 0))[order]]]
