from dataclasses import replace

from semiloc.analysis.shopping import Item, shopping_list

from semiloc.problem import build_problem
from tests.analysis.lane_plans import east_only, two_small
from tests.support import lane


def test_the_list_uses_the_scenarios_prices_and_pays_a_class_once():
    small, large = lane().arrangements
    study = replace(
        lane(costs={"small": 99.95}),
        arrangements=(replace(small, cost_class="crane"), large),
        classes={"crane": 40},
    )
    problem = build_problem(study)
    arrangements, classes = shopping_list(problem, two_small(problem))
    assert (arrangements, classes) == ([Item("small", 2, 99.95)], [Item("crane", 1, 40)])
    assert arrangements[0].total + classes[0].total == two_small(problem).cost == 239.9
    assert shopping_list(problem, east_only(problem)) == ([Item("large", 1, 150)], [])
