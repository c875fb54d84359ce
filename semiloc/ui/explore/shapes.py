"""What the quick sliders do to a curve, and the lines of the curve plot (the paper's Fig. 1)."""

import numpy as np
import pandas as pd

from semiloc.curves import Curve
from semiloc.scenario import Scenario

LINES = ("Attraction", "Nuisance", "Dissatisfaction, level", "On stairs")


def strength(curve: Curve) -> float:
    return max(abs(value) for _, value in curve.points)


def reach(curve: Curve) -> float:
    return curve.points[-1][0]


def stretched(shape: Curve, to_strength: float, to_reach: float) -> Curve:
    """The same shape with another largest value and another last distance."""
    taller, wider = to_strength / (strength(shape) or 1), to_reach / (reach(shape) or 1)
    return Curve(tuple((round(x * wider, 6), round(y * taller, 6) + 0.0) for x, y in shape.points))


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
