"""Opens stored work: when a visit starts, when Back leads to it, or when it is picked."""

import uuid
from dataclasses import replace
from typing import Any

import msgspec
import streamlit as st

from semiloc.core.errors import InputError
from semiloc.ui.state.session import current_visit, start_visit
from semiloc.ui.state.storage import has_browser, listen, moved_to, storage_sync
from semiloc.work.chunks import DAMAGED, unpack_work
from semiloc.work.link_token import PARAMETER, decode
from semiloc.work.state import Work
from semiloc.work.visit import Visit

OWN_FILE = "If you saved the workshop file, open it under Your data."
NO_ANSWER = (
    "This browser did not say what work it keeps, and may not keep yours. Reload the page to try "
    "again, or save the workshop file before you close this tab."
)
PATIENCE_SECONDS = 15  # longer than work_database.js waits for the storage


class StoredEntry(msgspec.Struct):
    digests: dict[str, object]
    token: str = ""


class FoundWork(msgspec.Struct):
    work: str
    entry: StoredEntry
    texts: dict[str, object]


def restore_work() -> bool:
    """Whether the page can be drawn. If not, the browser's answer brings another run."""
    if not has_browser():
        return True
    known, moved = storage_sync(), moved_to()
    if known.ask and known.answer:
        _open(known.ask, known.answer.get("found"))
        known.loss = NO_ANSWER if known.answer.get("is_overdue") else known.loss
        known.ask = known.answer = None
    if "visit" not in st.session_state:
        if known.ask is None or moved:
            _ask_for_link(st.query_params.get(PARAMETER), is_first=True)
    elif moved and moved != current_visit().address:
        _go_back(moved)
    listen()
    if known.ask:
        with st.container(key="arriving", horizontal_alignment="center"):
            st.caption("Looking for your work in this browser…", width="content")
            st.button("Go on without it", on_click=_give_up)
            _give_up_later(known.ask)
    return known.ask is None


def open_slot(slot: str) -> None:
    storage_sync().ask = {"id": uuid.uuid4().hex, "slot": slot}


def _ask_for_link(token: str | None, *, is_first: bool) -> None:
    try:
        link = decode(token) if token else None
    except InputError:
        link = None
    storage_sync().ask = {
        "id": uuid.uuid4().hex,
        "token": token,
        "study": link and link.study,
        "is_first": is_first,
        "or_newest": is_first and not (link and link.example),
    }


def _go_back(token: str) -> None:
    visit = current_visit()
    before = visit.work.base
    visit.follow(token)
    if visit.awaited:
        _ask_for_link(token, is_first=False)
    elif visit.work.base is not before:
        _tell("This step changed the study. **Undo** under Your data brings it back.")


def _tell(news: str) -> None:
    st.toast(news, icon=":material/history:", duration="long")


def _give_up() -> None:
    storage_sync().answer = {"found": None}


def _give_up_later(ask: dict[str, Any]) -> None:
    """End the wait by Streamlit's own timer, which needs none of the page's scripts."""
    is_first = True

    @st.fragment(run_every=PATIENCE_SECONDS)
    def wait() -> None:
        nonlocal is_first
        if not is_first and storage_sync().ask is ask:
            storage_sync().answer = storage_sync().answer or {"is_overdue": True}
            st.rerun()
        is_first = False

    wait()


def _open(ask: dict[str, Any], found: object) -> None:
    work, stored_token, loss = _unpacked(found) if found else (None, None, None)
    token = ask.get("token")
    if "visit" not in st.session_state:
        start_visit(Visit.from_token(None if work and token == stored_token else token, work))
        if work and not token:
            _tell("Back where you left off. Other work is under **Your data**.")
        elif work and current_visit().is_untouched:
            _tell("You see the link. Your own work on this study waits under **Your data**.")
    elif work:
        current_visit().open_work(work)
    elif ask.get("slot"):
        loss = loss or "This work is no longer kept in this browser."
    storage_sync().loss = loss


def _unpacked(content: object) -> tuple[Work | None, str | None, str | None]:
    """The work, its token when it was stored, and what could not be read."""
    try:
        found = msgspec.convert(content, FoundWork)
        work, lost = unpack_work(found.texts, found.entry.digests)
    except (msgspec.ValidationError, InputError) as error:
        cause = str(error)[:300] if isinstance(error, InputError) else DAMAGED
        return None, None, f"The work kept in this browser cannot be opened: {cause}. {OWN_FILE}"
    if lost:  # it goes on under a new id, so that what is left of the old is not overwritten
        loss = f"The {' and the '.join(lost)} kept in this browser could not be read. {OWN_FILE}"
        return work, found.entry.token, loss
    storage_sync().sent = set(map(str, found.entry.digests.values()))
    return replace(work, notebook=replace(work.notebook, id=found.work)), found.entry.token, None
