"""The parts of the workshop's charts, as plain Vega-Lite that is cheap to build on every rerun."""

from typing import Any

from semiloc.display.goal_metric import GoalMetric

Spec = dict[str, Any]
AXIS: Spec = {"labelFontSize": 12, "titleFontSize": 13, "labelPadding": 5, "titlePadding": 6}
AXIS |= {"labelColor": "currentColor", "titleColor": "currentColor", "titleFontWeight": "normal"}
FRAME: Spec = {"background": "transparent", "config": {"axis": AXIS}}
SHORT_NUMBERS = {"labelExpr": "format(datum.value, abs(datum.value) < 1000 ? '~f' : '~s')"}
PERCENTS = {"labelExpr": "datum.value + '%'"}
LABEL: Spec = {"type": "text", "color": "currentColor", "fontSize": 12, "aria": False}
BOLD_LABEL = LABEL | {"fontSize": 13, "fontWeight": 600}
POINT: Spec = {"type": "point", "opacity": 1}
ROW_COLOUR = {"field": "colour", "type": "nominal", "scale": None}
MAX_LARGE_DOTS = 80  # a front with more plans is dense


def layer(mark: Spec | str, where: str | None = None, **encoding: Any) -> Spec:
    """Return a layer that draws the rows for which the expression `where` holds, or all rows."""
    spec: Spec = {"mark": mark, "encoding": encoding}
    return spec | {"transform": [{"filter": where}]} if where else spec


def amount(field: str, title: str | None = None, **more: Any) -> Spec:
    return {"field": field, "type": "quantitative", "title": title, **more}


def category(field: str, **more: Any) -> Spec:
    return {"field": field, "type": "nominal", **more}


def category_axis(field: str, **axis: Any) -> Spec:
    """Return an axis that keeps the order of the rows."""
    return category(field, sort=None, title=None, axis=axis)


def weight_axis(field: str, title: str | None = None) -> Spec:
    axis = {**PERCENTS, "values": [0, 25, 50, 75, 100], "grid": False}
    return amount(field, title, scale={"domain": [0, 100]}, axis=axis)


def front_axes(currency: str, metric: GoalMetric, padding: int) -> Spec:
    scale = {"zero": False, "nice": False, "padding": padding}
    both = {"scale": scale, "axis": {**SHORT_NUMBERS, "tickCount": 5}}
    cost = f"Cost ({currency})" if currency else "Cost"
    return {"x": amount("cost", cost, **both), "y": amount("score", metric.axis, **both)}


def tooltip(*fields: str) -> list[Spec]:
    return [{"field": field} for field in fields]
