"""What the facilitator has entered. It is kept by study, outside any widget."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from semiloc.analysis.groups import Group
from semiloc.cache import BoundedCache
from semiloc.plan import Plan
from semiloc.scenario import Scenario
from semiloc.ui.session import current_visit, mirror
from semiloc.ui.workshop.sweep_runner import Sweep

STUDIES_REMEMBERED = 4


@dataclass(frozen=True, eq=False)
class Pin:
    """A plan with the scenario that it came from."""

    scenario: Scenario
    plan: Plan


@dataclass(frozen=True)
class SweepRun:
    subject: str  # what moves, in plain words
    base: Scenario
    sweep: Sweep


@dataclass(eq=False)
class Notebook:
    pins: dict[str, Pin] = field(default_factory=dict)
    groups: dict[int, Group] = field(default_factory=dict)
    sweep_run: SweepRun | None = None
    settings: dict[str, Any] = field(default_factory=dict)  # widget name -> value


def notebook() -> Notebook:
    """This visitor's notes on the open study. Another study has its own, and these wait."""
    if "notebooks" not in st.session_state:
        st.session_state["notebooks"] = BoundedCache(STUDIES_REMEMBERED)
    notebooks: BoundedCache[Notebook] = st.session_state["notebooks"]
    return notebooks.fetch(current_visit().study.key, Notebook)


def noted(name: str, default: object, argument: str = "value") -> dict[str, Any]:
    """Arguments that make a widget keep its value in the notebook; `argument` sets its default."""
    value = notebook().settings.get(name, default)
    return {argument: value, **_bound(name, value)}


def noted_choice(label: str, name: str, options: Sequence[str], default: str, **more: Any) -> str:
    """A select box that keeps its choice in the notebook for as long as that is on offer."""
    value = notebook().settings.get(name, default)
    value = value if value in options else default
    st.selectbox(label, options, options.index(value), **_bound(name, value), **more)
    return str(value)


def view_switch(name: str, views: Sequence[str]) -> str:
    """Like tabs, but only the open view is computed, and it stays open across page switches."""
    arguments = noted(name, views[0], "default")
    st.segmented_control("View", views, required=True, label_visibility="collapsed", **arguments)
    return str(arguments["default"])


def _bound(name: str, value: object) -> dict[str, Any]:
    return mirror(name, value, lambda edited: notebook().settings.update({name: edited}))
