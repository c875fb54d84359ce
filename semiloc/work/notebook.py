"""A piece of work: a study, the assumptions, the chosen plan and the facilitator's notes."""

import uuid
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

from semiloc.analysis.groups import Group
from semiloc.analysis.sweep import Sweep
from semiloc.choice import Choice
from semiloc.plan_record import PlanRecord
from semiloc.scenario import Scenario
from semiloc.study import Facilities, Study

MOST_PINS = 20
MOST_GROUPS = 9


@dataclass(frozen=True)
class Pin:
    """A plan with the scenario that it came from."""

    scenario: Scenario
    plan: PlanRecord

    def scenario_in(self, study: Study) -> Scenario:
        """Without the wishes and prices for what the study no longer has."""
        scenario = self.scenario
        for kind, ids in study.ids.items():
            scenario = scenario.renamed(kind, {name: name for name in ids})
        return scenario


@dataclass(eq=False)
class Notebook:
    """It stays with a study through all edits, and undoing one leaves it as it is."""

    pins: dict[str, Pin] = field(default_factory=dict)
    groups: dict[int, Group] = field(default_factory=dict)
    sweep: Sweep | None = None
    id: str = field(default_factory=lambda: uuid.uuid4().hex)
    settings: dict[str, Any] = field(default_factory=dict)  # widget name -> value; never saved

    def copy(self) -> "Notebook":
        """The same notes, for another piece of work."""
        return Notebook(dict(self.pins), dict(self.groups), deepcopy(self.sweep))


@dataclass(frozen=True, eq=False)
class Work:
    study: Study
    example: str | None  # the bundled example that the study is, unedited
    scenario: Scenario
    today: Facilities
    choice: Choice = field(default_factory=Choice)
    plan: PlanRecord | None = None  # the one on the screen; `None` until `choice` has picked it
    notebook: Notebook = field(default_factory=Notebook)

    @staticmethod
    def on(study: Study, example: str | None = None) -> "Work":
        return Work(study, example, study.scenario, study.today)
