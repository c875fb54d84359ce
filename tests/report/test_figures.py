from dataclasses import replace

import pytest

from semiloc.core.study import Street
from semiloc.report import maps
from semiloc.report.figures import Axis
from semiloc.report.maps import plan_maps
from tests.osm.maps import at
from tests.report.papers import dorp, papers_for
from tests.streets import crossroads


def test_an_axis_has_round_ticks_around_its_values():
    axis = Axis.over([13_000, 46_550], 100, 500)
    assert axis.ticks == (10_000, 20_000, 30_000, 40_000, 50_000)
    assert axis.at(20_000) == 200


@pytest.mark.parametrize("values", [[0], [150], [-5, -5], [0.01, 0.02], [1e12, 1e12 + 1]])
def test_every_value_lies_on_the_axis(values):
    axis = Axis.over(values, 0, 100)
    assert all(0 <= axis.at(value) <= 100 for value in values)


def test_the_scale_bar_is_true():
    (drawn,) = plan_maps(papers_for("A1", "C1"))
    metres, pixels = drawn.frame.scale_bar
    west, east = (mark.x for mark in drawn.marks)
    assert (east - west) * metres / pixels == pytest.approx(400, rel=0.002)


def test_a_crowded_town_gets_maps_of_its_parts_with_every_code(monkeypatch):
    monkeypatch.setattr(maps, "MAX_CODES", 10)
    sites = [site.id for site in crossroads().sites]
    whole, *parts = plan_maps(papers_for(*sites, study=crossroads()))
    assert len(whole.marks) == len(sites) and len(parts) > 3
    assert {label.text for part in parts for label in part.frame.labels} >= set(sites)


def test_a_named_street_without_a_length_is_not_labelled():
    streets = (*dorp().streets, Street((at(60, 0), at(60, 0)), name="Dot"))
    (drawn,) = plan_maps(papers_for("A1", "C1", study=replace(dorp(), streets=streets)))
    assert [each.text for each in drawn.frame.labels if each.kind == "street"] == ["Kerkstraße"]
