"""A target walk: who is within it, and the cheapest plan that meets a given share."""

import streamlit as st

from semiloc.analysis.nearest import sector_walks
from semiloc.analysis.target import (
    cheapest_meeting,
    people_beyond,
    people_out_of_target,
    share_within,
)
from semiloc.display.text import count_with_noun, escape, money, people, share
from semiloc.plan_record import PlanRecord
from semiloc.ui.controls import scenario_number
from semiloc.ui.result import watch
from semiloc.ui.session import current_visit
from semiloc.ui.shown import Result
from semiloc.ui.visit import Visit
from semiloc.ui.workshop.maps import marked_homes_map
from semiloc.ui.workshop.noted import notebook, persistent_widget
from semiloc.work.notebook import Pin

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
    marked_homes_map(result, beyond, f"Beyond {target:g} m")


def _cheapest(result: Result, required: float) -> None:
    """Only the front for the goal "target" is sure to hold it."""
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
    st.markdown(
        f"{opening} **{escape(money(plan.cost, result.study.currency))}**. It reaches "
        f"{share(share_within(problem, plan))} with {count_with_noun(len(plan.facilities), 'site')}."
    )
    if share_within(problem, plan) < required and (far := people_out_of_target(problem)):
        st.markdown(f"No usable site is that near to {people(far)}.")
    is_chosen = problem is result.problem and plan is result.plan
    st.button(
        "It is the chosen plan" if is_chosen else "Choose this plan",
        key="choose_meeting",
        type="primary",
        icon=":material/check:",
        on_click=visit.go_to,
        args=(Pin(problem.scenario, PlanRecord.of(plan)),),
        disabled=is_chosen,
    )
    if problem is not result.problem:
        st.caption("That also sets the goal to the target walk, which counts no nuisance.")
