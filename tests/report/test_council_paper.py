import re
from dataclasses import replace

import pytest

from semiloc.core.study import Building, Street
from semiloc.model.front import Front
from semiloc.model.problem import build_problem
from semiloc.report.documents import council_paper
from semiloc.report.paper_set import PaperSet
from semiloc.report.settings import PaperSettings
from tests.analysis.lane_plans import east_only, two_small
from tests.report.papers import Page, dorp, pages, papers_for
from tests.support import lane

SOLVER_WORDS = (
    r"(?i)efficient|pareto|front\b|dissatisf|\bpoints?\b|sector|weight|\bgap|preview|solver"
)


def report(study, status="proven", gap=None, today=None, chosen=1, **more):
    """On the lane's dearer plan, or with `chosen=0` on its cheaper one."""
    problem = build_problem(study, today=today)
    plans = [replace(make(problem), proven=status == "proven") for make in (east_only, two_small)]
    front = Front(tuple(plans), status, gap=gap)
    return council_paper(PaperSet(study, problem, front, plans[chosen], **more))


def test_the_first_page_can_be_read_alone():
    study = lane(target_share=90, yearly_costs={"small": 7})
    html = report(study, today={"West": {"small": 1}})
    (first,) = pages(html)
    # Walks: (10 * 10 + 20 * 90 + 30 * 40) / 60 = 52. Today all use West, so C gains 18 points.
    for expected in [
        "2 sites for mixed waste. It serves 60 residents",
        "who walk 52 m on average and 90 m at most",
        "Cost once €200 Cost per year €14",
        "The town's rule is met. It asks for 90% of residents within 100 m",
        "Sites go from 1 to 2: 1 new and 0 given up.",
        "keeps 0, buys 2 and removes 1",
        "from 127 m to 52 m. 30 people are better off and 0 worse off.",
        "If they use the nearest, 1 site overflows.",
        "Synthetic data",
    ]:
        assert expected in first
    assert 'aria-label="Map of the plan"' in html.partition("</section>")[0]


def test_the_parts_come_in_order_with_no_solver_word_before_the_method():
    settings = PaperSettings(title="Glass for all", paragraphs="First.\n\nSecond.")
    html = report(lane(), today={"West": {"small": 1}}, settings=settings)
    assert re.findall(r"<h2[^>]*>(.*?)</h2>", html) == [
        *("What is proposed", "What changes from today", "From the planners"),
        *("A cheaper and a dearer plan", "Who is worse off", "The exceptions", "The bill"),
        *("The sites", "What is assumed and what is proven", "The method"),
    ]
    assert "<h1>Glass for all</h1>" in html and '<p class="typed">Second.</p>' in html
    for each in (html, council_paper(papers_for("A1", "C1"))):
        assert not re.findall(SOLVER_WORDS, Page(each.partition('<h2 id="method">')[0]).text)


def test_the_alternatives_say_what_the_difference_buys():
    text = Page(report(lane(target_share=90))).text
    assert (
        "A cheaper plan saves €50. The average walk would be 67 m instead of 52 m, and 83.3% would "
        "live within 100 m instead of 100%. That breaks the town's rule. No dearer plan serves"
    ) in text
    text = Page(report(lane(target_share=90), chosen=0)).text
    assert "The town's rule is not met." in text
    assert "A dearer plan costs €50 more." in text and "That meets the town's rule." in text


def test_those_who_lose_are_named_with_the_cause():
    text = Page(report(lane(), today={"West": {"large": 1}}, chosen=0)).text
    assert "10 people are worse off than today." in text
    assert "10 people walk at least 10 m farther" in text
    assert "A 10 m 160 m A longer walk" in text
    study = lane(repulse=[[0, -100], [20, 0]])
    text = Page(report(study, today={"East": {"large": 1}})).text
    assert "A 160 m 10 m A container near the door" in text


def test_the_exceptions_are_listed_by_address():
    study = dorp()
    sectors = tuple(replace(sector, exception_walk=300) for sector in study.sectors)
    rules = study.scenario.updated({"max_walk": 190, "target_walk": 170, "target_share": 50})
    papers = papers_for("A1", "C1", study=replace(study, sectors=sectors, scenario=rules))
    text = Page(council_paper(papers)).text
    # Number 13 is 200 m along the street from both, and its neighbours are 180 m from one.
    assert "Street Homes Farthest walk Kerkstraße 12, 13, 14 211 m Homes beyond" in text
    assert "target of 170 m Street Homes Farthest walk Kerkstraße 11, 12, 13, 14, 15 211 m" in text


def test_the_real_bill():
    study = lane(reuse_today=True, years=10, yearly_costs={"large": 6}, usual_site_cost=30)
    text = Page(report(study, today={"West": {"small": 1}}, chosen=0)).text
    for expected in [
        "Cost once €180 Cost per year €6 In all, over 10 years €240",
        "Groundworks at 1 site €30 In all €180 €6 Per resident €3 €0.10",
        "between two collections",
        "Places that lose their containers West",
    ]:
        assert expected in text
    assert "Cost per year Not given" in Page(report(lane())).text


@pytest.mark.parametrize(
    ("goal", "axis"), [("walk", "Average walk (m)"), ("target", "Residents within 100 m (%)")]
)
def test_a_goal_about_walks_is_told_without_points(goal, axis):
    text = Page(report(lane(goal=goal), today={"West": {"small": 1}})).text
    assert axis in text
    assert not re.search("issatisfaction|oints", text)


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
    for claim in ("is proven efficient", "It is proven that", "No dearer plan serves"):
        assert (claim in text) == (status == "proven")


def test_assumptions_labels_and_credit_are_stated():
    study = lane(nuisance="all", waste_scale=0.5, open=["West"], costs={"small": 99.5})
    text = Page(report(replace(study, notes=("Rates are assumed.",), credit="© The town"))).text
    for expected in ["Synthetic data", "Rates are assumed.", "© The town", "small €99.50"]:
        assert expected in text
    for expected in ["from every container", "is multiplied by 0.5", "must be used West"]:
        assert expected in text
    assert "Only plans with the 1 site that the planners have fixed" in text
    assert "ynthetic" not in Page(report(replace(study, synthetic=False))).text


def test_streets_stairs_and_buildings_are_drawn():
    ring = ((0, 1e-5), (1e-4, 1e-5), (1e-4, 1e-4), (0, 1e-5))
    streets = (Street(((0, 0), (1e-3, 0))), Street(((1e-3, 0, 5), (2e-3, 0, 9)), stairs=True))
    buildings = (Building((ring,), "A"), Building((((1, 1), (1, 2), (2, 2), (1, 1)),)))
    html = report(replace(lane(), streets=streets, buildings=buildings))
    # The far building is left out, and the two sectors without one get a square each.
    for kind, count in {"streets": 1, "stairs": 1, "buildings": 3}.items():
        assert re.search(f'class="{kind}"[^>]* d="([^"]*)"', html)[1].count("M") == count
    assert "Hatched lines are stairs" in html
