"""Offers files: their names, their types, and a button that works while a proof runs."""

import re
from collections.abc import Callable
from pathlib import PurePath
from typing import Literal

import streamlit as st

from semiloc.core.study import Study
from semiloc.text.formatting import escape
from semiloc.text.languages import current_language
from semiloc.text.translation import _
from semiloc.ui.state.session import current_visit, forget_memo, session_memo
from semiloc.work.chunks import pack_work
from semiloc.work.workshop_file import workshop_zip

RETIRED_FILES = 2
MAX_PLACES_IN_ADVANCE = 500  # sectors and sites; a larger study's files take seconds to make
ICON = ":material/download:"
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
    """Offer a file that is made in advance, and anew for another name, language or `made_from`.

    Streamlit can make it on the click, but forgets how on every rerun, and a click then fails.
    """
    known, files = st.session_state.get(f"{key}_files", (None, []))
    wanted = (file_name, current_language().code, made_from)
    if not files or known != wanted:
        newest = {"data": make(), "file_name": file_name, "mime": mime_type(file_name)}
        files = [newest, *files[:RETIRED_FILES]]
        st.session_state[f"{key}_files"] = (wanted, files)
    st.download_button(label, **files[0], key=key, on_click="ignore", type=type, icon=ICON)
    # A busy browser may still offer an earlier file. Hidden buttons keep those on the server.
    with st.container(key=f"retired-{key}"):
        for age, file in enumerate(files[1:]):
            st.download_button(_("Earlier file"), **file, key=f"{key}_{age}", on_click="ignore")


def offer_file(
    label: str, file_name: str, make: Callable[[], str | bytes], *, key: str, made_from: object
) -> None:
    """Offer a file that grows with the study. A large study's is made only on request."""
    study = current_visit().study
    if len(study.sectors) + len(study.sites) <= MAX_PLACES_IN_ADVANCE:
        download_button(label, file_name, make, key=key, made_from=made_from)
    else:
        file_menu(label, file_name, make, key=key)


def file_menu(
    label: str,
    file_name: str,
    make: Callable[[], str | bytes],
    *,
    key: str,
    on_save: Callable[[], None] | Literal["ignore"] = "ignore",
    type: Literal["primary", "secondary"] = "secondary",
) -> None:
    """Offer a file that is made when its menu is opened."""
    menu = st.popover(label, icon=ICON, key=f"{key}_menu", on_change="rerun", type=type)
    if not menu.open:
        forget_memo(key)
        return
    with menu:
        with st.spinner(_("Making the file…")):
            # It holds still while the menu is open, though the search may go on.
            language = current_language().code
            name, content, saved = session_memo(key, language, lambda: (file_name, make(), on_save))
        save, mime = _("Save {file}", file=escape(name)), mime_type(name)
        st.download_button(save, content, name, mime, key=key, on_click=saved, type="primary")


def workshop_button(label: str, *, key: str) -> None:
    work = current_visit().work
    name = f"{file_stem(work.study)}-workshop.zip"
    offer_file(label, name, lambda: workshop_zip(work), key=key, made_from=pack_work(work))


def mime_type(file_name: str) -> str:
    return MIME_TYPES[PurePath(file_name).suffix]


def file_stem(study: Study) -> str:
    return re.sub(r"\W+", "-", study.name.lower()).strip("-")[:60] or "study"
