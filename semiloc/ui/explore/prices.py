"""Editing what things cost: once, each year, and for the ground."""

from collections.abc import Mapping

import pandas as pd
import streamlit as st

from semiloc.display.facilities import PERIOD, describe_litres, size_label
from semiloc.display.places import places_of
from semiloc.display.text import escape, id_in_words
from semiloc.errors import InputError
from semiloc.scenario import MAX_YEARS
from semiloc.ui.controls import reuse_switch, scenario_number
from semiloc.ui.explore.editors import scenario_table
from semiloc.ui.visit import Visit

HEADINGS = {
    "costs": "Price",
    "yearly_costs": "Per year",
    "class_costs": "Price",
    "site_costs": "Groundworks",
}
MAX_ROWS_IN_VIEW = 20


def price_section(visit: Visit) -> None:
    cost_terms(visit)
    price_tables(visit)


def cost_terms(visit: Visit, width: int | None = None) -> None:
    """What counts towards a plan's cost."""
    reuse_switch(visit)
    scenario_number(
        visit,
        "years",
        "Years of running costs",
        step=1,
        most=MAX_YEARS,
        width=width or "stretch",
        help="Each facility, kept or new, adds its yearly cost this many times. Not discounted.",
    )
    scenario_number(
        visit,
        "usual_site_cost",
        "Groundworks per new site",
        step=100,
        width=width or "stretch",
        help="Paid once if a site is used. A site's own figure, under Your data, comes first.",
    )


def price_tables(visit: Visit, *, is_wide: bool = False) -> None:
    study, catalogue = visit.study, visit.study.arrangements
    caveat = " Some may be assumed: see *About the data*." if study.notes else ""
    currency = escape(study.currency or "any currency")
    st.caption(f"To buy one facility and to run it for a year, in {currency}.{caveat} {PERIOD}")
    names = {
        item.id: f"{item.id}: {describe_litres(item.capacity) if is_wide else size_label(study, {item.id: 1})}"
        for item in catalogue
    }
    listed = {
        "costs": {item.id: item.cost for item in catalogue},
        "yearly_costs": {item.id: item.yearly_cost for item in catalogue},
    }
    _price_table(visit, "Facility", names, listed, is_wide)
    if study.classes:
        st.caption("Extra costs, paid once if any facility of that class is used.")
        classes = {name: id_in_words(name) for name in study.classes}
        _price_table(visit, "Class", classes, {"class_costs": study.classes}, is_wide)
        for name in study.classes:
            members = ", ".join(item.id for item in catalogue if item.cost_class == name)
            st.caption(escape(f"{id_in_words(name)}: {members or 'no type'}"))
    usual, changed = visit.scenario.usual_site_cost, visit.scenario.site_costs
    own = {s.id: s.site_cost for s in study.sites if s.site_cost is not None}
    if works := dict.fromkeys(changed, usual) | own:
        st.caption("Sites with groundworks of their own.")
        sites = {name: places_of(study).site(name) for name in works}
        _price_table(visit, "Site", sites, {"site_costs": works}, is_wide)


def _price_table(
    visit: Visit,
    heading: str,
    names: Mapping[str, str],
    listed: Mapping[str, Mapping[str, float]],
    is_wide: bool,
) -> None:
    """`names` are by id, and `listed` holds the study's prices for each of some scenario keys."""

    def read(table: pd.DataFrame) -> dict[str, object]:
        if table.isna().any(axis=None):
            raise InputError("every row needs a price")
        return {
            key: {
                name: price
                for name, price in zip(names, table[key].tolist(), strict=True)
                if price != prices[name] or name in getattr(visit.study.scenario, key)
            }
            for key, prices in listed.items()
        }

    table = pd.DataFrame({"name": list(names.values())})
    width = None if is_wide else 90
    columns = {"name": st.column_config.TextColumn(heading, width=width, disabled=True)}
    for key, prices in listed.items():
        table[key] = [float(getattr(visit.scenario, key).get(n, prices[n])) for n in names]
        width = None if is_wide else 130 // len(listed)
        columns[key] = st.column_config.NumberColumn(HEADINGS[key], width=width, min_value=0)
    height = "content" if len(names) <= MAX_ROWS_IN_VIEW else 300
    scenario_table(visit, list(listed), table, read, column_config=columns, height=height)
