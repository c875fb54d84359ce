"""Draws the menu, and the title and notices that every page starts with.

Streamlit reads a page from disk again whenever the last visitor has left, but never a module.
"""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import streamlit as st

from semiloc.core.messages import Message, abbreviate, plural
from semiloc.core.paths import APP_ROOT
from semiloc.files.limits import MEGABYTE
from semiloc.text.formatting import escape
from semiloc.ui.browser.loader import STYLE
from semiloc.ui.state.restore import restore_work
from semiloc.ui.state.session import current_visit
from semiloc.ui.state.storage import StorageProblem, storage_sync, store_work
from semiloc.ui.widgets.download import workshop_button
from semiloc.work.chunks import MAX_BYTES
from semiloc.work.visit import Visit

PAGES = APP_ROOT / "pages"
SOURCES = (Path(__file__).parents[2], PAGES)
STORAGE_PROBLEMS: dict[StorageProblem, Message] = {
    "blocked": Message("this browser does not let the page store anything"),
    "full": Message(
        "this browser's storage is full. Forgetting old work under **Your data** makes room"
    ),
    "damaged": Message(
        "this browser's storage for the page is damaged. Clearing the site's data mends it"
    ),
    "later": Message("this browser's storage belongs to a later version of semiloc"),
    "script": Message("the page's script for storing it does not work in this browser"),
    "large": Message("it takes more than {size} MB", size=MAX_BYTES // MEGABYTE),
}
RESTART_NEEDED = Message(
    "semiloc was updated while it ran, and this page needs a restart. Whoever hosts it "
    "starts it again or, on Streamlit Community Cloud, chooses **Manage app**, **Reboot**."
)
MENU = {
    "": [
        ("explore", "Explore", "explore"),
        ("tables", "Plans in tables", "table_chart"),
        ("data", "Your data", "upload_file"),
        ("method", "Method", "menu_book"),
    ],
    "Workshop": [
        ("compare", "Better than today?", "compare_arrows"),
        ("bill", "What do we pay?", "payments"),
        ("rules", "What is our rule?", "rule"),
        ("people", "Who loses?", "groups"),
        ("certainty", "How sure is it?", "query_stats"),
        ("agree", "What do we each want?", "handshake"),
        ("share", "Take it home", "share"),
    ],
}


def _last_change() -> float:
    return max(file.stat().st_mtime for folder in SOURCES for file in folder.rglob("*.py"))


_started_with = _last_change()


def show_notices(visit: Visit) -> None:
    if visit.notice:
        with _notice_row("link", visit.dismiss_notices):
            st.warning(escape(visit.notice), icon=":material/warning:")
    elif visit.awaited:
        text = Message(
            "This link's study is not kept in this browser, so its file must travel too. Open that "
            "under **Your data**, and the link applies by itself. Until then you see {study}.",
            study=escape(visit.study.name),
        )
        with _notice_row("link", visit.dismiss_notices):
            st.info(text, icon=":material/attach_file:")
    sync = storage_sync()
    if sync.loss:
        with _notice_row("loss", partial(setattr, sync, "loss", None)):
            st.warning(escape(sync.loss), icon=":material/warning:")
            if not visit.is_untouched:
                workshop_button("Save what is open", key="salvage")
    if sync.problem and sync.problem != st.session_state.get("dismissed_problem"):
        text = Message(
            "**Your work is not being kept:** {cause}. Save the workshop file before you close "
            "this tab.",
            cause=STORAGE_PROBLEMS[sync.problem],
        )
        with _notice_row(
            "trouble", partial(st.session_state.update, dismissed_problem=sync.problem)
        ):
            st.warning(text, icon=":material/sync_disabled:")
            workshop_button("Save the workshop file", key="rescue")


@contextmanager
def _notice_row(name: str, dismiss: Callable[[], None]) -> Iterator[None]:
    with st.container(horizontal=True, vertical_alignment="center", key=f"notice-{name}"):
        yield
        st.button("Dismiss", on_click=dismiss, key=f"dismiss_{name}")


def storage_note() -> str:
    """Return Markdown that says whether the browser keeps the work."""
    if storage_sync().problem:
        return ":material/sync_disabled: **Your work is not being kept**"
    return ":material/save: Changes are kept in this browser"


def run_app() -> None:
    _leave_cold_start()
    try:
        can_start = restore_work()
        # The browser's answer would cancel a click on the menu, and the click would drop the link.
        page = _navigation(is_shown=can_start)
        st.html(STYLE)
        if can_start:
            page.run()
            store_work("end")
    except Exception:
        if _last_change() == _started_with:
            raise
        logging.getLogger(__name__).exception("semiloc was updated while it ran; restart it")
        st.error(RESTART_NEEDED, icon=":material/restart_alt:")


def open_page(title: str | None, intro: str | None = None) -> Visit:
    """Start a page; each page calls this first. Without a title, it draws its own heading."""
    _leave_cold_start()
    st.set_page_config(page_title=f"{title} · semiloc" if title else "semiloc")
    visit = current_visit()
    if st.session_state.get("open_page", title) != title:
        visit.touch()  # the visitor has come to see more of the same plan
    st.session_state["open_page"] = title
    store_work("start")
    with st.container():
        show_notices(visit)
    if title:
        with st.container(horizontal=True, vertical_alignment="center", key="page_title"):
            st.title(title, anchor=False, width="content")
            if intro:
                st.caption(intro, width="stretch")
    return visit


def study_badges(visit: Visit, *, with_file: bool = True) -> str:
    """Return Markdown that marks invented data, and a study that links cannot carry."""
    synthetic = ":orange-badge[:material/science: Synthetic data]" if visit.study.synthetic else ""
    needs_file = with_file and not visit.example
    own = ":gray-badge[:material/attach_file: Links need your file]" * needs_file
    return f"{synthetic} {own}".strip()


def rule_badges(visit: Visit) -> str:
    """Return Markdown for the rules that change every plan, and are set on a page of their own."""
    scenario = visit.scenario
    rules = [f"Only {escape(abbreviate(scenario.streams, 2))}"] if scenario.streams else []
    if scenario.step_free and visit.study.distance_table is None:
        rules.append("Step-free")
    if most := scenario.max_sites:
        rules.append(plural("At most {count:,} site", "At most {count:,} sites", most))
    if scenario.max_fill < 100:
        rules.append(Message("Up to {fill:g}% full", fill=scenario.max_fill))
    return " ".join(f":blue-badge[{rule}]" for rule in rules)


def _leave_cold_start() -> None:
    """Leave the menu that a cold server makes up from app.py and the files in pages/.

    Declaring the navigation ends that, and the rerun gives the widgets the ids that they will keep.
    """
    if not st.session_state.get("was_rerouted"):
        _navigation(is_shown=False)
        st.session_state["was_rerouted"] = True
        st.rerun()


def _navigation(*, is_shown: bool) -> st.Page:
    st.set_page_config(page_icon="♻️", layout="wide")
    sections = {
        section: [
            st.Page(
                PAGES / f"{name}.py",
                title=title,
                icon=f":material/{icon}:",
                url_path="home" if name == "explore" else name,
                default=name == "explore",
            )
            for name, title, icon in entries
        ]
        for section, entries in MENU.items()
    }
    # The default page lives at "/", but a cold server also offers it under its file name.
    sections[""].append(st.Page(PAGES / "explore.py", title="Explore", visibility="hidden"))
    return st.navigation(sections, position="top" if is_shown else "hidden")
