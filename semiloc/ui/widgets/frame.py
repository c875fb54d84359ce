"""Draws the menu, and the title and notices that every page starts with.

Streamlit reads a page from disk again whenever the last visitor has left, but never a module.
"""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

import streamlit as st

from semiloc.core.messages import Message, abbreviate
from semiloc.core.origins import is_cost_assumed
from semiloc.core.paths import APP_ROOT
from semiloc.core.waste import waste_name
from semiloc.display.places import places_of
from semiloc.files.limits import MEGABYTE
from semiloc.text.formatting import escape
from semiloc.text.languages import in_language
from semiloc.text.saved_text import translate_saved
from semiloc.text.translation import _, ngettext, translate
from semiloc.ui.browser.loader import STYLE
from semiloc.ui.state.language import visitor_language
from semiloc.ui.state.restore import restore_work
from semiloc.ui.state.session import current_visit, follow_window
from semiloc.ui.state.storage import StorageProblem, storage_sync, store_work
from semiloc.ui.widgets.download import workshop_button
from semiloc.ui.widgets.language_switch import language_switch, tell_browser_the_language
from semiloc.work.chunks import MAX_BYTES
from semiloc.work.link_token import PARAMETER
from semiloc.work.visit import Visit

PAGES = APP_ROOT / "pages"
SOURCES = (Path(__file__).parents[2], PAGES)
STORAGE_PROBLEMS: dict[StorageProblem, Message] = {
    "blocked": Message("this browser does not let the page store anything"),
    "full": Message(
        "this browser's storage is full. Forgetting some of the **Recent work** makes room"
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
MENU = {  # by the page's file, which is also its address
    "explore": Message("Where do they go?"),
    "data": Message("What do we know?"),
    "compare": Message("Better than today?"),
    "bill": Message("What do we pay?"),
    "rules": Message("Who is served?"),
    "agree": Message("Which plan?"),
    "certainty": Message("How sure is it?"),
    "share": Message("What do we hand out?"),
}
FORWARDED = ("tables", "people", "method")  # released addresses, which lead to views of those
NEXT_TAB = "data_next_tab"  # a key in the session, read once
MOVE = "wanted_step"  # a key in the notebook's settings, for the guided start
GUIDE_TAB = Message(":material/signpost: Guided start")


def _last_change() -> float:
    return max(file.stat().st_mtime for folder in SOURCES for file in folder.rglob("*.py"))


_started_with = _last_change()


def show_notices(visit: Visit) -> None:
    if visit.notice:
        with _notice_row("link", visit.dismiss_notices):
            st.warning(
                escape(places_of(visit.study).render(visit.notice)), icon=":material/warning:"
            )
    elif visit.awaited:
        text = _(
            "This link's study is not kept in this browser, so its file must travel too. Open that "
            "under **What do we know?**, and the link then applies. Until then you see {study}.",
            study=escape(translate_saved(visit.study.name)),
        )
        with _notice_row("link", visit.dismiss_notices):
            st.info(text, icon=":material/attach_file:")
    sync = storage_sync()
    if sync.loss:
        with _notice_row("loss", partial(setattr, sync, "loss", None)):
            st.warning(escape(sync.loss), icon=":material/warning:")
            if not visit.is_untouched:
                workshop_button(_("Save what is open"), key="salvage")
    if sync.problem and sync.problem != st.session_state.get("dismissed_problem"):
        text = _(
            "**Your work is not being kept:** {cause}. Save the workshop file before you close "
            "this tab.",
            cause=STORAGE_PROBLEMS[sync.problem],
        )
        with _notice_row(
            "trouble", partial(st.session_state.update, dismissed_problem=sync.problem)
        ):
            st.warning(text, icon=":material/sync_disabled:")
            workshop_button(_("Save the workshop file"), key="rescue")


@contextmanager
def _notice_row(name: str, dismiss: Callable[[], None]) -> Iterator[None]:
    with st.container(horizontal=True, vertical_alignment="center", key=f"notice-{name}"):
        yield
        st.button(_("Dismiss"), on_click=dismiss, key=f"dismiss_{name}")


def storage_note() -> str:
    """Return Markdown that says whether the browser keeps the work."""
    if storage_sync().problem:
        return f":material/sync_disabled: **{_('Your work is not being kept')}**"
    return f":material/save: {_('Changes are kept in this browser')}"


def run_app() -> None:
    _leave_cold_start()
    try:
        can_start = restore_work()
        # The browser's answer would cancel a click on the menu, and the click would drop the link.
        page = _navigation(is_shown=can_start)
        st.html(STYLE)
        tell_browser_the_language()
        if can_start:
            language_switch()
            with in_language(visitor_language().code):  # quicker than a look-up for every text
                page.run()
            store_work("end")
    except Exception:
        if _last_change() == _started_with:
            raise
        logging.getLogger(__name__).exception("semiloc was updated while it ran; restart it")
        st.error(translate(RESTART_NEEDED), icon=":material/restart_alt:")


def open_page(name: str, intro: str | None = None) -> Visit:
    """Start a page; each page calls this first. Without an intro, it draws its own heading."""
    _leave_cold_start()
    title = translate(MENU[name])
    st.set_page_config(page_title=f"{title} · semiloc")
    visit = current_visit()
    if st.session_state.get("open_page", name) != name:
        visit.touch()  # the visitor has come to see more of the same plan
    st.session_state["open_page"] = name
    store_work("start")
    follow_window(f"unseen-window-{name}")
    with st.container():
        show_notices(visit)
    if intro:
        with st.container(horizontal=True, vertical_alignment="center", key="page_title"):
            st.title(title, anchor=False, width="content")
            st.caption(intro, width="stretch")
    return visit


def go_to(page: str, view: str | None = None) -> NoReturn:
    """End this run, and open another page or one of its views."""
    _leave_cold_start()
    visit = current_visit()
    if view:
        visit.notebook.settings[f"{page}_view"] = view
    st.switch_page(PAGES / f"{page}.py", query_params={PARAMETER: visit.address})


def guide_link(label: str, key: str, step: int, **style: Any) -> None:
    """Draw a button that opens a step of the guided start, counted from 0."""
    if st.button(label, key, **style):
        current_visit().notebook.step, st.session_state[NEXT_TAB] = step, GUIDE_TAB
        current_visit().notebook.settings.pop(MOVE, None)
        go_to("data")


def study_badge(visit: Visit, *, with_prices: bool = False) -> str:
    """Return Markdown that marks invented data, or else a cost that rests on assumed prices."""
    if visit.study.synthetic:
        return f":orange-badge[:material/science: {_('Synthetic data')}]"
    is_assumed = with_prices and is_cost_assumed(visit.study, visit.scenario)
    return f":orange-badge[{_('Assumed prices')}]" * is_assumed


def rule_badges(visit: Visit) -> str:
    """Return Markdown for the rules that change every plan, and are set on a page of their own."""
    scenario = visit.scenario
    streams = escape(abbreviate(map(waste_name, scenario.streams), 2))
    rules = [_("Only {waste}", waste=streams)] if streams else []
    if scenario.step_free and visit.study.distance_table is None:
        rules.append(_("Step-free"))
    if most := scenario.max_sites:
        rules.append(ngettext("At most {count:,} site", "At most {count:,} sites", most))
    if scenario.max_fill < 100:
        rules.append(_("Up to {fill:g}% full", fill=scenario.max_fill))
    return " ".join(f":blue-badge[{rule}]" for rule in rules)


def _leave_cold_start() -> None:
    """Leave the menu that a cold server makes up from app.py and the files in pages/.

    Declaring the navigation ends that, and the rerun gives the widgets the ids that they will keep.
    """
    visitor_language()  # before any text is written
    if not st.session_state.get("was_rerouted"):
        _navigation(is_shown=False)
        st.session_state["was_rerouted"] = True
        st.rerun()


def _navigation(*, is_shown: bool) -> st.Page:
    st.set_page_config(page_icon="♻️", layout="wide")
    titles = {name: translate(title) for name, title in MENU.items()}
    home = st.Page(PAGES / "explore.py", title=titles["explore"], url_path="home", default=True)
    pages = [st.Page(PAGES / f"{name}.py", title=titles[name]) for name in list(MENU)[1:]]
    # The default page lives at "/", but a cold server also offers it under its file name.
    hidden = [st.Page(PAGES / f"{n}.py", visibility="hidden") for n in ("explore", *FORWARDED)]
    return st.navigation([home, *pages, *hidden], position="top" if is_shown else "hidden")
