"""Ends a page that has no plan to show, with the reason and the way out."""

from typing import NoReturn

import streamlit as st

from semiloc.display import palette
from semiloc.display.text import escape
from semiloc.errors import NoFeasiblePlan
from semiloc.problem import Problem
from semiloc.solver.service.job import Snapshot
from semiloc.study import Study
from semiloc.ui.legend import Key, legend
from semiloc.ui.map_layers import SectorMark
from semiloc.ui.map_view import draw_map
from semiloc.ui.plan_marks import unused_site
from semiloc.ui.session import current_visit


def stop_without_plan(study: Study, problem: Problem, snapshot: Snapshot) -> NoReturn:
    if snapshot.infeasible:
        _explain(study, problem, snapshot.infeasible)
    elif snapshot.running:
        st.info(
            "The quick search found no plan, so the solver is looking for one. "
            "This page updates by itself.",
            icon=":material/hourglass_top:",
        )
    else:
        stop_with(
            f"The solver stopped before it found a plan, though one may exist. "
            f"{escape(snapshot.failure or '')}"
        )
    st.stop()


def stop_with(message: str) -> NoReturn:
    st.error(message, icon=":material/error:")
    st.button("Reset the assumptions", on_click=current_visit().reset, key="reset_after_error")
    st.stop()


def _explain(study: Study, problem: Problem, obstacle: NoFeasiblePlan) -> None:
    visit = current_visit()
    words, where = st.columns([2, 3], gap="medium")
    with words.container(border=True):
        st.subheader("No plan keeps all the rules", anchor=False)
        for reason in obstacle.reasons:
            st.markdown(escape(reason))
        for index, fix in enumerate(obstacle.fixes):
            if fix.changes:
                st.button(
                    escape(fix.label),
                    key=f"fix_{index}",
                    type="primary",
                    icon=":material/build:",
                    on_click=visit.change,
                    args=(fix.changes,),
                    wrap=True,
                )
            else:
                st.markdown(f":material/build: {escape(fix.label)}")
        if visit.scenario != study.scenario:
            st.button("Reset the assumptions", on_click=visit.reset, key="reset_infeasible")
    if obstacle.sectors and study.has_map:
        unserved = set(obstacle.sectors)
        sectors = [
            SectorMark(palette.WORSE, f"Sector {name}: cannot be served")
            if name in unserved
            else SectorMark(palette.MUTED, f"Sector {name}", 0.4)
            for name in problem.ids.sectors
        ]
        sites = [unused_site(problem, site) for site in range(len(study.sites))]
        with where.container(border=True):
            draw_map(study, sectors, sites, key="unserved_map", width=600, height=560)
            legend(
                [Key("Cannot be served", palette.WORSE), Key("Site", palette.CANDIDATE, "speck")]
            )
