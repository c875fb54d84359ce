"""Draws the paper's Fig. 1 to 3: the curves, the front and the weight ranges."""

from copy import deepcopy
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from semiloc.analysis.target_rule import breaks_rule
from semiloc.analysis.walks import mean_walk
from semiloc.core.cache import BoundedCache
from semiloc.core.scenario import Scenario
from semiloc.display import palette
from semiloc.model.front import Choice, Front
from semiloc.model.plan import Plan, new_facilities
from semiloc.text.formatting import metres, money, plan_name
from semiloc.text.languages import current_language
from semiloc.text.translation import _, ngettext
from semiloc.ui.charts.legend import LegendKey, legend
from semiloc.ui.charts.main_specs import CURVES, curve_spec, front_spec, weight_spec
from semiloc.ui.charts.plots import MAX_LARGE_DOTS, Spec
from semiloc.ui.state.result import Result
from semiloc.ui.state.session import current_visit, with_value

THINNEST_LABELLED_BAND = 5.5  # percent

_walks: BoundedCache[float] = BoundedCache(1000)  # or every click measures a whole front's walks
_rows: BoundedCache[Spec] = BoundedCache(1000)  # or it would write all their tips again


def front_chart(
    result: Result, *, behind: Front | None, height: int, is_narrow: bool
) -> list[LegendKey]:
    """Draw the front, with another faintly `behind` it, and return the legend. A click chooses."""
    front, metric = result.front, result.goal_metric
    rows = [_row("behind", p, result) for p in (behind.plans if behind else ())]
    plans = [
        _row("plan", plan, result)
        | {"supported": tradeoff.weight_range is not None, "selected": plan is result.plan}
        for plan, tradeoff in zip(front.plans, front.tradeoffs.rows, strict=True)
    ]
    rows += sorted(plans, key=lambda row: row["supported"])
    if result.is_beaten:
        rows.append(_row("beaten", result.plan, result) | {"selected": True})
    if result.is_own or is_narrow:
        named = {"own": result.is_own, "Plan": _("Our plan") if result.is_own else _("This plan")}
        rows = [row | named if row["selected"] else row for row in rows]
    keys = [
        LegendKey(_("Our own"), palette.SELECTED, "square")
        if result.is_own
        else LegendKey(_("Chosen"), palette.SELECTED, "dot")
    ]
    if any(plan.proven for plan in front.plans):
        keys.append(LegendKey(_("Proven"), palette.PLAN, "dot"))
    if not all(plan.proven for plan in front.plans):
        keys.append(LegendKey(_("Not proven"), palette.PLAN, "ring"))
    if any(row["breaks"] for row in rows):
        keys.append(LegendKey(_("Breaks the rule"), palette.MUTED, "cross"))
    if result.today:
        today = _row("today", result.today.plan, result, _("Today"))
        rows.append(today | {"Status": _("As it stands")})
        keys.append(LegendKey(_("Today"), palette.TODAY, "diamond"))
    spec = front_spec(result.study.currency, metric, len(front.plans) > MAX_LARGE_DOTS)
    alt = _("Every plan: Cost against {measure}", measure=metric.name)
    _draw(front, rows, spec, "front", height, alt)
    return keys


def weight_chart(result: Result, *, height: int) -> None:
    """Draw one band per supported plan: the weights on cost for which it wins."""
    front = result.front
    rows: list[Spec] = []
    for plan, tradeoff in zip(front.plans, front.tradeoffs.rows, strict=True):
        if tradeoff.weight_range is None:
            continue
        low, high = tradeoff.weight_range
        row = _row("band", plan, result)
        row |= {"low": low, "high": high, "middle": (low + high) / 2, "odd": len(rows) % 2 == 1}
        row |= {"selected": plan is result.plan, "proven": front.weights_proven}
        row["Status"] = (
            _("Best from {low:.1f}% to {high:.1f}%", low=low, high=high)
            if front.weights_proven
            else _("Best from {low:.1f}% to {high:.1f}% (provisional)", low=low, high=high)
        )
        row["label"] = f"{row['Title']}: {row['Status']}"
        row["text"] = row["Cost"] if high - low >= THINNEST_LABELLED_BAND else ""
        rows.append(row)
    rows.append(rows[0] | {"kind": "pointer", "middle": result.weight})
    spec = weight_spec(result.goal_metric)
    alt = _("The weights on cost for which each plan is best")
    _draw(front, rows, spec, "weights", height, alt)


