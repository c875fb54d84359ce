"""Writes the work to the address bar and to the browser's storage as it changes."""

import uuid
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal
from urllib.parse import urlsplit

import streamlit as st

from semiloc.core.arrays import digest
from semiloc.core.messages import Message, plural
from semiloc.ui.browser.loader import reported, run_scripts
from semiloc.ui.state.session import current_visit
from semiloc.work.chunks import MAX_BYTES, VIEW, pack_work
from semiloc.work.link_token import PARAMETER
from semiloc.work.links import study_name
from semiloc.work.state import Work

MOVED = "moved"  # the parameter that back_and_forward.js adds
UNFINISHED = Message("An unfinished start")
LISTENER = "unseen-listener"
StorageProblem = Literal["blocked", "full", "damaged", "later", "large", "script"]


def moved_to() -> str | None:
    """Return the token that Back or Forward just brought up. Call once a run, before the page.

    A token that merely differs says nothing: a quick second click still carries the old one.
    """
    run_scripts("controls", "unseen-controls")
    if (move := st.query_params.get(MOVED)) is None:
        return None
    del st.query_params[MOVED]
    is_new, st.session_state["last_move"] = move != st.session_state.get("last_move"), move
    return st.query_params.get(PARAMETER) if is_new else None


def current_link() -> str:
    """Return the address that opens the main page on what this visitor sees."""
    address = urlsplit(st.context.url or "")
    folder, _, page = address.path.rpartition("/")
    is_base = page == st.get_option("server.baseUrlPath").strip("/").rpartition("/")[2]
    path = f"{address.path.rstrip('/') if is_base else folder}/"
    return address._replace(path=path, query=f"{PARAMETER}={current_visit().token}").geturl()


@dataclass
class StorageSync:
    """The server's view of one page's storage in the browser."""

    session: str = field(default_factory=lambda: uuid.uuid4().hex)
    ask: dict[str, Any] | None = None  # for stored work; no page is drawn until it is answered
    answer: dict[str, Any] | None = None
    forget: dict[str, str] = field(default_factory=dict)  # request -> slot
    fault: StorageProblem | None = None  # as the browser reports it
    is_too_large: bool = False
    has_failed: bool = False  # the script has thrown an error
    loss: Message | None = None  # what could not be read of the stored work
    missing: object = None  # changes when the browser lacks a chunk
    sent: set[str] = field(default_factory=set)  # the digests of the chunks that it has
    saves: int = 0
    last_saved: object = None

    @property
    def problem(self) -> StorageProblem | None:
        return "script" if self.has_failed else "large" if self.is_too_large else self.fault


def storage_sync() -> StorageSync:
    found: StorageSync = st.session_state.setdefault("storage_sync", StorageSync())
    return found


def has_browser() -> bool:
    return bool(st.context.url)


def mount(
    role: str, key: str, data: dict[str, Any], hears: Sequence[str] = ()
) -> Mapping[str, Any]:
    """Run keep_work.js in a role, and return what it sends under the names in `hears`."""
    data = {"role": role, "session": storage_sync().session, **data}
    return run_scripts("storage", key, data, **dict.fromkeys(hears, lambda: None))


def listen() -> None:
    """Hear from the browser, and pass on what is asked of it. Call once a run, before the page."""
    sync, heard = storage_sync(), st.session_state.get(LISTENER) or {}
    sync.fault = reported(heard, "fault")
    sync.has_failed |= bool(heard.get("failed"))
    if heard.get("missing") != sync.missing:
        sync.missing, sync.sent = heard.get("missing"), set()
    data = {"ask": sync.ask, "forget": sync.forget, "fault": sync.fault, "wants_failure": True}
    # Not by a callback, which finds no state of the component's after a page switch.
    names = ("answer", "failed", "fault", "missing", "woke")
    answer = mount("listen", LISTENER, data, names).get("answer")
    if sync.ask and sync.has_failed:
        answer = {"id": sync.ask["id"]}
    if sync.ask and isinstance(answer, dict) and answer.get("id") == sync.ask["id"]:
        sync.answer = answer
        st.rerun()


def store_work(place: str) -> None:
    """Write the address and the stored work. Call wherever a run or a fragment has changed them."""
    visit, sync = current_visit(), storage_sync()
    if st.query_params.get(PARAMETER) != (address := visit.address):
        st.query_params[PARAMETER] = address
    if not has_browser():
        return
    work, token = visit.reload_work, visit.reload_token
    chunks = {} if visit.is_untouched else pack_work(work)
    sync.is_too_large = sum(len(chunk.text) for chunk in chunks.values()) > MAX_BYTES
    chunks = {} if sync.is_too_large else chunks
    digests = {name: chunk.digest for name, chunk in chunks.items()}
    entry = {
        "digests": digests,
        "stamp": digest(digests),
        "token": token,
        "study": study_name(work),
        "title": UNFINISHED if work.draft and not work.draft.built_from else work.study.name,
        "about": work_summary(work),
    }
    sync.saves += sync.last_saved != (work.notebook.id, digests)
    sync.last_saved = (work.notebook.id, digests)
    texts = {c.digest: c.text for n, c in chunks.items() if n == VIEW or c.digest not in sync.sent}
    sync.sent = set(digests.values())
    save = {"number": sync.saves, "work": work.notebook.id, "entry": entry if chunks else None}
    mount("save", f"unseen-save-{place}", save | {"texts": texts})


def work_summary(work: Work) -> str:
    """Return what tells one piece of work on a study from another, in English, as it is stored."""
    notes, scenario = work.notebook, work.scenario
    counts = [
        plural("{count:,} candidate site", "{count:,} candidate sites", len(work.study.sites)),
        plural("{count:,} wish", "{count:,} wishes", len(scenario.open + scenario.closed)),
        plural("{count:,} pin", "{count:,} pins", len(notes.pins)),
        plural("{count:,} group", "{count:,} groups", len(notes.groups)),
        plural("{count:,} sweep", "{count:,} sweeps", int(notes.sweep is not None)),
    ]
    walk = Message("walks up to {walk:g} m", walk=scenario.max_walk)
    return " · ".join([*(each for each in counts if each.values["count"]), walk])
