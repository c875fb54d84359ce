"""What every page says first if a link, stored work or the browser's storage gives trouble."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

import streamlit as st

from semiloc.display.text import escape
from semiloc.files.limits import MEGABYTE
from semiloc.ui.download import workshop_button
from semiloc.ui.keeping.keeper import StorageProblem, storage_sync
from semiloc.ui.visit import Visit
from semiloc.work.parcels import MAX_BYTES

TROUBLES: dict[StorageProblem, str] = {
    "blocked": "this browser does not let the page store anything",
    "full": "this browser's storage is full. Forgetting old work under **Your data** makes room",
    "damaged": "this browser's storage for the page is damaged. Clearing the site's data mends it",
    "later": "this browser's storage belongs to a later version of semiloc",
    "script": "the page's script for storing it does not work in this browser",
    "large": f"it takes more than {MAX_BYTES // MEGABYTE} MB",
}


def show_notices(visit: Visit) -> None:
    if visit.notice or visit.awaited:
        with _row("link", visit.dismiss_notices):
            if visit.notice:
                st.warning(escape(visit.notice), icon=":material/warning:")
            else:
                st.info(
                    "This link's study is not kept in this browser, so its file must travel too. "
                    "Open that under **Your data**, and the link applies by itself. Until then "
                    f"you see {escape(visit.study.name)}.",
                    icon=":material/attach_file:",
                )
    known = storage_sync()
    if known.loss:
        with _row("loss", partial(setattr, known, "loss", None)):
            st.warning(escape(known.loss), icon=":material/warning:")
            if not visit.is_untouched:
                workshop_button("Save what is open", key="salvage")
    if known.trouble and known.trouble != st.session_state.get("known_trouble"):
        with _row("trouble", partial(st.session_state.update, known_trouble=known.trouble)):
            st.warning(
                f"**Your work is not being kept:** {TROUBLES[known.trouble]}. Save the workshop "
                "file before you close this tab.",
                icon=":material/sync_disabled:",
            )
            workshop_button("Save the workshop file", key="rescue")


@contextmanager
def _row(name: str, dismiss: Callable[[], None]) -> Iterator[None]:
    with st.container(horizontal=True, vertical_alignment="center", key=f"notice-{name}"):
        yield
        st.button("Dismiss", on_click=dismiss, key=f"dismiss_{name}")


def storage_note() -> str:
    """Markdown that says where the work is."""
    if storage_sync().trouble:
        return ":material/sync_disabled: **Your work is not being kept**"
    return ":material/save: Changes are kept in this browser"