def _row(kind: str, plan: Plan, result: Result, name: str | None = None) -> Spec:
    problem, scenario = result.problem, result.problem.scenario
    facts = (problem.key, problem.ways.key, scenario.reuse_today, scenario.target_share)
    key = (kind, plan, name, facts, result.goal_metric, result.study.currency, current_language())
    return _rows.fetch(key, lambda: _written_row(kind, plan, result, name)).copy()


def _written_row(kind: str, plan: Plan, result: Result, name: str | None) -> Spec:
    problem, currency, metric = result.problem, result.study.currency, result.goal_metric
    is_today = kind == "today"
    reading = metric.measure(problem, plan) if is_today else metric.read(plan.dissatisfaction)
    name = name or plan_name(plan.cost, currency)
    cost = money(plan.cost, currency)
    status = _("Proven efficient") if plan.proven else _("Not proven")
    if problem.scenario.reuse_today:
        new = new_facilities(problem, plan)
        status += "; " + ngettext("buys {count:,} new", "buys {count:,} new", new)
    walk, breaks, title = "", False, name
    if kind != "behind":
        walk = metres(_walks.fetch((plan, problem.ways.key), lambda: mean_walk(problem, plan)))
        breaks = breaks_rule(problem, plan)
    if breaks:
        title = _("{plan}, which breaks the rule", plan=name)
    return {
        "kind": kind,
        "cost": float(plan.cost),
        "score": float(reading),
        "proven": plan.proven,
        "supported": False,
        "selected": False,
        "own": False,
        "breaks": breaks,
        "label": _(
            "{plan}: cost {cost}, {score}", plan=title, cost=cost, score=metric.phrase(reading)
        ),
        "Plan": name,
        "Title": title,
        "Cost": cost,
        "Reading": metric.text(reading),
        "Walk": walk,
        "Status": status,
    }


def _draw(front: Front, rows: list[Spec], spec: Spec, key: str, height: int, alt: str) -> None:
    visit, turn = current_visit(), f"{key}_turn"

    def choose(event: dict[str, Any]) -> None:
        for picked in event["selection"].get("pick") or ():
            st.session_state[turn] = st.session_state.get(turn, 0) + 1
            visit.select(Choice("cost", picked["cost"]).pick(front))

    frame = pd.DataFrame(rows).assign(turn=st.session_state.get(turn, 0))
    on_select = with_value(key, choose)
    st.vega_lite_chart(
        frame, deepcopy(spec), key=key, on_select=on_select, width="stretch", height=height, alt=alt
    )


def curve_plot(scenario: Scenario, height: int) -> None:
    alt = _("Points per resident by metres of street")
    lines, spec = curve_lines(scenario), deepcopy(curve_spec())
    st.vega_lite_chart(lines, spec, height=height, width="stretch", key="curves", alt=alt)
    legend(LegendKey(name, colour, "line") for name, colour in CURVES.items())


def curve_lines(scenario: Scenario) -> pd.DataFrame:
    """Return each curve's points by metres of street, as far as the longest walk allows."""
    corners = np.array([x for x, _y in (*scenario.repulse.points, *scenario.attraction.points)])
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
            "line": np.repeat(list(CURVES), [len(x) for x, _y in lines]),
            "metres": np.concatenate([x for x, _y in lines]),
            "points": np.concatenate([y for _x, y in lines]),
        }
    )
