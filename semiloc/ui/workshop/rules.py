"""The page "What is our rule?": a target walk, one stream at a time, and step-free walks."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from semiloc.analysis.homes import homes_of
from semiloc.analysis.walks import (
    cheapest_meeting,
    mean_walk,
    people_beyond,
    people_out_of_target,
    sector_walks,
    share_within,
)
from semiloc.core.arrays import Bools
from semiloc.core.errors import InputError
from semiloc.core.messages import Message
from semiloc.core.study import Study
from semiloc.display.palette import MUTED, PLAN, WORSE
from semiloc.display.places import places_of
from semiloc.model.plan import PlanRecord
from semiloc.model.problem import Problem
from semiloc.text.facilities import PERIOD
from semiloc.text.formatting import (
    count_with_noun,
    escape,
    join_with_and,
    metres,
    money,
    people,
    share,
)
from semiloc.ui.charts.legend import LegendKey, legend
from semiloc.ui.map.layers import SectorMark
from semiloc.ui.map.marks import plan_marks, stairs_keys
from semiloc.ui.map.view import draw_map
from semiloc.ui.state.result import Result
from semiloc.ui.state.session import bind_widget, current_visit, notebook, persistent_widget, window
from semiloc.ui.widgets.controls import scenario_number, scenario_toggle
from semiloc.ui.widgets.solving import watch
from semiloc.ui.workshop.page import choose_button
from semiloc.work.state import Pin
from semiloc.work.visit import Visit

CHANNEL = "target"
USUAL_SHARE = 90.0


def target_controls(visit: Visit) -> None:
    with st.container(horizontal=True):
        scenario_number(visit, "target_walk", "Target walk (m)", step=5, least=1)
        scenario_number(visit, "max_walk", "In exceptions (m)", step=5, help="The longest walk, D.")
        required = persistent_widget("required_share", USUAL_SHARE)
        st.number_input("Share to meet (%)", 0.0, 100.0, step=1.0, format="%g", **required)


def target_answers(result: Result) -> None:
    problem, target = result.problem, result.problem.scenario.target_walk
    today = result.today
    with st.container(horizontal=True):
        for name, plan in (("The chosen plan", result.plan), ("Today", today and today.plan)):
            if plan:
                st.metric(
                    f"{name}: within {target:g} m",
                    share(share_within(problem, plan)),
                    delta_description=f"{people(people_beyond(problem, plan))} beyond",
                )
    _cheapest(result, notebook().settings.get("required_share", USUAL_SHARE))


def target_map(result: Result) -> None:
    target = result.problem.scenario.target_walk
    beyond = sector_walks(result.problem, result.plan) > target
    _marked_homes_map(result, beyond, f"Beyond {target:g} m")


def _cheapest(result: Result, required: float) -> None:
    """Offer the cheapest plan that meets the rule, from the front for the goal "target".

    Only that front is sure to hold it.
    """
    visit, problem, front = current_visit(), result.problem, result.front
    if problem.scenario.goal != "target":
        problem = visit.problem_under(problem.scenario.updated({"goal": "target"}))
        front = watch(problem, CHANNEL).front
    if not front.plans:
        st.caption("Looking for the cheapest plan that meets the rule…")
        return
    rule = f"{required:g}% within {problem.scenario.target_walk:g} m"
    found = "" if front.status == "proven" else " found so far"
    if plan := cheapest_meeting(problem, front, required):
        opening = f"The cheapest plan{found} with {rule} costs"
    else:
        plan = cheapest_meeting(problem, front, share_within(problem, front.plans[-1]))
        opening = f":orange[No plan{found} has {rule}.] The nearest costs"
    assert plan is not None  # the last plan meets its own share
    cost, reached = escape(money(plan.cost, result.study.currency)), share_within(problem, plan)
    sites = count_with_noun(len(plan.facilities), "site")
    st.markdown(f"{opening} **{cost}**. It reaches {share(reached)} with {sites}.")
    if reached < required and (far := people_out_of_target(problem)):
        st.markdown(f"No usable site is that near to {people(far)}.")
    is_chosen = problem is result.problem and plan is result.plan
    pin = Pin(problem.scenario, PlanRecord.of(plan))
    choose_button("choose_meeting", visit.open_pin, pin, is_chosen)
    if problem is not result.problem:
        st.caption("That also sets the goal to the target walk, which counts no nuisance.")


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
        warning = Message(
            "This plan buys sets that also hold {others}, at their full price. For the real bill, "
            "add a container for {streams} alone under **Your data**, Check and edit, Catalogue.",
            others=escape(join_with_and(others)),
            streams=escape(join_with_and(streams)),
        )
        st.warning(warning, icon=":material/sell:")
    st.caption(
        "Each stream is planned on its own, so two may choose the same site. Pin a stream's plan "
        "under **Better than today?** before you turn to the next."
    )


def stream_map(result: Result) -> None:
    marks = plan_marks(result, "walk")
    draw_map(result.study, marks.sectors, marks.sites, **_rule_view())
    legend(marks.keys if result.study.has_map else ())


def step_free_controls(visit: Visit) -> None:
    """Draw the controls and who is cut off, which matters most where there is no plan."""
    study = visit.study
    if study.distance_table is not None:
        st.info(
            Message("This study brings its own distances, which say nothing of stairs or slopes.")
        )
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
    _marked_homes_map(result, result.problem.cut_off, "Cut off")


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
    rows, places = [], places_of(study)
    for home in sorted(homes_of(study), key=lambda home: -home.inhabitants):
        if cut_off[home.sector] and home.inhabitants:
            name = home.address or (f"Building {home.building}" if home.building else "")
            rows.append((name, places.sector(study.sectors[home.sector].id), home.inhabitants))
    table = pd.DataFrame(rows, columns=["Home", "Where", "People"])
    st.dataframe(table, hide_index=True, row_height=28, height=min(225, 40 + 28 * len(rows)))


def _rule_view() -> dict[str, Any]:
    """Return the arguments of `draw_map` that all maps of this page share."""
    return {"key": "rule_map", "width": 680, "height": window().height_left(22)}


def _marked_homes_map(result: Result, marked: Bools, label: str) -> None:
    """Draw the chosen plan, with some sectors standing out."""
    study, marks = result.study, plan_marks(result, "walk")
    homes = [
        SectorMark(WORSE, mark.tip) if is_marked else SectorMark(MUTED, mark.tip, 0.35)
        for mark, is_marked in zip(marks.sectors, marked.tolist(), strict=True)
    ]
    sites = [replace(mark, label="", fill=bool(mark.fill)) for mark in marks.sites]
    keys = [LegendKey(label, WORSE)] if marked.any() else []
    keys += [LegendKey("Open site", PLAN, "dot"), *stairs_keys(study)]
    draw_map(study, homes, sites, keys=keys, **_rule_view())
