"""What this page remembers: the studies that it replaced, and what it last did."""

from collections import deque
from dataclasses import dataclass, field, replace

import streamlit as st

from semiloc.scenario import Scenario
from semiloc.study import Facilities, Study
from semiloc.ui.session import current_visit

UNDO_STEPS = 10
OSM_TAB = ":material/map: OpenStreetMap"
EDIT_TAB = ":material/edit_location_alt: Check and edit"


@dataclass(frozen=True)
class Step:
    study: Study
    example: str | None
    scenario: Scenario
    today: Facilities


@dataclass
class Desk:
    steps: deque[Step] = field(default_factory=lambda: deque(maxlen=UNDO_STEPS))
    news: str | None = None  # plain text, shown once
    working: Study | None = None
    next_tab: str | None = None


def desk() -> Desk:
    found: Desk = st.session_state.setdefault("data_desk", Desk())
    return found


def working_study() -> Study:
    """The study with everything that the visitor has changed, as it is saved."""
    visit = current_visit()
    if visit.scenario == visit.study.scenario and visit.today == visit.study.today:
        return visit.study
    study, known = replace(visit.study, scenario=visit.scenario, today=visit.today), desk().working
    desk().working = study = known if known and known == study else study  # keeps its cached key
    return study


def remember() -> None:
    visit = current_visit()
    desk().steps.append(Step(visit.study, visit.example, visit.scenario, visit.today))


def open_study(study: Study, example: str | None = None) -> None:
    remember()
    current_visit().open_study(study, example)
    desk().news, desk().next_tab = f"{study.name} is open.", EDIT_TAB


def revise(study: Study, news: str | None = None) -> None:
    """Carry on with an edited `working_study`."""
    visit = current_visit()
    remember()
    choice = visit.choice
    visit.open_study(study)
    visit.choice, desk().news = choice, news


def undo() -> None:
    if desk().steps:
        step, visit = desk().steps.pop(), current_visit()
        visit.open_study(step.study, step.example)
        visit.scenario, visit.today = step.scenario, step.today
