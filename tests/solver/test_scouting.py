import math

import numpy as np

from semiloc import load_study
from semiloc.problem import build_problem
from semiloc.solver.archive import Archive
from semiloc.solver.covering import cheap_layouts
from semiloc.solver.milp import NO_LIMITS
from semiloc.solver.model import Model
from semiloc.solver.prover import Prover
from semiloc.solver.scouting import scout_cheap_end
from semiloc.solver.space import Space
from tests.solver.brute_force import random_study
from tests.solver.test_exactness import expected_front, truth
from tests.support import STUDIES


def test_the_bounds_behind_the_gap_never_exceed_the_optimum():
    for seed in filter(truth, range(80)):
        space = Space.of(build_problem(random_study(seed)))
        assert (
            max(bound for _, bound in cheap_layouts(space, NO_LIMITS)) <= truth(seed)[0][0] + 1e-6
        )
        relaxed, _ = Model(space, 0.4, 0.6).relax(NO_LIMITS)
        assert -math.inf < relaxed <= (np.array(truth(seed)) @ (0.4, 0.6)).min() + 1e-6


def test_the_covering_model_finds_and_bounds_the_cheap_end():
    archive = Archive(Space.of(build_problem(load_study(STUDIES / "town-b"))))
    bound, cheapest = scout_cheap_end(archive, 0.9, NO_LIMITS), expected_front("town-b")[0, 0]
    assert 0.98 * cheapest < bound <= cheapest + 1e-6
    assert archive.plans[0].cost < 1.02 * cheapest


def test_a_rough_solve_bounds_the_optimum_and_proves_nothing():
    prover = Prover(Archive(Space.of(build_problem(load_study(STUDIES / "town-b")))))
    prover.solve_roughly(0.5, NO_LIMITS)
    optimum = expected_front("town-b").mean(axis=1).min()
    above = 100 * (np.mean(prover.evidence.points[0]) / optimum - 1)
    assert above - 1e-6 <= prover.evidence.gap(0.5) <= 2.1
    assert not any(plan.proven for plan in prover.evidence.front()[0].plans)
