from dataclasses import replace

import pytest

from semiloc.display.changes import price_of_wishes
from semiloc.model.problem import build_problem
from tests.analysis.lane_plans import east_only
from tests.support import lane
from tests.ui.fronts import front_of


def laid_out(front):
    """Return the front with a layout for each plan, all with the same walks."""
    plan = east_only(build_problem(lane()))
    figures = ({"cost": p.cost, "dissatisfaction": p.dissatisfaction} for p in front.plans)
    return replace(front, plans=tuple(replace(plan, **each) for each in figures))


def price(study, front):
    front, free = laid_out(front), laid_out(front_of((100, 200), (200, 100)))
    return price_of_wishes(study, build_problem(study), front.plans[0], front, free)


@pytest.mark.parametrize(
    ("points", "ending"),
    [
        ([(100, 200)], "At this budget, that costs nothing."),
        ([(120, 200)], "At this budget, that costs €20 more."),
        (
            [(100, 250), (180, 190)],
            "Effect at this budget: 25% more dissatisfaction (average walk stays 67 m). "
            "Making up for that takes €80 more.",
        ),
        (
            [(200, 110)],
            "Effect at this budget: 10% more dissatisfaction (average walk stays 67 m). "
            "No budget makes up for that.",
        ),
    ],
)
def test_price_of_a_ban(points, ending):
    sentence = price(lane(closed=["East"]), front_of(*points))
    assert sentence == f"Banned: East. {ending}"


def test_an_unproven_price_says_so():
    sentence = price(lane(open=["West"]), front_of((100, 200), status="preview"))
    assert sentence == "Forced open: West. Provisionally, at this budget, that costs nothing."
