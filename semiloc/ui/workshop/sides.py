"""Choosing the two plans of a comparison."""

from dataclasses import dataclass, replace

import streamlit as st

from semiloc.analysis.baseline import TodayScore, score_today
from semiloc.display.text import count_with_noun, plan_name
from semiloc.front import Front
from semiloc.plan import Plan
from semiloc.plan_record import recheck
from semiloc.problem import Problem
from semiloc.ui.result import watch
from semiloc.ui.session import current_visit
from semiloc.ui.shown import Result
from semiloc.ui.workshop.noted import notebook, persistent_select
from semiloc.ui.workshop.pins import MISFIT, check_pin, pin_remarks

TODAY, CHOSEN = "Today", "The chosen plan"
CHEAPEST, BEST = "The cheapest plan", "The most satisfying plan"
PINNED = "Pinned: "


@dataclass(frozen=True)
class Side:
    name: str
    problem: Problem
    front: Front
    plan: Plan
    today: TodayScore | None = None
    remarks: str = ""  # Markdown, on a pin whose study has changed


def choose_sides(result: Result) -> tuple[str, str]:
    """Two boxes, side by side. Unless told otherwise, today comes first, or without it a pin."""
    visit, pinned = current_visit(), notebook().pins.items()
    pins = [PINNED + name for name, pin in pinned if check_pin(pin, visit).plan]
    options = [TODAY, CHOSEN, *pins, CHEAPEST, BEST]
    first = pins[-1] if pins and not result.problem.today.any() else TODAY
    with st.container(horizontal=True):
        before = persistent_select("Before", "compare_before", options, first)
        after = persistent_select("After", "compare_after", options, CHOSEN)
    if lost := len(pinned) - len(pins):
        st.caption(
            f"{MISFIT} {count_with_noun(lost, 'pin uses', 'pins use')} a site or a type that the study no "
            "longer has. See **Pinned plans**."
        )
    return before, after


def find_sides(result: Result, before: str, after: str) -> tuple[Side, Side] | None:
    """Today is scored under the other side's scenario. `None` if it has yet to be entered."""
    first, second = _side(result, before, "before"), _side(result, after, "after")
    one = _today_under(second) if before == TODAY else first
    other = _today_under(first) if after == TODAY else second
    return (one, other) if one and other else None


def _side(result: Result, option: str, channel: str) -> Side:
    if not option.startswith(PINNED):
        plans = result.front.plans
        plan = {CHEAPEST: plans[0], BEST: plans[-1]}.get(option, result.plan)
        name = result.name if option == CHOSEN else plan_name(plan.cost, result.study.currency)
        return Side(name, result.problem, result.front, plan)
    name = option.removeprefix(PINNED)
    pin = notebook().pins[name]
    problem = current_visit().problem_under(pin.scenario_in(result.study))
    front = result.front if problem.key == result.problem.key else watch(problem, channel).front
    checked = recheck(pin.plan, problem)
    assert checked.plan is not None  # or it would not have been offered
    plan = checked.plan if checked.faults else front.including(checked.plan)[1]
    return Side(name, problem, front, plan, remarks=pin_remarks(pin, checked, result.study))


def _today_under(other: Side) -> Side | None:
    today = score_today(other.problem)
    return replace(other, name=TODAY, plan=today.plan, today=today, remarks="") if today else None
