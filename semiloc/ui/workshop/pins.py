"""Pinning a plan with its scenario, and going back to it."""

import streamlit as st

from semiloc.display.text import escape, money, number
from semiloc.ui.result import Result
from semiloc.ui.session import current_visit
from semiloc.ui.workshop.notebook import Pin, notebook
from semiloc.ui.workshop.wording import differences

MOST_PINS = 20


def pin_form(result: Result) -> None:
    """Pins the chosen plan under the name typed, or under its cost."""
    pins = notebook().pins

    def pin() -> None:
        typed = " ".join(st.session_state["pin_name"].split())
        wanted = typed or f"Plan for {money(result.plan.cost, result.study.currency)}"
        names = (wanted, *(f"{wanted} ({copy})" for copy in range(2, MOST_PINS + 2)))
        name = next(name for name in names if name not in pins)
        pins[name] = Pin(result.problem.scenario, result.plan)
        st.session_state["pin_name"] = ""
        st.toast(f"Pinned as {escape(name)}", icon=":material/keep:")

    is_full = len(pins) >= MOST_PINS
    with st.form("pin", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input(
            "Keep the chosen plan and its assumptions",
            key="pin_name",
            max_chars=40,
            placeholder="Remove a pin first" if is_full else "A name, if you like",
        )
        st.form_submit_button(
            "Pin", key="pin_plan", icon=":material/keep:", on_click=pin, disabled=is_full
        )


def pin_list(result: Result) -> None:
    pins, visit, study = notebook().pins, current_visit(), result.study

    def restore(pin: Pin) -> None:
        visit.change(pin.scenario.to_dict())
        visit.select(pin.plan)

    def remove(name: str) -> None:
        pins.pop(name, None)

    if not pins:
        st.caption(
            "Nothing is pinned yet. Pin a plan, change the assumptions on Explore, and come back "
            "to compare the two."
        )
    for name, pin in pins.items():
        figures = (
            f"{money(pin.plan.cost, study.currency)}, dissatisfaction "
            f"{number(pin.plan.dissatisfaction)}, with {differences(study.scenario, pin.scenario)}"
        )
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            st.markdown(f"**{escape(name)}**  \n{escape(figures)}", width="stretch")
            st.button(
                "Go back to it",
                key=f"restore_{name}",
                icon=":material/history:",
                help="Makes these the current assumptions and plan",
                on_click=restore,
                args=(pin,),
            )
            st.button(
                "Remove",
                key=f"unpin_{name}",
                icon=":material/delete:",
                on_click=remove,
                args=(name,),
            )
