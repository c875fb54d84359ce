"""Offers files: their names, their types, and a button that works while a proof runs."""

import re
from collections.abc import Callable
from pathlib import PurePath
from typing import Literal

import streamlit as st

from semiloc.study import Study

MIME_TYPES = {
    ".csv": "text/csv",
    ".geojson": "application/geo+json",
    ".html": "text/html",
    ".toml": "application/toml",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".zip": "application/zip",
}


def download_button(
    label: str,
    file_name: str,
    make: Callable[[], str | bytes],
    *,
    key: str,
    made_from: object,
    type: Literal["primary", "secondary"] = "secondary",
) -> None:
    """The file is made in advance, and again whenever `made_from` differs.

    Streamlit can make it on the click, but forgets how on every rerun, and a click then fails.
    """
    kept = st.session_state.get(f"{key}_file")
    if kept is None or kept[0] != made_from:
        kept = st.session_state[f"{key}_file"] = (made_from, make())
    st.download_button(
        label,
        kept[1],
        file_name,
        mime_type(file_name),
        key=key,
        on_click="ignore",
        type=type,
        icon=":material/download:",
    )


def mime_type(file_name: str) -> str:
    return MIME_TYPES[PurePath(file_name).suffix]


def file_stem(study: Study) -> str:
    return re.sub(r"\W+", "-", study.name.lower()).strip("-")[:60] or "study"
