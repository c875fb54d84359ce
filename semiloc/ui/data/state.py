"""What this page remembers: what it last did, and the tab that comes next."""

from dataclasses import dataclass, replace

import streamlit as st

from semiloc.core.study import Study
from semiloc.ui.state.session import current_visit

OSM_TAB = ":material/map: OpenStreetMap"
EDIT_TAB = ":material/edit_location_alt: Check and edit"
RECENT_TAB = ":material/history: Recent work"


@dataclass
class DataPageState:
    news: str | None = None  # plain text, shown once
    working: Study | None = None
    next_tab: str | None = None


def data_page_state() -> DataPageState:
    found: DataPageState = st.session_state.setdefault("data_desk", DataPageState())
    return found


def working_study() -> Study:
    """The study with everything that the visitor has changed, as it is saved."""
    visit = current_visit()
    if visit.scenario == visit.study.scenario and visit.today == visit.study.today:
        return visit.study
    study, known = (
        replace(visit.study, scenario=visit.scenario, today=visit.today),
        data_page_state().working,
    )
    data_page_state().working = study = (
        known if known and known == study else study
    )  # keeps its cached key
    return study


def open_study(study: Study, example: str | None = None) -> None:
    current_visit().open_study(study, example)
    announce()


def announce() -> None:
    """Say that other work is open, and show its tables."""
    data_page_state().news, data_page_state().next_tab = (
        f"{current_visit().study.name} is open.",
        EDIT_TAB,
    )


def revise(study: Study, news: str | None = None) -> None:
    """Carry on with an edited `working_study`."""
    current_visit().revise(study)
    data_page_state().news = news
