"""Solving from a program: calls that return when they are done."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

from semiloc.curves import is_number
from semiloc.errors import InputError
from semiloc.front import Front
from semiloc.problem import Problem, build_problem
from semiloc.scenario import Scenario
from semiloc.solver.service import Service
from semiloc.study import Study

POLL_SECONDS = 0.02


def solve(
    study: Study,
    scenario: Scenario | None = None,
    *,
    preview: bool = False,
    time_limit: float | None = None,
    on_progress: Callable[[Front, float], None] | None = None,
) -> Front:
    """Every efficient plan, proven; with `preview`, good plans at once and no proof.

    After `time_limit` seconds the plans found so far come back as a partial front.
    `on_progress` is given the front so far, and the share done, whenever they change.
    Raises `NoFeasiblePlan`, with the reasons, if there is no plan.
    """
    problem = build_problem(study, scenario)
    return solve_problem(problem, preview, checked_limit(time_limit), on_progress)


def solve_problem(
    problem: Problem,
    preview: bool,
    seconds: float,
    on_progress: Callable[[Front, float], None] | None,
    interrupted: Callable[[], bool] = lambda: False,
) -> Front:
    service = Service(time_limit=seconds, lease=math.inf)
    began, seen = time.monotonic(), None
    try:
        while True:
            snapshot = service.watch("caller", problem, prove=not preview)
            if snapshot.infeasible is not None:
                raise snapshot.infeasible
            if on_progress is not None and seen != (seen := (snapshot.version, snapshot.progress)):
                on_progress(snapshot.front, snapshot.progress)
            if not snapshot.running:
                break
            if interrupted():
                service.interrupt("caller")
            time.sleep(POLL_SECONDS)
    finally:
        service.release("caller")
    front = replace(snapshot.front, seconds=time.monotonic() - began, note=snapshot.failure)
    return replace(front, status="preview", gap=None) if preview and front.plans else front


def checked_limit(time_limit: float | None) -> float:
    if time_limit is None:
        return math.inf
    if not is_number(time_limit) or time_limit <= 0:
        raise InputError(f"the time limit must be a number of seconds above 0, found {time_limit}")
    return time_limit
