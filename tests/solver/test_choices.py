from dataclasses import replace

import numpy as np
import pytest

from semiloc.problem import build_problem
from semiloc.solver.choices import Choices
from semiloc.solver.space import Space
from semiloc.study import Distances, Site
from tests.support import lane


@pytest.mark.parametrize("sites", [1, 7, 52, 53, 160])
def test_open_sites_come_in_order_of_harm_however_many_are_in_reach(sites):
    rng = np.random.default_rng(sites)
    metres = rng.uniform(0, 390, (3, sites))
    study = replace(
        lane(max_walk=400),
        sites=tuple(Site(f"C{n}", 1) for n in range(sites)),
        distance_table=Distances.from_matrices(metres, metres),
    )
    space, is_open = Space.of(build_problem(study)), rng.random((20, sites)) < 3 / sites
    choices = Choices.of(space, is_open)
    for row, opened in enumerate(is_open):
        count = opened.sum()
        assert np.array_equal(choices.harm[row, :, :count], np.sort(space.harm[:, opened]))
        assert np.isinf(choices.harm[row, :, count:]).all()
        assert opened[choices.site[row, :, :count]].all()
