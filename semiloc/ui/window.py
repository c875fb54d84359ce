"""The size of the visitor's window, which a map needs in order to show the whole study."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import streamlit as st

from semiloc.curves import is_number
from semiloc.ui.session import with_value

# Every report costs a rerun, so small changes are not reported, nor is a phone's keyboard.
REPORTER = """
export default ({ data: [width, height], setStateValue }) => {
  let timer;
  const differs = (now, known) => Math.abs(now / known - 1) > 0.04;
  const report = () => {
    if (differs(innerWidth, width) || (innerWidth >= 900 && differs(innerHeight, height)))
      setStateValue("size", [innerWidth, innerHeight]);
  };
  const soon = () => { clearTimeout(timer); timer = setTimeout(report, 400); };
  // New data mounts this again, and a listener that outlived its page would cancel the report.
  window.stopSizing?.();
  report();
  addEventListener("resize", soon);
  return (window.stopSizing = () => { clearTimeout(timer); removeEventListener("resize", soon); });
};
"""
STACKED_BELOW = 640  # Streamlit then puts columns under one another


class Window(NamedTuple):
    width: float
    height: float

    @property
    def is_phone(self) -> bool:
        return self.width < STACKED_BELOW

    @property
    def rem(self) -> float:
        """Pixels. In step with pages.css, which scales the type."""
        if self.width < 900 or (self.width > 1350 and self.height > 800):
            return 15
        return 12 if self.width <= 1150 else 13.5

    def left_by(self, rems: float) -> int:
        """The height in pixels for a view on a page whose other parts take this many rems."""
        return 380 if self.width < 900 else max(round(self.height - rems * self.rem), 240)


USUAL = Window(1440, 900)  # what the pages' sizes are given for


def window() -> Window:
    known: Window = st.session_state.get("window", USUAL)
    return known


def follow_window(key: str) -> None:
    """Draws nothing, and reruns when the window is not as `window` has it."""

    def resized(report: Mapping[str, Any]) -> None:
        match report.get("size"):
            case [width, height] if is_number(width) and is_number(height):
                st.session_state["window"] = Window(width, height)

    reporter = st.components.v2.component("window_size", js=REPORTER)
    reporter(key=key, data=list(window()), on_size_change=with_value(key, resized))
