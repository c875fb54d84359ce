import pytest

from semiloc.core.errors import InputError
from semiloc.model.front import Choice
from tests.ui.fronts import front_of

FRONT = front_of((100, 400), (150, 150), (160, 148), (400, 100))


@pytest.mark.parametrize(
    ("choice", "cost"),
    [
        (Choice("cheapest"), 100),
        (Choice("satisfying"), 400),
        (Choice("balanced"), 150),
        (Choice("weight", 90), 100),
        (Choice("weight", 50), 150),
        (Choice("weight", 0), 400),
        (Choice("budget", 399), 160),
        (Choice("budget", 5), 100),
        (Choice("cost", 160), 160),
        (Choice("cost", 390), 400),
    ],
)
def test_picks(choice, cost):
    assert choice.pick(FRONT).cost == cost


def test_balanced_needs_no_ideal_above_zero():
    assert Choice().pick(front_of((100, 400), (150, 100), (400, 0))).cost == 150
    assert Choice().pick(front_of((0, 0))).cost == 0


@pytest.mark.parametrize(("rule", "value"), [("best", 0), ("weight", 101), ("cost", "9"), ([], 1)])
def test_refuses_nonsense(rule, value):
    with pytest.raises(InputError):
        Choice(rule, value)
