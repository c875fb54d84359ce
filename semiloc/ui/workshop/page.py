"""The top of a page about the chosen plan, and the button that chooses another plan."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

import streamlit as st

from semiloc.text.translation import _
from semiloc.ui.state.result import Result
from semiloc.ui.widgets.frame import open_page
from semiloc.ui.widgets.picker import plan_picker
from semiloc.ui.widgets.solving import current_result


def open_plan_page(name: str, intro: str) -> Result:
    """Draw the title and the plan picker, and return the result. Without a plan, end the page."""
    open_page(name, intro)
    return picked_result(st.container())


def picked_result(top: AbstractContextManager[None]) -> Result:
    """Return the result, and draw the plan picker in a place that was left for it."""
    result = current_result()
    with top:
        plan_picker(result)
    return result


def choose_button(key: str, choose: Callable[[Any], None], plan: object, is_chosen: bool) -> None:
    label = _("It is the chosen plan") if is_chosen else _("Choose this plan")
    icon = ":material/check:"
    st.button(
        label, key, on_click=choose, args=(plan,), type="primary", icon=icon, disabled=is_chosen
    )
