"""Ends a page that has no plan with the reason, the fixes and a suggested new site."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple, NoReturn

import numpy as np
import streamlit as st

from semiloc.analysis.kerbs import kerbs_of, spots_around
from semiloc.core.errors import InputError, NoFeasiblePlan
from semiloc.core.messages import Joined
from semiloc.core.study import Position, Study
from semiloc.display import palette
from semiloc.display.changes import cost_change, local_walk_change
from semiloc.display.places import how_far, places_of
from semiloc.model.plan import Plan, PlanRecord, recheck
from semiloc.model.problem import Problem
from semiloc.network.street_lines import street_lines
from semiloc.solver.editing import PlanEditor
from semiloc.solver.service.job import Snapshot
from semiloc.solver.service.pool import shared_service
from semiloc.text.formatting import escape
from semiloc.text.translation import _
from semiloc.ui.charts.legend import LegendKey
from semiloc.ui.map.geometry import Camera
from semiloc.ui.map.layers import SectorMark
from semiloc.ui.map.marks import ban_keys, route_layers, unused_site
from semiloc.ui.map.view import draw_map
from semiloc.ui.state.session import current_visit, session_memo, window
from semiloc.ui.widgets.hand_edits import focus_on_change
from semiloc.work.link_token import new_sites_at
from semiloc.work.visit import Visit

MAX_SPOTS, MAX_TRIES = 150, 15


class _WayOut(NamedTuple):
    """A new site that makes up for a ban. It holds no words, so it serves every language."""

    record: PlanRecord
    spot: Position
    banned: str
    problem: Problem  # with the new site
    before: Plan
    after: Plan


def suggest_site(visit: Visit) -> Position | None:
    """Offer a new site that makes up for a ban, if one is found, and return its place."""
    if not (visit.scenario.closed and visit.study.has_map):
        return None
    found = session_memo("way_out", visit.problem, lambda: _nearest_place(visit))
    if found is None:
        return None
    record, spot, drawn = found.record, found.spot, visit.work

    def take() -> None:
        added = new_sites_at(visit.study, [spot])
        problem = visit.problem_with(added)
        before = recheck(record, problem).plan
        is_same_study = visit.study is drawn.study
        if is_same_study and before and (after := PlanEditor(problem, before).repair()):
            visit.show_own_plan(after, added=added)
            focus_on_change(visit, before, after, look=True)

    st.markdown(_described(visit.study, found))
    st.button(
        _("Put it there"), "fix_place", on_click=take, type="primary", icon=":material/place:"
    )
    return spot


def _described(study: Study, found: _WayOut) -> str:
    centre = kerbs_of(study).xy[found.problem.ids.sites.index(found.banned)]
    offset = street_lines(study).plane.to_metres(found.spot) - centre
    cost = cost_change(found.before, found.after, study.currency)
    walk = local_walk_change(found.problem, found.before, found.after)
    return _(
        "**The nearest place found that works** is {distance_and_direction} of the banned site "
        "({site}): {changes}. It is no candidate yet, so check that a truck can reach it.",
        distance_and_direction=escape(how_far(offset)),
        site=escape(places_of(study).site(found.banned)),
        changes=escape(Joined([cost, walk], ", ")),
    )


def _nearest_place(visit: Visit) -> _WayOut | None:
    study, scenario, kerbs = visit.study, visit.scenario, kerbs_of(visit.study)
    record = _plan_without_the_ban(visit)
    lost = [name for name in scenario.closed if record and name in record.facilities]
    if not (record and lost):
        return None
    problem = visit.problem
    stranded = np.flatnonzero(np.diff(problem.pairs.starts) == 0)
    used = [record.assignment.get(problem.ids.sectors[sector]) for sector in stranded]
    name = next((site for site in used if site in lost), lost[0])
    centre = kerbs.xy[problem.ids.sites.index(name)]
    spots = spots_around(study, centre, scenario.max_walk, scenario.closed, MAX_SPOTS)
    with suppress(InputError):  # at the limits of a study
        wide = visit.problem_with(new_sites_at(study, spots))
        before, count = recheck(record, wide).plan, len(study.sites)
        reaching = [
            (site, spot)
            for site, spot in enumerate(spots, count)
            if (wide.pairs.find(stranded, 0 * stranded + site) >= 0).all()
        ]
        for site, spot in reaching[:MAX_TRIES]:
            is_candidate = np.isin(np.arange(count + len(spots)), [*range(count), site])
            alone = replace(wide, max_facilities=wide.max_facilities * is_candidate)
            if before and (after := PlanEditor(alone, before).repair()):
                return _WayOut(record, spot, name, alone, before, after)
    return None


def _plan_without_the_ban(visit: Visit) -> PlanRecord | None:
    """Return the plan that was on the screen or, after a link, one that is found now."""
    last = visit.history.past[-1] if visit.history.past else None
    scenario = visit.scenario.updated({"closed": ()})
    is_before_ban = last and last.scenario.updated({"closed": ()}) == scenario
    if last and last.plan and last.study is visit.study and is_before_ban:
        return last.plan
    problem = visit.problem_under(scenario)
    front = shared_service().watch(visit.id, problem, channel="way-out", prove=False).front
    return PlanRecord.of(visit.choice.pick(front)) if front.plans else None


def stop_without_plan(study: Study, problem: Problem, snapshot: Snapshot) -> NoReturn:
    if problem.site_limit and not snapshot.infeasible:
        st.caption(_("The limit on sites may be too low. A higher one is answered sooner."))
    if snapshot.infeasible:
        _explain(study, problem, snapshot.infeasible)
    elif snapshot.running:
        note = _(
            "The quick search found no plan, so the solver is looking for one. "
            "This page updates by itself."
        )
        st.info(note, icon=":material/hourglass_top:")
    else:
        fault = _("The solver stopped before it found a plan, though one may exist.")
        stop_with(f"{fault} {escape(snapshot.failure or '')}")
    st.stop()


def stop_with(message: str) -> NoReturn:
    st.error(message, icon=":material/error:")
    st.button(_("Reset the assumptions"), on_click=current_visit().reset, key="reset_after_error")
    st.stop()


def _explain(study: Study, problem: Problem, obstacle: NoFeasiblePlan) -> None:
    visit, places = current_visit(), places_of(study)
    words, where = st.columns([2, 3], gap="medium")
    with words.container(border=True):
        st.subheader(_("No plan keeps all the rules"), anchor=False)
        for reason in obstacle.reasons:
            st.markdown(escape(places.render(reason)))
        spot = suggest_site(visit)
        for index, fix in enumerate(obstacle.fixes):
            if fix.changes:
                st.button(
                    escape(places.render(fix.label)),
                    key=f"fix_{index}",
                    type="secondary" if spot else "primary",
                    icon=":material/build:",
                    on_click=visit.change,
                    args=({key: _round_walk_up(key, to) for key, to in fix.changes.items()},),
                    wrap=True,
                )
            else:
                st.markdown(f":material/build: {escape(places.render(fix.label))}")
        if visit.scenario != study.scenario:
            st.button(_("Reset the assumptions"), on_click=visit.reset, key="reset_infeasible")
    if obstacle.sectors and study.has_map:
        with where.container(border=True):
            _unserved_map(study, problem, set(obstacle.sectors), spot)


def _unserved_map(
    study: Study, problem: Problem, unserved: set[str], spot: Position | None
) -> None:
    places = places_of(study)
    sectors = [
        SectorMark(palette.WORSE, _("{place}: cannot be served", place=places.sector_title(name)))
        if name in unserved
        else SectorMark(palette.MUTED, places.sector_title(name), 0.4)
        for name in problem.ids.sectors
    ]
    sites = [unused_site(problem, places, site) for site in range(len(study.sites))]
    view: dict[str, Any] = {"width": 600, "height": window().height_left(14.5)}
    keys = [LegendKey(_("Cannot be served"), palette.WORSE)]
    keys += [LegendKey(_("Site"), palette.CANDIDATE, "speck"), *ban_keys(problem)]
    if spot:
        view.update(layers=route_layers([], spot), camera=Camera((spot,), 200), keep_clear=[spot])
        keys.append(LegendKey(_("The nearest place that works"), "currentColor", "dot"))
    draw_map(study, sectors, sites, key="unserved_map", keys=keys, **view)


def _round_walk_up(key: str, value: object) -> object:
    """Round a walk up, as its label does. A longer walk still mends the problem."""
    return math.ceil(value) if key == "max_walk" and isinstance(value, float) else value
