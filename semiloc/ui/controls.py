"""Widgets that edit one key of the scenario, wherever its question is asked."""

from typing import Any

import streamlit as st

from semiloc.curves import LARGEST_NUMBER
from semiloc.ui.session import bind_widget
from semiloc.ui.visit import Visit


def scenario_toggle(visit: Visit, key: str, label: str, **more: Any) -> None:
    value = getattr(visit.scenario, key)
    st.toggle(
        label, value, **bind_widget(key, value, lambda is_on: visit.change({key: is_on})), **more
    )


def scenario_number(
    visit: Visit,
    key: str,
    label: str,
    *,
    step: float,
    least: float = 0,
    most: float = LARGEST_NUMBER,
    **more: Any,
) -> None:
    value = float(getattr(visit.scenario, key))
    st.number_input(
        label,
        min(float(least), value),
        max(float(most), value),
        value,
        float(step),
        format="%g",
        **bind_widget(f"{key}_number", value, lambda typed: visit.change({key: typed})),
        **more,
    )


def reuse_switch(visit: Visit) -> None:
    has_today = any(any(mix.values()) for mix in visit.today.values())
    scenario_toggle(
        visit,
        "reuse_today",
        "Keep today's containers for free",
        disabled=not (has_today or visit.scenario.reuse_today),
        help="They need not be bought again where they stand, and their sites need no "
        "groundworks. A plan may still remove them."
        + " Enter them first, under **Better than today?**"
        * (not has_today),
    )
