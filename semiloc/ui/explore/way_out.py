"""When a ban leaves no plan: the nearest spot at which a container would mend that."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import streamlit as st

from semiloc.analysis.kerbs import kerbs_of, spots_around
from semiloc.display.changes import cost_change, local_walk_change
from semiloc.display.places import how_far, places_of
from semiloc.display.text import escape
from semiloc.errors import InputError
from semiloc.network.street_lines import street_lines
from semiloc.plan_record import PlanRecord, recheck
from semiloc.solver.editing.editor import PlanEditor
from semiloc.solver.service.pool import shared_service
from semiloc.study import Position
from semiloc.ui.explore.hand_edits import focus_on_change
from semiloc.ui.session import session_memo
from semiloc.ui.visit import Visit
from semiloc.work.added_sites import sites_at

MAX_SPOTS, MAX_TRIES = 150, 15


def suggest_site(visit: Visit) -> Position | None:
    """Draws the offer if there is one, and returns its place."""
    if not (visit.scenario.closed and visit.study.has_map):
        return None
    found = session_memo("way_out", visit.problem, lambda: _nearest_place(visit))
    if found is None:
        return None
    record, spot, where, price = found
    drawn = visit.work

    def take() -> None:
        added = sites_at(visit.study, [spot])
        problem = visit.problem_with(added)
        before = recheck(record, problem).plan
        if (
            visit.study is drawn.study
            and before
            and (after := PlanEditor(problem, before).repair())
        ):
            visit.make_own(after, added=added)
            focus_on_change(visit, before, after, look=True)

    st.markdown(
        f"**The nearest place found that works** is {escape(where)}: {escape(price)}. It is no "
        "candidate yet, so check that a truck can reach it."
    )
    st.button("Put it there", "fix_place", on_click=take, type="primary", icon=":material/place:")
    return spot


def _nearest_place(visit: Visit) -> tuple[PlanRecord, Position, str, str] | None:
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
        wide = visit.problem_with(sites_at(study, spots))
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
                offset = street_lines(study).plane.to_metres(spot) - centre
                where = f"{how_far(offset)} of the banned site"
                price = cost_change(before, after, study.currency)
                price += f", {local_walk_change(alone, before, after)}"
                return record, spot, f"{where} ({places_of(study).site(name)})", price
    return None


def _plan_without_the_ban(visit: Visit) -> PlanRecord | None:
    """The one that was on the screen or, after a link, one that is found now."""
    last = visit.history.past[-1] if visit.history.past else None
    scenario = visit.scenario.updated({"closed": ()})
    is_before_ban = last and last.scenario.updated({"closed": ()}) == scenario
    if last and last.plan and last.study is visit.study and is_before_ban:
        return last.plan
    problem = visit.problem_under(scenario)
    front = shared_service().watch(visit.id, problem, channel="way-out", prove=False).front
    return PlanRecord.of(visit.choice.pick(front)) if front.plans else None
