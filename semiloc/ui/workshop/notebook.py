"""What the facilitator has entered. It is kept by study, outside any widget."""

from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from semiloc.analysis.groups import Group
from semiloc.analysis.sweep import Sweep
from semiloc.cache import BoundedCache
from semiloc.plan import Plan
from semiloc.scenario import Scenario
from semiloc.study import Facilities, Study

STUDIES_REMEMBERED = 4


@dataclass(frozen=True, eq=False)
class Pin:
    """A plan with the scenario that it came from."""

    name: str
    scenario: Scenario
    plan: Plan


@dataclass(eq=False)
class Notebook:
    today: Facilities
    pins: list[Pin] = field(default_factory=list)
    groups: list[Group] = field(default_factory=list)
    sweep: Sweep | None = None
    choices: dict[str, Any] = field(default_factory=dict)  # the pages' own settings


def notebook(study: Study) -> Notebook:
    """This visitor's notes on the study. Another study has its own, and these wait."""
    if "notebooks" not in st.session_state:
        st.session_state["notebooks"] = BoundedCache(STUDIES_REMEMBERED)
    notebooks: BoundedCache[Notebook] = st.session_state["notebooks"]
    return notebooks.fetch(study.key, lambda: Notebook(study.today))


def todays_containers(study: Study) -> Facilities:
    """What the facilitator entered, or else what the study says."""
    return notebook(study).today
