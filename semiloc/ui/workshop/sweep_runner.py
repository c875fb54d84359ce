"""Solves the steps of a sweep, a little at a time."""

from collections.abc import Sequence

from semiloc.analysis.sweep import Step
from semiloc.errors import InputError
from semiloc.problem import Problem, build_problem
from semiloc.solver.service.job import Snapshot
from semiloc.solver.service.pool import Service
from semiloc.study import Study

CHANNEL = "sweep"


class Sweep:
    """Previews every step first, then proves them in turn if asked to.

    It moves only while `advance` is called, so an abandoned sweep costs nothing.
    """

    def __init__(self, study: Study, steps: Sequence[Step], *, prove: bool) -> None:
        self.steps = tuple(steps)
        self.prove = prove
        self.cancelled = False
        self._study = study
        self._problems: dict[Step, Problem] = {}
        self._share_of_step = 0.0

    @property
    def current(self) -> Step | None:
        """The step being worked on; `None` when the sweep is over."""
        waiting = [] if self.cancelled else [step for step in self.steps if not step.settled]
        return min(waiting, key=lambda step: step.previewed, default=None)

    @property
    def progress(self) -> float:
        done = sum(step.previewed + 3 * step.settled for step in self.steps)
        return (done + 3 * self._share_of_step) / (4 * len(self.steps))

    def advance(self, service: Service, visitor: str) -> None:
        """Compute one preview, or look in on the running proof. Never waits for the solver."""
        if (step := self.current) is None:
            return
        try:
            if step not in self._problems:
                self._problems = {step: build_problem(self._study, step.scenario)}
        except InputError as error:  # such as a walk that puts too many pairs in reach
            step.failure, step.previewed, step.settled = str(error), True, True
        else:
            problem = self._problems[step]
            self._record(
                step, service.watch(visitor, problem, channel=CHANNEL, prove=step.previewed)
            )
        if self.current is None:
            service.release(visitor, CHANNEL)

    def cancel(self, service: Service, visitor: str) -> None:
        """Stop, and keep what has been found."""
        self.cancelled = True
        service.release(visitor, CHANNEL)

    def _record(self, step: Step, snapshot: Snapshot) -> None:
        step.front = snapshot.front if snapshot.front.plans else None
        step.obstacles = snapshot.infeasible.reasons if snapshot.infeasible else ()
        step.failure = snapshot.failure
        if step.front and snapshot.running and not step.previewed:
            return  # a cold server has only sketched it so far
        # A preview without plans proves nothing, so such a step always goes on to the solver.
        good_enough = step.front is not None and (step.front.status == "proven" or not self.prove)
        solver_done = step.previewed and not snapshot.running
        step.settled = bool(step.obstacles) or good_enough or solver_done
        self._share_of_step = snapshot.progress if step.previewed and not step.settled else 0.0
        step.previewed = True
