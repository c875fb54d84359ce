"""Opens stored work: when a visit starts, when Back leads to it, or when it is picked."""

import uuid
from dataclasses import replace
from typing import Any

import msgspec
import streamlit as st

from semiloc.core.errors import InputError
from semiloc.core.messages import Message
from semiloc.text.translation import _
from semiloc.ui.state.language import visitor_language
from semiloc.ui.state.session import current_visit, history_toast
from semiloc.ui.state.storage import has_browser, listen, moved_to, storage_sync
from semiloc.work.chunks import DAMAGED, unpack_work
from semiloc.work.link_token import PARAMETER, decode
from semiloc.work.state import Work
from semiloc.work.visit import Visit

NO_ANSWER = Message(
    "This browser did not say what work it keeps, and may not keep yours. Reload the page to try "
    "again, or save the workshop file before you close this tab."
)
LOST_CHUNKS: dict[tuple[str, ...], Message] = {
    ("pins",): Message("The pins kept in this browser could not be read."),
    ("sweep",): Message("The sweep kept in this browser could not be read."),
    ("drafts",): Message("The drafts of the papers kept in this browser could not be read."),
    ("pins", "sweep"): Message("The pins and the sweep kept in this browser could not be read."),
}
LOST_PART = Message("A part of the work kept in this browser could not be read.")
STUDY_CHANGED = Message(
    "This step changed the study. **Undo** under “What do we know?” brings it back."
)
LINK_SHOWN = Message(
    "You see the link. Your own work on this study waits under **What do we know?**"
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
    """Open stored work, and return whether the page can be drawn or must await the browser."""
    if not has_browser():
        return True
    sync, moved = storage_sync(), moved_to()
    if sync.ask and sync.answer:
        if (stored := sync.answer.get("language")) and "visit" not in st.session_state:
            visitor_language().choose(str(stored))
        _open_found(sync.ask, sync.answer.get("found"))
        sync.loss = NO_ANSWER if sync.answer.get("is_overdue") else sync.loss
        sync.ask = sync.answer = None
    if "visit" not in st.session_state:
        if sync.ask is None or moved:
            _ask_for_link(st.query_params.get(PARAMETER), is_first=True)
    elif moved and moved != current_visit().address:
        _go_back(moved)
    listen()
    if sync.ask:
        with st.container(key="arriving", horizontal_alignment="center"):
            st.caption(_("Looking for your work in this browser…"), width="content")
            st.button(_("Go on without it"), on_click=_give_up)
            _give_up_later(sync.ask)
    return sync.ask is None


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
        history_toast(STUDY_CHANGED)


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


def _open_found(ask: dict[str, Any], found: object) -> None:
    work, stored_token, loss = _unpack_found(found) if found else (None, None, None)
    token = ask.get("token")
    if "visit" not in st.session_state:
        link = None if work and token == stored_token else token
        st.session_state["visit"] = Visit.from_token(link, work)
        if work and not token:
            history_toast(
                Message("Back where you left off. Other work is under **What do we know?**")
            )
        elif work and current_visit().is_untouched:
            history_toast(LINK_SHOWN)
    elif work:
        current_visit().open_work(work)
    elif ask.get("slot"):
        loss = loss or Message("This work is no longer kept in this browser.")
    storage_sync().loss = loss


def _unpack_found(content: object) -> tuple[Work | None, str | None, Message | None]:
    """Return the work, its token when it was stored, and a notice of what could not be read."""
    try:
        found = msgspec.convert(content, FoundWork)
        work, lost = unpack_work(found.texts, found.entry.digests)
    except (msgspec.ValidationError, InputError) as error:
        cause = error.in_brief if isinstance(error, InputError) else DAMAGED
        loss = Message("The work kept in this browser cannot be opened: {cause}.", cause=cause)
        return None, None, _with_file_hint(loss)
    if lost:  # it goes on under a new id, so that what is left of the old is not overwritten
        return work, found.entry.token, _with_file_hint(LOST_CHUNKS.get(tuple(lost), LOST_PART))
    storage_sync().sent = set(map(str, found.entry.digests.values()))
    return replace(work, notebook=replace(work.notebook, id=found.work)), found.entry.token, None


def _with_file_hint(loss: Message) -> Message:
    return Message(
        "{loss} If you saved the workshop file, open it under “What do we know?”", loss=loss
    )
