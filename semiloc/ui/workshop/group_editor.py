"""Entering each group's weight or budget."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from semiloc.analysis.groups import Group
from semiloc.curves import LARGEST_NUMBER
from semiloc.display.text import escape, money
from semiloc.display.weights import explain_weight
from semiloc.ui.session import bind_widget
from semiloc.ui.shown import Result
from semiloc.ui.workshop.noted import notebook
from semiloc.work.notebook import MAX_GROUPS

KINDS = {"budget": "Budget", "weight": "Weight"}


def group_editor(result: Result) -> None:
    groups = notebook().groups

    def add() -> None:
        number = max(groups, default=0) + 1
        if len(groups) < MAX_GROUPS:
            groups[number] = Group(f"Group {number}", "budget", None)

    if not groups:
        st.markdown(
            "Add each group in the room, and ask it for **a budget**: the most that it would "
            "spend. A weight on cost will do too. You then see where each lands, "
            "and which plan leaves the least happy group least unhappy."
        )
    for number in list(groups):
        with st.container(border=True, gap="xsmall"):
            _group(result, number)
    st.button(
        "Add a group",
        key="add_group",
        icon=":material/group_add:",
        type="secondary" if len(groups) > 1 else "primary",
        on_click=add,
        disabled=len(groups) >= MAX_GROUPS,
    )


def _group(result: Result, number: int) -> None:
    groups = notebook().groups
    group = groups[number]

    def edit(field: str, value: Any) -> None:
        changes = {field: value}
        if field == "kind":
            changes["value"] = None
        if field == "name":
            changes["name"] = value.strip() or f"Group {number}"
        if number in groups:
            groups[number] = replace(groups[number], **changes)

    def remove() -> None:
        groups.pop(number, None)

    def bound(widget: str, field: str, value: object) -> dict[str, Any]:
        default = {"default" if field == "kind" else "value": value}
        return default | bind_widget(f"group_{number}_{widget}", value, partial(edit, field))

    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.text_input(
            "Name", max_chars=40, label_visibility="collapsed", **bound("name", "name", group.name)
        )
        st.segmented_control(
            "Kind of wish",
            list(KINDS),
            format_func=KINDS.__getitem__,
            required=True,
            label_visibility="collapsed",
            **bound("kind", "kind", group.kind),
        )
        st.button(
            ":material/delete:",
            key=f"group_{number}_remove",
            help="Remove this group",
            type="tertiary",
            on_click=remove,
        )
    currency = result.study.currency
    if group.kind == "weight":
        weight = bound("weight", "value", None if group.value is None else float(group.value))
        label, hint = "Weight on cost, in percent", "0 counts only residents, 100 only money"
        st.number_input(label, 0.0, 100.0, step=5.0, format="%g", placeholder=hint, **weight)
        meant = result.weight if group.value is None else group.value
        st.caption(escape(explain_weight(result.problem, round(meant, 1), currency)))
    else:
        label = f"The most they would spend, in {escape(currency or 'money')}"
        ends = (money(result.front.plans[end].cost, currency) for end in (0, -1))
        hint = "Plans cost {} to {}".format(*ends)
        budget = bound("budget", "value", None if group.value is None else float(group.value))
        st.number_input(
            label, 0.0, LARGEST_NUMBER, step=500.0, format="%.10g", placeholder=hint, **budget
        )
