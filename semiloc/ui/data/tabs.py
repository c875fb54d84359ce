"""Draws the tabs of the page of the data, and keeps the open one when the language changes."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from semiloc.core.messages import Message
from semiloc.text.translation import translate
from semiloc.ui.widgets.frame import NEXT_TAB

KEY = "data_tab"
EDIT_TAB = Message(":material/edit_location_alt: Check and edit")
EXAMPLES_TAB = Message(":material/location_city: Examples")
RECENT_TAB = Message(":material/history: Recent work")
FILES_TAB = Message(":material/upload_file: Files")


def data_tabs(names: Sequence[str]) -> Sequence[Any]:
    """Draw a tab for each message, and open the one that `NEXT_TAB` asks for."""
    state, labels = st.session_state, [translate(name) for name in names]
    # Streamlit knows the open tab by its label, which may be in the visitor's last language.
    name_of: dict[str, str] = state.setdefault(f"{KEY}_names", {})
    name_of.update(zip(labels, names, strict=True))
    if wanted := state.pop(NEXT_TAB, None):
        state[KEY] = labels[names.index(wanted)]
    elif (label := state.get(KEY)) in name_of and label not in labels:
        state[KEY] = translate(name_of[label])
    return st.tabs(labels, key=KEY, on_change="rerun")
