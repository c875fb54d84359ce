"""The main page's charts in Altair, without their data.

Each is built once for a language: Altair's validation would cost more than the rest of a rerun.
What changes is kept in the data, so the browser updates a chart in place instead of rebuilding it.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec

import altair as alt

from semiloc.core.cache import BoundedCache
from semiloc.core.messages import Message
from semiloc.display import palette
from semiloc.display.goal_metric import GoalMetric
from semiloc.text.languages import current_language
from semiloc.text.translation import _
from semiloc.ui.charts.plots import PERCENTS, SHORT_NUMBERS, Spec, cost_title, frame

Arguments = ParamSpec("Arguments")
COLOUR = f"datum.breaks ? '{palette.MUTED}' : '{palette.PLAN}'"  # of a plan, by the town's rule
CURVES: dict[str, str] = {
    Message("Attraction"): palette.SITES[2],
    Message("Dissatisfaction, level"): palette.PLAN,
    Message("On stairs"): palette.SELECTED,
    Message("Nuisance"): palette.TODAY,  # last, since the others would cover it
}

_specs: BoundedCache[Spec] = BoundedCache(64)


def _once_per_language(build: Callable[Arguments, Spec]) -> Callable[Arguments, Spec]:
    @wraps(build)
    def fetch(*args: Arguments.args, **named: Arguments.kwargs) -> Spec:
        key = (build, args, *named.items(), current_language())
        return _specs.fetch(key, lambda: build(*args, **named))

    return fetch


@_once_per_language
def front_spec(currency: str, metric: GoalMetric, is_dense: bool) -> Spec:
    """Return the front's chart. A dense one gets small dots, as large ones would merge."""
    large, small, stroke = (30, 11, 0.8) if is_dense else (110, 40, 1.5)
    scale = alt.Scale(zero=False, nice=False, padding=18)
    axis = alt.Axis(tickCount=5, labelBound=True, style=SHORT_NUMBERS["style"])
    base = alt.Chart().encode(
        alt.X("cost:Q", scale=scale, axis=axis, title=cost_title(currency)),
        alt.Y("score:Q", scale=scale, axis=axis, title=metric.axis),
    )
    behind = base.transform_filter("datum.kind == 'behind'")
    hull = base.transform_filter("datum.supported")
    plans = (
        base.transform_filter("datum.kind == 'plan'")
        .mark_point(opacity=1, strokeWidth=stroke, angle=45, cursor="pointer")
        .encode(
            size=_condition("datum.supported", large, small),
            shape=_condition("datum.breaks", "cross", "circle"),
            stroke=alt.value(alt.ExprRef(COLOUR)),
            fill=_condition("datum.proven", alt.ExprRef(COLOUR), "transparent"),
        )
    )
    today = base.transform_filter("datum.kind == 'today'").mark_point(
        opacity=1, shape="diamond", filled=True, color=palette.TODAY, size=220
    )
    chosen = (
        base.transform_filter("datum.selected")
        .mark_point(opacity=1, stroke=palette.SELECTED, strokeWidth=3, size=230, aria=False)
        .encode(
            fill=_condition("datum.proven", palette.SELECTED, "transparent"),
            shape=_condition("datum.own", "square", "circle"),
        )
    )
    at_the_edge = "scale('x', datum.cost) > width - 6.2 * length(datum.Plan)"
    at_edge, beside = (-15, 14) if metric.rises else (15, -11)  # clear of the other dots
    names = base.transform_filter("datum.selected || datum.kind == 'today'").mark_text(
        align=alt.ExprRef(f"{at_the_edge} ? 'right' : 'left'"),
        dx=alt.ExprRef(f"{at_the_edge} ? {8 if metric.rises else -6} : 13"),
        dy=alt.ExprRef(f"{at_the_edge} ? {at_edge} : {beside}"),
        fontSize=13,
        fontWeight=600,
        color="currentColor",
        aria=False,
    )
    return _layered_spec(
        behind.mark_line(color=palette.MUTED, opacity=0.3, aria=False),
        behind.mark_circle(color=palette.MUTED, opacity=0.4, size=small + 5, aria=False),
        hull.mark_line(color=palette.PLAN, opacity=0.35, aria=False),
        _clickable(_with_tooltip(plans, metric)),
        _with_tooltip(today, metric),
        chosen,
        names.encode(text="Plan:N"),
    )


