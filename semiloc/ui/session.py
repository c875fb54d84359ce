"""Keeps the visit in Streamlit's session and in the address bar, and widgets in step with it."""

from typing import Any
from urllib.parse import urlsplit

import streamlit as st

from semiloc.link import PARAMETER
from semiloc.ui.visit import Visit


def current_visit() -> Visit:
    if "visit" not in st.session_state:
        started = Visit.from_token(st.query_params.get(PARAMETER))
        st.session_state["first_token"] = started.token
        st.session_state["visit"] = started
    visit: Visit = st.session_state["visit"]
    return visit


def update_address() -> None:
    """Write the link. One that waits for its study stays until the visitor changes something."""
    visit = current_visit()
    token = visit.token
    if visit.awaited and token == st.session_state.get("first_token"):
        return
    if st.query_params.get(PARAMETER) != token:
        st.query_params[PARAMETER] = token


def current_link() -> str:
    """The address that opens the main page on what this visitor sees."""
    address = urlsplit(st.context.url or "")
    folder, _, page = address.path.rpartition("/")
    is_base = page == st.get_option("server.baseUrlPath").strip("/").rpartition("/")[2]
    path = f"{address.path.rstrip('/') if is_base else folder}/"
    return address._replace(path=path, query=f"{PARAMETER}={current_visit().token}").geturl()


def show_in_widget(key: str, value: Any) -> str:
    """Make the widget with this key show a value, and return the key.

    A widget that already shows it is left alone: assigning would pull a slider out of a drag.
    """
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return key
