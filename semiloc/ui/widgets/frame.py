"""The menu, and the title and notices that every page starts with.

Streamlit reads a page from disk again whenever the last visitor has left, but never a module.
"""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import streamlit as st

from semiloc.core.messages import abbreviate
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

SOURCES = (Path(__file__).parents[2], APP_ROOT / "pages")
_log = logging.getLogger(__name__)

TROUBLES: dict[StorageProblem, str] = {
    "blocked": "this browser does not let the page store anything",
    "full": "this browser's storage is full. Forgetting old work under **Your data** makes room",
    "damaged": "this browser's storage for the page is damaged. Clearing the site's data mends it",
    "later": "this browser's storage belongs to a later version of semiloc",
    "script": "the page's script for storing it does not work in this browser",
    "large": f"it takes more than {MAX_BYTES // MEGABYTE} MB",
}

PAGES = APP_ROOT / "pages"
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


@contextmanager
def explain_update_errors() -> Iterator[None]:
    try:
        yield
    except Exception:
        if _last_change() == _started_with:
            raise
        _log.exception("semiloc was updated while it ran; restart it")
        st.error(
            "semiloc was updated while it ran, and this page needs a restart. Whoever hosts it "
            "starts it again or, on Streamlit Community Cloud, chooses **Manage app**, **Reboot**.",
            icon=":material/restart_alt:",
        )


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


def run_app() -> None:
    _leave_cold_start()
    with explain_update_errors():
        can_start = restore_work()
        # The browser's answer would cancel a click on the menu, and the click would drop the link.
        page = _navigation(is_shown=can_start)
        st.html(STYLE)
        if can_start:
            page.run()
            store_work("end")


def open_page(title: str | None, intro: str | None = None) -> Visit:
    """The first call of every page. Without a title, the page draws its own heading."""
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


def study_badges(visit: Visit) -> str:
    """Markdown that marks invented data, and a study that links cannot carry."""
    synthetic = ":orange-badge[:material/science: Synthetic data]" if visit.study.synthetic else ""
    own = "" if visit.example else ":gray-badge[:material/attach_file: Links need your file]"
    return f"{synthetic} {own}".strip()


def rule_badges(visit: Visit) -> str:
    """Markdown for the rules that change every plan, and are set on a page of their own."""
    scenario = visit.scenario
    rules = [f"Only {escape(abbreviate(scenario.streams, 2))}"] * bool(scenario.streams)
    rules += ["Step-free"] * (scenario.step_free and visit.study.distance_table is None)
    return " ".join(f":blue-badge[{rule}]" for rule in rules)


def _leave_cold_start() -> None:
    """A cold server runs app.py or a file in pages/ as a page of a menu of its own making.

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
