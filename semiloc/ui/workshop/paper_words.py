"""Draws the form for the planner's own words in the papers."""

from dataclasses import replace
from datetime import date
from typing import Any

import streamlit as st

from semiloc.core.errors import InputError
from semiloc.report.paper_set import PaperSet
from semiloc.text.formatting import date_pattern, escape
from semiloc.text.translation import _
from semiloc.ui.state.session import bind_widget, notebook

EARLIEST, LATEST = date(2000, 1, 1), date(2100, 1, 1)
REFUSED = "refused_web_address"  # in the notebook's settings: what was typed, and why it is wrong


def words_form(papers: PaperSet) -> None:
    notes = notebook()

    def bound(name: str) -> dict[str, Any]:
        def apply(value: Any) -> None:
            notes.papers = replace(notes.papers, **{name: value})

        value = getattr(notes.papers, name)
        return {"value": value, **bind_widget(f"paper_{name}", value, apply)}

    with st.container(horizontal=True, gap="xsmall"):
        st.text_input(_("Title"), placeholder=papers.title, **bound("title"))
        _date_box(bound("day"))
    with st.container(horizontal=True, gap="xsmall"):
        st.text_input(_("Sender"), placeholder=_("The town's waste department"), **bound("sender"))
        _web_address_box()
    with st.container():
        if refused := notes.settings.get(REFUSED):
            st.error(escape(refused[1]), icon=":material/error:")
    hint = _("Why the town is doing this, and what the council is asked to decide")
    st.text_area(_("For the council"), placeholder=hint, height="content", **bound("paragraphs"))
    hint = _("Where and until when they can respond")
    st.text_area(_("For residents"), placeholder=hint, height="content", **bound("message"))
    st.toggle(_("The council has adopted this plan"), **bound("is_adopted"))


def _date_box(bound: dict[str, Any]) -> None:
    # Streamlit lets a box be emptied only if its default is empty.
    st.session_state.setdefault(bound["key"], day := bound.pop("value"))
    span = min(day or EARLIEST, EARLIEST), max(day or LATEST, LATEST)
    about = _("Without one, the papers carry the day on which they are made.")
    st.date_input(_("Date"), None, *span, help=about, format=date_pattern(), width=145, **bound)


def _web_address_box() -> None:
    """Draw the box, which keeps a refused address for mending."""
    notes = notebook()

    def apply(typed: str) -> None:
        notes.settings.pop(REFUSED, None)
        try:
            notes.papers = replace(notes.papers, web_address=typed)
        except InputError as error:
            notes.settings[REFUSED] = typed, error.in_brief

    shown = notes.settings.get(REFUSED, [notes.papers.web_address])[0]
    st.text_input(
        _("Web address"),
        shown,
        placeholder=_("example.org/containers"),
        help=_("Where you will put the residents' page. Posters and letters then carry a QR code."),
        **bind_widget("paper_web_address", shown, apply),
    )
