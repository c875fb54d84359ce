"""Converts work, less its study, to and from JSON. A new field needs a default or a migration."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Annotated, Any

import msgspec
from msgspec import Meta, Struct, structs

from semiloc.analysis.certainty import MAX_STEPS, Sweep, SweepPlan, SweepStep, restored_label
from semiloc.analysis.groups import Group
from semiloc.core.errors import InputError, input_error
from semiloc.core.scenario import Scenario
from semiloc.core.study import Facilities, Study
from semiloc.model.front import Choice, Status
from semiloc.model.plan import PlanRecord
from semiloc.report.drafts import IssuedDraft
from semiloc.report.settings import PaperSettings
from semiloc.work.link_token import AddedSite, SavedFacilities, with_added
from semiloc.work.state import MAX_GROUPS, MAX_PINS, Notebook, Pin, Work

FORMAT = 1


class Assumptions(Struct):
    scenario: dict[str, Any]
    today: SavedFacilities

    @staticmethod
    def of(scenario: Scenario, today: Facilities) -> "Assumptions":
        mixes = {site: {name: int(n) for name, n in mix.items()} for site, mix in today.items()}
        return Assumptions(scenario.to_dict(), mixes)

    def applied_to(self, study: Study) -> Study:
        """Return the study with these assumptions. Raise InputError on ids that it lacks."""
        return replace(study, scenario=Scenario().updated(self.scenario), today=self.today)


class SavedPin(Struct):
    name: Annotated[str, Meta(min_length=1)]
    scenario: dict[str, Any]
    plan: PlanRecord
    is_own: bool = False


class SavedStep(Struct):
    label: str
    scenario: dict[str, Any]
    plans: tuple[SweepPlan, ...]
    status: Status
    obstacles: tuple[str, ...]
    failure: str | None
    previewed: bool
    settled: bool

    @staticmethod
    def of(step: SweepStep) -> "SavedStep":
        saved = {name: getattr(step, name) for name in SavedStep.__struct_fields__}
        return structs.replace(SavedStep(**saved), scenario=step.scenario.to_dict())

    def restored(self) -> SweepStep:
        step, scenario = SweepStep(**structs.asdict(self)), Scenario().updated(self.scenario)
        return replace(step, label=restored_label(self.label), scenario=scenario)


class SavedSweep(Struct):
    subject: str
    scenario: dict[str, Any]
    basis: str
    prove: bool
    cancelled: bool
    steps: Annotated[list[SavedStep], Meta(min_length=1, max_length=MAX_STEPS)]

    @staticmethod
    def of(sweep: Sweep) -> "SavedSweep":
        base, steps = sweep.base.to_dict(), list(map(SavedStep.of, sweep.steps))
        return SavedSweep(sweep.subject, base, sweep.basis, sweep.prove, sweep.cancelled, steps)

    def restored(self) -> Sweep:
        base, steps = Scenario().updated(self.scenario), tuple(s.restored() for s in self.steps)
        sweep = Sweep(self.subject, base, self.basis, steps, self.prove, self.cancelled)
        return replace(sweep, was_saved=True)


class Document(Struct, forbid_unknown_fields=True):
    """The saved form of work. Whichever of `own` and `current` is `None` is found in the study."""

    format: int
    example: str | None
    own: Assumptions | None  # what Reset goes back to
    current: Assumptions | None
    choice: Choice
    plan: PlanRecord | None
    groups: Annotated[list[Group], Meta(max_length=MAX_GROUPS)]
    pins: Annotated[list[SavedPin], Meta(max_length=MAX_PINS)]
    sweep: SavedSweep | None
    added: tuple[AddedSite, ...] = ()
    papers: PaperSettings = msgspec.field(default_factory=PaperSettings)
    drafts: tuple[IssuedDraft, ...] = ()


def document_of(work: Work) -> Document:
    notes = work.notebook
    return Document(
        FORMAT,
        example=work.example,
        own=None,
        current=Assumptions.of(work.scenario, work.today),
        choice=work.choice,
        plan=work.plan,
        groups=list(notes.groups.values()),
        pins=[
            SavedPin(name, p.scenario.to_dict(), p.plan, p.is_own) for name, p in notes.pins.items()
        ],
        sweep=SavedSweep.of(notes.sweep) if notes.sweep else None,
        added=work.added,
        papers=notes.papers,
        drafts=notes.drafts,
    )


def to_json(value: object) -> bytes:
    """Encode a document or a part of one. Any `Message` in it is saved as its plain text."""
    return msgspec.json.encode(value, enc_hook=str.__str__)  # the hook refuses all but a str


def read_document(content: object) -> Document:
    """Return the document in parsed JSON, or raise InputError with a clause that says why not."""
    version = content.get("format") if isinstance(content, Mapping) else None
    if isinstance(version, int) and version > FORMAT:
        raise input_error("it was saved by a later version of semiloc")
    try:
        return msgspec.convert(content, Document)
    except msgspec.ValidationError as error:
        raise input_error("it is damaged ({cause})", cause=str(error)) from None


def work_of(document: Document, study: Study) -> Work:
    """Return the work on a study that holds the added sites. Raise InputError on a mismatch."""
    now = document.current.applied_to(study) if document.current else study
    own = document.own.applied_to(study) if document.own else study
    pins = {p.name: Pin(Scenario().updated(p.scenario), p.plan, p.is_own) for p in document.pins}
    if len(pins) < len(document.pins):
        raise input_error("two of its pins have the same name")
    groups = dict(enumerate(document.groups, start=1))
    notebook = Notebook(pins, groups, document.sweep.restored() if document.sweep else None)
    notebook.papers, notebook.drafts = document.papers, document.drafts
    view = (now.scenario, now.today, document.choice, document.plan)
    return Work(own, document.example, *view, notebook, _without_added(own, document.added))


def _without_added(study: Study, added: tuple[AddedSite, ...]) -> Study | None:
    """Return the study without the added sites, or `None` if it has been edited since."""
    with suppress(InputError):
        base = replace(study, sites=study.sites[: -len(added)]) if added else None
        return base if base and with_added(base, added) == study else None
    return None
