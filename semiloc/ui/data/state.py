"""Holds what the page "Your data" remembers: its next toast and its next tab."""

from dataclasses import dataclass, replace

import streamlit as st

from semiloc.core.messages import Message
from semiloc.core.study import Study
from semiloc.ui.state.session import current_visit, session_memo

OSM_TAB = ":material/map: OpenStreetMap"
EDIT_TAB = ":material/edit_location_alt: Check and edit"
RECENT_TAB = ":material/history: Recent work"


@dataclass
class DataPageState:
    toast: Message | None = None  # plain text, shown once
    next_tab: str | None = None


def data_page_state() -> DataPageState:
    found: DataPageState = st.session_state.setdefault("data_page_state", DataPageState())
    return found


def working_study() -> Study:
    """Return the study with everything that the visitor has changed, as it is saved."""
    visit = current_visit()
    if visit.scenario == visit.study.scenario and visit.today == visit.study.today:
        return visit.study
    # The same object is returned again, since it caches its key.
    study = replace(visit.study, scenario=visit.scenario, today=visit.today)
    return session_memo("working_study", study, lambda: study)


def open_study(study: Study, example: str | None = None) -> None:
    current_visit().open_study(study, example)
    announce_opened()


def announce_opened() -> None:
    """Say that other work is open, and show its tables."""
    data_page_state().toast = Message("{study} is open.", study=current_visit().study.name)
    data_page_state().next_tab = EDIT_TAB


def revise(study: Study, toast: Message | None = None) -> None:
    """Carry on with an edited `working_study`."""
    current_visit().revise(study)
    data_page_state().toast = toast
