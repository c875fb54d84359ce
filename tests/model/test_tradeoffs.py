import pandas as pd
import pytest

from semiloc.core.paths import DATA
from semiloc.model.tradeoffs import analyse_tradeoffs

TABLE_2 = pd.read_csv(DATA / "paper-table2.csv")
PAPER = analyse_tradeoffs(list(zip(TABLE_2.cost, TABLE_2.dissatisfaction, strict=True)))


def test_the_papers_sixteen_supported_plans_and_their_weights():
    found = {n + 1: row.weight_range for n, row in enumerate(PAPER.rows) if row.weight_range}
    printed = {r.plan: (r.weight_low, r.weight_high) for r in TABLE_2.dropna().itertuples()}
    assert len(found) == 16
    # The paper prints one decimal, and rounds 93.448 twice, to 93.5.
    assert found == {plan: pytest.approx(span, abs=0.055) for plan, span in printed.items()}


def test_the_papers_ideal_and_closest_plans():
    assert (PAPER.ideal, PAPER.anti_ideal) == ((13010, 12331), (44260, 23135))
    assert [PAPER.closest(metric) + 1 for metric in ("l1", "l2", "linf")] == [59, 53, 52]
    assert PAPER.rows[58].l1 == pytest.approx(77.6, abs=0.05)


def test_a_single_plan_is_best_for_every_weight():
    (row,) = analyse_tradeoffs([(5, 7)]).rows
    assert (row.weight_range, row.l1) == ((0, 100), 0)


def test_a_plan_on_a_straight_edge_is_supported_at_one_weight():
    assert analyse_tradeoffs([(1, 3), (2, 2), (3, 1)]).rows[1].weight_range == (50, 50)


def test_nothing_is_a_percentage_of_zero():
    found = analyse_tradeoffs([(10, 5), (20, 0)])
    assert (found.rows[1].cost_above_ideal, found.rows[0].l2, found.closest("l1")) == (
        100,
        None,
        None,
    )
