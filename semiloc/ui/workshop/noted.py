"""Widgets whose values stay with the open work, across page switches."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from semiloc.ui.session import current_visit, bind_widget
from semiloc.work.notebook import Notebook


def notebook() -> Notebook:
    return current_visit().notebook


def persistent_widget(name: str, default: object, argument: str = "value") -> dict[str, Any]:
    """Arguments that make a widget keep its value in the notebook; `argument` sets its default."""
    value = notebook().settings.get(name, default)
    return {argument: value, **_bound(name, value)}


def persistent_select(
    label: str, name: str, options: Sequence[str], default: str, **more: Any
) -> str:
    """A select box that keeps its choice in the notebook for as long as that is on offer."""
    value = notebook().settings.get(name, default)
    value = value if value in options else default
    st.selectbox(label, options, options.index(value), **_bound(name, value), **more)
    return str(value)


def view_switch(name: str, views: Sequence[str]) -> str:
    """Like tabs, but only the open view is computed, and it stays open across page switches."""
    arguments = persistent_widget(name, views[0], "default")
    st.segmented_control("View", views, required=True, label_visibility="collapsed", **arguments)
    return str(arguments["default"])


def _bound(name: str, value: object) -> dict[str, Any]:
    return bind_widget(name, value, lambda edited: notebook().settings.update({name: edited}))
