"""The row of controls that choose a plan on the main page."""

import math

import streamlit as st

from semiloc.choice import Choice
from semiloc.display.text import escape
from semiloc.display.weights import explain_weight
from semiloc.front import Front
from semiloc.ui.picker import shortcuts, stepper
from semiloc.ui.session import bind_widget
from semiloc.ui.shown import Result
from semiloc.ui.visit import Visit


def choosing_row(visit: Visit, result: Result) -> None:
    # These sliders move only with the plan, which a touch holds. The proof must not move them or
    # their ends, which would take a slider away in mid-drag. A long search does once, when it ends.
    now = result.snapshot
    state, key = st.session_state, (result.problem.key, now.running and not now.is_provable)
    if state.get("budget_problem") != key:
        state["budget_problem"], state["budget_span"] = key, budget_span(result.front)
    low, high, step = state["budget_span"]
    if state.get("sliders_for") != (key, visit.choice, result.plan.cost):
        rule, value = visit.choice.rule, float(visit.choice.value)
        state["sliders_for"] = (key, visit.choice, result.plan.cost)
        state["sliders_at"] = (
            value if rule == "weight" else round(result.typical_weight, 1),
            min(max(value if rule == "budget" else result.plan.cost, low), high),
        )
    weight, budget = state["sliders_at"]

    def choose_weight(percent: float) -> None:
        visit.choose(Choice("weight", percent))

    def choose_budget(amount: float) -> None:
        ends = {low: Choice("cheapest"), high: Choice("satisfying")}
        visit.choose(ends.get(amount, Choice("budget", amount)))

    with st.container(horizontal=True, vertical_alignment="center", gap="medium", key="choosing"):
        shortcuts()
        stepper(result)
        st.slider(
            "Weight on cost",
            0.0,
            100.0,
            weight,
            step=0.5,
            format="%g%%",
            **bind_widget("weight", weight, choose_weight),
            help="At 0% only residents count, at 100% only money. The paper's weighting method "
            "adds raw money to points, so 50% is no middle way. "
            + escape(explain_weight(result.problem, weight, result.study.currency)),
        )
        st.slider(
            f"Budget ({escape(result.study.currency)})" if result.study.currency else "Budget",
            low,
            high,
            budget,
            step=step,
            format="localized",
            **bind_widget("budget", budget, choose_budget),
            help="Picks the most satisfying plan that this buys, or else the cheapest.",
        )


def weight_on_slider() -> float:
    return float(st.session_state["sliders_at"][0])


def budget_span(front: Front) -> tuple[float, float, float]:
    """Round ends that enclose the front, and a step between them."""
    low, high = front.plans[0].cost, front.plans[-1].cost
    step = 10.0 ** max(math.floor(math.log10((high - low) or high or 1)) - 2, -2)
    first = math.floor(low / step)
    return round(first * step, 2), round(max(math.ceil(high / step), first + 1) * step, 2), step
