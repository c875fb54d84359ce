import pytest

from semiloc.report.figures import Axis, MapFrame
from tests.support import lane


def test_an_axis_has_round_ticks_around_its_values():
    axis = Axis.over([13_000, 46_550], 100, 500)
    assert axis.ticks == (10_000, 20_000, 30_000, 40_000, 50_000)
    assert axis.at(20_000) == 200


@pytest.mark.parametrize("values", [[0], [150], [-5, -5], [0.01, 0.02], [1e12, 1e12 + 1]])
def test_every_value_lies_on_the_axis(values):
    axis = Axis.over(values, 0, 100)
    assert all(0 <= axis.at(value) <= 100 for value in values)


def test_the_scale_bar_is_true():
    study = lane()
    frame = MapFrame(study)
    metres, pixels = frame.scale_bar
    west, east = (x for x, _ in frame.sites)
    assert (east - west) * metres / pixels == pytest.approx(150, rel=0.002)
