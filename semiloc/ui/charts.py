"""The front (the paper's Fig. 2) and the weight ranges (Fig. 3)."""

from copy import deepcopy
from typing import Any

import pandas as pd
import streamlit as st

from semiloc.choice import Choice
from semiloc.display import palette
from semiloc.display.text import money, number, plan_name
from semiloc.front import Front
from semiloc.plan import Plan
from semiloc.ui.chart_specs import MOST_LARGE_DOTS, Spec, front_spec, weight_spec
from semiloc.ui.legend import Key
from semiloc.ui.session import current_visit, with_value
from semiloc.ui.shown import Result

THINNEST_LABELLED_BAND = 4  # percent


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
    rows = [_row("behind", p, currency) for p in (behind.plans if behind else ())]
    plans = [
        _row("plan", plan, currency)
        | {"supported": standing.weight_range is not None, "selected": plan is result.plan}
        for plan, standing in zip(front.plans, front.tradeoffs.rows, strict=True)
    ]
    rows += sorted(plans, key=lambda row: row["supported"])
    if result.is_beaten:
        rows.append(_row("beaten", result.plan, currency) | {"selected": True})
    keys = [Key("Chosen", palette.SELECTED, "dot")]
    if any(plan.proven for plan in front.plans):
        keys.append(Key("Proven", palette.PLAN, "dot"))
    if not all(plan.proven for plan in front.plans):
        keys.append(Key("Not proven", palette.PLAN, "ring"))
    if today:
        rows.append(_row("today", today, currency, "Today") | {"Status": "As it stands"})
        keys.append(Key("Today", palette.TODAY, "diamond"))
    spec = front_spec(currency, is_dense=len(front.plans) > MOST_LARGE_DOTS)
    _draw(front, rows, spec, key, height, "Cost against dissatisfaction of every plan")
    return keys


def weight_chart(result: Result, *, key: str = "weights", height: int = 420) -> None:
    """Draw one band per supported plan: the weights on cost for which it wins."""
    front, currency, choice = result.front, result.study.currency, result.choice
    rows: list[Spec] = []
    for plan, standing in zip(front.plans, front.tradeoffs.rows, strict=True):
        if standing.weight_range is None:
            continue
        low, high = standing.weight_range
        row = _row("band", plan, currency)
        row |= {"low": low, "high": high, "middle": (low + high) / 2, "odd": len(rows) % 2 == 1}
        row |= {"selected": plan is result.plan, "proven": front.weights_proven}
        row["Status"] = f"Best from {low:.1f}% to {high:.1f}%"
        row["Status"] += "" if front.weights_proven else " (provisional)"
        row["label"] = f"{row['Plan']}: {row['Status']}"
        row["text"] = row["Cost"] if high - low >= THINNEST_LABELLED_BAND else ""
        rows.append(row)
    weight = choice.value if choice.rule == "weight" else result.typical_weight
    rows.append(rows[0] | {"kind": "pointer", "middle": weight})
    _draw(
        front, rows, weight_spec(), key, height, "The weights on cost for which each plan is best"
    )


def _row(kind: str, plan: Plan, currency: str, name: str | None = None) -> Spec:
    name = name or plan_name(plan.cost, currency)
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


def _draw(front: Front, rows: list[Spec], spec: Spec, key: str, height: int, alt: str) -> None:
    visit, turn = current_visit(), f"{key}_turn"

    def choose(event: dict[str, Any]) -> None:
        for picked in event["selection"].get("pick") or ():
            st.session_state[turn] = st.session_state.get(turn, 0) + 1
            visit.select(Choice("cost", picked["cost"]).pick(front))

    frame = pd.DataFrame(rows).assign(turn=st.session_state.get(turn, 0))
    st.vega_lite_chart(
        frame,
        deepcopy(spec),
        key=key,
        on_select=with_value(key, choose),
        width="stretch",
        height=height,
        alt=alt,
    )
