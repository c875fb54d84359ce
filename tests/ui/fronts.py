"""Fronts made from objective values alone, for what never looks inside a plan."""

from dataclasses import replace

import numpy as np

from semiloc.model.front import Front
from semiloc.model.plan import score_plan
from semiloc.model.problem import build_problem
from tests.support import lane


def front_of(*points, status="proven"):
    plan = score_plan(build_problem(lane()), np.array([[0, 0], [0, 1]]), np.array([1, 1, 1]))
    return Front(tuple(replace(plan, cost=c, dissatisfaction=d) for c, d in points), status)
