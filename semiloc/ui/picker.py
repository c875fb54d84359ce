"""Controls that choose a plan."""

import streamlit as st

from semiloc.choice import Choice, Rule
from semiloc.display.text import escape, money, number
from semiloc.ui.page import study_badges
from semiloc.ui.result import Result, proof_badge
from semiloc.ui.session import current_visit, mirror

SHORTCUTS = {"cheapest": "Cheapest", "balanced": "Balanced", "satisfying": "Most satisfying"}


def plan_picker(result: Result) -> None:
    """One row for any page: shortcuts, a step either way, the study and the proof's state."""
    plan = result.plan
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        shortcuts()
        stepper(result)
        cost = escape(money(plan.cost, result.study.currency))
        st.markdown(f"**{cost}**, dissatisfaction {number(plan.dissatisfaction)}", width="content")
        st.space("stretch")
        badges = f"{study_badges(current_visit())} {proof_badge(result.snapshot)}"
        st.markdown(f":small[{escape(result.study.name)}] {badges}", width="content")


def shortcuts() -> None:
    visit = current_visit()
    rule = visit.choice.rule if visit.choice.rule in SHORTCUTS else None

    def choose(chosen: Rule | None) -> None:
        if chosen:
            visit.choice = Choice(chosen)

    st.segmented_control(
        "Go to a plan",
        list(SHORTCUTS),
        default=rule,
        format_func=SHORTCUTS.__getitem__,
        label_visibility="collapsed",
        **mirror("shortcut", rule, choose),
    )


def stepper(result: Result) -> None:
    """Reaches plans that lie too close together to be clicked apart."""
    plans, at = result.front.plans, result.position

    def step(by: int, label: str, icon: str) -> None:
        exists = 0 <= at + by < len(plans)
        st.button(
            icon,
            key=label.lower().replace(" ", "_"),
            help=label,
            disabled=not exists,
            on_click=current_visit().select,
            args=(plans[at + by if exists else at],),
        )

    with st.container(horizontal=True, vertical_alignment="center", width="content", gap="xsmall"):
        step(-1, "Next cheaper plan", ":material/chevron_left:")
        width = 104 if len(plans) < 100 else 124
        st.markdown(f"**Plan {at + 1}** of {len(plans)}", width=width, text_alignment="center")
        step(1, "Next dearer plan", ":material/chevron_right:")
