"""Asks who lives in the area, what stands there today, and what the town promises."""

from functools import partial

import streamlit as st

from semiloc.analysis.target_rule import is_out_of_reach, nearest_candidate_walks, target_reach
from semiloc.core.errors import InputError
from semiloc.display.palette import MUTED, WORSE
from semiloc.display.places import places_of
from semiloc.osm.limits import INHABITANTS
from semiloc.osm.options import WALK_RANGE_M
from semiloc.text.formatting import escape, metres, share
from semiloc.text.translation import _
from semiloc.ui.charts.legend import LegendKey
from semiloc.ui.data.maps import shaded_homes
from semiloc.ui.data.today import today_editor, use_today
from semiloc.ui.guide.answers import answer, edit_study, kept_upload
from semiloc.ui.map.layers import SectorMark
from semiloc.ui.map.view import draw_map
from semiloc.ui.state.session import bind_widget
from semiloc.ui.widgets.controls import reuse_switch, scenario_number
from semiloc.ui.widgets.frame import MOVE
from semiloc.ui.widgets.origins import origin_line
from semiloc.ui.widgets.rule_controls import residents_go_control, target_share_control
from semiloc.work.study_edits import with_total_people
from semiloc.work.visit import Visit


def ask_people(visit: Visit) -> bool:
    draft, total = visit.draft, sum(sector.inhabitants for sector in visit.study.sectors)

    def count(typed: int | None) -> None:
        if visit.draft:
            answer(visit, inhabitants=typed)
        elif typed:
            edit_study(visit, with_total_people, typed)

    given = draft.inhabitants if draft else None
    typed = bind_widget("total_people", given, count)
    st.session_state.setdefault(typed["key"], given)  # or the box could not be emptied
    is_known = not draft or draft.built_from
    hint = _("{total:,} so far", total=total) if is_known else _("Leave it empty for an estimate")
    label, about = _("People who live in the area"), _("Count only the area on the map.")
    st.number_input(label, 1, INHABITANTS, None, 100, placeholder=hint, help=about, **typed)
    about = _("A row for each, with its inhabitants if you have them. A grid may be a GeoTIFF.")
    label = _("Addresses, census areas or a grid, if you have them")
    is_settled = not draft or kept_upload(visit, "residents", label, about)
    if is_known:
        origin_line(visit, "people")
    return is_settled


def people_map(visit: Visit, height: int) -> None:
    people = [sector.inhabitants for sector in visit.study.sectors]
    homes, key = shaded_homes(visit.study, people, _("People in a sector"))
    draw_map(visit.study, homes, [], key="guide_map", keys=[key], height=height)


def ask_today(visit: Visit) -> bool:
    offered, is_settled = today_editor(visit)
    if offered and visit.notebook.settings.get(MOVE, 0) > visit.notebook.step:
        use_today(visit, offered)
    if visit.today:
        reuse_switch(visit)
    return is_settled


def ask_promise(visit: Visit) -> bool:
    def limit(walk: float) -> None:
        visit.change({"max_walk": walk})
        if visit.draft:  # the sites and exceptions that the walk needs come from the map
            answer(visit, max_walk=walk)

    walk, label = visit.scenario.max_walk, _("Nobody walks farther than (m)")
    span = float(min(WALK_RANGE_M[0], walk)), float(max(WALK_RANGE_M[1], walk))
    st.number_input(label, *span, walk, 25.0, "%g", **bind_widget("promised_walk", walk, limit))
    with st.container(horizontal=True):
        scenario_number(visit, "target_walk", _("Target walk (m)"), step=5, least=1)
        target_share_control(visit)
    residents_go_control(visit, horizontal=True)
    return True


def promise_map(visit: Visit, height: int) -> None:
    try:
        problem, target = visit.problem, visit.scenario.target_walk
    except InputError as error:
        st.error(escape(error), icon=":material/error:")
        return
    title, walks = places_of(visit.study).sector_title, nearest_candidate_walks(problem).tolist()
    mark = {True: partial(SectorMark, WORSE), False: partial(SectorMark, MUTED, opacity=0.35)}
    homes = [
        mark[walk > target](title(name) + "\n" + _("Nearest candidate: {walk}", walk=metres(walk)))
        for name, walk in zip(problem.ids.sectors, walks, strict=True)
    ]
    values = {"share": share(target_reach(problem).highest_share), "walk": target}
    said = _("With every site in use, **{share}** would live within {walk:g} m.", **values)
    if is_out_of_reach(problem):
        said = f":red[{said} {_('No plan can meet the rule.')}]"
    st.markdown(said)
    keys = [LegendKey(_("A home with no candidate site within {walk:g} m", walk=target), WORSE)]
    draw_map(visit.study, homes, [], key="guide_map", keys=keys, height=height - 30)
