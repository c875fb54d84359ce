"""Tracks the size of the visitor's window, which a map needs in order to show the whole study."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import streamlit as st

from semiloc.core.curves import is_number
from semiloc.ui.browser.loader import reported, run_scripts
from semiloc.ui.state.session import with_value

STACKED_BELOW = 640  # Streamlit then puts columns under one another


class Window(NamedTuple):
    width: float
    height: float

    @property
    def is_phone(self) -> bool:
        return self.width < STACKED_BELOW

    @property
    def rem(self) -> float:
        """Return the pixels in a rem. This must match pages.css, which scales the type."""
        if self.width < 900 or (self.width > 1350 and self.height > 800):
            return 15
        return 12 if self.width <= 1150 else 13.5

    def height_left(self, rems: float) -> int:
        """Return the pixels of height left for a view when the rest of the page takes `rems`."""
        return 380 if self.width < 900 else max(round(self.height - rems * self.rem), 240)


DEFAULT_WINDOW = Window(1440, 900)  # what the pages' sizes are given for


def window() -> Window:
    known: Window = st.session_state.get("window", DEFAULT_WINDOW)
    return known


def follow_window(key: str) -> None:
    """Rerun when the window's size differs from `window()`. Nothing is drawn."""

    def resized(report: Mapping[str, Any]) -> None:
        match reported(report, "size"):
            case [width, height] if is_number(width) and is_number(height):
                st.session_state["window"] = Window(width, height)

    run_scripts("window", key, list(window()), size=with_value(key, resized))
