"""The one place that calls PuLP, on both its 3.3 and 4 interfaces."""

import math
import operator
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, Literal

import highspy
import numpy as np
import pulp

from semiloc.core.arrays import Floats, digest
from semiloc.core.cache import BoundedCache
from semiloc.core.messages import Message
from semiloc.model.front import Front

Terms = Iterable[tuple[int, float]]  # variable, coefficient
Sense = Literal["<=", "==", ">="]


class SolveStatus(Enum):
    OPTIMAL = auto()
    NOTHING_BETTER = auto()  # no solution at all, or none below the cutoff
    STOPPED = auto()  # out of time or cancelled: says nothing about feasibility


class SolverFailure(RuntimeError):
    """The solver broke down, or returned something that fails the independent check."""

    front = Front((), "partial")  # the plans found before, once the solve has ended


@dataclass(frozen=True)
class SolveOutcome:
    status: SolveStatus
    values: Floats | None  # the best solution found
    bound: float  # no solution has a lower objective


@dataclass(frozen=True)
class Limits:
    """Says when to give up: at a `time.monotonic()` deadline, or once `cancelled` is true."""

    deadline: float = math.inf
    cancelled: Callable[[], bool] | None = None

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    def reached(self) -> bool:
        return self.seconds_left <= 0 or self.was_cancelled()

    def was_cancelled(self) -> bool:
        return self.cancelled is not None and self.cancelled()

    def within(self, seconds: float) -> "Limits":
        return Limits(min(self.deadline, time.monotonic() + seconds), self.cancelled)


NO_LIMITS = Limits()

# With a good plan in hand, the time goes into the proof and none into looking for plans.
PROVING: dict[str, object] = {
    "mip_pscost_minreliable": 2,
    "mip_pool_soft_limit": 50,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_detect_symmetry": False,
}
STRICT: dict[str, object] = {
    "mip_feasibility_tolerance": 1e-9,
    "primal_feasibility_tolerance": 1e-9,
}

_COMPARISONS = {"<=": operator.le, "==": operator.eq, ">=": operator.ge}
_STATUS = highspy.HighsModelStatus
_NOTHING_BETTER = (_STATUS.kInfeasible, _STATUS.kUnboundedOrInfeasible, _STATUS.kObjectiveBound)
_STOPPED = (_STATUS.kTimeLimit, _STATUS.kInterrupt)

finished_solves: BoundedCache[SolveOutcome] = BoundedCache(
    16e6, weigh=lambda outcome: 500 + (0 if outcome.values is None else outcome.values.nbytes)
)


class IntegerProgram:
    """A minimisation over bounded, non-negative variables, known by number. Some must be whole."""

    def __init__(self) -> None:
        self._costs: list[float] = []
        self._uppers: list[float] = []
        self._whole: list[bool] = []
        self._rows: list[tuple[list[tuple[int, float]], Sense, float]] = []

    def variable(self, cost: float = 0.0, upper: float = 1.0, *, whole: bool = True) -> int:
        self._costs.append(float(cost))
        self._uppers.append(float(upper))
        self._whole.append(whole)
        return len(self._costs) - 1

    def require(self, terms: Terms, sense: Sense, value: float) -> None:
        # Plain floats: PuLP 4 refuses numpy's numbers.
        self._rows.append(([(n, float(each)) for n, each in terms if each], sense, float(value)))

    def solve(
        self,
        limits: Limits = NO_LIMITS,
        *,
        cutoff: float = math.inf,
        options: dict[str, object] | None = None,
    ) -> SolveOutcome:
        """Minimise, looking only below `cutoff`. Finished solves are cached by content."""
        options = {"gapRel": 0, **(options or {})}  # the default gap would lose plans
        key = digest(self._costs, self._uppers, self._whole, self._rows, cutoff, options)
        outcome = finished_solves.get(key)
        if outcome is None:
            outcome = self._call_pulp(limits, cutoff, options)
            if outcome.status is not SolveStatus.STOPPED:
                finished_solves.put(key, outcome)
        return outcome

    def _call_pulp(self, limits: Limits, cutoff: float, options: dict[str, object]) -> SolveOutcome:
        if not all(terms or _COMPARISONS[sense](0, value) for terms, sense, value in self._rows):
            return SolveOutcome(SolveStatus.NOTHING_BETTER, None, math.inf)
        if not self._costs:
            return SolveOutcome(SolveStatus.OPTIMAL, np.zeros(0), 0.0)
        model, variables = self._as_pulp(cutoff)
        if limits.reached():
            return SolveOutcome(SolveStatus.STOPPED, None, -math.inf)
        if math.isfinite(cutoff):
            options = {**options, "objective_bound": cutoff}
        try:
            model.solve(_solver(limits, options))
        except pulp.PulpSolverError as error:
            raise SolverFailure(Message("the solver reported: {error}", error=error)) from error

        # PuLP 3 calls an interrupted solve optimal, so ask HiGHS itself.
        highs = model.solverModel
        status, info = highs.getModelStatus(), highs.getInfo()
        if status in _NOTHING_BETTER:
            return SolveOutcome(SolveStatus.NOTHING_BETTER, None, cutoff)
        if status != _STATUS.kOptimal and status not in _STOPPED:
            name = highs.modelStatusToString(status)
            raise SolverFailure(Message("the solver ended with: {status}", status=name))
        values = None
        if info.primal_solution_status == highspy.kSolutionStatusFeasible:
            values = np.array([variable.varValue or 0.0 for variable in variables])
        if status == _STATUS.kOptimal:
            bound = info.mip_dual_bound if options["gapRel"] else info.objective_function_value
            return SolveOutcome(SolveStatus.OPTIMAL, values, min(bound, cutoff))
        bound = min(info.mip_dual_bound, cutoff) if info.mip_node_count >= 0 else -math.inf
        return SolveOutcome(SolveStatus.STOPPED, values, bound)

    def _as_pulp(self, cutoff: float) -> tuple[Any, list[Any]]:
        model = pulp.LpProblem("semiloc", pulp.LpMinimize)
        variables = [
            model.add_variable(f"v{n}", 0, upper, pulp.LpInteger if whole else pulp.LpContinuous)
            for n, (upper, whole) in enumerate(zip(self._uppers, self._whole, strict=True))
        ]
        # Both are many times faster than lpSum.
        expression = getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)
        model.setObjective(expression(list(zip(variables, self._costs, strict=True))))
        rows = self._rows
        if math.isfinite(cutoff):
            # As a row, the cutoff prunes far more. It is loose, so that tolerances lose no plan.
            objective = [term for term in enumerate(self._costs) if term[1]]
            rows = [*rows, (objective, "<=", cutoff + 1e-3 + 1e-6 * abs(cutoff))]
        for terms, sense, value in rows:
            if terms:
                left = expression([(variables[n], coefficient) for n, coefficient in terms])
                model.addConstraint(_COMPARISONS[sense](left, value))
        return model, variables


def _solver(limits: Limits, options: dict[str, object]) -> Any:
    if cancelled := limits.cancelled:

        def interrupt(_kind: int, _message: str, _out: Any, reply: Any, _user: None) -> None:
            reply.user_interrupt = cancelled()

        kind = highspy.cb.HighsCallbackType.kCallbackMipInterrupt
        options = {**options, "callbackTuple": (interrupt, None), "callbacksToActivate": [kind]}
    seconds = max(limits.seconds_left, 0.001) if math.isfinite(limits.deadline) else None
    # One `threads` value everywhere: HiGHS refuses to run after a change of it.
    return pulp.HiGHS(msg=False, threads=1, timeLimit=seconds, **options)
