"""Navigation, and the frame that every page starts with."""

from pathlib import Path

import streamlit as st

from semiloc.display.text import escape
from semiloc.paths import APP_ROOT
from semiloc.ui.deployment import explaining_an_update
from semiloc.ui.session import current_visit, update_address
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
        ("people", "Who loses?", "groups"),
        ("certainty", "How sure is it?", "query_stats"),
        ("agree", "What do we each want?", "handshake"),
        ("share", "Take it home", "share"),
    ],
}
STYLE = f"<style>{Path(__file__).with_name('style.css').read_text(encoding='utf-8')}</style>"


def run_app() -> None:
    page = _navigation()
    st.session_state["has_navigation"] = True
    with explaining_an_update():
        page.run()
    update_address()


def open_page(title: str | None, intro: str | None = None) -> Visit:
    """The first call of every page. Without a title, the page draws its own heading."""
    # On a cold server Streamlit runs a file in pages/ without going through app.py. Declaring the
    # navigation ends that, and the rerun gives the widgets the ids that they will keep.
    if not st.session_state.pop("has_navigation", False):
        _navigation()
        if not st.session_state.get("was_rerouted"):
            st.session_state["was_rerouted"] = True
            st.rerun()
    st.set_page_config(page_title=f"{title} · semiloc" if title else "semiloc")
    st.html(STYLE)
    visit = current_visit()
    update_address()
    with st.container():
        _link_notices(visit)
    if title:
        with st.container(gap="small"):
            st.title(title, anchor=False)
            if intro:
                st.caption(intro)
    return visit


def study_badges(visit: Visit) -> str:
    """Markdown that marks invented data, and a study that links cannot carry."""
    synthetic = ":orange-badge[:material/science: Synthetic data]" if visit.study.synthetic else ""
    own = "" if visit.example else ":gray-badge[:material/attach_file: Links need your file]"
    return f"{synthetic} {own}".strip()


def _navigation() -> st.Page:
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
    return st.navigation(sections, position="top")


def _link_notices(visit: Visit) -> None:
    if not (visit.notice or visit.awaited):
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        if visit.notice:
            shown = escape(visit.study.name)
            st.warning(
                f"{escape(visit.notice)} You see {shown} instead.", icon=":material/link_off:"
            )
        else:
            st.info(
                "This link was made from an uploaded study, and that file must travel too. Ask the "
                "sender for it and open it under **Your data**: the link then applies by itself.",
                icon=":material/attach_file:",
            )
        st.button("Dismiss", on_click=visit.dismiss_notices, key="dismiss_notices")
