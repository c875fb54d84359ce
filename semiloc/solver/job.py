"""One problem on its way from preview to proof."""

import logging
import math
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

from semiloc.errors import NoFeasiblePlan
from semiloc.front import Front
from semiloc.plan import Plan
from semiloc.problem import Problem
from semiloc.solver.archive import Archive
from semiloc.solver.diagnosis import diagnose, plainly_infeasible
from semiloc.solver.milp import Limits, SolverFailure
from semiloc.solver.preview import reuse
from semiloc.solver.proof import Proof, Task
from semiloc.solver.prover import Prover
from semiloc.solver.space import Space

logger = logging.getLogger(__name__)

OUT_OF_TIME = "The time limit was reached."
INTERRUPTED = "The proof was interrupted."
GAP_AFTER_SHARE = 0.3  # of the time limit
GRACE = 1.02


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
    gap: float | None = None  # as `Front.gap`, while a long proof runs


class Job:
    """Its clock runs only while somebody works on it, so a pause does not use up the limit."""

    def __init__(self, problem: Problem, time_limit: float = math.inf) -> None:
        self.problem = problem
        self._time_limit = time_limit
        self._lock = threading.RLock()
        self.starting = threading.Lock()
        self._proof: Proof | None = None
        self._front, self._progress, self._version = Front((), "preview"), 0.0, 0
        self._stage = "Waiting for the solver"
        self._infeasible: NoFeasiblePlan | None = None
        self._failure: str | None = None
        self._gap: float | None = None
        self._needs_diagnosis = False
        self._workers, self._spent, self._since = 0, 0.0, 0.0

    @property
    def started(self) -> bool:
        return self._proof is not None or self.done

    @property
    def done(self) -> bool:
        return self._front.status != "preview" or self._infeasible is not None

    @property
    def plans(self) -> tuple[Plan, ...]:
        return self._front.plans

    @property
    def seconds(self) -> float:
        return self._spent + (time.monotonic() - self._since if self._workers else 0)

    @property
    def _overdue(self) -> bool:
        """HiGHS can overrun its own limit by seconds; the answer does not wait for that."""
        return self.seconds > GRACE * self._time_limit

    def adopt(self, front: Front) -> None:
        """Take a front that was proven earlier."""
        self._front, self._progress, self._stage = front, 1.0, ""

    def start(self, seeds: Sequence[Plan] = (), *, crowded: bool = False) -> None:
        """Compute the preview. `seeds` are plans for another scenario of the same study.

        On a `crowded` server the seeds, adapted, come first, and the search joins the proof.
        """
        self._clock(+1)
        with self._working():
            archive = Archive(Space.of(self.problem))
            self._needs_diagnosis = plainly_infeasible(archive.space)
            prover = Prover(archive)
            try:
                if not self._needs_diagnosis:
                    reuse(archive, seeds, repack=crowded)
                    if not (crowded and archive.plans):
                        prover.search(self._limits())
            finally:
                self._proof = Proof(prover)

    def take(self, focus: float | None) -> Task | None:
        """The next piece of work, if any is free. Pass it to `work`."""
        with self._lock:
            if self._proof is None or self.done or self._failure:
                return None
            task = None
            with self._surviving():
                if not self._needs_diagnosis:
                    hurry = self.seconds > GAP_AFTER_SHARE * self._time_limit
                    task = self._proof.take(focus, hurry=hurry)
                elif not self._workers:
                    task = Task("diagnosis", "Working out why no plan fits", self._diagnose)
            if task is not None:
                self._stage = task.stage
                self._clock(+1)
            elif not self._workers:
                self._failure = self._failure or "The proof stopped: it found nothing more to try."
                self._refresh()
            return task

    def work(self, task: Task, cancelled: Callable[[], bool]) -> None:
        stopped = False

        def stop() -> bool:
            nonlocal stopped
            stopped = stopped or self.done or self._failure is not None or cancelled()
            return stopped

        with self._working():
            task.run(replace(self._limits(), cancelled=stop))

    def interrupt(self) -> None:
        """End now, as on a time limit."""
        with self._lock:
            self._failure, self._time_limit = self._failure or INTERRUPTED, 0.0

    def rest(self) -> None:
        """Give back the memory that only makes resuming quicker."""
        with self._lock:
            if self._proof is not None and not self._workers:
                self._proof.prover.forget_screen()

    def snapshot(self, *, proving: bool = True) -> Snapshot:
        with self._lock:
            if self._overdue and self._proof is not None:
                self._refresh()
            running = not self.done and (proving or not self.plans)
            return Snapshot(
                self._front,
                running,
                self._progress,
                self._stage if running else "",
                self._version,
                self._infeasible,
                self._failure if self._front.status == "partial" else None,
                self._gap if running else None,
            )

    def _limits(self) -> Limits:
        return Limits().within(self._time_limit - self.seconds)

    def _clock(self, workers: int) -> None:
        with self._lock:
            self._spent, self._since = self.seconds, time.monotonic()
            self._workers += workers

    def _diagnose(self, limits: Limits) -> None:
        found = diagnose(self.problem, Limits(cancelled=limits.cancelled))
        if not limits.was_cancelled():
            self._infeasible = found

    @contextmanager
    def _working(self) -> Iterator[None]:
        """Ends a turn that `_clock(+1)` began."""
        try:
            with self._surviving():
                yield
        finally:
            with self._lock:
                self._clock(-1)
                self._refresh()

    @contextmanager
    def _surviving(self) -> Iterator[None]:
        """Keep the plans, and the pool's thread, whatever goes wrong."""
        try:
            yield
        except SolverFailure as error:
            self._failure = stopped_by(error)
        except Exception as error:
            logger.exception("Solving failed")
            self._failure = f"The proof stopped on an unexpected error: {error!r}."

    def _refresh(self) -> None:
        if self._infeasible is not None:
            self._version += 1
        elif not self.done:
            front = self._current_front()
            if _looks(front) != _looks(self._front):
                self._front = replace(front, seconds=self.seconds)
                self._version += 1
        if self.done:
            self._progress, self._proof = 1.0, None

    def _current_front(self) -> Front:
        if self._proof is None:
            return Front((), "partial")
        prover = self._proof.prover
        self._needs_diagnosis |= prover.infeasible
        if self.seconds >= self._time_limit and not self._needs_diagnosis:
            self._failure = self._failure or OUT_OF_TIME
        with prover.lock:
            front, share = prover.evidence.front()
            self._progress = max(self._progress, min(share, 0.99))
            if prover.openness:  # only a long proof has worked out bounds worth showing
                self._gap = prover.evidence.gap()
            winding_up = self._workers and not self._overdue
            if front.status == "proven" or not self._failure or winding_up:
                return front
            return replace(front, status="partial", gap=prover.evidence.gap())


def stopped_by(error: SolverFailure) -> str:
    return f"The proof stopped: {error}."


def _looks(front: Front) -> object:
    plans = [(plan.cost, plan.dissatisfaction, plan.proven) for plan in front.plans]
    return front.status, front.weights_proven, plans
