import math

import pytest

from semiloc import InputError, Scenario
from semiloc.core.curves import Curve


def test_a_curve_is_flat_beyond_its_ends_and_takes_the_later_value_at_a_step():
    curve = Curve([[10, 8], [20, 4], [20, 1], [30, 0], [30, -2]])
    assert curve([0, 15, 19.99, 20, 25, 30, math.inf]) == pytest.approx(
        [8, 6, 4.004, 1, 0.5, -2, -2]
    )


def test_the_papers_figure_1():
    assert Scenario().dissatisfaction(street_m=15, walk_m=56) == 12.5


def test_an_update_replaces_only_the_keys_that_it_names():
    before = Scenario(max_walk=300, costs={"T1": 1})
    assert before.updated({"costs": {"T2": 2}}) == Scenario(max_walk=300, costs={"T2": 2})
    assert Scenario().updated(before.to_dict()) == before


def test_every_fault_is_named_at_once():
    with pytest.raises(InputError) as caught:
        Scenario().updated({"max_wlak": 1, "repulse": [[9, 0], [2, 1]], "waste_scale": math.nan})
    first, second, third = map(str, caught.value.faults)
    assert "did you mean max_walk" in first
    assert "rising order" in second
    assert third.startswith("waste_scale")


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("reuse_today", "no"),
        ("years", -1),
        ("years", 2026),
        ("goal", "walks"),
        ("streams", "glass"),
    ],
)
def test_a_cost_or_rule_that_cannot_be_meant_is_refused(key, value):
    with pytest.raises(InputError, match=f"{key}: must be"):
        Scenario().updated({key: value})


def test_a_site_cannot_be_open_and_closed():
    with pytest.raises(InputError, match="both name C1"):
        Scenario(open=["C1"], closed=["C1"])


@pytest.mark.parametrize(
    ("changes", "doubted"),
    [
        ({}, []),
        ({"repulse": [[0, 30], [20, 0]]}, ["repulse"]),
        ({"repulse": [[0, 0], [20, -24]]}, ["repulse"]),
        ({"attraction": [[0, 0], [200, 24]]}, ["attraction"]),
        ({"repulse": [[0, 0]], "attraction": [[0, -3], [100, -9]]}, []),
        ({"repulse": [[0, 30], [20, 0]], "goal": "walk"}, []),
    ],
)
def test_a_curve_that_runs_the_wrong_way_is_doubted(changes, doubted):
    assert list(Scenario().updated(changes).doubts()) == doubted


@pytest.mark.parametrize(
    ("key", "value", "cause"),
    [
        ("residents_go", "closest", '"assigned", "nearest"'),
        ("target_share", 0.9, "write 90 for 90%"),
        ("target_share", 101, "from 0 to 100"),
        ("target_share", True, "from 0 to 100"),
        ("max_fill", 0.8, "write 80 for 80%"),
        ("max_fill", 0, "from 10 to 100"),
        ("max_fill", None, "from 10 to 100"),
        ("max_sites", 0, "whole number of 1 or more"),
        ("max_sites", 2.5, "whole number of 1 or more"),
    ],
)
def test_the_street_rules_refuse_what_could_be_misread(key, value, cause):
    with pytest.raises(InputError, match=f"{key}: .*{cause}"):
        Scenario().updated({key: value})
