"""Defines a piece of work (study, assumptions, chosen plan and notes) and its history for Undo."""

import uuid
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, field, replace
from typing import Any

from semiloc.analysis.certainty import Sweep
from semiloc.analysis.groups import Group
from semiloc.core.scenario import Scenario
from semiloc.core.study import Facilities, Study
from semiloc.model.front import Choice
from semiloc.model.plan import PlanRecord
from semiloc.report.drafts import IssuedDraft
from semiloc.report.settings import PaperSettings
from semiloc.work.draft import Draft
from semiloc.work.link_token import AddedSite, with_added

MAX_PINS = 20
MAX_GROUPS = 9
MAX_UNDO_STEPS = 100
MAX_STUDIES = 10  # each may take megabytes


@dataclass(frozen=True)
class Pin:
    """A plan with the scenario that it came from."""

    scenario: Scenario
    plan: PlanRecord
    is_own: bool = False  # changed by hand

    def scenario_in(self, study: Study) -> Scenario:
        """Return the scenario without the wishes and prices for ids that the study lacks."""
        scenario = self.scenario
        for kind, ids in study.ids.items():
            scenario = scenario.renamed(kind, {name: name for name in ids})
        return scenario


@dataclass(eq=False)
class Notebook:
    """The pins, groups, sweep and papers, which stay with a study through all edits and Undo."""

    pins: dict[str, Pin] = field(default_factory=dict)
    groups: dict[int, Group] = field(default_factory=dict)
    sweep: Sweep | None = None
    id: str = field(default_factory=lambda: uuid.uuid4().hex)
    settings: dict[str, Any] = field(default_factory=dict)  # widget name -> value; never saved
    step: int = 0  # of the guided start; only the browser keeps it
    papers: PaperSettings = field(default_factory=PaperSettings)
    drafts: tuple[IssuedDraft, ...] = ()  # of the papers that were handed out

    def copy(self) -> "Notebook":
        """Return the same notes under a new id, for another piece of work."""
        notes = dict(self.pins), dict(self.groups), deepcopy(self.sweep)
        return Notebook(*notes, step=self.step, papers=self.papers, drafts=self.drafts)


@dataclass(frozen=True, eq=False)
class Work:
    study: Study
    example: str | None  # the bundled example that `base` is, unedited
    scenario: Scenario
    today: Facilities
    choice: Choice = field(default_factory=Choice)
    plan: PlanRecord | None = None  # the one on the screen; `None` until `choice` has picked it
    notebook: Notebook = field(default_factory=Notebook)
    extends: Study | None = None  # the study before sites were added on the map
    draft: Draft | None = None  # of the guided start; only the browser keeps it

    @property
    def base(self) -> Study:
        """Return the study that a link names, which lacks the sites added on the map."""
        return self.extends or self.study

    @property
    def added(self) -> tuple[AddedSite, ...]:
        sites = self.study.sites[len(self.base.sites) :]
        return tuple(AddedSite(site.id, site.lon or 0.0, site.lat or 0.0) for site in sites)

    def with_added(self, added: Sequence[AddedSite]) -> "Work":
        """Return the work with these sites instead of those that were added so far."""
        if tuple(added) == self.added:
            return self
        return replace(self, study=with_added(self.base, added), extends=self.base)

    @staticmethod
    def on(study: Study, example: str | None = None) -> "Work":
        return Work(study, example, study.scenario, study.today)


class History:
    """The steps for Undo: changes of the study, assumptions, today's containers or own plan."""

    def __init__(self, now: Work) -> None:
        self.now = now
        self.past: list[Work] = []
        self.future: list[Work] = []  # the nearest last

    def step_to(self, work: Work) -> None:
        past = [*self.past, self.now][-MAX_UNDO_STEPS:]
        while len({id(each.base) for each in past}) > MAX_STUDIES:
            del past[0]
        self.now, self.past, self.future = work, past, []

    def undo(self) -> None:
        if self.past:
            self.future.append(self.now)
            self.now = self.past.pop()

    def redo(self) -> None:
        if self.future:
            self.past.append(self.now)
            self.now = self.future.pop()

    def nearest_first(self) -> list[Work]:
        return [self.now, *reversed(self.past), *reversed(self.future)]

    def drop(self, notebook_id: str) -> None:
        """Remove every step of one piece of work, so that Undo and Redo cannot reach it."""
        self.past = [work for work in self.past if work.notebook.id != notebook_id]
        self.future = [work for work in self.future if work.notebook.id != notebook_id]
