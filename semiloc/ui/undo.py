"""The Undo and Redo buttons."""

from typing import Literal

import streamlit as st

from semiloc.ui.visit import Visit

KEYS = {"undo": "Ctrl+Z", "redo": "Ctrl+Y"}


def undo_buttons(visit: Visit, *, studies_too: bool) -> None:
    """Without `studies_too`, they stop at a change of the study itself."""
    _button(visit, "undo", studies_too)
    _button(visit, "redo", studies_too)


def _button(visit: Visit, name: Literal["undo", "redo"], studies_too: bool) -> None:
    def is_possible() -> bool:
        steps = visit.history.past if name == "undo" else visit.history.future
        return bool(steps) and (studies_too or steps[-1].study is visit.study)

    def act() -> None:
        if is_possible():  # a quick click may land before the button is disabled
            getattr(visit, name)()

    st.button(
        name.capitalize(),
        key=name,
        icon=f":material/{name}:",
        help=f"{name.capitalize()} ({KEYS[name]})",
        type="secondary" if studies_too else "tertiary",
        disabled=not is_possible(),
        on_click=act,
    )