@_once_per_language
def weight_spec(metric: GoalMetric) -> Spec:
    def height(field: str) -> alt.Y:
        axis = alt.Axis(style=PERCENTS["style"], values=[0, 25, 50, 75, 100], grid=False)
        return alt.Y(f"{field}:Q", scale=alt.Scale(domain=[0, 100]), axis=axis, title=None)

    shade = "(datum.selected ? 0.8 : (datum.odd ? 0.22 : 0.45)) * (datum.proven ? 1 : 0.5)"
    band = alt.Chart().transform_filter("datum.kind == 'band'")
    bands = band.mark_rect(
        cursor="pointer", fillOpacity=alt.ExprRef(shade), stroke=palette.PLAN, strokeDash=[3, 3]
    ).encode(
        y=height("low"),
        y2="high",
        fill=_condition("datum.selected", palette.SELECTED, alt.ExprRef(COLOUR)),
        strokeWidth=_condition("datum.proven || !datum.text", 0, 0.7),  # dashes drown a thin band
    )
    pointer = (
        alt.Chart()
        .transform_filter("datum.kind == 'pointer'")
        .mark_point(
            shape="triangle-left",
            x=alt.ExprRef("width + 5"),
            size=130,
            filled=True,
            color=palette.SELECTED,
            opacity=1,
            aria=False,
        )
    )
    names = band.mark_text(color="currentColor", fontSize=12, aria=False)
    return _layered_spec(
        _clickable(_with_tooltip(bands, metric)),
        pointer.encode(y=height("middle")),
        names.encode(y=height("middle"), text="text:N"),
    )


@_once_per_language
def curve_spec() -> Spec:
    small: Spec = {"tickCount": 4, "labelFontSize": 11, "labelPadding": 4}
    names, dashes = list(map(str, CURVES)), [[4, 2], [1, 0], [1, 0], [4, 3]]
    return _layered_spec(
        alt.Chart()
        .mark_line(aria=False, strokeWidth=2)
        .encode(
            alt.X("metres:Q", title=None)
            .axis(labelExpr="datum.label + ' m'", **small)
            .scale(nice=False),
            alt.Y("points:Q", title=None).axis(**small),
            alt.Color("line:N", legend=None).scale(domain=names, range=list(CURVES.values())),
            alt.StrokeDash("line:N", legend=None).scale(domain=names, range=dashes),
        )
    )


def _condition(test: str, then: object, otherwise: object) -> Any:
    return alt.when(test).then(alt.value(then)).otherwise(alt.value(otherwise))


def _with_tooltip(chart: alt.Chart, metric: GoalMetric) -> alt.Chart:
    heading = alt.Tooltip("Title:N", title="title")  # Vega shows "title" as a heading
    lines = [
        alt.Tooltip("Cost:N", title=_("Cost")),
        *[alt.Tooltip("Walk:N", title=_("Average walk"))] * (metric.goal != "walk"),
        alt.Tooltip("Reading:N", title=metric.name),
        alt.Tooltip("Status:N", title=_("Status")),
    ]
    return chart.encode(tooltip=[heading, *lines], description="label:N")


def _clickable(chart: alt.Chart) -> alt.Chart:
    # `turn` differs after every click, so that clicking the same plan again is a new selection.
    # The press counts: new plans may replace the mark before the release, and then no click comes.
    press = "mousedown[event.button === 0]"
    pick = alt.selection_point("pick", fields=["cost", "turn"], toggle=False, on=press)
    return chart.add_params(pick)


def _layered_spec(*layers: alt.Chart) -> Spec:
    chart = alt.layer(*layers, data=alt.NamedData("rows"))
    spec = chart.to_dict()
    del spec["data"]  # Streamlit brings the rows
    return spec | frame() | {"padding": {"top": 6, "bottom": 1}}
