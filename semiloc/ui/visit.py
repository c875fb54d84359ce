"""One visitor's study, scenario and chosen plan. They outlive widgets and page switches."""

import uuid
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from semiloc.choice import Choice
from semiloc.errors import InputError
from semiloc.files.examples import example_names, load_example
from semiloc.link import Link, decode, encode, fingerprint
from semiloc.plan import Plan
from semiloc.problem import Problem, build_problem
from semiloc.study import Facilities, Study

FIRST_EXAMPLE = "alta"


class Visit:
    def __init__(self, study: Study, example: str | None = None) -> None:
        self.id = uuid.uuid4().hex
        self.notice: str | None = None  # why a link was not followed
        self.awaited: Link | None = None  # a link whose study has yet to be uploaded
        self.choice = Choice()
        self.open_study(study, example)

    @classmethod
    def from_token(cls, token: str | None) -> "Visit":
        """Start where a link points. Without a usable one, start on the first example."""
        notice = link = None
        try:
            link = decode(token) if token is not None else None
            if link and link.example is not None:
                if link.example not in example_names():
                    raise InputError(f"there is no example called {link.example[:40]}")
                visit = cls(load_example(link.example), link.example)
                visit._follow(link)
                return visit
        except InputError as error:
            notice, link = _refusal(error), None
        visit = cls(load_example(FIRST_EXAMPLE), FIRST_EXAMPLE)
        visit.notice, visit.awaited = notice, link
        return visit

    def open_study(self, study: Study, example: str | None = None) -> None:
        """Switch to a study and its own scenario, or to that of a link that waits for it."""
        self.study = study
        self.example = example
        self.scenario = study.scenario
        self.today: Facilities = study.today
        self.choice = Choice()
        self.notice = None
        self._fingerprint = fingerprint(study)
        self._built: tuple[Study, Problem] | None = None
        if self.awaited and self.awaited.fingerprint == self._fingerprint:
            link, self.awaited = self.awaited, None
            try:
                self._follow(link)
            except InputError as error:
                self.notice = _refusal(error)

    def open_example(self, name: str) -> None:
        self.open_study(load_example(name), name)

    def change(self, changes: Mapping[str, Any]) -> None:
        """Replace scenario keys. Raises InputError, and then changes nothing."""
        scenario = self.scenario.updated(changes)
        if faults := self.study.scenario_faults(scenario):
            raise InputError(faults)
        self.scenario = scenario

    def reset(self) -> None:
        self.scenario = self.study.scenario

    def select(self, plan: Plan) -> None:
        self.choice = Choice("cost", plan.cost)

    def dismiss_notices(self) -> None:
        self.notice = self.awaited = None

    @property
    def problem(self) -> Problem:
        built = self._built
        if built is None or built[0] is not self.study or built[1].scenario is not self.scenario:
            built = self._built = (self.study, build_problem(self.study, self.scenario))
        return built[1]

    @property
    def token(self) -> str:
        """The link to what this visitor sees."""
        link = Link(
            example=self.example,
            fingerprint=None if self.example else self._fingerprint,
            scenario=self.scenario,
            choice=self.choice,
            today=None if self.example and self.today == self.study.today else self.today,
        )
        return encode(link)

    def _follow(self, link: Link) -> None:
        today = self.study.today if link.today is None else link.today
        replace(self.study, scenario=link.scenario, today=today)  # raises on ids that it lacks
        self.scenario, self.today, self.choice = link.scenario, today, link.choice


def _refusal(error: InputError) -> str:
    return f"This link could not be opened: {'; '.join(map(str, error.faults))[:300]}."
