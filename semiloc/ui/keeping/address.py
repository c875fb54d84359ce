"""The address bar, Back and Forward, and the scripts that keep a click from getting lost."""

from urllib.parse import urlsplit

import streamlit as st

from semiloc.link import PARAMETER
from semiloc.ui.browser.loader import run_scripts
from semiloc.ui.session import current_visit

MOVED = "moved"  # the parameter that back_and_forward.js adds


def moved_to() -> str | None:
    """The token that Back or Forward has just brought up. Call once a run, before the page.

    A token that merely differs says nothing: a quick second click still carries the old one.
    """
    run_scripts("controls", "unseen-controls")
    if (move := st.query_params.get(MOVED)) is None:
        return None
    del st.query_params[MOVED]
    is_new, st.session_state["last_move"] = move != st.session_state.get("last_move"), move
    return st.query_params.get(PARAMETER) if is_new else None


def update_address() -> None:
    if st.query_params.get(PARAMETER) != (address := current_visit().address):
        st.query_params[PARAMETER] = address


def current_link() -> str:
    """The address that opens the main page on what this visitor sees."""
    address = urlsplit(st.context.url or "")
    folder, _, page = address.path.rpartition("/")
    is_base = page == st.get_option("server.baseUrlPath").strip("/").rpartition("/")[2]
    path = f"{address.path.rstrip('/') if is_base else folder}/"
    return address._replace(path=path, query=f"{PARAMETER}={current_visit().token}").geturl()
