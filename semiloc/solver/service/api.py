"""Solving from a program: calls that return when they are done."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

from semiloc.core.curves import is_number
from semiloc.core.errors import InputError
from semiloc.core.scenario import Scenario
from semiloc.core.study import Study
from semiloc.model.front import Front
from semiloc.model.problem import Problem, build_problem
from semiloc.solver import compiler
from semiloc.solver.formulation.milp import Limits, SolverFailure
from semiloc.solver.service.job import Snapshot, StopRule, describe_failure
from semiloc.solver.service.pool import SolverService
from semiloc.solver.service.warming import warm_up


def solve(
    study: Study,
    scenario: Scenario | None = None,
    *,
    preview: bool = False,
    time_limit: float | None = None,
    gap: float | None = None,
    on_progress: Callable[[Front, float], None] | None = None,
) -> Front:
    """Every efficient plan, proven; with `preview`, good plans at once and no proof.

    After `time_limit` seconds, or once the proven gap is at most `gap` percent, the plans found
    so far come back as a partial front.
    `on_progress` is given the front so far, and the share done, whenever they change.
    Raises `NoFeasiblePlan`, with the reasons, if there is no plan, and a `RuntimeError` if the
    solver fails. That error's `front` holds the plans found before.
    """
    goal, seen = checked_stop_rule(time_limit, gap), None

    def tell(now: Snapshot) -> None:
        nonlocal seen
        if on_progress is not None and seen != (seen := (now.version, round(now.progress, 2))):
            on_progress(now.front, now.progress)

    return solve_problem(build_problem(study, scenario), goal, tell, preview=preview)


def solve_problem(
    problem: Problem,
    goal: StopRule,
    tell: Callable[[Snapshot], None] = lambda _: None,
    *,
    preview: bool = False,
) -> Front:
    warm_up()
    compiler.wait(Limits(cancelled=goal.interrupted))  # no part of the solve or of its time limit
    errors: list[BaseException] = []
    service = SolverService(replace(goal, on_error=errors.append), lease=math.inf)
    front, began = Front((), "partial"), time.monotonic()
    try:
        while True:
            try:
                snapshot = service.watch("caller", problem, prove=not preview)
            except (RuntimeError, MemoryError) as error:  # no thread could be started
                errors.append(error)
                break
            front = replace(snapshot.front, note=snapshot.failure)
            if snapshot.infeasible is not None:
                raise snapshot.infeasible
            tell(snapshot)
            if not snapshot.running:
                break
            time.sleep(0.02)
    finally:
        service.release("caller")
    front = replace(front, seconds=time.monotonic() - began)
    if errors:
        failure = SolverFailure(describe_failure(errors[0]))
        failure.front = replace(front, status="partial", note=str(failure))
        raise failure from errors[0]
    return replace(front, status="preview", gap=None) if preview and front.plans else front


def checked_stop_rule(time_limit: float | None, gap: float | None) -> StopRule:
    if time_limit is not None and (not is_number(time_limit) or time_limit <= 0):
        raise InputError(f"the time limit must be a number of seconds above 0, found {time_limit}")
    if gap is not None and (not is_number(gap) or gap < 0):
        raise InputError(f"the gap must be a percentage of 0 or more, found {gap}")
    return StopRule(time_limit or math.inf, gap=-1 if gap is None else gap)
