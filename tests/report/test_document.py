import re
from dataclasses import replace
from html.parser import HTMLParser

import pytest

from semiloc.front import Front
from semiloc.problem import build_problem
from semiloc.report.document import render_report
from semiloc.study import Building, Street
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


def report(study, status="proven", gap=None, **more):
    """On the lane's dearer plan."""
    problem = build_problem(study)
    plans = [replace(make(problem), proven=status == "proven") for make in (east_only, two_small)]
    return render_report(study, problem, Front(tuple(plans), status, gap=gap), plans[1], **more)


def test_the_summary_and_the_shopping_list_hold_the_lanes_figures():
    # Walks: (10 * 10 + 20 * 90 + 30 * 40) / 60 = 52. Today all use West, so C gains 18 points.
    text = Page(report(lane(), today={"West": {"small": 1}})).text
    for expected in [
        "2 facilities at 2 sites for 60 people, and costs €200",
        "52 m on average. Nine in ten walk 90 m or less, and the longest walk is 90 m",
        "10 people live within 20 m of a container",
        "The cheapest saves €50 and adds 60 to dissatisfaction. It is the most satisfying",
        "30 people are better off and 0 worse off",
        "Containers overflow at West.",
        "overflow at East. Larger containers there would cost €50 more",
        "small mixed 300 2 €100 €200 In all €200",
        "West small 30 100%",
    ]:
        assert expected in text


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
