"""One problem on its way from preview to proof."""

import math
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial

from semiloc.core.errors import NoFeasiblePlan
from semiloc.core.messages import Message
from semiloc.model.front import Front
from semiloc.model.plan import Plan
from semiloc.model.problem import Problem
from semiloc.solver import compiler
from semiloc.solver.diagnosis import diagnose
from semiloc.solver.formulation.milp import Limits, SolverFailure
from semiloc.solver.formulation.space import SearchSpace
from semiloc.solver.proof.schedule import SEARCHING, OneWeight, Schedule, Task
from semiloc.solver.search import tactics
from semiloc.solver.search.archive import Archive

OUT_OF_TIME = Message("The time limit was reached.")
INTERRUPTED = Message("The search was interrupted.")
CLOSE_ENOUGH = Message("The gap asked for was reached.")
COMPILING = Message("Getting the fast search ready, once")


@dataclass(frozen=True)
class StopRule:
    """Says what to find, and when to stop short of a proof."""

    seconds: float = math.inf
    unprovable_seconds: float = math.inf  # after the preview, where a proof is hopeless
    gap: float = -1.0  # in percent
    weight: float | None = None  # only the plan for this one
    interrupted: Callable[[], bool] = lambda: False
    on_error: Callable[[BaseException], None] = lambda _: None  # is told why a worker failed


@dataclass(frozen=True)
class Snapshot:
    """A job as it stands. `version` changes when the plans or their proof marks do."""

    front: Front
    running: bool
    progress: float
    stage: str
    version: int
    infeasible: NoFeasiblePlan | None = None
    failure: str | None = None
    gap: float | None = None  # as `Front.gap`, while the job runs
    is_provable: bool = True  # if not, `progress` is the share of the time


