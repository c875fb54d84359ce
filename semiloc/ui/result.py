"""Gives a page the current front and plan, and keeps them fresh while the proof runs."""

from dataclasses import dataclass
from typing import NoReturn

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from semiloc.errors import InputError, NoFeasiblePlan
from semiloc.front import Front, shown_gap
from semiloc.plan import Plan
from semiloc.problem import Problem
from semiloc.solver.job import Snapshot
from semiloc.solver.service import shared_service
from semiloc.study import Study
from semiloc.ui import palette
from semiloc.ui.legend import Key, legend
from semiloc.ui.map_layers import SectorMark
from semiloc.ui.map_view import draw_map
from semiloc.ui.plan_marks import unused_site
from semiloc.ui.session import current_visit
from semiloc.ui.text import counted, escape

POLL_SECONDS = 1.0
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


def current_result(status: DeltaGenerator | None = None) -> Result:
    """Without a plan to show, this explains why and stops the page.

    Call it once per page, before anything that needs a plan. How far the proof has come is drawn
    in `status` if that is given; `plan_picker` also tells.
    """
    visit = current_visit()
    try:
        with st.container(key="waiting"), st.spinner("Finding plans…"):
            problem = visit.problem
            snapshot = shared_service().watch(visit.id, problem)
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
        snapshot = shared_service().watch(current_visit().id, problem, channel=channel)
        _follow(problem, snapshot, channel, shown=False)
    return snapshot


def proof_badge(snapshot: Snapshot) -> str:
    """Markdown that says how sure the front is."""
    front = snapshot.front
    plans = counted(len(front.plans), "plan")
    if front.status == "proven":
        return f":green-badge[:material/verified: {plans}, proven complete]"
    if front.status == "partial":
        gap = "" if front.gap is None else f", within {shown_gap(front.gap)}% of the best"
        return f":orange-badge[:material/timer_off: Partial: {plans}{gap}]"
    proven = sum(plan.proven for plan in front.plans)
    return f":blue-badge[:material/hourglass_top: Preview: {proven} of {plans} proven]"


def _follow(problem: Problem, drawn: Snapshot, channel: str, *, shown: bool) -> None:
    """Poll while the solver runs. Progress redraws alone; new plans redraw the page."""
    visit, is_first = current_visit(), True

    @st.fragment(run_every=POLL_SECONDS if drawn.running else None)
    def poll() -> None:
        nonlocal is_first
        focus = visit.choice.pick(drawn.front).cost if drawn.front.plans else None
        now = shared_service().watch(visit.id, problem, channel=channel, focus=focus)
        if not is_first and (now.version, now.running) != (drawn.version, drawn.running):
            st.rerun()
        is_first = False
        if shown and drawn.running:
            st.progress(min(now.progress, 1.0), f"{proof_badge(drawn)} {_news(now)}")
        elif shown and drawn.front.plans:
            st.markdown(proof_badge(drawn), help=_why_partial(drawn), text_alignment="right")

    poll()


def _news(snapshot: Snapshot) -> str:
    if snapshot.gap is None or snapshot.gap > TELLING_GAP:
        return escape(snapshot.stage)
    return f"Within {shown_gap(snapshot.gap)}% of the best"


def _why_partial(snapshot: Snapshot) -> str | None:
    if snapshot.front.status != "partial":
        return None
    return (
        f"{escape(snapshot.failure or '')} Every plan shown keeps the rules, but better ones may "
        "exist. The percentage is the proven gap: for any weight, the best plan shown is at most "
        "that far from the optimum."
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
            legend([Key("Cannot be served", palette.WORSE), Key("Site", palette.MUTED, "ring")])
