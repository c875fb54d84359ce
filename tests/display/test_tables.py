from dataclasses import replace

import numpy as np
import pytest

from semiloc.display.tables import (
    about_table,
    column_decimals,
    column_heading,
    paper_table,
    payoff_table,
    plan_table,
    site_summary,
    site_table,
    sites_in_use,
    tradeoff_table,
)
from semiloc.model.front import Front
from semiloc.model.plan import score_plan
from semiloc.model.problem import build_problem
from semiloc.text.languages import in_language
from tests.languages.pseudo import CODE, pseudo_on_offer, widened
from tests.support import lane

PROBLEM = build_problem(lane())
# One large bin at East (150, 310), or a small one at each site (200, 250).
FRONT = Front(
    (
        score_plan(PROBLEM, np.array([[0, 0], [0, 1]]), np.array([1, 1, 1])),
        score_plan(PROBLEM, np.array([[1, 0], [1, 0]]), np.array([0, 0, 1])),
    ),
    "preview",
)


def test_plan_table_on_paper():
    table = plan_table(PROBLEM, FRONT)
    assert table["Average walk (m)"].tolist() == [66.7, 51.7]
    assert table["Within 100 m (%)"].tolist() == [83.3, 100]
    assert table["Δ cost (%)"].tolist() == pytest.approx([0, 100 / 3])
    assert table["Δ dissatisfaction (%)"].tolist() == pytest.approx([24, 0])
    assert table["Weight from (%)"].tolist() == pytest.approx([100 * 60 / 110, 0])
    assert table.loc[1, "Note"] == "cheapest, least L1, least L2, least L∞"
    assert not table["Proven"].any()


def test_payoff_table_on_paper():
    table = payoff_table(PROBLEM, FRONT)
    assert table.loc["Ideal"].tolist() == [150, 250, 0, 0, 0, 0, 0]
    worst = [200, 310, 33.333, 24, 57.333, 41.074, 33.333]
    assert table.loc["Anti-ideal"].tolist() == pytest.approx(worst, abs=1e-3)


def test_site_table_and_its_foot_on_paper():
    whole = site_table(PROBLEM, FRONT)
    assert whole["Cost"].tolist() == [150, 200]
    table = whole.drop(columns="Cost")
    assert list(table) == ["Open sites", "Site West", "Site East", "Type small", "Type large"]
    assert table.fillna(-1).to_numpy().tolist() == [[1, -1, 60, -1, 1], [2, 30, 30, 2, -1]]
    foot = site_summary(whole)
    assert foot["Site West"].tolist() == [1, 30, 15, 30, 30]
    assert foot["Site East"].tolist() == [2, 90, 45, 30, 60]


def test_of_very_many_sites_the_least_used_share_a_column(monkeypatch):
    monkeypatch.setattr("semiloc.display.tables.MAX_SITE_COLUMNS", 1)
    table = site_table(PROBLEM, FRONT).drop(columns="Cost")
    assert list(table)[:3] == ["Open sites", "Site East", "Other sites (1)"]
    assert table.fillna(-1).to_numpy().tolist() == [[1, 60, -1, -1, 1], [2, 30, 30, 2, -1]]
    alone = site_table(PROBLEM, Front(FRONT.plans[:1], "preview"))
    assert list(alone) == ["Open sites", "Site East", "Type large", "Cost"]


def test_an_ideal_of_zero_leaves_the_distances_empty():
    table = tradeoff_table([(100, 50), (200, 0)])
    assert table["L2 (%)"].isna().all()
    assert table["Note"].tolist() == ["cheapest", "most satisfying"]


def test_the_papers_table_comes_out_as_printed():
    table = paper_table()
    supported = table[table["Supported"]]
    assert len(supported) == table["Printed from (%)"].count() == 16
    for end in ("from", "to"):
        assert (supported[f"Weight {end} (%)"] - supported[f"Printed {end} (%)"]).abs().max() < 0.1
    assert table.loc[[59, 53, 52], "Note"].tolist() == ["least L1", "least L2", "least L∞"]


def test_an_about_sheet_puts_its_rows_between_the_name_and_the_notes():
    study = replace(lane(), notes=("Guessed",), credit="© Somebody")
    rows = about_table(study, build_problem(study), [("Status", "proven")]).to_numpy().tolist()
    assert rows[:3] == [["Study", "Lane"], ["Synthetic data", "yes"], ["Status", "proven"]]
    assert ["Prices", "Assumed. These are assumed: purchase prices."] in rows[3:-2]
    assert rows[-2:] == [["Note", "Guessed"], ["Credit", "© Somebody"]]


def test_columns_keep_english_names_and_each_has_a_translated_heading():
    problem = build_problem(lane(target_share=99))

    def names():
        sites = site_table(problem, FRONT).loc[[1, 2]]
        tables = [plan_table(problem, FRONT), payoff_table(problem, FRONT), paper_table()]
        tables += [sites.set_index("Cost"), site_summary(sites).round(1)]
        tables.append(sites_in_use(lane(), problem, FRONT.plans, FRONT.plans[0]))
        return [name for table in tables for name in (table.index.name, *table.columns)]

    english = names()
    with pseudo_on_offer(), in_language(CODE):
        assert names() == english
        assert [name for name in names() if column_heading(name) == name] == []
        assert plan_table(problem, FRONT).loc[2, "Note"] == widened("most satisfying")
        assert (column_heading("Weg (m)"), column_decimals("Weg (m)")) == ("Weg (m)", None)
    assert [column_decimals(name) for name in english[:4]] == [None, None, 1, 1]
