"""Navigation, and the frame that every page starts with."""

import streamlit as st

from semiloc.display.text import escape
from semiloc.messages import abbreviate
from semiloc.paths import APP_ROOT
from semiloc.ui.browser.loader import STYLE
from semiloc.ui.deployment import explain_update_errors
from semiloc.ui.keeping.arrival import restore_work
from semiloc.ui.keeping.keeper import store_work
from semiloc.ui.notices import show_notices
from semiloc.ui.session import current_visit
from semiloc.ui.visit import Visit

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
