"""Walks without stairs or steep slopes, and who is then cut off."""

from contextlib import suppress

import pandas as pd
import streamlit as st

from semiloc.analysis.homes import Home, homes_of
from semiloc.display.places import places_of
from semiloc.display.text import count_with_noun
from semiloc.errors import InputError
from semiloc.problem import Problem
from semiloc.study import Study
from semiloc.ui.controls import scenario_number, scenario_toggle
from semiloc.ui.shown import Result
from semiloc.ui.visit import Visit
from semiloc.ui.workshop.maps import marked_homes_map


def step_free_controls(visit: Visit) -> None:
    """With who is cut off, which matters most where there is no plan."""
    study = visit.study
    if study.distance_table is not None:
        st.info("This study brings its own distances, which say nothing of stairs or slopes.")
        return
    has_heights = any(len(street.points[0]) > 2 for street in study.streets)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        scenario_toggle(visit, "step_free", "No stairs or steep slopes", width="stretch")
        label = "Steepest slope (%)"
        scenario_number(visit, "max_grade", label, step=1, width=150, disabled=not has_heights)
    st.caption(
        "For wheelchairs, prams and walking frames. Kerbs and surfaces are not known. "
        + ("Slopes are only as good as the heights." if has_heights else "Nor are slopes here.")
    )
    with suppress(InputError):  # the page reports assumptions that cannot be used
        if visit.scenario.step_free:
            _cut_off(study, visit.problem)


def step_free_map(result: Result) -> None:
    marked_homes_map(result, result.problem.cut_off, "Cut off")


def _cut_off(study: Study, problem: Problem) -> None:
    cut_off, limit = problem.cut_off, problem.scenario.max_walk
    if not (people := int(problem.inhabitants[cut_off].sum())):
        st.success(f"**Nobody is cut off.** All have a step-free walk of up to {limit:g} m.")
        return
    st.markdown(
        f"**{count_with_noun(people, 'person is', 'people are')} cut off**, of "
        f"{problem.inhabitants.sum():,}: no candidate site is within a step-free walk of "
        f"{limit:g} m. The plans still serve them, by their ordinary walks."
    )
    homes = sorted(homes_of(study), key=lambda home: -home.inhabitants)
    rows = [
        (_name(home), places_of(study).sector(study.sectors[home.sector].id), home.inhabitants)
        for home in homes
        if cut_off[home.sector] and home.inhabitants
    ]
    table = pd.DataFrame(rows, columns=["Home", "Where", "People"])
    st.dataframe(table, hide_index=True, row_height=28, height=min(225, 40 + 28 * len(rows)))


def _name(home: Home) -> str:
    return home.address or (f"Building {home.building}" if home.building else "")
