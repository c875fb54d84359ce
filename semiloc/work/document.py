"""A piece of work without its study, as JSON. Only a field with a default needs no migration."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Annotated, Any, Literal

import msgspec
from msgspec import Meta, Struct

from semiloc.analysis.groups import Group
from semiloc.analysis.sweep import MAX_STEPS, Sweep, SweepPlan, SweepStep
from semiloc.core.errors import InputError
from semiloc.core.scenario import Scenario
from semiloc.core.study import Facilities, Study
from semiloc.model.front import Choice, Status
from semiloc.model.plan import MAX_UNITS, PlanRecord
from semiloc.work.link_token import AddedSite, with_added
from semiloc.work.state import MAX_GROUPS, MAX_PINS, Notebook, Pin, Work

FORMAT = 1


class Assumptions(Struct):
    scenario: dict[str, Any]
    today: dict[str, dict[str, Annotated[int, Meta(ge=0, le=MAX_UNITS)]]]

    @staticmethod
    def of(scenario: Scenario, today: Facilities) -> "Assumptions":
        mixes = {site: {name: int(n) for name, n in mix.items()} for site, mix in today.items()}
        return Assumptions(scenario.to_dict(), mixes)

    def applied_to(self, study: Study) -> Study:
        """Raises InputError on ids that the study lacks."""
        return replace(study, scenario=Scenario().updated(self.scenario), today=self.today)


class SavedPin(Struct):
    name: Annotated[str, Meta(min_length=1)]
    scenario: dict[str, Any]
    plan: PlanRecord
    is_own: bool = False


class SavedGroup(Struct):
    name: str
    kind: Literal["weight", "budget"]
    value: float | None


class SavedStep(Struct):
    label: str
    scenario: dict[str, Any]
    plans: tuple[SweepPlan, ...]
    status: Status
    obstacles: tuple[str, ...]
    failure: str | None
    previewed: bool
    settled: bool


class SavedSweep(Struct):
    subject: str
    scenario: dict[str, Any]
    basis: str
    prove: bool
    cancelled: bool
    steps: Annotated[list[SavedStep], Meta(min_length=1, max_length=MAX_STEPS)]


class Document(Struct, forbid_unknown_fields=True):
    """Of `own` and `current`, the one that is `None` stands in the study."""

    format: int
    example: str | None
    own: Assumptions | None  # what Reset goes back to
    current: Assumptions | None
    choice: Choice
    plan: PlanRecord | None
    groups: Annotated[list[SavedGroup], Meta(max_length=MAX_GROUPS)]
    pins: Annotated[list[SavedPin], Meta(max_length=MAX_PINS)]
    sweep: SavedSweep | None
    added: tuple[AddedSite, ...] = ()


def document_of(work: Work) -> Document:
    notes = work.notebook
    return Document(
        FORMAT,
        example=work.example,
        own=None,
        current=Assumptions.of(work.scenario, work.today),
        choice=work.choice,
        plan=work.plan,
        groups=[SavedGroup(g.name, g.kind, g.value) for g in notes.groups.values()],
        pins=[
            SavedPin(name, p.scenario.to_dict(), p.plan, p.is_own) for name, p in notes.pins.items()
        ],
        sweep=_saved_sweep(notes.sweep) if notes.sweep else None,
        added=work.added,
    )


def read_document(content: object) -> Document:
    """From parsed JSON. Raises InputError with a clause that says what is wrong."""
    version = content.get("format") if isinstance(content, Mapping) else None
    if isinstance(version, int) and version > FORMAT:
        raise InputError("it was saved by a later version of semiloc")
    try:
        return msgspec.convert(content, Document)
    except msgspec.ValidationError as error:
        raise InputError(f"it is damaged ({error})") from None


def work_of(document: Document, study: Study) -> Work:
    """The study holds the added sites. Raises InputError if the document does not go with it."""
    now = document.current.applied_to(study) if document.current else study
    own = document.own.applied_to(study) if document.own else study
    pins = {p.name: Pin(Scenario().updated(p.scenario), p.plan, p.is_own) for p in document.pins}
    if len(pins) < len(document.pins):
        raise InputError("two of its pins have the same name")
    groups = {n: Group(g.name, g.kind, g.value) for n, g in enumerate(document.groups, start=1)}
    notebook = Notebook(pins, groups, _sweep(document.sweep) if document.sweep else None)
    view = (now.scenario, now.today, document.choice, document.plan)
    return Work(own, document.example, *view, notebook, _before(own, document.added))


def _before(study: Study, added: tuple[AddedSite, ...]) -> Study | None:
    """The study without the added sites, unless it has been edited since."""
    with suppress(InputError):
        base = replace(study, sites=study.sites[: -len(added)]) if added else None
        return base if base and with_added(base, added) == study else None
    return None


def _saved_sweep(sweep: Sweep) -> SavedSweep:
    steps = [
        SavedStep(
            step.label,
            step.scenario.to_dict(),
            step.plans,
            step.status,
            step.obstacles,
            step.failure,
            step.previewed,
            step.settled,
        )
        for step in sweep.steps
    ]
    base = sweep.base.to_dict()
    return SavedSweep(sweep.subject, base, sweep.basis, sweep.prove, sweep.cancelled, steps)


def _sweep(saved: SavedSweep) -> Sweep:
    steps = tuple(
        replace(
            SweepStep(**msgspec.structs.asdict(step)), scenario=Scenario().updated(step.scenario)
        )
        for step in saved.steps
    )
    base = Scenario().updated(saved.scenario)
    return Sweep(
        saved.subject, base, saved.basis, steps, saved.prove, saved.cancelled, was_saved=True
    )
