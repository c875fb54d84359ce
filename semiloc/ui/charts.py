"""The front (the paper's Fig. 2) and the weight ranges (Fig. 3).

Both are plain Vega-Lite: Altair's validation would cost more than the rest of a rerun. What
changes is kept in the data, so the browser updates a chart in place instead of rebuilding it.
"""

from typing import Any

import pandas as pd
import streamlit as st

from semiloc.choice import Choice
from semiloc.front import Front
from semiloc.plan import Plan
from semiloc.ui import palette
from semiloc.ui.legend import Key
from semiloc.ui.result import Result
from semiloc.ui.session import current_visit
from semiloc.ui.text import money, number

Spec = dict[str, Any]
TOOLTIP = [{"field": "Plan", "title": "title"}]  # Vega shows "title" as a heading
TOOLTIP += [{"field": name} for name in ("Cost", "Dissatisfaction", "Status")]
# `turn` differs after every click, so that clicking the same plan again is a new selection.
PICK = {"name": "pick", "select": {"type": "point", "fields": ["cost", "turn"], "toggle": False}}
AXIS = {"labelFontSize": 12, "titleFontSize": 13, "labelPadding": 5, "labelColor": "currentColor"}
AXIS |= {"titleColor": "currentColor", "titleFontWeight": "normal", "titlePadding": 6}
PADDING = {"top": 6, "bottom": 1}
THINNEST_LABELLED_BAND = 3.2  # percent


def front_chart(
    result: Result,
    *,
    key: str = "front",
    behind: Front | None = None,
    today: Plan | None = None,
    height: int = 420,
) -> list[Key]:
    """Draw the front, with another faintly `behind` it. A click chooses. Returns the legend."""
    front, currency = result.front, result.study.currency
    rows = [_row("behind", p, "Other front", currency) for p in (behind.plans if behind else ())]
    plans = [
        _row("plan", plan, f"Plan {position + 1}", currency)
        | {"supported": standing.weight_range is not None, "selected": plan is result.plan}
        for position, (plan, standing) in enumerate(
            zip(front.plans, front.tradeoffs.rows, strict=True)
        )
    ]
    rows += sorted(plans, key=lambda row: row["supported"])
    keys = [Key("Chosen", palette.SELECTED, "dot")]
    if any(plan.proven for plan in front.plans):
        keys.append(Key("Proven", palette.PLAN, "dot"))
    if not all(plan.proven for plan in front.plans):
        keys.append(Key("Not proven", palette.PLAN, "ring"))
    if today:
        rows.append(_row("today", today, "Today", currency) | {"Status": "As it stands"})
        keys.append(Key("Today", palette.TODAY, "diamond"))
    _draw(rows, _front_spec(currency), key, height, "Cost against dissatisfaction of every plan")
    return keys


def weight_chart(result: Result, *, key: str = "weights", height: int = 420) -> None:
    """Draw one band per supported plan: the weights on cost for which it wins."""
    front, currency, choice = result.front, result.study.currency, current_visit().choice
    rows: list[Spec] = []
    for position, (plan, standing) in enumerate(
        zip(front.plans, front.tradeoffs.rows, strict=True)
    ):
        if standing.weight_range is None:
            continue
        low, high = standing.weight_range
        row = _row("band", plan, f"Plan {position + 1}", currency)
        row |= {"low": low, "high": high, "middle": (low + high) / 2, "odd": len(rows) % 2 == 1}
        row |= {"selected": plan is result.plan, "proven": front.weights_proven}
        row["Status"] = f"Best from {low:.1f}% to {high:.1f}%"
        row["Status"] += "" if front.weights_proven else " (provisional)"
        row["label"] = f"{row['Plan']}: {row['Status']}"
        row["text"] = row["Plan"] if high - low >= THINNEST_LABELLED_BAND else ""
        rows.append(row)
    weight = choice.value if choice.rule == "weight" else result.typical_weight
    rows.append(rows[0] | {"kind": "pointer", "middle": weight})
    _draw(rows, _weight_spec(), key, height, "The weights on cost for which each plan is best")


def _row(kind: str, plan: Plan, name: str, currency: str) -> Spec:
    cost, score = money(plan.cost, currency), number(plan.dissatisfaction)
    return {
        "kind": kind,
        "cost": float(plan.cost),
        "score": float(plan.dissatisfaction),
        "proven": plan.proven,
        "supported": False,
        "selected": False,
        "label": f"{name}: cost {cost}, dissatisfaction {score}",
        "Plan": name,
        "Cost": cost,
        "Dissatisfaction": score,
        "Status": "Proven efficient" if plan.proven else "Not proven",
    }


