"""The list of the work that this browser keeps."""

import uuid

import msgspec
import streamlit as st

from semiloc.display.text import escape
from semiloc.files.limits import MEGABYTE
from semiloc.ui.browser.loader import reported
from semiloc.ui.data.desk import RECENT_TAB, data_page_state
from semiloc.ui.keeping.arrival import open_slot
from semiloc.ui.keeping.keeper import storage_sync, mount
from semiloc.ui.session import current_visit
from semiloc.work.parcels import MAX_BYTES

LISTING = "unseen-listing"


class StoredWork(msgspec.Struct):
    slot: str
    when: str
    works: list[str]  # the ids under which this visit knows it
    title: object = "Damaged work"
    about: object = ""


def recent_work() -> None:
    listing = reported(st.session_state.get(LISTING), "listing")
    mount("list", LISTING, {"listing": listing}, hears=["listing"])
    st.caption(
        f"Only this browser holds what is listed here, up to {MAX_BYTES // MEGABYTE} MB each, and "
        "only until its data is cleared. To move work or to be safe, **Save** the whole workshop."
    )
    entries = msgspec.json.decode(listing or "[]", type=list[StoredWork])
    if listing and not entries:
        st.markdown("Nothing is kept yet. Work appears here once you open a study or change one.")
    for entry in entries:
        _row(entry)


def _row(entry: StoredWork) -> None:
    is_open = current_visit().notebook.id in entry.works
    with st.container(
        horizontal=True, vertical_alignment="center", border=True, key=f"kept-{entry.slot}"
    ):
        badge = " :green-badge[Open now]" * is_open
        about = f":gray[{escape(entry.when)}] · {escape(entry.about)}"
        st.markdown(f"**{escape(entry.title)}**{badge}  \n{about}", width="stretch")
        if not is_open:
            st.button("Open", key=f"open_{entry.slot}", on_click=_open, args=(entry.slot,))
        with st.popover("Forget this", icon=":material/delete:", key=f"forget_menu_{entry.slot}"):
            st.caption("This cannot be undone. Files that you saved stay.", width=220)
            st.button(
                "Forget it for good",
                key=f"forget_{entry.slot}",
                type="primary",
                on_click=_forget,
                args=(entry,),
            )


def _open(slot: str) -> None:
    open_slot(slot)
    data_page_state().next_tab = RECENT_TAB


def _forget(entry: StoredWork) -> None:
    visit = current_visit()
    storage_sync().forget[uuid.uuid4().hex] = entry.slot
    for notebook_id in entry.works:
        visit.forget(notebook_id)
