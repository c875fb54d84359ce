"""What every page says first if a link, stored work or the browser's storage gives trouble."""

import streamlit as st

from semiloc.display.text import escape
from semiloc.files.limits import MEGABYTE
from semiloc.ui.download import workshop_button
from semiloc.ui.keeping.keeper import Trouble, keeper
from semiloc.ui.visit import Visit
from semiloc.work.parcels import MOST_BYTES

TROUBLES: dict[Trouble, str] = {
    "blocked": "this browser does not let the page store anything",
    "full": "this browser's storage is full. Forgetting old work under **Your data** makes room",
    "damaged": "this browser's storage for the page is damaged. Clearing the site's data mends it",
    "later": "this browser's storage belongs to a later version of semiloc",
    "large": f"it takes more than {MOST_BYTES // MEGABYTE} MB",
}


def notices(visit: Visit) -> None:
    if visit.notice or visit.awaited:
        with st.container(horizontal=True, vertical_alignment="center", key="notice-link"):
            if visit.notice:
                st.warning(escape(visit.notice), icon=":material/warning:")
            else:
                st.info(
                    "This link's study is not kept in this browser, so its file must travel too. "
                    "Open that under **Your data**, and the link applies by itself. Until then "
                    f"you see {escape(visit.study.name)}.",
                    icon=":material/attach_file:",
                )
            st.button("Dismiss", on_click=visit.dismiss_notices, key="dismiss_notices")
    trouble = keeper().trouble
    if trouble and trouble != st.session_state.get("known_trouble"):
        with st.container(horizontal=True, vertical_alignment="center", key="notice-storage"):
            st.warning(
                f"**Your work is not being kept:** {TROUBLES[trouble]}. Save the workshop file "
                "before you close this tab.",
                icon=":material/sync_disabled:",
            )
            workshop_button("Save the workshop file", key="rescue")
            st.button(
                "Dismiss",
                on_click=st.session_state.update,
                kwargs={"known_trouble": trouble},
                key="dismiss_trouble",
            )


def keeping_note() -> str:
    """Markdown that says where the work is."""
    if keeper().trouble:
        return ":material/sync_disabled: **Your work is not being kept**"
    return ":material/save: Changes are kept in this browser"
