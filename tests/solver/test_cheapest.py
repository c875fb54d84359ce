"""The cheapest plan of a preview, in small studies where it is a nearly exact fit."""

import pytest

from benchmarks.tight_studies import tight_study
from semiloc import solve
from semiloc.model.problem import build_problem
from semiloc.solver import compiler
from semiloc.solver.formulation.equations import SitingModel
from semiloc.solver.formulation.milp import NO_LIMITS
from semiloc.solver.formulation.space import SearchSpace
from semiloc.solver.search import cheapest
from semiloc.solver.search.archive import Archive
from tests.solver.brute_force import random_study
from tests.solver.test_exactness import SEEDS, truth

MISSED_BY_ANNEALING = [38, 40, 48, 66, 71, 156, 173, 176, 182, 208, 232, 245, 10146]


@pytest.mark.parametrize("seed", [2, 3, 4, 7, *MISSED_BY_ANNEALING])
def test_no_plan_is_one_percent_cheaper_than_the_previews_cheapest(seed):
    study = tight_study(seed)
    shown = solve(study, preview=True).plans[0].cost
    answer = SitingModel(SearchSpace.of(build_problem(study)), 1, 0).solve(NO_LIMITS, shown / 1.01)
    assert answer.finished
    assert answer.plan is None or shown <= 1.01 * answer.plan.cost


def test_listing_and_packing_alone_find_the_cheapest_plan_whatever_the_prices():
    for seed in filter(truth, SEEDS[::5]):
        problem = build_problem(random_study(seed))
        if problem.uses_nearest or problem.site_limit:  # the listing knows neither
            continue
        archive = Archive(SearchSpace.of(problem))
        cheapest.find_cheapest(archive, NO_LIMITS)
        assert archive.plans[0].cost <= 1.01 * truth(seed)[0][0], seed
    for kernel in (cheapest.list_layouts, cheapest.first_fit):
        assert len(compiler._dispatcher(kernel.__wrapped__).signatures) == 1


def test_equal_tight_studies_get_equal_previews():
    first, second = (solve(tight_study(232), preview=True).plans for _ in range(2))
    assert [plan.assignment for plan in first] == [plan.assignment for plan in second]
