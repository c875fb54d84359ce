"""Both curves and one resident's dissatisfaction by distance (the paper's Fig. 1)."""

import numpy as np
import pandas as pd
import streamlit as st

from semiloc.scenario import Scenario
from semiloc.ui import palette
from semiloc.ui.legend import Key, legend

LINES = ("Attraction", "Nuisance", "Dissatisfaction, level", "On stairs")
COLOURS = (palette.SITES[2], palette.TODAY, palette.PLAN, palette.SELECTED)


def curve_plot(scenario: Scenario, height: int) -> None:
    def by_line(values: object) -> dict[str, object]:
        return {"field": "line", "scale": {"domain": LINES, "range": values}, "legend": None}

    axis = {"tickCount": 4, "labelFontSize": 11, "labelPadding": 4, "labelColor": "currentColor"}
    spec = {
        "mark": {"type": "line", "aria": False, "strokeWidth": 2},
        "background": "transparent",
        "padding": {"top": 4, "bottom": 1},
        "encoding": {
            "x": {"field": "metres", "type": "quantitative", "title": None}
            | {"axis": axis | {"labelExpr": "datum.label + ' m'"}, "scale": {"nice": False}},
            "y": {"field": "points", "type": "quantitative", "title": None, "axis": axis},
            "color": by_line(COLOURS),
            "strokeDash": by_line([[4, 2], [4, 2], [1, 0], [1, 0]]),
        },
    }
    alt = "Points per resident by metres of street"
    st.vega_lite_chart(
        curve_lines(scenario), spec, height=height, width="stretch", key="curves", alt=alt
    )
    legend(Key(name, colour, "line") for name, colour in zip(LINES, COLOURS, strict=True))


def curve_lines(scenario: Scenario) -> pd.DataFrame:
    """Points by metres of street, as far as the longest walk allows."""
    corners = np.array([x for x, _ in (*scenario.repulse.points, *scenario.attraction.points)])
    longest, stairs = scenario.max_walk, scenario.stairs_factor
    corners = np.concatenate([corners, corners / stairs, [0, longest, longest / stairs]])
    metres = np.unique(np.concatenate([corners - 1e-6, corners + 1e-6]).clip(0, longest))
    on_stairs = metres[metres * stairs <= longest]
    lines = [
        (metres, scenario.attraction(metres)),
        (metres, scenario.repulse(metres)),
        (metres, scenario.dissatisfaction(metres, metres)),
        (on_stairs, scenario.dissatisfaction(on_stairs, on_stairs * stairs)),
    ]
    return pd.DataFrame(
        {
            "line": np.repeat(LINES, [len(x) for x, _ in lines]),
            "metres": np.concatenate([x for x, _ in lines]),
            "points": np.concatenate([y for _, y in lines]),
        }
    )
