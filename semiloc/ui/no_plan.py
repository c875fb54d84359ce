"""Ends a page that has no plan to show, with the reason and the way out."""

import math
from typing import Any, NoReturn

import streamlit as st

from semiloc.display import palette
from semiloc.display.places import places_of
from semiloc.display.text import escape
from semiloc.errors import NoFeasiblePlan
from semiloc.problem import Problem
from semiloc.solver.service.job import Snapshot
from semiloc.study import Study
from semiloc.ui.explore.way_out import suggest_site
from semiloc.ui.legend import LegendKey, legend
from semiloc.ui.map_ground import Camera
from semiloc.ui.map_layers import SectorMark
from semiloc.ui.map_view import draw_map
from semiloc.ui.plan_marks import ban_keys, unused_site
from semiloc.ui.route_marks import route_layers
from semiloc.ui.session import current_visit
from semiloc.ui.window import window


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
    visit, places = current_visit(), places_of(study)
    words, where = st.columns([2, 3], gap="medium")
    with words.container(border=True):
        st.subheader("No plan keeps all the rules", anchor=False)
        for reason in obstacle.reasons:
            st.markdown(escape(places.render(reason)))
        spot = suggest_site(visit)
        for index, fix in enumerate(obstacle.fixes):
            if fix.changes:
                st.button(
                    escape(places.render(fix.label)),
                    key=f"fix_{index}",
                    type="secondary" if spot else "primary",
                    icon=":material/build:",
                    on_click=visit.change,
                    args=({key: _whole(key, to) for key, to in fix.changes.items()},),
                    wrap=True,
                )
            else:
                st.markdown(f":material/build: {escape(places.render(fix.label))}")
        if visit.scenario != study.scenario:
            st.button("Reset the assumptions", on_click=visit.reset, key="reset_infeasible")
    if obstacle.sectors and study.has_map:
        unserved = set(obstacle.sectors)
        sectors = [
            SectorMark(palette.WORSE, f"{places.sector_title(name)}: cannot be served")
            if name in unserved
            else SectorMark(palette.MUTED, places.sector_title(name), 0.4)
            for name in problem.ids.sectors
        ]
        sites = [unused_site(problem, places, site) for site in range(len(study.sites))]
        with where.container(border=True):
            layers, camera = (route_layers([], spot), Camera((spot,), 200)) if spot else ([], None)
            more: dict[str, Any] = {"width": 600, "height": window().left_by(14.5)}
            more["keep_clear"] = [spot] if spot else []
            draw_map(
                study, sectors, sites, key="unserved_map", layers=layers, camera=camera, **more
            )
            keys = [
                LegendKey("Cannot be served", palette.WORSE),
                LegendKey("Site", palette.CANDIDATE, "speck"),
            ]
            keys += ban_keys(problem)
            legend(
                keys
                + [LegendKey("The nearest place that works", "currentColor", "dot")] * bool(spot)
            )


def _whole(key: str, value: object) -> object:
    """Round a walk up, as its label does. A longer walk still mends the problem."""
    return math.ceil(value) if key == "max_walk" and isinstance(value, float) else value