def _draw(rows: list[Spec], spec: Spec, key: str, height: int, alt: str) -> None:
    visit, turn = current_visit(), f"{key}_turn"

    def choose() -> None:
        for picked in st.session_state[key]["selection"].get("pick") or ():
            st.session_state[turn] = st.session_state.get(turn, 0) + 1
            visit.choice = Choice("cost", picked["cost"])

    spec |= {"background": "transparent", "config": {"axis": AXIS}, "padding": PADDING}
    frame = pd.DataFrame(rows).assign(turn=st.session_state.get(turn, 0))
    st.vega_lite_chart(
        frame, spec, key=key, on_select=choose, width="stretch", height=height, alt=alt
    )


def _layer(only: str, mark: Spec, **encoding: Any) -> Spec:
    if "description" not in encoding:
        mark = mark | {"aria": False}
    return {"transform": [{"filter": only}], "mark": mark, "encoding": encoding}


def _when(test: str, then: object, otherwise: object) -> Spec:
    return {"condition": {"test": test, "value": then}, "value": otherwise}


def _front_spec(currency: str) -> Spec:
    scale = {"zero": False, "nice": False, "padding": 18}
    axis = {
        "format": "~s",
        "tickCount": 6,
        "labelExpr": "abs(datum.value) < 1 ? datum.value : datum.label",
    }
    told = {"tooltip": TOOLTIP, "description": {"field": "label"}}
    dot = {"type": "point", "opacity": 1, "strokeWidth": 1.5}
    plans = _layer(
        "datum.kind == 'plan'",
        dot | {"stroke": palette.PLAN, "cursor": "pointer"},
        size=_when("datum.supported", 110, 40),
        fill=_when("datum.proven", palette.PLAN, "transparent"),
        **told,
    )
    name = {"type": "text", "align": "left", "dx": 13, "dy": -11, "fontSize": 13, "fontWeight": 600}
    return {
        "encoding": {
            "x": {"field": "cost", "type": "quantitative", "scale": scale, "axis": axis}
            | {"title": f"Cost ({currency})" if currency else "Cost"},
            "y": {"field": "score", "type": "quantitative", "scale": scale, "axis": axis}
            | {"title": "Dissatisfaction (lower is better)"},
        },
        "layer": [
            _layer(
                "datum.kind == 'behind'", {"type": "line", "color": palette.MUTED, "opacity": 0.3}
            ),
            _layer(
                "datum.kind == 'behind'",
                {"type": "circle", "color": palette.MUTED, "opacity": 0.4, "size": 45},
            ),
            _layer("datum.supported", {"type": "line", "color": palette.PLAN, "opacity": 0.35}),
            plans | {"params": [PICK]},
            _layer(
                "datum.kind == 'today'",
                dot | {"shape": "diamond", "filled": True, "color": palette.TODAY, "size": 220},
                **told,
            ),
            _layer(
                "datum.selected",
                dot | {"stroke": palette.SELECTED, "strokeWidth": 3, "size": 230},
                fill=_when("datum.proven", palette.SELECTED, "transparent"),
            ),
            _layer(
                "datum.selected || datum.kind == 'today'",
                name | {"color": "currentColor"},
                text={"field": "Plan"},
            ),
        ],
    }


def _weight_spec() -> Spec:
    def height(field: str) -> Spec:
        axis = {"labelExpr": "datum.value + '%'", "values": [0, 25, 50, 75, 100], "grid": False}
        scale = {"domain": [0, 100]}
        return {"field": field, "type": "quantitative", "scale": scale, "axis": axis, "title": None}

    shade = "datum.selected ? 0.8 : (datum.odd ? 0.22 : 0.45)"
    bands = _layer(
        "datum.kind == 'band'",
        {
            "type": "rect",
            "cursor": "pointer",
            "fillOpacity": {"expr": f"({shade}) * (datum.proven ? 1 : 0.5)"},
            "stroke": palette.PLAN,
            "strokeDash": [3, 3],
        },
        y=height("low"),
        y2={"field": "high"},
        fill=_when("datum.selected", palette.SELECTED, palette.PLAN),
        strokeWidth=_when("datum.proven", 0, 0.7),
        tooltip=TOOLTIP,
        description={"field": "label"},
    )
    return {
        "layer": [
            bands | {"params": [PICK]},
            _layer(
                "datum.kind == 'pointer'",
                {"type": "point", "shape": "triangle-left", "x": {"expr": "width + 5"}, "size": 130}
                | {"filled": True, "color": palette.SELECTED, "opacity": 1},
                y=height("middle"),
            ),
            _layer(
                "datum.kind == 'band'",
                {"type": "text", "color": "currentColor", "fontSize": 12},
                y=height("middle"),
                text={"field": "text"},
            ),
        ]
    }
