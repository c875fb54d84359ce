"""Holds one visitor's work and their actions on it, which outlive widgets and page switches."""

import uuid
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from operator import is_
from typing import Any
from weakref import WeakSet

from semiloc.core.errors import InputError, input_error
from semiloc.core.messages import Message
from semiloc.core.origins import has_assumed_room, origins_of
from semiloc.core.scenario import Scenario
from semiloc.core.study import Facilities, Study
from semiloc.files.study.reader import example_names, load_example
from semiloc.model.front import Choice
from semiloc.model.plan import Plan, PlanRecord
from semiloc.model.problem import Problem, build_problem
from semiloc.work.draft import Draft
from semiloc.work.link_token import AddedSite, Link, decode, encode, with_added
from semiloc.work.links import apply_link, link_to, plan_warning, study_name
from semiloc.work.state import History, Notebook, Pin, Work
from semiloc.work.study_edits import renamed_pin, renames_between

FIRST_EXAMPLE = "alta"


class Visit:
    def __init__(self, study: Study, example: str | None = None) -> None:
        self.id = uuid.uuid4().hex
        self.history = History(Work.on(study, example))
        self.notice: Message | None = None  # what went wrong with a link or a saved plan
        self.awaited: Link | None = None  # a link whose study has yet to be opened
        self._awaited_at: tuple[str, object] = ("", None)  # its token, and `_visitor_state`
        self._untouched: dict[str, object] = {}  # notebook id -> `_visitor_state` when opened
        self._built: tuple[Work, Problem] | None = None
        self._tokens: dict[bool, tuple[Work, str]] = {}
        self._following: WeakSet[Work] = WeakSet()  # works whose plan follows the search
        self._chosen: Work | None = None  # as `choose` left it, to hold the plan that it picks
        if example:
            self._mark_untouched()

    @classmethod
    def from_token(cls, token: str | None, kept: Work | None = None) -> "Visit":
        """Start where a link points. Without a usable one, on `kept` or the first example.

        A link to the study of `kept` opens on a copy of it.
        """
        visit = cls(load_example(FIRST_EXAMPLE), FIRST_EXAMPLE)
        visit.history = History(kept or visit.work)
        if token is not None and visit.follow(token):
            visit.history = History(replace(visit.work, notebook=visit.notebook.copy()))
            visit._mark_untouched()
            visit._check_plan()
        return visit

    @property
    def work(self) -> Work:
        return self.history.now

    @property
    def study(self) -> Study:
        return self.work.study

    @property
    def example(self) -> str | None:
        return self.work.example

    @property
    def scenario(self) -> Scenario:
        return self.work.scenario

    @property
    def today(self) -> Facilities:
        return self.work.today

    @property
    def choice(self) -> Choice:
        return self.work.choice

    @property
    def notebook(self) -> Notebook:
        return self.work.notebook

    @property
    def draft(self) -> Draft | None:
        return self.work.draft

    @property
    def is_edited_since_built(self) -> bool:
        """Return whether building the study from its draft again would drop edits by hand."""
        draft = self.draft
        return bool(draft and draft.built_from and (draft.is_edited or self.work.added))

    @property
    def problem(self) -> Problem:
        built, work = self._built, self.work
        if built is None or not all(map(is_, _inputs(built[0]), _inputs(work))):
            built = self._built = (work, build_problem(*_inputs(work)))
        return built[1]

    def problem_under(self, scenario: Scenario) -> Problem:
        """Return the problem of the same study and today's containers under another scenario."""
        return build_problem(self.study, scenario, self.today)

    def problem_with(self, added: Sequence[AddedSite]) -> Problem:
        """Return the problem as it would be with these sites too."""
        return build_problem(with_added(self.study, added), self.scenario, self.today)

    @property
    def token(self) -> str:
        """Return the link to what this visitor sees."""
        return self._token(with_plan=True)

    @property
    def is_following(self) -> bool:
        """Return whether the plan on the screen gives way to what the search finds."""
        return self.work in self._following

    @property
    def reload_work(self) -> Work:
        """Return the work without a plan that follows the search: a reload must not freeze it."""
        return replace(self.work, plan=None) if self.is_following else self.work

    @property
    def reload_token(self) -> str:
        """Return the link to `reload_work`."""
        return self._token(with_plan=not self.is_following)

    @property
    def address(self) -> str:
        """Return `reload_token`, or a link that waits for its study until the visitor acts."""
        token, state = self._awaited_at
        return token if self.awaited and state == _visitor_state(self.work) else self.reload_token

    @property
    def is_untouched(self) -> bool:
        """Return whether this is an example or a link only looked at, and so not worth storing."""
        if self._untouched.get(self.notebook.id) != _visitor_state(self.work):
            self._untouched.pop(self.notebook.id, None)
        return self.notebook.id in self._untouched

    def open_work(self, work: Work) -> None:
        """Open other work, and apply to it a link that was waiting for its study."""
        self.notice = None
        if (link := self.awaited) and link.study == study_name(work):
            self.awaited = None
            try:
                work = apply_link(link, work)
            except InputError as error:
                self.notice = _link_notice(error, work)
        self.history.step_to(work)
        self._check_plan()

    def open_study(self, study: Study, example: str | None = None) -> None:
        """Start new work. Notes on this very study from earlier in the visit come along."""
        earlier = (w.notebook for w in self.history.nearest_first() if w.study.key == study.key)
        self.open_work(replace(Work.on(study, example), notebook=next(earlier, Notebook()).copy()))
        if example:
            self._mark_untouched()

    def open_example(self, name: str) -> None:
        self.open_study(load_example(name), name)

    def follow(self, token: str) -> bool:
        """Go where a link points, if its study is at hand. Otherwise wait for that, or say why."""
        self.notice = self.awaited = None
        try:
            link = decode(token)
            works = self.history.nearest_first()
            known = next((work for work in works if study_name(work) == link.study), None)
            if known is None and link.example is None:
                self.awaited, self._awaited_at = link, (token, _visitor_state(self.work))
                return False
            work = apply_link(link, known or _example(link.study))
        except InputError as error:
            self.notice = _link_notice(error, self.work)
            return False
        self._advance(work)
        if known is None:
            self._mark_untouched()
        return True

    def revise(self, study: Study, *, keep_plan: bool = True) -> None:
        """Carry on with an edited study, which brings its scenario and today's containers."""
        plan = self.work.plan if keep_plan or self.choice.rule == "own" else None
        if plan and (renames := renames_between(self.study, study)):
            plan = renamed_pin(Pin(Scenario(), plan), renames).plan
        draft = self.work.draft
        if draft and draft.built_from and (self.work.added or _is_hand_edit(self.work, study)):
            draft = replace(draft, is_edited=True)
        view = (study.scenario, study.today, self.choice, plan, self.notebook)
        self._advance(Work(study, None, *view, draft=draft))

    def answer(self, draft: Draft) -> None:
        """Keep the guided start's answers. Those for another town start new work."""
        work, earlier = replace(self.work, draft=draft), self.work.draft
        if not draft.built_from and (earlier is None or earlier.built_from):
            self.history.step_to(replace(work, notebook=self.notebook.copy()))
        elif earlier and earlier.is_built and not draft.is_built:
            self.history.step_to(work)
        else:
            self.history.now = work

    def drop_draft(self) -> None:
        self.history.step_to(replace(self.work, draft=None))

    def open_built(self, study: Study, draft: Draft) -> None:
        """Carry on with the study that was built from a draft. Undo leads to before the answer."""
        notes = self.notebook
        if not draft.built_from:
            notes = Notebook(id=notes.id, settings=notes.settings, step=notes.step)
            if study.name == self.study.name:  # the same town, whose map was given again
                notes.papers, notes.drafts = self.notebook.papers, self.notebook.drafts
        elif notes.pins and _places(study) != _places(self.study):
            notes = replace(
                notes.copy(), pins={}, settings=notes.settings
            )  # they stay with the earlier work
        draft = replace(draft, built_from=draft.key, is_edited=False)
        self.history.now = replace(Work.on(study), notebook=notes, draft=draft)

    def change(self, changes: Mapping[str, Any], *, keep_plan: bool = False) -> None:
        """Replace keys of the scenario, or raise InputError and change nothing."""
        scenario = self.scenario.updated(changes)
        if faults := self.study.scenario_faults(scenario):
            raise InputError(faults)
        if scenario != self.scenario:
            counts_target = scenario.goal == "target" or scenario.target_share is not None
            keep_plan |= set(changes) == {"target_walk"} and not counts_target
            plan = self.work.plan if keep_plan or self.choice.rule == "own" else None
            self._advance(replace(self.work, scenario=scenario, plan=plan))

    def show_own_plan(
        self, plan: Plan, scenario: Scenario | None = None, added: Sequence[AddedSite] = ()
    ) -> None:
        """Show a plan that was changed by hand, with the wishes and new sites that go with it."""
        work = self.work.with_added([*self.work.added, *added])
        work = replace(work, choice=Choice("own", plan.cost), plan=PlanRecord.of(plan))
        self.history.step_to(replace(work, scenario=scenario or self.scenario))

    def reset(self) -> None:
        if self.scenario == self.study.scenario:
            return
        self.change(self.study.scenario.to_dict())
        if self.choice.rule == "own":
            self.give_up_own()

    def set_today(self, today: Facilities) -> None:
        is_kept = self.choice.rule == "own" or not self.scenario.reuse_today
        plan = self.work.plan if is_kept else None
        self._advance(replace(self.work, today=today, plan=plan))

    def open_pin(self, pin: Pin) -> None:
        choice = Choice("own" if pin.is_own else "cost", pin.plan.cost)
        scenario = pin.scenario_in(self.study)
        self.history.step_to(replace(self.work, scenario=scenario, choice=choice, plan=pin.plan))

    def choose(self, choice: Choice) -> None:
        """Choose the plan by another rule. Leaving a plan that was made by hand can be undone."""
        self._advance(replace(self.work, choice=choice, plan=None))
        self._chosen = self.work

    def select(self, plan: Plan) -> None:
        self.choose(Choice("cost", plan.cost))
        self.hold(plan)

    def hold(self, plan: Plan) -> None:
        """Keep this plan on the screen, whatever the search finds."""
        if (record := PlanRecord.of(plan)) != self.work.plan:
            self.history.now = replace(self.work, plan=record)
        self.touch()

    def show(self, plan: Plan, *, may_change: bool) -> None:
        """Note the plan on the screen. One that `may_change` follows the search until a touch."""
        follows = may_change and self.work is not self._chosen
        self.hold(plan)
        if follows:
            self._following.add(self.work)

    def touch(self) -> None:
        """Hold the plan on the screen, if there is one yet."""
        self._following.discard(self.work)

    def give_up_own(self) -> None:
        """Drop a hand-made plan that the assumptions no longer allow. Undo leads back to it."""
        self.history.now = replace(self.work, choice=Choice("cost", self.choice.value), plan=None)

    def undo(self) -> None:
        before = self.work
        self.history.undo()
        self._rename_pins(before)

    def redo(self) -> None:
        before = self.work
        self.history.redo()
        self._rename_pins(before)

    def forget(self, notebook_id: str) -> None:
        if self.notebook.id == notebook_id:
            self.history.now = _example(FIRST_EXAMPLE)
            self._mark_untouched()
        self.history.drop(notebook_id)

    def dismiss_notices(self) -> None:
        self.notice = self.awaited = None

    def _token(self, *, with_plan: bool) -> str:
        known, work = self._tokens.get(with_plan), self.work
        if known is None or known[0] is not work:
            link = link_to(work if with_plan else replace(work, plan=None))
            known = self._tokens[with_plan] = (work, encode(link))
        return known[1]

    def _advance(self, work: Work) -> None:
        """Move to `work`. A new plan alone is no Undo step, unless a hand-made one is lost."""
        before = self.work
        loses_own = before.choice.rule == "own" and work.plan != before.plan
        if _assumptions(work) == _assumptions(before) and not loses_own:
            self.history.now = work
        else:
            self.history.step_to(work)
            self._rename_pins(before)

    def _rename_pins(self, before: Work) -> None:
        notes = self.notebook
        is_edit = before.notebook is notes and before.study is not self.study
        if is_edit and (renames := renames_between(before.study, self.study)):
            notes.pins = {name: renamed_pin(pin, renames) for name, pin in notes.pins.items()}

    def _mark_untouched(self) -> None:
        self._untouched[self.notebook.id] = _visitor_state(self.work)

    def _check_plan(self) -> None:
        if self.work.plan and not self.notice:
            with suppress(InputError):  # the page reports assumptions that cannot be used
                self.notice = plan_warning(self.work, self.problem)


