import pytest

from semiloc.analysis.groups import Group, find_agreement
from semiloc.core.errors import InputError
from tests.analysis.lane_plans import front_of

# Cost spans 100 and so does dissatisfaction. The second plan is unsupported; the others tie at
# weights of 70 / (70 + 40) and 30 / (30 + 60) on cost.
FRONT = front_of((100, 100), (120, 80), (140, 30), (200, 0))


def stance(kind, value, front=FRONT):
    return find_agreement(front, [Group("Group", kind, value)]).group_results[0]


def test_regret_of_a_weight():
    # 0.8 * cost + 0.2 * dissatisfaction = 100, 112, 118, 160: 0, 12, 18 and 60 above the best.
    result = stance("weight", 80)
    assert (result.favourite.cost, result.weight) == (100, 80)
    assert result.regrets.tolist() == [0, 20, 30, 100]


def test_regret_of_a_budget():
    # 150 buys the third plan. The first two score 70 and 50 more; the last overspends by 50.
    result = stance("budget", 150)
    assert result.favourite.cost == 140
    assert result.regrets == pytest.approx([100, 100 * 50 / 70, 0, 100 * 50 / 70])
    assert result.weight == pytest.approx((7000 / 110 + 3000 / 90) / 2)


def test_a_budget_for_an_unsupported_plan_lands_on_the_border():
    assert stance("budget", 130).weight == pytest.approx(7000 / 110)


def test_a_budget_that_buys_nothing_favours_the_cheapest_plan():
    result = stance("budget", 10)
    assert result.favourite.cost == 100
    assert result.regrets.tolist() == [0, 20, 40, 100]


def test_the_least_worst_regret_can_be_nobodys_favourite():
    # The treasurer regrets 0, 20, 40, 100 and the residents 100, 80, 30, 0.
    groups = [Group("Treasurer", "budget", 100), Group("Residents", "weight", 0)]
    agreement = find_agreement(FRONT, groups)
    assert (agreement.position, agreement.worst_regret) == (2, 40)


def test_a_tie_goes_to_the_lower_total_regret():
    groups = [Group("A", "weight", 100), Group("B", "weight", 0), Group("C", "budget", 99)]
    assert find_agreement(front_of((0, 10), (10, 0)), groups).position == 1
    assert find_agreement(front_of((0, 10), (10, 0)), groups[:2]).position == 0


def test_a_single_plan_leaves_nothing_to_regret():
    groups = [Group("A", "weight", 50), Group("B", "budget", 0)]
    agreement = find_agreement(front_of((0, 0)), groups)
    assert (agreement.position, agreement.worst_regret) == (0, 0)


@pytest.mark.parametrize(
    ("kind", "value"), [("weight", 101), ("weight", -1), ("budget", float("nan"))]
)
def test_a_senseless_wish_names_its_group(kind, value):
    with pytest.raises(InputError, match="Shops"):
        Group("Shops", kind, value)
