"""One stream at a time: planning for some types of waste only."""

import streamlit as st

from semiloc.analysis.nearest import mean_walk
from semiloc.display.facilities import PERIOD
from semiloc.display.text import count_with_noun, escape, join_with_and, metres
from semiloc.ui.controls import scenario_number
from semiloc.ui.legend import legend
from semiloc.ui.plan_marks import plan_marks
from semiloc.ui.session import bind_widget
from semiloc.ui.shown import Result
from semiloc.ui.visit import Visit
from semiloc.ui.workshop.maps import rule_map


def stream_controls(visit: Visit) -> None:
    chosen = list(visit.scenario.streams)
    with st.container(horizontal=True):
        st.multiselect(
            "Plan only for",
            list(visit.study.waste_rates),
            chosen,
            placeholder="All types of waste",
            **bind_widget("streams", chosen, lambda kinds: visit.change({"streams": kinds})),
        )
        scenario_number(visit, "max_walk", "Its longest walk (m)", step=5, width=150)


def stream_answers(result: Result) -> None:
    problem, plan, streams = result.problem, result.plan, result.problem.scenario.streams
    with st.container(horizontal=True):
        facilities = count_with_noun(int(plan.units.sum()), "facility", "facilities")
        st.metric("Sites in use", f"{len(plan.facilities):,}", delta_description=facilities)
        st.metric("Average walk", metres(mean_walk(problem, plan)))
        st.metric("Waste to hold", f"{problem.waste.sum():,.0f} L", help=PERIOD)
    used = {name for mix in plan.facilities.values() for name in mix}
    others = [
        kind
        for kind in result.study.waste_rates
        if kind not in streams
        and any(item.capacity[kind] for item in result.study.arrangements if item.id in used)
    ]
    if streams and others:
        st.warning(
            f"This plan buys sets that also hold {escape(join_with_and(others))}, at their full price. "
            f"For the real bill, add a container for {escape(join_with_and(streams))} alone under "
            "**Your data**, Check and edit, Catalogue.",
            icon=":material/sell:",
        )
    st.caption(
        "Each stream is planned on its own, so two may choose the same site. Pin a stream's plan "
        "under **Better than today?** before you turn to the next."
    )


def stream_map(result: Result) -> None:
    marks = plan_marks(result, "walk")
    rule_map(result.study, marks.sectors, marks.sites)
    legend(marks.keys if result.study.has_map else ())
