"""Puts the scripts and the style sheets of this folder on the page."""

import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import streamlit as st

# The scripts of each component. A script is its files joined, and fails without the others.
COMPONENTS = {
    "controls": [
        ["keep_press"],
        ["wait_for_table_edit"],
        ["repeat_page_switch"],
        ["back_and_forward"],
        ["undo_keys"],
        ["copy_link"],
        ["show_question"],
    ],
    "storage": [["send_when_idle", "work_database", "stored_language", "keep_work"]],
    "language": [["stored_language", "follow_language"], ["decimal_comma"]],
    "map": [
        ["find_deck", "map_pointer"],
        ["find_deck", "map_labels"],
        ["find_deck", "finish_basemap"],
    ],
    "touch": [["send_when_idle", "report_touch"]],
    "window": [["send_when_idle", "report_window_size"]],
}


def _read(*names: str, suffix: str) -> str:
    return "".join(Path(__file__).with_name(name + suffix).read_text("utf-8") for name in names)


def _module(scripts: list[list[str]]) -> str:
    sources = {files[-1]: _read(*files, suffix=".js") for files in scripts}
    return f"const SOURCES = {json.dumps(sources)};\n{_read('run_scripts', suffix='.js')}"


STYLE = f"<style>{_read('pages', 'maps', 'explore', suffix='.css')}</style>"
_MODULES = {name: _module(scripts) for name, scripts in COMPONENTS.items()}


def run_scripts(
    component: str, key: str, data: object = None, **callbacks: Callable[[], None]
) -> Mapping[str, Any]:
    """Run a component's scripts with `data`, and return what they have sent.

    Each name that they may send needs a callback.
    """
    named: dict[str, Any] = {f"on_{name}_change": call for name, call in callbacks.items()}
    mount = st.components.v2.component(component, js=_MODULES[component])
    return mount(key=key, data=data, **named)


def reported(state: Mapping[str, Any] | None, name: str) -> Any:
    """Return what a script has sent with `sendUntilHeard`, given its component's state."""
    report = (state or {}).get(name)
    return report.get("value") if isinstance(report, Mapping) else None
