"""Both curves and one resident's dissatisfaction by distance (the paper's Fig. 1)."""

from copy import deepcopy

import numpy as np
import pandas as pd
import streamlit as st

from semiloc.scenario import Scenario
from semiloc.ui.chart_specs import CURVES, curve_spec
from semiloc.ui.legend import LegendKey, legend


def curve_plot(scenario: Scenario, height: int) -> None:
    alt = "Points per resident by metres of street"
    st.vega_lite_chart(
        curve_lines(scenario),
        deepcopy(curve_spec()),
        height=height,
        width="stretch",
        key="curves",
        alt=alt,
    )
    legend(LegendKey(name, colour, "line") for name, colour in CURVES.items())


def curve_lines(scenario: Scenario) -> pd.DataFrame:
    """Points by metres of street, as far as the longest walk allows."""
    corners = np.array([x for x, _ in (*scenario.repulse.points, *scenario.attraction.points)])
    longest, stairs = scenario.max_walk, scenario.stairs_factor
    corners = np.concatenate([corners, corners / stairs, [0, longest, longest / stairs]])
    metres = np.unique(np.concatenate([corners - 1e-6, corners + 1e-6]).clip(0, longest))
    on_stairs = metres[metres * stairs <= longest]
    lines = [
        (metres, scenario.attraction(metres)),
        (metres, scenario.dissatisfaction(metres, metres)),
        (on_stairs, scenario.dissatisfaction(on_stairs, on_stairs * stairs)),
        (metres, 0.0 - scenario.repulse(metres)),
    ]
    return pd.DataFrame(
        {
            "line": np.repeat(list(CURVES), [len(x) for x, _ in lines]),
            "metres": np.concatenate([x for x, _ in lines]),
            "points": np.concatenate([y for _, y in lines]),
        }
    )
