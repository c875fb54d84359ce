"""Builds and draws the workshop's charts in plain Vega-Lite, which is cheap on every rerun."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from semiloc.analysis.certainty import SweepPlan
from semiloc.display.goal_metric import GoalMetric
from semiloc.model.plan import Plan
from semiloc.text.formatting import money, percent_sign
from semiloc.text.languages import current_language
from semiloc.text.translation import _, translate

Spec = dict[str, Any]
AXIS: Spec = {"labelFontSize": 12, "titleFontSize": 13, "labelPadding": 5, "titlePadding": 6}
AXIS |= {"labelColor": "currentColor", "titleColor": "currentColor", "titleFontWeight": "normal"}
AXIS |= {"aria": False}  # Vega would describe it in English
# An axis with one of these two gets labels in the current language.
SHORT_NUMBERS = {"style": "short_numbers"}
PERCENTS = {"style": "percents"}
LABEL: Spec = {"type": "text", "color": "currentColor", "fontSize": 12, "aria": False}
BOLD_LABEL = LABEL | {"fontSize": 13, "fontWeight": 600}
POINT: Spec = {"type": "point", "opacity": 1}
ROW_COLOUR = {"field": "colour", "type": "nominal", "scale": None}
MAX_LARGE_DOTS = 80  # a front with more plans is dense


def frame() -> Spec:
    """Return what all charts share: their look, and the current language's way with numbers."""
    language = current_language()
    signs = {"decimal": language.decimal, "thousands": language.thousands}
    locale = {"number": signs | {"grouping": [3], "currency": ["", ""]}}
    short = (
        "abs(datum.value) < 1e3 ? format(datum.value, '~f') : abs(datum.value) < 1e6"
        f" ? {_axis_label(_('{thousands}k', thousands='#'), 1e3)}"
        f" : {_axis_label(_('{millions}M', millions='#'), 1e6)}"
    )
    styles = {
        SHORT_NUMBERS["style"]: {"labelExpr": short},
        PERCENTS["style"]: {"labelExpr": _axis_label(percent_sign("#"))},
    }
    config = {"axis": AXIS, "locale": locale, "style": styles}
    return {"background": "transparent", "config": config}


def _axis_label(pattern: str, unit: float = 1) -> str:
    """Return a Vega expression that writes a tick's value, in units, where the pattern has "#"."""
    return f"replace({json.dumps(pattern)}, '#', format(datum.value / {unit}, ',~f'))"


def layer(mark: Spec | str, where: str | None = None, **encoding: Any) -> Spec:
    """Return a layer that draws the rows for which the expression `where` holds, or all rows."""
    if lines := encoding.get("tooltip"):  # or Vega would read out the names of the fields
        said = (f"{json.dumps(line['title'])} + ': ' + datum['{line['field']}']" for line in lines)
        encoding = {"description": {"value": {"expr": " + '; ' + ".join(said)}}} | encoding
    spec: Spec = {"mark": mark, "encoding": encoding}
    return spec | {"transform": [{"filter": where}]} if where else spec


def amount(field: str, title: str | None = None, **more: Any) -> Spec:
    return {"field": field, "type": "quantitative", "title": title and translate(title), **more}


def cost_title(currency: str) -> str:
    return _("Cost ({currency})", currency=currency) if currency else _("Cost")


def category(field: str, **more: Any) -> Spec:
    return {"field": field, "type": "nominal", **more}


def category_axis(field: str, **axis: Any) -> Spec:
    """Return an axis that keeps the order of the rows."""
    return category(field, sort=None, title=None, axis=axis)


def tooltip(**titles: str) -> list[Spec]:
    """Return a line for each field, under its translated title: `tooltip(Cost=_("Cost"))`."""
    return [{"field": field, "title": translate(title)} for field, title in titles.items()]


@dataclass(frozen=True)
class Series:
    """Plans in one colour: a front, or one plan that stands out."""

    name: str
    colour: str
    plans: Sequence[Plan | SweepPlan]
    readings: Sequence[float]  # each plan's value in the chart's metric
    is_today: bool = False


def plot(rows: Sequence[Spec], spec: Spec, *, height: int, alt: str) -> None:
    framed = spec | frame() | {"padding": {"top": 6}}
    table = pd.DataFrame(rows)
    st.vega_lite_chart(table, framed, width="stretch", height=height, alt=translate(alt))


def fronts_chart(
    fronts: Sequence[Series],
    marked: Sequence[Series],
    currency: str,
    metric: GoalMetric,
    *,
    height: int,
) -> None:
    """Draw fronts on one pair of axes, hollow where not proven, and name the `marked` plans."""
    marked = sorted(marked, key=lambda series: series.readings[0], reverse=not metric.rises)
    costs = [plan.cost for series in (*fronts, *marked) for plan in series.plans]
    cheapest, span = min(costs), max(costs) - min(costs)

    def is_leftward(plan: Plan | SweepPlan, order: int) -> bool:
        """Return whether a name stands on the left. Names alternate, edges permitting."""
        return plan.cost - cheapest > span * (0.25 if order % 2 else 0.8)

    rows = [
        {
            "marked": is_marked,
            "leftward": is_leftward(plan, order),
            "lift": 18 if order % 2 != metric.rises else -18,
            "shape": "diamond" if series.is_today else "circle",
            "cost": float(plan.cost),
            "score": float(reading),
            "colour": series.colour,
            "fill": series.colour if plan.proven or series.is_today else "transparent",
            "Name": translate(series.name),
            "Cost": money(plan.cost, currency),
            "Reading": metric.text(reading),
        }
        for is_marked, group in ((False, fronts), (True, marked))
        for order, series in enumerate(group)
        for plan, reading in zip(series.plans, series.readings, strict=True)
    ]
    dots = {
        "shape": category("shape", scale=None),
        "stroke": ROW_COLOUR,
        "fill": ROW_COLOUR | {"field": "fill"},
        "tooltip": tooltip(Name=_("Name"), Cost=_("Cost"), Reading=metric.name),
    }
    name = BOLD_LABEL | {"limit": 170, "dy": {"expr": "datum.lift"}}
    name |= {"align": {"expr": "datum.leftward ? 'right' : 'left'"}}
    name |= {"dx": {"expr": "datum.leftward ? -10 : 10"}}
    is_dense = any(len(front.plans) > MAX_LARGE_DOTS for front in fronts)
    size = {"size": 11, "strokeWidth": 0.8} if is_dense else {"size": 30, "strokeWidth": 1.2}
    by_name = {"field": "Name"}
    line = {"type": "line", "opacity": 0.5, "aria": False}
    layers = [
        layer(line, "!datum.marked", color=ROW_COLOUR, detail=by_name),
        layer({"type": "point", **size}, "!datum.marked", **dots),
        layer(POINT | {"size": 240, "strokeWidth": 3}, "datum.marked", **dots),
        layer(name, "datum.marked", text=by_name),
    ]
    scale = {"zero": False, "nice": False, "padding": 28}
    both = {"scale": scale, "axis": {**SHORT_NUMBERS, "tickCount": 5}}
    x = amount("cost", cost_title(currency), **both)
    spec = {"encoding": {"x": x, "y": amount("score", metric.axis, **both)}, "layer": layers}
    alt = _("The fronts overlaid: Cost against {measure}", measure=metric.name)
    plot(rows, spec, height=height, alt=alt)
