"""Nothing that the solver returns is believed until it has been checked outside it."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from semiloc.arrays import Floats
from semiloc.messages import Message
from semiloc.plan import Plan, broken_rules
from semiloc.solver.model.milp import STRICT, SolveStatus, Limits, IntegerProgram, SolverFailure
from semiloc.solver.model.space import SearchSpace


@dataclass(frozen=True)
class CheckedSolve:
    """What a solve showed. `bound` holds for all plans that the question allowed."""

    finished: bool
    plan: Plan | None
    bound: float

    def floor(self, cutoff: float) -> float:
        """The bound on dissatisfaction, free of the solver's rounding where it has finished."""
        if not self.finished:
            return self.bound
        return min(self.plan.dissatisfaction, cutoff) if self.plan else cutoff


def solve_checked(
    space: SearchSpace,
    program: IntegerProgram,
    read: Callable[[Floats], Plan],
    limits: Limits,
    cutoff: float,
    options: dict[str, object],
    budget: float = math.inf,
) -> CheckedSolve:
    """Solve, round, and check outside the solver. Its tolerances are tightened if that fails."""
    faults: list[Message] = []
    for tolerances in ({}, STRICT):
        outcome = program.solve(limits, cutoff=cutoff, options={**options, **tolerances})
        finished = outcome.ending is not SolveStatus.STOPPED
        if outcome.values is None:
            return CheckedSolve(finished, None, outcome.bound)
        plan = read(outcome.values)
        faults = broken_rules(space.problem, plan)
        if plan.cost > budget + space.cost_step / 2:
            faults.append(Message("It is over the budget."))
        if not faults:
            return CheckedSolve(finished, plan, outcome.bound)
    raise SolverFailure(f"the solver's plan failed the independent check ({'; '.join(faults)})")
