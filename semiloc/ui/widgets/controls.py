"""Draws small controls: those that edit one key of the scenario, a switch, and Undo and Redo."""

from functools import partial
from typing import Any

import streamlit as st

from semiloc.core.curves import LARGEST_NUMBER
from semiloc.core.messages import Message
from semiloc.text.translation import _, translate
from semiloc.ui.state.session import bind_widget
from semiloc.work.visit import Visit

HISTORY_BUTTONS = {  # the label and the tip
    "undo": (Message("Undo"), Message("Undo (Ctrl+Z)")),
    "redo": (Message("Redo"), Message("Redo (Ctrl+Y)")),
}


def scenario_toggle(visit: Visit, key: str, label: str, **more: Any) -> None:
    value = getattr(visit.scenario, key)
    st.toggle(
        label, value, **bind_widget(key, value, lambda is_on: visit.change({key: is_on})), **more
    )


def nuisance_toggle(visit: Visit, key: str, label: str, **more: Any) -> None:
    def switch(is_on: bool) -> None:
        visit.change({"nuisance": "all" if is_on else "assigned"})

    counts_all = visit.scenario.nuisance == "all"
    st.toggle(label, counts_all, **bind_widget(key, counts_all, switch), **more)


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
    """Draw a box for a number. One with a `placeholder` may be left empty, for "none"."""
    value, kind = getattr(visit.scenario, key), int if key == "max_sites" else float
    bound = bind_widget(f"{key}_number", value, lambda typed: visit.change({key: typed}))
    if "placeholder" in more:  # Streamlit lets a box be emptied only if its default is empty
        st.session_state.setdefault(bound["key"], value)
    st.number_input(
        label,
        kind(least if value is None else min(least, value)),
        kind(most if value is None else max(most, value)),
        None if "placeholder" in more else value,
        kind(step),
        format="%g" if kind is float else "%d",
        **bound,
        **more,
    )


def assumed_mark(is_assumed: bool) -> dict[str, Any]:
    """Return the arguments of `st.metric` that mark a sum which rests on assumed prices."""
    mark = {"delta": _("assumed prices"), "delta_color": "orange", "delta_arrow": "off"}
    return mark if is_assumed else {}


def reuse_switch(visit: Visit) -> None:
    has_today = any(any(mix.values()) for mix in visit.today.values())
    about = _(
        "They need not be bought again where they stand, and their sites need no groundworks. "
        "A plan may still remove them."
    )
    scenario_toggle(
        visit,
        "reuse_today",
        _("Keep today's containers for free"),
        disabled=not (has_today or visit.scenario.reuse_today),
        help=about if has_today else f"{about} {_('None are entered yet.')}",
    )


def undo_buttons(visit: Visit, *, studies_too: bool, stay_on: bool = False) -> None:
    """Draw Undo and Redo. Without `studies_too`, they stop at a change of the study itself.

    They `stay_on` while a fragment, which cannot redraw them, may add steps.
    """
    enabled = st.session_state["undo_drawn"] = _enabled(visit, studies_too, stay_on)
    for name, (label, tip) in HISTORY_BUTTONS.items():
        st.button(
            translate(label),
            key=name,
            icon=f":material/{name}:",
            help=translate(tip),
            type="secondary" if studies_too else "tertiary",
            disabled=name not in enabled,
            on_click=partial(_undo_or_redo, visit, name, studies_too),
        )


def undo_is_stale(visit: Visit, *, stay_on: bool) -> bool:
    """Return whether the main page's buttons were drawn for another history."""
    enabled = _enabled(visit, False, stay_on)
    return bool(st.session_state.get("undo_drawn", enabled) != enabled)


def _enabled(visit: Visit, studies_too: bool, stay_on: bool) -> set[str]:
    return {name for name in HISTORY_BUTTONS if stay_on or _is_possible(visit, name, studies_too)}


def _is_possible(visit: Visit, name: str, studies_too: bool) -> bool:
    steps = visit.history.past if name == "undo" else visit.history.future
    return bool(steps) and (studies_too or steps[-1].base is visit.work.base)


def _undo_or_redo(visit: Visit, name: str, studies_too: bool) -> None:
    # A quick click may land before the button is disabled.
    if _is_possible(visit, name, studies_too):
        getattr(visit, name)()
