"""Plans of the lane, and its figures worked out on paper.

    metres      West  East      u for one resident   West            East
    A (10)        10   160      A                    0 + 12 = 12     18
    B (20)        90    60      B                    6.5             6.5
    C (30)       190    40      C                    18              0

The 12 is nuisance: 24 at the door, falling to 0 at 20 m. A, B and C bring 100, 200 and 300 L.
"""

from dataclasses import replace

import numpy as np

from semiloc.core.study import Distances
from semiloc.model.front import Front
from semiloc.model.plan import Plan, score_plan


def plan_of(problem, facilities, sites):
    """`sites` names each sector's site, in order."""
    ids = problem.ids
    units = ids.units(facilities)
    return score_plan(problem, units, np.array([ids.sites.index(s) for s in sites.split()]))


def east_only(problem):
    """Costs 150 and scores 10 * 18 + 20 * 6.5 = 310."""
    return plan_of(problem, {"East": {"large": 1}}, "East East East")


def two_small(problem):
    """Costs 200 and scores 10 * 12 + 20 * 6.5 = 250. Both bins are full to the brim."""
    return plan_of(problem, {"West": {"small": 1}, "East": {"small": 1}}, "West West East")


def with_metres(study, metres):
    table = np.array(metres, dtype=float)
    return replace(study, distance_table=Distances.from_matrices(table, table))


def with_people(study, *people):
    pairs = zip(study.sectors, people, strict=True)
    return replace(study, sectors=tuple(replace(s, inhabitants=count) for s, count in pairs))


def front_of(*points):
    """A front of which only the objective values matter."""
    nothing = np.zeros((0, 3), dtype=np.int32)
    return Front(tuple(Plan(c, d, None, nothing[:, 0], nothing) for c, d in points), "proven")
