import numpy as np
import pytest

from semiloc.core.scenario import Scenario
from semiloc.ui.charts.front import curve_lines


def test_the_plot_passes_through_the_papers_example():
    lines = dict(list(curve_lines(Scenario()).groupby("line")))
    stairs, level = lines["On stairs"], lines["Dissatisfaction, level"]
    assert np.interp(15, stairs["metres"], stairs["points"]) == pytest.approx(12.5)
    assert np.interp(15, level["metres"], level["points"]) == pytest.approx(6)
    assert stairs["metres"].max() == pytest.approx(250 / 3.733)