class Job:
    """Solves one problem. Its clock runs only during work, so a pause does not use up the limit."""

    def __init__(self, problem: Problem, rule: StopRule) -> None:
        self.problem, self._rule, self._time_limit = problem, rule, rule.seconds
        self._lock, self.starting = threading.RLock(), threading.Lock()
        self._schedule: Schedule | None = None
        self._now = Snapshot(Front((), "preview"), True, 0.0, Message("Waiting for the solver"), 0)
        self._failure: Message | None = None
        self._seeds: Sequence[Plan] = ()
        self._searched = self._needs_diagnosis = False
        self._workers, self._spent, self._since = 0, 0.0, 0.0

    @property
    def started(self) -> bool:
        return self._schedule is not None or self.done

    @property
    def done(self) -> bool:
        return self._now.front.status != "preview" or self._now.infeasible is not None

    @property
    def previewed(self) -> bool:
        return self._searched and bool(self._now.front.plans)

    @property
    def seconds(self) -> float:
        return self._spent + (time.monotonic() - self._since if self._workers else 0)

    def adopt(self, front: Front) -> None:
        """Take a front that was found earlier."""
        self._now = Snapshot(front, False, 1.0, "", 0, None, front.note, front.gap)

    def start(
        self, seeds: Sequence[Plan], cancelled: Callable[[], bool], *, adapt_first: bool
    ) -> None:
        """Compute the preview. `seeds` are plans for another scenario of the same study.

        If `adapt_first`, or on a cold server, they come first, adapted, and the preview is left as
        a task. Otherwise they come after it, so that it does not depend on them.
        """
        is_warm, rule = compiler.is_warm(), self._rule
        self._clock(+1)
        with self._ending_work():
            archive = Archive(SearchSpace.of(self.problem))
            kind = Schedule if rule.weight is None else partial(OneWeight, rule.weight)
            schedule = kind(archive, patient=math.isinf(rule.seconds))
            try:
                self._needs_diagnosis = archive.space.is_plainly_infeasible
                if not self._needs_diagnosis:
                    at_once = is_warm and not (adapt_first and seeds)
                    tactics.greedy_plans(archive, () if at_once else seeds)
                    if at_once:
                        self._seeds = seeds
                        self._search(schedule, self._limits(cancelled))
            finally:
                self._schedule = schedule

    def take(self, focus: float | None) -> Task | None:
        """Return the next piece of work, if any is free. Pass it to `work`."""
        with self._lock:
            if self._schedule is None or self.done or self._failure:
                return None
            task = None
            with self._catching_errors():
                task = self._next_task(self._schedule, focus)
                if task is None and not self._workers:
                    raise SolverFailure(Message("it found nothing more to try"))
            if task is not None:
                self._now = replace(self._now, stage=task.stage)
                self._clock(+1)
            elif not self._workers:
                self._refresh()
            return task

    def work(self, task: Task, cancelled: Callable[[], bool]) -> None:
        with self._ending_work():
            task.run(self._limits(cancelled))

    def snapshot(self, *, proving: bool = True) -> Snapshot:
        with self._lock:
            overdue = self.seconds > self._time_limit + 0.2 or self._rule.interrupted()
            if self._schedule is not None and (overdue or self._rule.weight is not None):
                self._refresh(waiting=not overdue)  # HiGHS can take seconds to stop
            now, running = self._now, not self.done and (proving or not self.previewed)
            progress = now.progress if now.is_provable else self.seconds / self._time_limit
            return replace(now, running=running, progress=min(progress, 1.0))

    def _next_task(self, schedule: Schedule, focus: float | None) -> Task | None:
        if self._needs_diagnosis:
            task = Task("diagnosis", Message("Working out why no plan fits"), self._diagnose)
        elif not self._searched:
            stage = SEARCHING if compiler.ready.is_set() else COMPILING
            task = Task("preview", stage, partial(self._search, schedule))
        elif self._seeds:
            seeds, self._seeds = self._seeds, ()
            return Task("seeds", SEARCHING, lambda _: tactics.greedy_plans(schedule.archive, seeds))
        else:
            return schedule.take(focus)
        return None if self._workers else task

    def _search(self, schedule: Schedule, limits: Limits) -> None:
        if compiler.wait(limits):
            schedule.preview(limits)
        self._searched = not limits.was_cancelled()
        if self._searched and not schedule.is_provable:
            self._time_limit = min(self._time_limit, self.seconds + self._rule.unprovable_seconds)

    def _limits(self, cancelled: Callable[[], bool]) -> Limits:
        stopped = False

        def stop() -> bool:
            nonlocal stopped
            stopped = stopped or self.done or bool(self._failure)
            return (stopped := stopped or self._rule.interrupted() or cancelled())

        return Limits(cancelled=stop).within(self._time_limit - self.seconds)

    def _clock(self, workers: int) -> None:
        with self._lock:
            self._spent, self._since = self.seconds, time.monotonic()
            self._workers += workers

    def _diagnose(self, limits: Limits) -> None:
        found = diagnose(self.problem, Limits(cancelled=limits.cancelled))
        if not limits.was_cancelled():
            with self._lock:
                self._now = replace(self._now, infeasible=found, version=self._now.version + 1)

    @contextmanager
    def _ending_work(self) -> Iterator[None]:
        """Stop the clock that `_clock(+1)` started, and publish the plans, once the work ends."""
        try:
            with self._catching_errors():
                yield
        finally:
            with self._lock:
                self._clock(-1)
                self._refresh()

    @contextmanager
    def _catching_errors(self) -> Iterator[None]:
        """Keep the plans, and the pool's thread, whatever goes wrong."""
        try:
            yield
        except KeyboardInterrupt:
            raise
        except BaseException as error:  # a panic in a Rust library is no `Exception`
            self._fail(error)

    def _fail(self, error: BaseException) -> None:
        self._rule.on_error(error)
        self._failure = describe_failure(error)

    def _refresh(self, *, waiting: bool = True) -> None:
        """Publish the plans. A stopped job ends once its workers have, unless not `waiting`."""
        try:
            self._publish(waiting)
        except Exception as error:
            self._fail(error)
            self._end_as_published()

    def _end_as_published(self) -> None:
        """Drop the schedule. If the job is not done, it ends with the plans last published."""
        if not self.done:
            now = self._now
            front = replace(now.front, status="partial", gap=now.gap, note=self._failure)
            self._now = replace(now, front=front, version=now.version + 1, failure=self._failure)
        self._schedule = None

    def _publish(self, waiting: bool) -> None:
        schedule, now = self._schedule, self._now
        if self.done or schedule is None:
            self._end_as_published()
            return
        self._needs_diagnosis |= schedule.prover.infeasible
        with schedule.evidence.lock, schedule.archive.lock:
            gap = schedule.evidence.gap(schedule.weight)
            self._failure = self._failure or self._reason_to_stop(gap)
            final = bool(self._failure) and not (self._workers and waiting)
            front, share = schedule.front(final=final)
        if final and front.status != "proven":
            front = replace(front, status="partial", gap=gap, note=self._failure)
        changed = _visible_state(front) != _visible_state(now.front)
        front = replace(front, seconds=self.seconds) if changed else now.front
        progress = 1.0 if front.status != "preview" else max(now.progress, min(share, 0.99))
        news = front, True, progress, now.stage, now.version + changed, None, front.note
        self._now = Snapshot(*news, gap, schedule.is_provable)
        self._schedule = None if self.done else schedule

    def _reason_to_stop(self, gap: float | None) -> Message | None:
        if self._rule.interrupted():
            return INTERRUPTED
        if self.seconds >= self._time_limit and not self._needs_diagnosis:
            return OUT_OF_TIME
        return CLOSE_ENOUGH if gap is not None and gap <= self._rule.gap else None


def describe_failure(error: BaseException) -> Message:
    """Return a sentence that tells the user what stopped the solver."""
    if isinstance(error, MemoryError):
        return Message("The solver failed: it ran out of memory (MemoryError).")
    if isinstance(error, SolverFailure):
        return Message("The solver failed: {error}.", error=error.args[0])
    return Message("The solver failed on an unexpected error: {error}.", error=repr(error))


def _visible_state(front: Front) -> object:
    plans = [(plan.cost, plan.dissatisfaction, plan.proven) for plan in front.plans]
    return front.status, front.weights_proven, plans
