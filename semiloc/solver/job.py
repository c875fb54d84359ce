"""One problem on its way from preview to proof."""

import logging
import math
import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from semiloc.errors import NoFeasiblePlan
from semiloc.front import Front
from semiloc.plan import Plan, score_plan
from semiloc.problem import Problem
from semiloc.solver.archive import Archive
from semiloc.solver.diagnosis import diagnose, plainly_infeasible
from semiloc.solver.milp import Limits, SolverFailure
from semiloc.solver.preview import preview
from semiloc.solver.proof import Proof, Task
from semiloc.solver.space import Space

logger = logging.getLogger(__name__)

OUT_OF_TIME = "The time limit was reached."
GAP_AFTER_SHARE = 0.3  # of the time limit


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

    def adopt(self, front: Front) -> None:
        """Take a front that was proven earlier."""
        self._front, self._progress, self._stage = front, 1.0, ""

    def start(self, seeds: Iterable[Plan] = ()) -> None:
        """Compute the preview. `seeds` are plans for other scenarios of the same study."""
        self._clock(+1)
        try:
            archive = Archive(Space.of(self.problem))
            self._needs_diagnosis = plainly_infeasible(archive.space)
            if not self._needs_diagnosis:
                for seed in seeds:
                    archive.add(score_plan(self.problem, seed.units, seed.site_of))
                preview(archive, self._limits())
            self._proof = Proof(archive)
        finally:
            self._clock(-1)
        self._refresh()

    def take(self, focus: float | None) -> Task | None:
        """The next piece of work, if any is free. Pass it to `work`."""
        with self._lock:
            if self._proof is None or self.done or self._failure:
                return None
            task = None
            if not self._needs_diagnosis:
                self._proof.wants_gap = self.seconds > GAP_AFTER_SHARE * self._time_limit
                task = self._proof.take(focus)
            elif not self._workers:
                task = Task("diagnosis", "Working out why no plan fits", (0,), self._diagnose)
            if task is not None:
                self._stage = task.stage
                self._clock(+1)
            return task

    def work(self, task: Task, cancelled: Callable[[], bool]) -> None:
        def stop() -> bool:
            return self.done or self._failure is not None or cancelled()

        try:
            task.run(replace(self._limits(), cancelled=stop))
        except SolverFailure as error:
            self._failure = f"The proof stopped: {error}."
        except Exception as error:  # keep the plans and the pool whatever happens
            logger.exception("A proof task failed")
            self._failure = f"The proof stopped on an unexpected error: {error!r}."
        finally:
            self._clock(-1)
        self._refresh()

    def snapshot(self, *, proving: bool = True) -> Snapshot:
        with self._lock:
            running = not self.done and (proving or not self.plans)
            return Snapshot(
                self._front,
                running,
                self._progress,
                self._stage if running else "",
                self._version,
                self._infeasible,
                self._failure if self._front.status == "partial" else None,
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

    def _refresh(self) -> None:
        with self._lock:
            if self._proof is None or self._front.status != "preview":
                return
            front, progress = self._proof.front()
            self._needs_diagnosis |= self._proof.infeasible
            if self.seconds >= self._time_limit and not self._needs_diagnosis:
                self._failure = self._failure or OUT_OF_TIME
            if front.status != "proven" and self._failure and not self._workers:
                front = replace(front, status="partial", gap=self._proof.gap())
            changed = _looks(front) != _looks(self._front)
            if changed or self._infeasible is not None:
                self._front = replace(front, seconds=self.seconds)
                self._version += 1
            self._progress = 1.0 if self.done else max(self._progress, min(progress, 0.99))
            if self.done and not self._workers:
                self._proof = None


def _looks(front: Front) -> object:
    plans = [(plan.cost, plan.dissatisfaction, plan.proven) for plan in front.plans]
    return front.status, front.weights_proven, plans
