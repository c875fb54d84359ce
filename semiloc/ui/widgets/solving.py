"""Gives a page the current front and plan, and keeps them fresh while the proof runs."""

import time
from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import Any

import streamlit as st

from semiloc.analysis.target_rule import needs_search_for_rule
from semiloc.core.errors import InputError
from semiloc.display.places import places_of
from semiloc.model.problem import Problem
from semiloc.solver.service.job import Snapshot
from semiloc.solver.service.pool import shared_service
from semiloc.text.formatting import escape
from semiloc.text.translation import _
from semiloc.ui.browser.loader import reported, run_scripts
from semiloc.ui.state.result import Result, result_of
from semiloc.ui.state.session import current_visit, with_value
from semiloc.ui.widgets.no_plan import stop_with, stop_without_plan
from semiloc.ui.widgets.picker import STOPPED, is_stopped, status_line

POLL_SECONDS = 1.0
RULE_CHANNEL = "rule"
TOUCH = "unseen-touch"


def current_result(status: AbstractContextManager[None] | None = None) -> Result:
    """Return the current front and plan. Without a plan, explain why and stop the page.

    Call it once per page, before anything that needs a plan. How far the proof has come is drawn
    in `status` if that is given, and also by `plan_picker`.
    """
    visit = current_visit()
    try:
        with st.container(key="waiting"), st.spinner(_("Finding plans…")):
            study, problem = visit.study, visit.problem
            snapshot = _look(problem, "main")
    except InputError as error:
        cause = places_of(visit.study).render(*error.faults)
        stop_with(_("These assumptions cannot be used: {cause}", cause=escape(cause)))
    with status or st.container(key="poll-main"):
        _follow(problem, snapshot, "main", shown=status is not None)
    for_rule = _search_for_rule(problem, snapshot)
    result = result_of(study, problem, snapshot, for_rule) or stop_without_plan(
        study, problem, snapshot
    )
    following = visit.reload_token if visit.is_following else None
    run_scripts("touch", TOUCH, {"following": following}, touched=with_value(TOUCH, _touched))
    return result


def _search_for_rule(problem: Problem, snapshot: Snapshot) -> Snapshot | None:
    """Solve for the goal "target" too, if no plan for another goal meets the town's rule."""
    with st.container(key="poll-for-rule"):
        if needs_search_for_rule(problem, snapshot.front.plans):
            return watch(problem.with_rules(goal="target"), RULE_CHANNEL)
    shared_service().release(current_visit().id, RULE_CHANNEL)
    return None


def _touched(state: Mapping[str, Any]) -> None:
    """Hold the plan, unless the touch has changed the assumptions since."""
    if reported(state, "touched") == current_visit().reload_token:
        current_visit().touch()


def watch(problem: Problem, channel: str) -> Snapshot:
    """Return a second front, which is proven in the background. The page reruns as it improves."""
    with st.container(key=f"poll-{channel}"):
        snapshot = _look(problem, channel)
        _follow(problem, snapshot, channel, shown=False)
    return snapshot


def _look(problem: Problem, channel: str, focus: float | None = None) -> Snapshot:
    """Return the job's snapshot. If the visitor has stopped it, it has ended for them alone."""
    visit, stopped = current_visit(), is_stopped()
    # A plan made by hand needs no preview, and must be judged against all that was found before.
    is_own = visit.choice.rule == "own"
    now = shared_service().watch(
        visit.id, problem, channel=channel, focus=focus, prove=not stopped, adapt_first=is_own
    )
    if stopped and now.front.status == "preview" and not now.running:
        ended = replace(now.front, status="partial", gap=now.gap)
        return replace(now, front=ended, failure=STOPPED)
    return now


def _follow(problem: Problem, drawn: Snapshot, channel: str, *, shown: bool) -> None:
    """Poll while the solver runs. Progress redraws alone; new plans redraw the page.

    A long search finds a better plan every moment, so the page follows it ever more slowly.
    """
    visit, is_first = current_visit(), True
    rest = 0 if drawn.front.seconds < 1 else min(1 + drawn.front.seconds / 2, 20)
    redraw_at = time.monotonic() + rest * (not drawn.is_provable)

    @st.fragment(run_every=POLL_SECONDS if drawn.running else None)
    def poll() -> None:
        nonlocal is_first
        focus = visit.work.plan.cost if visit.work.plan else None
        now = _look(problem, channel, focus)
        has_news = now.version != drawn.version and time.monotonic() >= redraw_at
        if not is_first and (has_news or now.running != drawn.running):
            st.rerun()
        is_first = False
        if shown:  # a newer gap may be that of plans which are not drawn yet
            is_drawn = now.version == drawn.version
            status_line(now if is_drawn else replace(drawn, progress=now.progress))

    poll()
