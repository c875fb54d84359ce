"""Gives a page the current front and plan, and keeps them fresh while the proof runs."""

import time
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from typing import NoReturn

import streamlit as st

from semiloc.display import palette
from semiloc.display.text import counted, escape
from semiloc.errors import InputError, NoFeasiblePlan
from semiloc.front import Front, shown_gap
from semiloc.plan import Plan
from semiloc.problem import Problem
from semiloc.solver.service.job import Snapshot
from semiloc.solver.service.pool import shared_service
from semiloc.study import Study
from semiloc.ui.legend import Key, legend
from semiloc.ui.map_layers import SectorMark
from semiloc.ui.map_view import draw_map
from semiloc.ui.plan_marks import unused_site
from semiloc.ui.session import current_visit

POLL_SECONDS = 1.0
STOPPED = "You stopped the search."
TELLING_GAP = 10  # percent; a larger one says more about the bound than about the plans


@dataclass(frozen=True)
class Result:
    """A front with at least one plan, and the plan that the visitor has chosen on it."""

    study: Study
    problem: Problem
    snapshot: Snapshot
    plan: Plan

    @property
    def front(self) -> Front:
        return self.snapshot.front

    @property
    def position(self) -> int:
        """Of the chosen plan in `front.plans`. People see it counted from 1, the cheapest."""
        return self.front.plans.index(self.plan)

    @property
    def typical_weight(self) -> float:
        """The middle of the plan's weight range, or else the weight at which it comes closest."""
        spans = [row.weight_range for row in self.front.tradeoffs.rows[self.position :]]
        return sum(spans[0]) / 2 if spans[0] else next(span[1] for span in spans if span)


def current_result(status: AbstractContextManager[None] | None = None) -> Result:
    """Without a plan to show, this explains why and stops the page.

    Call it once per page, before anything that needs a plan. How far the proof has come is drawn
    in `status` if that is given; `plan_picker` also tells.
    """
    visit = current_visit()
    try:
        with st.container(key="waiting"), st.spinner("Finding plans…"):
            problem = visit.problem
            snapshot = _look(problem, "main")
    except InputError as error:
        _stop_with(f"These assumptions cannot be used: {escape(error)}")
    with status or st.container(key="poll-main"):
        _follow(problem, snapshot, "main", shown=status is not None)
    if not snapshot.front.plans:
        _stop_without_plan(visit.study, problem, snapshot)
    return Result(visit.study, problem, snapshot, visit.choice.pick(snapshot.front))


def watch(problem: Problem, channel: str) -> Snapshot:
    """A second front, proven in the background. The page reruns as it improves."""
    with st.container(key=f"poll-{channel}"):
        snapshot = _look(problem, channel)
        _follow(problem, snapshot, channel, shown=False)
    return snapshot


def proof_badge(snapshot: Snapshot) -> str:
    """Markdown that says how sure the front is."""
    front = snapshot.front
    plans, proven = counted(len(front.plans), "plan"), sum(plan.proven for plan in front.plans)
    if front.status == "proven":
        return f":green-badge[:material/verified: {plans}, proven complete]"
    if front.status == "partial":
        if front.gap is None:
            return f":orange-badge[:material/timer_off: Partial: {plans}]"
        return f":gray-badge[:material/done: {plans}, {_within(front.gap)}]"
    if (gap := _telling_gap(snapshot)) and not _counts_proofs(snapshot):
        return f":blue-badge[:material/hourglass_top: {plans}, {gap}]"
    count = f"{proven} of {plans} proven" if proven else plans
    return f":blue-badge[:material/hourglass_top: Preview: {count}]"


def _within(gap: float) -> str:
    return f"within {shown_gap(gap)}% of the best possible"


def _telling_gap(snapshot: Snapshot) -> str | None:
    return None if snapshot.gap is None or snapshot.gap > TELLING_GAP else _within(snapshot.gap)


def _counts_proofs(snapshot: Snapshot) -> bool:
    """Whether the badge tells how many plans are proven, rather than the gap."""
    return snapshot.is_provable and any(plan.proven for plan in snapshot.front.plans)


