"""Keeps the visit and the window's size in Streamlit's session, and widgets in step with it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

import streamlit as st

from semiloc.core.curves import is_number
from semiloc.core.messages import Message
from semiloc.text.languages import current_language
from semiloc.text.translation import _, translate
from semiloc.ui.browser.loader import reported, run_scripts
from semiloc.work.link_token import PARAMETER
from semiloc.work.state import Notebook
from semiloc.work.visit import Visit

Value = TypeVar("Value")
_MISSING = object()
STACKED_BELOW = 640  # pixels; Streamlit then puts columns under one another


def current_visit() -> Visit:
    if "visit" not in st.session_state:
        st.session_state["visit"] = Visit.from_token(st.query_params.get(PARAMETER))
    visit: Visit = st.session_state["visit"]
    return visit


def session_memo(name: str, made_from: object, make: Callable[[], Value]) -> Value:
    """Return what `make` gave this visitor last time, unless `made_from` has changed since."""
    record: tuple[object, Value] | None = st.session_state.get(f"{name}_memo")
    if record is None or record[0] != made_from:
        record = st.session_state[f"{name}_memo"] = (made_from, make())
    return record[1]


def forget_memo(name: str) -> None:
    st.session_state.pop(f"{name}_memo", None)


def history_toast(text: Message) -> None:
    """Tell the visitor, in Markdown, what became of their earlier work."""
    st.toast(translate(text), icon=":material/history:", duration="long")


def with_value(key: str, act: Callable[[Any], object]) -> Callable[[], None]:
    """Return a callback that gives `act` the value of the widget `key`, if it still has one.

    A late message can name a widget of a page that was left. Streamlit then calls that widget's
    callback, although a later page has taken over its key and dropped the value.
    """

    def callback() -> None:
        if (value := st.session_state.get(key, _MISSING)) is not _MISSING:
            act(value)

    return callback


@dataclass
class _BoundWidget:
    name: str
    shown: Any
    language: str
    generation: int = 0
    unfinished: list[Any] = field(default_factory=list)  # the value that a callback is replacing

    @property
    def key(self) -> str:
        return f"{self.name}-{self.generation}" if self.generation else self.name


def bind_widget(name: str, value: Any, apply: Callable[[Any], object]) -> dict[str, Any]:
    """Return `key` and `on_change` for a widget that has `value` as its default and edits it.

    When something else changes the value, the widget is replaced, under the key "name-1" and so
    on. Assigning to it would not do: a poll that is already on its way still carries the old
    value, which Streamlit would take for an edit. It is also replaced when the language changes,
    since the browser knows a choice by its label.

    A quick second action stops the callback wherever it next reads the session, and Streamlit does
    not call it again. The following run finishes such an edit.
    """
    state, language = st.session_state, current_language().code
    record: _BoundWidget = state.setdefault(f"{name}_binding", _BoundWidget(name, value, language))
    unfinished, record.unfinished = record.unfinished, []
    if unfinished == [value] and (edited := state.get(record.key, value)) != value:
        record.shown = edited
        apply(edited)
        st.rerun()
    record.generation += record.shown != value or record.language != language
    record.shown, record.language, key = value, language, record.key

    def edit(edited: Any) -> None:
        if edited != record.shown:
            record.shown = edited
            apply(edited)

    def changed() -> None:
        # Streamlit also reports a change when a late poll mentions a widget that is gone.
        if record.key == key:
            record.unfinished = [record.shown]
            with_value(key, edit)()
            record.unfinished = []

    return {"key": key, "on_change": changed}


def notebook() -> Notebook:
    return current_visit().notebook


def persistent_widget(name: str, default: object, argument: str = "value") -> dict[str, Any]:
    """Return arguments that keep a widget's value in the notebook. `argument` sets its default."""
    value = notebook().settings.get(name, default)
    return {argument: value, **_bind_setting(name, value)}


def persistent_select(
    label: str, name: str, options: Sequence[str], default: str, **more: Any
) -> str:
    """Draw a select box that keeps its choice in the notebook for as long as that is on offer."""
    value = notebook().settings.get(name, default)
    value = value if value in options else default
    at, more = options.index(value), {"format_func": translate} | more
    st.selectbox(label, options, at, **_bind_setting(name, value), **more)
    return options[at]


def view_switch(name: str, views: Sequence[str], first: str = "") -> str:
    """Draw tabs of which only the open one is computed, and stays open across page switches."""
    if notebook().settings.get(name) not in views:
        notebook().settings.pop(name, None)
    arguments = persistent_widget(name, first or views[0], "default")
    arguments |= {"format_func": translate, "label_visibility": "collapsed"}
    st.segmented_control(_("View"), views, required=True, **arguments)
    return views[views.index(arguments["default"])]


def kept_expander(label: str, key: str) -> Any:
    """Draw an expander that stays open in another language, although its label makes it new."""
    state = st.session_state
    if state.get(f"{key}_label", label) != label and key in state:
        state[key] = state[key]
    state[f"{key}_label"] = label
    return st.expander(label, key=key, on_change="rerun")


def _bind_setting(name: str, value: object) -> dict[str, Any]:
    def keep(edited: object) -> None:
        notebook().settings[name] = str(edited) if isinstance(edited, Message) else edited

    return bind_widget(name, value, keep)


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
