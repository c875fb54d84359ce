"""Solves the steps of a sweep, a little at a time. An abandoned sweep thus costs nothing."""

from semiloc.analysis.certainty import Sweep, SweepStep
from semiloc.core.errors import InputError
from semiloc.core.study import Facilities, Study
from semiloc.display.places import places_of
from semiloc.model.problem import build_problem
from semiloc.solver.service.job import Snapshot
from semiloc.solver.service.pool import SolverService
from semiloc.text.languages import ENGLISH, in_language

CHANNEL = "sweep"


def advance_sweep(
    sweep: Sweep, study: Study, today: Facilities, service: SolverService, visitor: str
) -> None:
    """Compute one preview, or look in on the running proof. Never waits for the solver."""
    if (step := sweep.current) is None:
        return
    try:
        problem = build_problem(study, step.scenario, today)
    except InputError as error:  # such as a walk that puts too many pairs in reach
        step.failure, step.previewed, step.settled = error.text, True, True
    else:
        snapshot = service.watch(visitor, problem, channel=CHANNEL, prove=step.previewed)
        step.record_front(problem, snapshot.front)
        step.reasons = snapshot.infeasible.reasons if snapshot.infeasible else ()
        with in_language(ENGLISH):  # they are saved with the work
            step.obstacles = tuple(map(places_of(study).render, step.reasons))
        _record_progress(sweep, step, snapshot)
    if sweep.current is None:
        service.release(visitor, CHANNEL)


def cancel_sweep(sweep: Sweep, service: SolverService, visitor: str) -> None:
    """Stop, and keep what has been found."""
    sweep.cancelled = True
    service.release(visitor, CHANNEL)


def sweep_fits_study(sweep: Sweep, study: Study, today: Facilities) -> bool:
    """Return whether the study still gives the problem that the sweep started from."""
    try:
        return build_problem(study, sweep.base, today).key == sweep.basis
    except InputError:
        return False


def _record_progress(sweep: Sweep, step: SweepStep, snapshot: Snapshot) -> None:
    step.failure = snapshot.failure
    if step.plans and snapshot.running and not step.previewed:
        return  # a cold server has only sketched it so far
    # A preview without plans proves nothing, so such a step always goes on to the solver.
    good_enough = bool(step.plans) and (step.status == "proven" or not sweep.prove)
    solver_done = step.previewed and not snapshot.running
    step.settled = bool(step.obstacles) or good_enough or solver_done
    sweep.share_of_step = snapshot.progress if step.previewed and not step.settled else 0.0
    step.previewed = True
