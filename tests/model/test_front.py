from dataclasses import replace

import numpy as np
import pytest

from tests.ui.fronts import front_of

FRONT = front_of((100, 300), (200, 200), (300, 100), status="partial")


def stranger(cost, dissatisfaction):
    plan = FRONT.plans[0]
    return replace(plan, cost=cost, dissatisfaction=dissatisfaction, site_of=np.zeros(3))


@pytest.mark.parametrize(
    ("point", "costs"),
    [((150, 250), [100, 150, 200, 300]), ((150, 100), [100, 150]), ((200, 199), [100, 200, 300])],
)
def test_a_plan_from_elsewhere_joins_and_displaces_those_that_it_beats(point, costs):
    front, plan = FRONT.including(stranger(*point))
    assert [each.cost for each in front.plans] == costs
    assert plan in front.plans


@pytest.mark.parametrize("point", [(200, 201), (201, 200), (400, 100)])
def test_a_beaten_plan_stays_outside_and_is_never_proven(point):
    proven = replace(FRONT, plans=tuple(replace(plan, proven=True) for plan in FRONT.plans))
    front, plan = proven.including(stranger(*point))
    assert front is proven and not plan.proven


def test_a_twin_with_other_sites_takes_the_place_and_the_proof():
    proven = replace(FRONT, plans=tuple(replace(plan, proven=True) for plan in FRONT.plans))
    front, plan = proven.including(stranger(200, 200))
    assert front.plans[1] is plan and plan.proven and not plan.site_of.any()
    assert proven.including(replace(FRONT.plans[1])) == (proven, proven.plans[1])
