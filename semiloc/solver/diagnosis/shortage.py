"""Eq. (7)-(10) with slack: whether the waste fits at all, and by how much it does not."""

import numpy as np

from semiloc.arrays import Floats, Ints
from semiloc.plan import broken_rules, score_plan, site_loads
from semiloc.problem import Problem
from semiloc.solver import compiler
from semiloc.solver.model.assignment import AssignmentVariables
from semiloc.solver.model.milp import SolveStatus, Limits, IntegerProgram
from semiloc.solver.model.space import ReachablePairs, SearchSpace
from semiloc.solver.search.archive import Archive
from semiloc.solver.search.tactics import improve, greedy_plans


def has_feasible_plan(problem: Problem, limits: Limits) -> bool:
    """True only if a plan was found and checked; running out of time counts as no."""
    space = SearchSpace.of(problem)
    if space.is_plainly_infeasible or limits.reached():
        return False
    greedy_plans(archive := Archive(space))
    if not archive.plans and compiler.is_fast():
        improve(archive, 0, None, 0, limits)
    if archive.plans:
        return True
    found = _solve(problem, limits)
    return found is not None and not broken_rules(problem, score_plan(problem, *found[:2]))


def least_overflow(problem: Problem, limits: Limits) -> tuple[Floats, Ints, bool] | None:
    """[site, waste type] litres left over, each sector's site, and whether less is impossible."""
    found = _solve(problem, limits, may_overflow=True)
    if found is None:
        return None
    units, site_of, is_least = found
    return np.maximum(site_loads(problem, site_of) - units @ problem.capacity, 0), site_of, is_least


def least_extra_facilities(problem: Problem, limits: Limits) -> Ints | None:
    """[site] facilities beyond `max_facilities` that make everything fit."""
    found = _solve(problem, limits, may_add=True)
    return None if found is None else np.maximum(found[0].sum(axis=1) - problem.max_facilities, 0)


def _solve(
    problem: Problem, limits: Limits, *, may_overflow: bool = False, may_add: bool = False
) -> tuple[Ints, Ints, bool] | None:
    if limits.reached():
        return None
    program, near = IntegerProgram(), problem.pairs
    reach = ReachablePairs.of(near.sector, near.site, near.score, *near.shape)
    pairs, in_reach = AssignmentVariables(program, reach, 0), reach.arriving(problem.waste)
    buys = np.full(problem.allowed.shape, -1)
    for site in np.flatnonzero(problem.max_facilities):
        most, allowed = int(problem.max_facilities[site]), problem.allowed[site]
        extra = 1000 * may_add
        units = [program.variable(0, most + extra) for _ in range(allowed.sum())]
        buys[site, allowed] = units
        count = [(unit, 1.0) for unit in units]
        program.require(count, ">=", 1)  # money is no object, so every site opens
        program.require([*count, (program.variable(1, extra), -1)], "<=", most)
        for kind, held in enumerate(problem.capacity[allowed].T):
            spill = program.variable(1, in_reach[site, kind] * may_overflow, whole=False)
            load = pairs.load(int(site), problem.waste[:, kind])
            room = zip(units, (-held).tolist(), strict=True)
            program.require([*load, *room, (spill, -1)], "<=", 0)
    outcome = program.solve(limits)
    if outcome.values is None:
        return None
    values = np.append(np.rint(outcome.values).astype(np.int64), 0)  # position -1 reads as 0
    return values[buys], pairs.read(outcome.values), outcome.ending is SolveStatus.OPTIMAL
