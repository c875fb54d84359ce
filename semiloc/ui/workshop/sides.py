"""Choosing the two plans of a comparison."""

from dataclasses import dataclass, replace

import streamlit as st

from semiloc.analysis.baseline import Baseline, score_today
from semiloc.front import Front
from semiloc.plan import Plan
from semiloc.problem import Problem, build_problem
from semiloc.ui.result import Result, watch
from semiloc.ui.session import current_visit
from semiloc.ui.workshop.notebook import notebook, noted_choice

TODAY, CHOSEN = "Today", "The chosen plan"
CHEAPEST, BEST = "The cheapest plan", "The most satisfying plan"
PINNED = "Pinned: "


@dataclass(frozen=True)
class Side:
    name: str
    problem: Problem
    front: Front
    plan: Plan
    today: Baseline | None = None


def choose_sides(result: Result) -> tuple[str, str]:
    """Two boxes, side by side. Unless told otherwise, today or the last pin comes first."""
    pins = [PINNED + name for name in notebook().pins]
    today = [TODAY] if score_today(result.problem, current_visit().today) else []
    options = [*today, CHOSEN, *pins, CHEAPEST, BEST]
    first = [*today, *reversed(pins), CHEAPEST][0]
    with st.container(horizontal=True):
        return (
            noted_choice("Before", "compare_before", options, first),
            noted_choice("After", "compare_after", options, CHOSEN),
        )


def find_sides(result: Result, before: str, after: str) -> tuple[Side, Side]:
    """Today has no scenario of its own, so it is scored under that of the other side."""
    first, second = _side(result, before, "before"), _side(result, after, "after")
    return (
        _today_under(second) if before == TODAY else first,
        _today_under(first) if after == TODAY else second,
    )


def _side(result: Result, option: str, channel: str) -> Side:
    if not option.startswith(PINNED):
        plans = result.front.plans
        plan = {CHEAPEST: plans[0], BEST: plans[-1]}.get(option, result.plan)
        return Side(f"Plan {plans.index(plan) + 1}", result.problem, result.front, plan)
    name = option.removeprefix(PINNED)
    pin = notebook().pins[name]
    problem = build_problem(result.study, pin.scenario)
    front = result.front if problem.key == result.problem.key else watch(problem, channel).front
    point = (pin.plan.cost, pin.plan.dissatisfaction)
    proven = any(p.proven and (p.cost, p.dissatisfaction) == point for p in front.plans)
    return Side(name, problem, front, replace(pin.plan, proven=proven or pin.plan.proven))


def _today_under(other: Side) -> Side:
    today = score_today(other.problem, current_visit().today)
    assert today is not None  # or it would not have been offered
    return replace(other, name=TODAY, plan=today.plan, today=today)
