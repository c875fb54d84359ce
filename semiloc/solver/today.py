"""Gives each sector one of today's containers, as a plan under the paper's model would."""

import numpy as np

from semiloc.core.arrays import Floats, Ints, digest
from semiloc.core.cache import BoundedCache
from semiloc.model.problem import LITRE_TOLERANCE, Problem
from semiloc.solver.formulation.equations import AssignmentVariables
from semiloc.solver.formulation.milp import NO_LIMITS, IntegerProgram
from semiloc.solver.formulation.space import ReachablePairs

MAX_SECONDS = 2

_assignments = BoundedCache[tuple[Ints | None]](16)


def assign_today(problem: Problem) -> Ints | None:
    """Return each sector's site in the best assignment found that fits; `None` if none is found.

    A sector with no container within the longest walk goes to the nearest.
    """
    key = digest(problem.job_key, problem.today, problem.attraction, problem.repulse)
    return _assignments.fetch(key, lambda: (_assign(problem),))[0]


def _assign(problem: Problem) -> Ints | None:
    is_open = np.asarray(problem.today.any(axis=1))
    (nearest, walk), near = problem.nearest(is_open), problem.within(problem.scenario.max_walk)
    near = near.where(is_open[near.site])
    score = problem.scores(near.sector, near.site, near.street_m, near.walk_m)
    columns = near.sector, near.site, problem.inhabitants[near.sector] * score, near.walk_m
    reach = ReachablePairs.of(*columns, *near.shape)
    reach = reach.only(np.lexsort((near.walk_m, score, near.sector)))
    has_choice, waste = np.diff(reach.starts) > 0, problem.waste * np.isfinite(walk)[:, None]
    room = problem.today @ problem.capacity + LITRE_TOLERANCE / 2

    def spare(site_of: Ints, litres: Floats) -> Floats:
        left = room.copy()
        np.subtract.at(left, site_of, litres)
        return np.asarray(left)

    site_of = nearest.copy()
    site_of[has_choice] = reach.site[reach.starts[:-1][has_choice]]
    if (spare(site_of, waste) >= 0).all():
        return site_of
    left = spare(nearest, waste * ~has_choice[:, None])
    if (left < 0).any() or (spare(nearest, waste).sum(axis=0) < 0).any():
        return None
    program = IntegerProgram()
    pairs = AssignmentVariables(program, reach, 1.0)
    for site in np.flatnonzero(is_open).tolist():
        for litres, amount in zip(waste.T, left[site].tolist(), strict=True):
            program.require(pairs.load(site, litres), "<=", amount)  # Eq. (10)
    values = program.solve(NO_LIMITS.within(MAX_SECONDS), options={"gapRel": 1e-4}).values
    return None if values is None else np.where(has_choice, pairs.read(values), nearest)
