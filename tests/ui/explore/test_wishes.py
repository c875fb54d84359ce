import pytest

from semiloc.problem import build_problem
from semiloc.ui.explore.wishes import price_of_wishes
from tests.support import lane
from tests.ui.fronts import front_of

FREE = front_of((100, 200), (200, 100))


@pytest.mark.parametrize(
    ("points", "ending"),
    [
        ([(100, 200)], "costs nothing."),
        ([(120, 200)], "costs €20 more."),
        (
            [(100, 250), (180, 190)],
            "adds 50 points of dissatisfaction (25%); making up for that takes €80 more.",
        ),
        ([(200, 110)], "adds 10 points of dissatisfaction (10%); no budget makes up for that."),
    ],
)
def test_price_of_a_ban(points, ending):
    front = front_of(*points)
    sentence = price_of_wishes(
        build_problem(lane(closed=["East"])), front.plans[0], front, FREE, "EUR"
    )
    assert sentence == f"At this budget, banning East {ending}"


def test_an_unproven_price_says_so():
    front = front_of((100, 200), status="preview")
    sentence = price_of_wishes(
        build_problem(lane(open=["West"])), front.plans[0], front, FREE, "EUR"
    )
    assert sentence == "Provisionally, at this budget, forcing West open costs nothing."
