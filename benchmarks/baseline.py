"""The model as the paper prints it, solved by the constraint method with HiGHS's defaults."""

import time
from typing import Any

import highspy
import numpy as np
import pulp

from semiloc.model.problem import Problem
from semiloc.solver.formulation.space import SearchSpace


def printed_front(problem: Problem, seconds: float) -> tuple[list[tuple[float, float]], bool]:
    """The plans found, by rising cost, and whether the method ended within the time."""
    deadline, step = time.monotonic() + seconds, SearchSpace.of(problem).cost_step
    model, cost = _printed_model(problem)
    found: list[tuple[float, float]] = []
    while (left := deadline - time.monotonic()) > 0:
        model.solve(pulp.HiGHS(msg=False, gapRel=0, threads=1, timeLimit=left))
        status = model.solverModel.getModelStatus()
        if status != highspy.HighsModelStatus.kOptimal:
            return found, status == highspy.HighsModelStatus.kInfeasible
        point = (round(cost.value(), 2), model.objective.value())
        found = [point, *(other for other in found if other[1] < point[1] - 1e-3)]
        model.get_constraint_by_name("budget").changeRHS(point[0] - step / 2)
    return found, False


def _printed_model(problem: Problem) -> tuple[Any, Any]:
    sectors, sites = map(range, problem.pairs.shape)
    kinds, classes = map(range, problem.in_class.shape)
    model = pulp.LpProblem("printed", pulp.LpMinimize)

    def variable(name: str, upper: int = 1) -> Any:
        return model.add_variable(name, 0, upper, pulp.LpInteger)

    most = problem.max_facilities.tolist()
    pairs = problem.pairs
    in_reach = zip(pairs.sector.tolist(), pairs.site.tolist(), strict=True)
    x = {(i, j): variable(f"x_{i}_{j}") for i, j in in_reach}  # (14)
    y = {(j, m): variable(f"y_{j}_{m}", most[j]) for j, m in np.argwhere(problem.allowed).tolist()}
    used, paid = [variable(f"v_{m}") for m in kinds], [variable(f"r_{t}") for t in classes]
    cost = pulp.lpSum(float(problem.prices[m]) * y[j, m] for j, m in y)  # (5)
    cost += pulp.lpSum(float(problem.class_prices[t]) * paid[t] for t in classes)
    harm = (problem.inhabitants[pairs.sector] * pairs.score).tolist()
    model += pulp.lpSum(points * x[pair] for pair, points in zip(x, harm, strict=True))  # (6)
    for i in sectors:
        model += pulp.lpSum(x[i, j] for j in sites if (i, j) in x) == 1  # (7)
    for j in sites:
        near, sold = [i for i in sectors if (i, j) in x], [m for m in kinds if (j, m) in y]
        count = pulp.lpSum(y[j, m] for m in sold)
        model += count <= most[j]  # (8)
        model += len(sectors) * count >= pulp.lpSum(x[i, j] for i in near)  # (9)
        for waste, held in zip(problem.waste.T.tolist(), problem.capacity.T.tolist(), strict=True):
            room = pulp.lpSum(held[m] * y[j, m] for m in sold)
            model += room >= pulp.lpSum(waste[i] * x[i, j] for i in near)  # (10)
        model += sum(most) * variable(f"open_{j}") >= count  # (11)
    for m in kinds:
        model += sum(most) * used[m] >= pulp.lpSum(y[j, m] for j in sites if (j, m) in y)  # (12)
    for t in classes:
        members = pulp.lpSum(used[m] for m in kinds if problem.in_class[m, t])
        model += len(kinds) * paid[t] >= members  # (13)
    dearest = float(sum(most) * problem.prices.max() + problem.class_prices.sum())
    model += cost <= dearest, "budget"
    return model, cost