def _look(problem: Problem, channel: str, focus: float | None = None) -> Snapshot:
    """A search that this visitor has stopped shows as ended. It goes on for any others."""
    visit = current_visit()
    is_stopped = st.session_state.get("stopped") == visit.problem.job_key
    now = shared_service().watch(
        visit.id, problem, channel=channel, focus=focus, prove=not is_stopped
    )
    if is_stopped and now.front.status == "preview" and not now.running:
        return replace(
            now, front=replace(now.front, status="partial", gap=now.gap), failure=STOPPED
        )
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
        focus = visit.choice.pick(drawn.front).cost if drawn.front.plans else None
        now = _look(problem, channel, focus)
        has_news = now.version != drawn.version and time.monotonic() >= redraw_at
        if not is_first and (has_news or now.running != drawn.running):
            st.rerun()
        is_first = False
        if shown:  # a newer gap may be that of plans which are not drawn yet
            _status(replace(drawn, progress=now.progress) if now.version != drawn.version else now)

    poll()


def _status(snapshot: Snapshot) -> None:
    badge, key = proof_badge(snapshot), current_visit().problem.job_key
    with st.container(
        horizontal=True, horizontal_alignment="right", vertical_alignment="center", gap="xsmall"
    ):
        if snapshot.running:
            st.progress(snapshot.progress, f"{badge} {_news(snapshot)}")
            if snapshot.front.plans and (not snapshot.is_provable or snapshot.front.seconds > 5):
                _switch("Stop", "Keep the plans found so far", key)
        elif snapshot.front.plans:
            st.markdown(badge, help=_why_partial(snapshot), width="content")
            if snapshot.failure == STOPPED:
                _switch("Go on", "Look for better plans", None)


def _switch(label: str, help: str, stopped: str | None) -> None:
    if st.button(label, key=f"search_{label}", help=help, type="tertiary"):
        st.session_state["stopped"] = stopped
        st.rerun()


def _news(snapshot: Snapshot) -> str:
    if not (gap := _telling_gap(snapshot)):
        return escape(snapshot.stage)
    return gap.capitalize() if _counts_proofs(snapshot) else ""


def _why_partial(snapshot: Snapshot) -> str | None:
    if snapshot.front.status != "partial":
        return None
    return (
        f"{escape(snapshot.failure or '')} Every plan shown keeps the rules, but better "
        "ones may exist. The percentage is proven: whatever the weight on cost, the best plan "
        "shown is at most that far from the best possible."
    )


def _stop_without_plan(study: Study, problem: Problem, snapshot: Snapshot) -> NoReturn:
    if snapshot.infeasible:
        _explain(study, problem, snapshot.infeasible)
    elif snapshot.running:
        st.info(
            "The quick search found no plan, so the solver is looking for one. "
            "This page updates by itself.",
            icon=":material/hourglass_top:",
        )
    else:
        _stop_with(
            f"The solver stopped before it found a plan, though one may exist. "
            f"{escape(snapshot.failure or '')}"
        )
    st.stop()


def _stop_with(message: str) -> NoReturn:
    st.error(message, icon=":material/error:")
    st.button("Reset the assumptions", on_click=current_visit().reset, key="reset_after_error")
    st.stop()


def _explain(study: Study, problem: Problem, obstacle: NoFeasiblePlan) -> None:
    visit = current_visit()
    words, where = st.columns([2, 3], gap="medium")
    with words.container(border=True):
        st.subheader("No plan keeps all the rules", anchor=False)
        for reason in obstacle.reasons:
            st.markdown(escape(reason))
        for index, fix in enumerate(obstacle.fixes):
            if fix.changes:
                st.button(
                    escape(fix.label),
                    key=f"fix_{index}",
                    type="primary",
                    icon=":material/build:",
                    on_click=visit.change,
                    args=(fix.changes,),
                    wrap=True,
                )
            else:
                st.markdown(f":material/build: {escape(fix.label)}")
        if visit.scenario != study.scenario:
            st.button("Reset the assumptions", on_click=visit.reset, key="reset_infeasible")
    if obstacle.sectors and study.has_map:
        unserved = set(obstacle.sectors)
        sectors = [
            SectorMark(palette.WORSE, f"Sector {name}: cannot be served")
            if name in unserved
            else SectorMark(palette.MUTED, f"Sector {name}", 0.4)
            for name in problem.ids.sectors
        ]
        sites = [unused_site(problem, site) for site in range(len(study.sites))]
        with where.container(border=True):
            draw_map(study, sectors, sites, key="unserved_map", width=600, height=560)
            legend(
                [Key("Cannot be served", palette.WORSE), Key("Site", palette.CANDIDATE, "speck")]
            )
