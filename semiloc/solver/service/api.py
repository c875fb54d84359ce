"""Solving from a program: calls that return when they are done."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

from semiloc.core.curves import is_number
from semiloc.core.errors import input_error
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
    """Return every efficient plan, proven; with `preview`, good plans at once and no proof.

    After `time_limit` seconds, or once the proven gap is at most `gap` percent, the plans found
    so far come back as a partial front.
    `on_progress` is given the front so far, and the share done, whenever they change.
    Raises `NoFeasiblePlan`, with the reasons, if there is no plan, and a `RuntimeError` if the
    solver fails. That error's `front` holds the plans found before.
    """
    rule, seen = checked_stop_rule(time_limit, gap), None

    def on_snapshot(now: Snapshot) -> None:
        nonlocal seen
        if on_progress is not None and seen != (seen := (now.version, round(now.progress, 2))):
            on_progress(now.front, now.progress)

    return solve_problem(build_problem(study, scenario), rule, on_snapshot, preview=preview)


def solve_problem(
    problem: Problem,
    rule: StopRule,
    on_snapshot: Callable[[Snapshot], None] = lambda _: None,
    *,
    preview: bool = False,
) -> Front:
    warm_up()
    compiler.wait(Limits(cancelled=rule.interrupted))  # no part of the solve or of its time limit
    errors: list[BaseException] = []
    service = SolverService(replace(rule, on_error=errors.append), lease=math.inf)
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
            on_snapshot(snapshot)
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


def checked_stop_rule(seconds: float | None, gap: float | None) -> StopRule:
    if seconds is not None and (not is_number(seconds) or seconds <= 0):
        raise input_error(
            "the time limit must be a number of seconds above 0, found {s}", s=seconds
        )
    if gap is not None and (not is_number(gap) or gap < 0):
        raise input_error("the gap must be a percentage of 0 or more, found {gap}", gap=gap)
    return StopRule(seconds or math.inf, gap=-1 if gap is None else gap)
