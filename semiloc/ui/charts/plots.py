"""Charts that several of the workshop's pages use, as Vega-Lite that is cheap to rebuild."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from semiloc.analysis.sweep import SweepPlan
from semiloc.display.goal_metric import GoalMetric
from semiloc.model.plan import Plan
from semiloc.text.formatting import money
from semiloc.ui.charts.specs import AXIS, MAX_LARGE_DOTS, SHORT_NUMBER, Spec

LABEL = {"type": "text", "color": "currentColor", "fontSize": 12, "aria": False}
OWN_COLOUR = {"field": "colour", "type": "nominal", "scale": None}


@dataclass(frozen=True)
class Series:
    """Plans in one colour: a front, or one plan that stands out."""

    name: str
    colour: str
    plans: Sequence[Plan | SweepPlan]
    readings: Sequence[float]  # [plan] on the chart's yardstick
    is_today: bool = False


def plot(rows: Sequence[Spec], spec: Spec, *, height: int, alt: str) -> None:
    frame = {"background": "transparent", "config": {"axis": AXIS}, "padding": {"top": 6}}
    st.vega_lite_chart(pd.DataFrame(rows), spec | frame, width="stretch", height=height, alt=alt)


def amount_axis(field: str, title: str | None = None, **more: Any) -> Spec:
    return {"field": field, "type": "quantitative", "title": title, **more}


def category_axis(field: str, title: str | None = None, **axis: Any) -> Spec:
    """Keeps the order of the rows."""
    return {"field": field, "type": "nominal", "sort": None, "title": title, "axis": axis}


def tooltip(*fields: str) -> list[Spec]:
    return [{"field": field} for field in fields]


def filter_to(test: str) -> Spec:
    return {"transform": [{"filter": test}]}


def fronts_chart(
    fronts: Sequence[Series],
    marked: Sequence[Series],
    currency: str,
    yardstick: GoalMetric,
    *,
    height: int,
) -> None:
    """Fronts on one pair of axes, hollow where not proven, with the `marked` plans named."""
    marked = sorted(marked, key=lambda series: series.readings[0], reverse=not yardstick.rises)
    costs = [plan.cost for series in (*fronts, *marked) for plan in series.plans]
    cheapest, span = min(costs), max(costs) - min(costs)

    def is_leftward(plan: Plan | SweepPlan, order: int) -> bool:
        """Names take turns above right and below left of the falling front, edges permitting."""
        return plan.cost - cheapest > span * (0.25 if order % 2 else 0.8)

    rows = [
        {
            "marked": is_marked,
            "leftward": is_leftward(plan, order),
            "lift": 18 if order % 2 != yardstick.rises else -18,
            "shape": "diamond" if series.is_today else "circle",
            "cost": float(plan.cost),
            "score": float(reading),
            "colour": series.colour,
            "fill": series.colour if plan.proven or series.is_today else "transparent",
            "Name": series.name,
            "Cost": money(plan.cost, currency),
            "Reading": yardstick.text(reading),
        }
        for is_marked, group in ((False, fronts), (True, marked))
        for order, series in enumerate(group)
        for plan, reading in zip(series.plans, series.readings, strict=True)
    ]
    scale = {"zero": False, "nice": False, "padding": 28}
    axis = {"labelExpr": SHORT_NUMBER, "tickCount": 5}
    dots = {
        "shape": {"field": "shape", "type": "nominal", "scale": None},
        "stroke": OWN_COLOUR,
        "fill": OWN_COLOUR | {"field": "fill"},
        "tooltip": [*tooltip("Name", "Cost"), {"field": "Reading", "title": yardstick.name}],
    }
    name = LABEL | {"fontSize": 13, "fontWeight": 600, "limit": 170, "dy": {"expr": "datum.lift"}}
    name |= {"align": {"expr": "datum.leftward ? 'right' : 'left'"}}
    name |= {"dx": {"expr": "datum.leftward ? -10 : 10"}}
    line = {"color": OWN_COLOUR, "detail": {"field": "Name"}}
    is_dense = any(len(front.plans) > MAX_LARGE_DOTS for front in fronts)
    size = {"size": 11, "strokeWidth": 0.8} if is_dense else {"size": 30, "strokeWidth": 1.2}
    layers = [
        filter_to("!datum.marked") | {"mark": {"type": "line", "opacity": 0.5}, "encoding": line},
        filter_to("!datum.marked") | {"mark": {"type": "point", **size}, "encoding": dots},
        filter_to("datum.marked")
        | {
            "mark": {"type": "point", "size": 240, "strokeWidth": 3, "opacity": 1},
            "encoding": dots,
        },
        filter_to("datum.marked") | {"mark": name, "encoding": {"text": {"field": "Name"}}},
    ]
    encoding = {
        "x": amount_axis(
            "cost", f"Cost ({currency})" if currency else "Cost", scale=scale, axis=axis
        ),
        "y": amount_axis("score", yardstick.axis, scale=scale, axis=axis),
    }
    alt = f"Cost against {yardstick.name.lower()}, with the fronts overlaid"
    plot(rows, {"encoding": encoding, "layer": layers}, height=height, alt=alt)