def _example(name: str) -> Work:
    if name not in example_names():
        raise input_error("there is no example called {name}", name=name[:40])
    return Work.on(load_example(name), name)


def _inputs(work: Work) -> tuple[Study, Scenario, Facilities]:
    return work.study, work.scenario, work.today


def _assumptions(work: Work) -> object:
    return work.notebook, work.study, work.scenario, work.today


def _places(study: Study) -> object:
    return [
        [(each.id, each.lon, each.lat) for each in rows] for rows in (study.sectors, study.sites)
    ]


def _is_hand_edit(work: Work, edited: Study) -> bool:
    """Return whether the homes or sites differ in a way that building them again would undo."""

    def sites(study: Study) -> object:
        origins, made = origins_of(study), {*work.today, *edited.today}
        return [
            replace(site, max_facilities=0) if has_assumed_room(origins, site.id) else site
            for site in study.sites
            if site.id not in made
        ]

    return edited.geometry_key != work.study.geometry_key or sites(edited) != sites(work.study)


def _visitor_state(work: Work) -> object:
    """Return the parts of the work that only the visitor can change."""
    notes = work.notebook
    kept = list(notes.pins), dict(notes.groups), notes.sweep, work.draft, notes.papers, notes.drafts
    return _assumptions(work), work.choice, kept


def _link_notice(error: InputError, shown: Work) -> Message:
    return Message(
        "This link could not be opened: {cause}. You see {study} instead.",
        cause=error.in_brief,
        study=shown.study.name,
    )
