"""Writes the work to the address bar and to the browser's storage as it changes."""

import uuid
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal
from urllib.parse import urlsplit

import streamlit as st

from semiloc.core.arrays import digest
from semiloc.text.formatting import count_with_noun
from semiloc.ui.browser.loader import reported, run_scripts
from semiloc.ui.state.session import current_visit
from semiloc.work.chunks import MAX_BYTES, VIEW, pack_work
from semiloc.work.link_token import PARAMETER
from semiloc.work.links import study_name
from semiloc.work.state import Work

MOVED = "moved"  # the parameter that back_and_forward.js adds

LISTENER = "unseen-listener"
StorageProblem = Literal["blocked", "full", "damaged", "later", "large", "script"]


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


@dataclass
class StorageSync:
    """What the server knows of one page's storage."""

    session: str = field(default_factory=lambda: uuid.uuid4().hex)
    ask: dict[str, Any] | None = None  # for stored work; no page is drawn until it is answered
    answer: dict[str, Any] | None = None
    forget: dict[str, str] = field(default_factory=dict)  # request -> slot
    fault: StorageProblem | None = None  # as the browser reports it
    is_too_large: bool = False
    has_failed: bool = False  # the script has thrown an error
    loss: str | None = None  # what could not be read of the stored work
    missing: object = None  # changes when the browser lacks a parcel
    sent: set[str] = field(default_factory=set)  # the digests of the parcels that it has
    saves: int = 0
    last_saved: object = None

    @property
    def trouble(self) -> StorageProblem | None:
        return "script" if self.has_failed else "large" if self.is_too_large else self.fault


def storage_sync() -> StorageSync:
    found: StorageSync = st.session_state.setdefault("keeper", StorageSync())
    return found


def has_browser() -> bool:
    return bool(st.context.url)


def mount(
    role: str, key: str, data: dict[str, Any], hears: Sequence[str] = ()
) -> Mapping[str, Any]:
    """Returns what the browser says under the names in `hears`."""
    data = {"role": role, "session": storage_sync().session, **data}
    return run_scripts("keeper", key, data, **dict.fromkeys(hears, lambda: None))


def listen() -> None:
    """Hear from the browser, and pass on what is asked of it. Call once a run, before the page."""
    known, heard = storage_sync(), st.session_state.get(LISTENER) or {}
    known.fault = reported(heard, "fault")
    known.has_failed |= bool(heard.get("failed"))
    if heard.get("missing") != known.missing:
        known.missing, known.sent = heard.get("missing"), set()
    data = {"ask": known.ask, "forget": known.forget, "fault": known.fault, "wants_failure": True}
    # Not by a callback, which finds no state of the component's after a page switch.
    names = ("answer", "failed", "fault", "missing", "woke")
    answer = mount("listen", LISTENER, data, names).get("answer")
    if known.ask and known.has_failed:
        answer = {"id": known.ask["id"]}
    if known.ask and isinstance(answer, dict) and answer.get("id") == known.ask["id"]:
        known.answer = answer
        st.rerun()


def store_work(place: str) -> None:
    """Write the address and the stored work. Call wherever a run or a fragment has changed them."""
    update_address()
    if not has_browser():
        return
    visit, known = current_visit(), storage_sync()
    work, token = visit.lasting_work, visit.lasting_token
    parcels = {} if visit.is_untouched else pack_work(work)
    known.is_too_large = sum(len(parcel.text) for parcel in parcels.values()) > MAX_BYTES
    parcels = {} if known.is_too_large else parcels
    digests = {name: parcel.digest for name, parcel in parcels.items()}
    entry = {
        "digests": digests,
        "stamp": digest(digests),
        "token": token,
        "study": study_name(work),
        "title": work.study.name,
        "about": work_summary(work),
    }
    known.saves += known.last_saved != (work.notebook.id, digests)
    known.last_saved = (work.notebook.id, digests)
    texts = {
        p.digest: p.text for n, p in parcels.items() if n == VIEW or p.digest not in known.sent
    }
    known.sent = set(digests.values())
    save = {"number": known.saves, "work": work.notebook.id, "entry": entry if parcels else None}
    mount("save", f"unseen-save-{place}", save | {"texts": texts})


def work_summary(work: Work) -> str:
    """Plain text that tells one piece of work on a study from another."""
    notes, scenario = work.notebook, work.scenario
    counts = [
        (len(work.study.sites), "candidate site", None),
        (len(scenario.open + scenario.closed), "wish", "wishes"),
        (len(notes.pins), "pin", None),
        (len(notes.groups), "group", None),
        (int(notes.sweep is not None), "sweep", None),
    ]
    walk = f"walks up to {scenario.max_walk:g} m"
    return " · ".join([*(count_with_noun(*count) for count in counts if count[0]), walk])
