import re
from dataclasses import replace
from html.parser import HTMLParser

import pytest

from semiloc.core.study import Building, Street
from semiloc.model.front import Front
from semiloc.model.problem import build_problem
from semiloc.report.document import render_report
from tests.analysis.lane_plans import east_only, plan_of, two_small, with_people
from tests.support import lane


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self._parts = [], [], []
        self.feed(html)
        self.text = " ".join(" ".join(self._parts).split())

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.attributes += attrs

    def handle_data(self, data):
        self._parts.append(data)


def report(study, status="proven", gap=None, today=None, **more):
    """On the lane's dearer plan."""
    problem = build_problem(study, today=today)
    plans = [replace(make(problem), proven=status == "proven") for make in (east_only, two_small)]
    return render_report(study, problem, Front(tuple(plans), status, gap=gap), plans[1], **more)


def test_the_summary_and_the_shopping_list_hold_the_lanes_figures():
    # Walks: (10 * 10 + 20 * 90 + 30 * 40) / 60 = 52. Today all use West, so C gains 18 points.
    text = Page(report(lane(), today={"West": {"small": 1}})).text
    for expected in [
        "2 facilities at 2 sites for 60 people, and costs €200",
        "52 m on average. Nine in ten walk 90 m or less, and the longest walk is 90 m",
        "10 people live within 20 m of a container",
        "The cheapest saves €50, for 24% more dissatisfaction (average walk 52 → 67 m). "
        "It is the most satisfying",
        "30 people are better off and 0 worse off",
        "Containers overflow at West.",
        "overflow at East. Larger containers there would cost €50 more",
        "300 L mixed small 0 2 1 €100 €200 In all €200 Per resident €3.33",
        "West Serves 30 people, who walk 63 m on average and 90 m at most",
        "1 facility: 300 L mixed (add 1 × small; remove 1 × small)",
        "The target of 100 m is met for 100% of them",
    ]:
        assert expected in text


def test_the_real_bill_and_the_reasons_for_a_site():
    study = lane(reuse_today=True, years=10, yearly_costs={"large": 6}, usual_site_cost=30)
    house = Building((((0.0014, 0), (0.0015, 0), (0.0015, 1e-4)),), "C", address="Rua Nova 7")
    study = replace(study, buildings=(house,), today={"West": {"small": 1}})
    problem = build_problem(study)
    plan = east_only(problem)
    text = Page(render_report(study, problem, Front((plan,), "preview"), plan)).text
    for expected in [
        "costs €240 over 10 years. It keeps 0 of today's, adds 1 and removes 1",
        "Groundworks at 1 site €30 In all €180 €6 Per resident €3 €0.10",
        "between two collections",
        "East Rua Nova 7 Serves 60 people in 1 building",
        "The best alternative is West, 150 m away. It would cost €30 less, and these people would "
        "walk 127 m on average instead of 67 m. That gives 155% more dissatisfaction.",
        "Places that lose their containers West : remove 1 × small",
    ]:
        assert expected in text


@pytest.mark.parametrize(
    ("goal", "axis"), [("walk", "Average walk (m)"), ("target", "Residents within 100 m (%)")]
)
def test_a_goal_about_walks_is_told_without_points(goal, axis):
    text = Page(report(lane(goal=goal), today={"West": {"small": 1}})).text
    assert axis in text
    assert not re.search("issatisfaction|oints", text)


def test_it_needs_no_script_and_no_network():
    html = report(lane(), link="http://127.0.0.1/?view=1")
    page = Page(html)
    assert page.tags.count("svg") == 2
    assert not {"script", "link", "img", "iframe", "object"} & set(page.tags)
    assert [value for name, value in page.attributes if name in ("href", "src")] == [
        "http://127.0.0.1/?view=1"
    ]
    assert not re.search(r"url\(|@import", html)


def test_users_text_stays_text():
    marked = '<b title="x">R&D</b>'
    study, (small, large) = lane(), lane().arrangements
    study = replace(
        study,
        name=marked,
        currency=marked,
        credit=marked,
        notes=(marked,),
        sites=(study.sites[0], replace(study.sites[1], id=marked)),
        arrangements=(small, replace(large, id=marked, brand=marked)),
        buildings=(Building((((0.0014, 0), (0.0015, 0), (0.0015, 1e-4)),), "C", address=marked),),
        today={marked: {"small": 1}},
    )
    problem = build_problem(study)
    plan = plan_of(problem, {marked: {marked: 1}}, "West West West")
    page = Page(render_report(study, problem, Front((plan,), "preview"), plan))
    assert "b" not in page.tags
    assert page.text.count(marked) > 8


@pytest.mark.parametrize(
    ("status", "gap", "said"),
    [
        ("proven", None, "The set of plans is proven complete"),
        ("preview", None, "is a preview, with 0 of 2 plans proven"),
        ("partial", 1.231, "within 1.24% of the best possible"),
        ("partial", None, "The proof stopped early"),
    ],
)
def test_only_what_is_proven_is_called_so(status, gap, said):
    text = Page(report(lane(), status, gap)).text
    assert said in text
    assert ("is proven efficient" in text) == (status == "proven")


def test_assumptions_labels_and_credit_are_stated():
    study = lane(nuisance="all", waste_scale=0.5, open=["West"], costs={"small": 99.5})
    text = Page(report(replace(study, notes=("Rates are assumed.",), credit="© The town"))).text
    for expected in ["Synthetic data", "Rates are assumed.", "© The town", "small €99.50"]:
        assert expected in text
    for expected in ["from every container", "all waste times 0.5", "must be used West"]:
        assert expected in text
    assert "ynthetic" not in Page(report(replace(study, synthetic=False))).text


def test_streets_stairs_and_buildings_are_drawn():
    ring = ((0, 1e-5), (1e-4, 1e-5), (1e-4, 1e-4), (0, 1e-5))
    streets = (Street(((0, 0), (1e-3, 0))), Street(((1e-3, 0, 5), (2e-3, 0, 9)), stairs=True))
    buildings = (Building((ring,), "A"), Building((((1, 1), (1, 2), (2, 2), (1, 1)),)))
    page = Page(report(replace(lane(), streets=streets, buildings=buildings)))
    paths = [value for name, value in page.attributes if name == "d"]
    assert [path.count("M") for path in paths[:2]] == [1, 1]
    assert sum(path.endswith("Z") for path in paths) == 1  # the far building is left out
    assert "Hatched lines are stairs" in page.text


def test_one_free_plan_for_nobody_and_no_map():
    study = with_people(lane(costs={"large": 0}), 0, 0, 0)
    study = replace(study, sites=tuple(replace(s, lon=None, lat=None) for s in study.sites))
    problem = build_problem(study)
    plan = east_only(problem)
    page = Page(render_report(study, problem, Front((plan,), "proven"), plan))
    assert "It is the only plan" in page.text
    assert "there is no map" in page.text
    assert not re.search(r"\b(nan|inf)\b", str(page.attributes) + page.text)
