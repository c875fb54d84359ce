"""The parts that all Vega-Lite charts are made of, and the main page's charts without their data.

What changes is kept in the data, so the browser updates a chart in place instead of rebuilding it.
"""

from typing import Any

from semiloc.display import palette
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
CLICKABLE = "clickable"  # the name of the layer that reports clicks
CURVES = {
    "Attraction": palette.SITES[2],
    "Dissatisfaction, level": palette.PLAN,
    "On stairs": palette.SELECTED,
    "Nuisance": palette.TODAY,  # last, since the others would cover it
}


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


def front_axes(currency: str, metric: GoalMetric, padding: int, **axis: Any) -> Spec:
    scale = {"zero": False, "nice": False, "padding": padding}
    both = {"scale": scale, "axis": {**SHORT_NUMBERS, "tickCount": 5, **axis}}
    cost = f"Cost ({currency})" if currency else "Cost"
    return {"x": amount("cost", cost, **both), "y": amount("score", metric.axis, **both)}


def tooltip(*fields: str) -> list[Spec]:
    return [{"field": field} for field in fields]


def front_spec(currency: str, metric: GoalMetric, is_dense: bool) -> Spec:
    """Return the front's chart. A dense one gets small dots, as large ones would merge."""
    large, small, stroke = (30, 11, 0.8) if is_dense else (110, 40, 1.5)
    axes = front_axes(currency, metric, 18, labelBound=True)
    described = axes | _description(metric)
    faint, is_behind = {"color": palette.MUTED, "aria": False}, "datum.kind == 'behind'"
    hull = {"type": "line", "color": palette.PLAN, "opacity": 0.35, "aria": False}
    plans = layer(
        POINT | {"strokeWidth": stroke, "stroke": palette.PLAN, "cursor": "pointer"},
        "datum.kind == 'plan'",
        size=_when("datum.supported", large, small),
        fill=_when("datum.proven", palette.PLAN, "transparent"),
        **described,
    )
    today = POINT | {"shape": "diamond", "filled": True, "color": palette.TODAY, "size": 220}
    chosen = layer(
        POINT | {"stroke": palette.SELECTED, "strokeWidth": 3, "size": 230, "aria": False},
        "datum.selected",
        fill=_when("datum.proven", palette.SELECTED, "transparent"),
        shape=_when("datum.own", "square", "circle"),
        **axes,
    )
    at_the_edge = "scale('x', datum.cost) > width - 6.2 * length(datum.Plan)"
    at_edge, beside = (-15, 14) if metric.rises else (15, -11)  # clear of the other dots
    name = BOLD_LABEL | {
        "align": {"expr": f"{at_the_edge} ? 'right' : 'left'"},
        "dx": {"expr": f"{at_the_edge} ? {8 if metric.rises else -6} : 13"},
        "dy": {"expr": f"{at_the_edge} ? {at_edge} : {beside}"},
    }
    return _clickable_chart(
        layer(faint | {"type": "line", "opacity": 0.3}, is_behind, **axes),
        layer(faint | {"type": "circle", "opacity": 0.4, "size": small + 5}, is_behind, **axes),
        layer(hull, "datum.supported", **axes),
        plans | {"name": CLICKABLE},
        layer(today, "datum.kind == 'today'", **described),
        chosen,
        layer(name, "datum.selected || datum.kind == 'today'", text=category("Plan"), **axes),
    )


def weight_spec(metric: GoalMetric) -> Spec:
    shade = "(datum.selected ? 0.8 : (datum.odd ? 0.22 : 0.45)) * (datum.proven ? 1 : 0.5)"
    band = {"type": "rect", "cursor": "pointer", "fillOpacity": {"expr": shade}}
    bands = layer(
        band | {"stroke": palette.PLAN, "strokeDash": [3, 3]},
        "datum.kind == 'band'",
        y=weight_axis("low"),
        y2={"field": "high"},
        fill=_when("datum.selected", palette.SELECTED, palette.PLAN),
        strokeWidth=_when("datum.proven || datum.text == ''", 0, 0.7),  # dashes drown a thin band
        **_description(metric),
    )
    pointer = POINT | {"shape": "triangle-left", "x": {"expr": "width + 5"}, "size": 130}
    pointer |= {"filled": True, "color": palette.SELECTED, "aria": False}
    return _clickable_chart(
        bands | {"name": CLICKABLE},
        layer(pointer, "datum.kind == 'pointer'", y=weight_axis("middle")),
        layer(LABEL, "datum.kind == 'band'", y=weight_axis("middle"), text=category("text")),
    )


def curve_spec() -> Spec:
    small: Spec = {"tickCount": 4, "labelFontSize": 11, "labelPadding": 4}
    names, dashes = list(CURVES), [[4, 2], [1, 0], [1, 0], [4, 3]]
    lines = layer(
        {"type": "line", "aria": False, "strokeWidth": 2},
        x=amount("metres", axis={"labelExpr": "datum.label + ' m'"} | small, scale={"nice": False}),
        y=amount("points", axis=small),
        color=category("line", legend=None, scale={"domain": names, "range": [*CURVES.values()]}),
        strokeDash=category("line", legend=None, scale={"domain": names, "range": dashes}),
    )
    return _chart(lines)


def _when(test: str, then: object, otherwise: object) -> Spec:
    return {"condition": [{"test": test, "value": then}], "value": otherwise}


def _description(metric: GoalMetric) -> Spec:
    """Return the encoding of a plan's tooltip and of its text for screen readers."""
    heading = category("Plan", title="title")  # Vega shows "title" as a heading
    walk = [] if metric.goal == "walk" else [category("Walk", title="Average walk")]
    lines = [category("Cost"), *walk, category("Reading", title=metric.name), category("Status")]
    return {"tooltip": [heading, *lines], "description": category("label")}


def _chart(*layers: Spec) -> Spec:
    return FRAME | {"layer": list(layers), "padding": {"top": 6, "bottom": 1}}


def _clickable_chart(*layers: Spec) -> Spec:
    # `turn` differs after every click, so that clicking the same plan again is a new selection.
    # The press counts: new plans may replace the mark before the release, and then no click comes.
    press = "mousedown[event.button === 0]"
    select = {"type": "point", "fields": ["cost", "turn"], "on": press, "toggle": False}
    return _chart(*layers) | {"params": [{"name": "pick", "select": select, "views": [CLICKABLE]}]}
