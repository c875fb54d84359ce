"""Pinning a plan with its scenario, and going back to it."""

import streamlit as st

from semiloc.analysis.walks import mean_walk
from semiloc.core.errors import InputError
from semiloc.core.names import free_id
from semiloc.core.study import Study
from semiloc.display.changes import scenario_differences
from semiloc.display.goal_metric import GoalMetric
from semiloc.display.places import places_of
from semiloc.model.plan import Plan, PlanRecord, Rechecked, recheck
from semiloc.text.formatting import count_with_noun, escape, metres, money
from semiloc.ui.state.result import Result
from semiloc.ui.state.session import current_visit
from semiloc.work.state import MAX_PINS, Pin
from semiloc.work.visit import Visit

MISFIT = ":orange-badge[:material/warning: No longer fits]"


def check_pin(pin: Pin, visit: Visit) -> Rechecked:
    """The pinned plan in the study as it is now, under the pin's own assumptions."""
    try:
        return recheck(pin.plan, visit.problem_under(pin.scenario_in(visit.study)))
    except InputError as error:
        return Rechecked(None, tuple(fault.message for fault in error.faults))


def pin_remarks(pin: Pin, checked: Rechecked, study: Study) -> str:
    """Markdown on what edits of the study have done to a pin; empty if nothing."""
    faults = places_of(study).render(*checked.faults)
    remarks = [f"{MISFIT} {escape(faults)}"] * bool(checked.faults)
    if checked.newcomers:
        sectors = count_with_noun(len(checked.newcomers), "new sector goes", "new sectors go")
        remarks.append(f"{sectors} to the nearest site.")
    then = _figures(pin.plan, pin, study)
    if checked.plan and _figures(checked.plan, pin, study) != then:
        remarks.append(f"Before the study changed: {escape(then)}.")
    return " ".join(remarks)


def pin_form(result: Result, *, is_brief: bool = False) -> None:
    """Pins the chosen plan under the name typed, or under its own."""
    notes = current_visit().notebook

    def pin() -> None:
        wanted = " ".join(st.session_state.get("pin_name", "").split()) or result.name
        if len(notes.pins) >= MAX_PINS:
            return
        name = free_id(wanted, notes.pins)
        notes.pins[name] = Pin(result.problem.scenario, PlanRecord.of(result.plan), result.is_own)
        st.session_state["pin_name"] = ""
        st.toast(f"Pinned as {escape(name)}", icon=":material/keep:")

    is_full = len(notes.pins) >= MAX_PINS
    with st.form("pin", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input(
            "Keep the chosen plan and its assumptions",
            key="pin_name",
            max_chars=40,
            placeholder="Remove a pin first" if is_full else "Name this plan, if you like",
            label_visibility="collapsed" if is_brief else "visible",
        )
        st.form_submit_button(
            "Pin", key="pin_plan", icon=":material/keep:", on_click=pin, disabled=is_full
        )


def pin_list(result: Result) -> None:
    visit, study = current_visit(), result.study
    notes = visit.notebook

    def remove(name: str) -> None:
        notes.pins.pop(name, None)

    if not notes.pins:
        st.caption(
            "Nothing is pinned yet. Pin a plan, change the assumptions on Explore, and come back "
            "to compare the two."
        )
    for name, pin in list(notes.pins.items()):
        checked = check_pin(pin, visit)
        figures = _figures(checked.plan or pin.plan, pin, study)
        if checked.plan and pin.scenario.goal != "walk":
            walk = mean_walk(visit.problem_under(pin.scenario_in(study)), checked.plan)
            figures += f", average walk {metres(walk)}"
        lines = [
            f"**{escape(name)}**" + " :orange-badge[Changed by hand]" * pin.is_own,
            escape(f"{figures}, with {scenario_differences(study, pin.scenario)}"),
            pin_remarks(pin, checked, study),
        ]
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            st.markdown("  \n".join(filter(None, lines)), width="stretch")
            st.button(
                "Go back to it",
                key=f"restore_{name}",
                icon=":material/history:",
                help="Makes these the current assumptions and plan",
                disabled=bool(checked.faults),
                on_click=visit.go_to,
                args=(pin,),
            )
            st.button(
                "Remove",
                key=f"unpin_{name}",
                icon=":material/delete:",
                on_click=remove,
                args=(name,),
            )


def _figures(plan: Plan | PlanRecord, pin: Pin, study: Study) -> str:
    people = sum(sector.inhabitants for sector in study.sectors)
    yardstick = GoalMetric(pin.scenario.goal, pin.scenario.target_walk, people)
    return f"{money(plan.cost, study.currency)}, {yardstick.told(plan.dissatisfaction)}"
