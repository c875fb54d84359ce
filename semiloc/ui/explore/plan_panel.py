"""Everything on the main page that depends on the chosen plan."""

import streamlit as st

from semiloc.display.changes import distance_from_best, bothered_note
from semiloc.display.text import escape
from semiloc.front import Front
from semiloc.ui.explore.choosing import choosing_row
from semiloc.ui.explore.focus import focus_of
from semiloc.ui.explore.headline import figures
from semiloc.ui.explore.views import three_views
from semiloc.ui.explore.wishes import price_of_wishes
from semiloc.ui.keeping.keeper import store_work
from semiloc.ui.picker import BEATEN, offer_button
from semiloc.ui.shown import Result, result_of
from semiloc.ui.undo import undo_is_stale
from semiloc.ui.visit import Visit


@st.fragment
def plan_panel(visit: Visit, result: Result, without_wishes: Front | None) -> None:
    """A fragment, so that choosing another plan redraws nothing else."""
    is_current = visit.scenario is result.problem.scenario and visit.study is result.study
    if not is_current or undo_is_stale(visit, stay_on=focus_of(visit).is_open):
        st.rerun()  # the sidebar must follow what was done on the map
    # A plan from a link may have been the only one so far.
    result = result_of(result.study, result.problem, result.snapshot) or st.rerun()
    store_work("plan")
    with st.container(gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center", key="opening"):
            st.markdown(_opening_line(visit, result, without_wishes), width="stretch")
            offer_button(result)
        figures(result)
        choosing_row(visit, result)
        three_views(visit, result, without_wishes)


def _opening_line(visit: Visit, result: Result, without_wishes: Front | None) -> str:
    study, problem, front = result.study, result.problem, result.front
    price = without_wishes and price_of_wishes(
        study, problem, result.on_front, front, without_wishes
    )
    if result.is_own:
        is_repair = focus_of(visit).repair is visit.work
        what = "Smallest repair found" if is_repair else "Our own plan"
        verdict = distance_from_best(problem, front, result.plan, study.currency)
        verdict = price if price and not result.is_beaten else verdict
        return f":material/edit_location_alt: **{what}.** {escape(verdict)}"
    if result.is_beaten:
        return f"{BEATEN} {escape(price or 'You still see the earlier one.')}"
    if price:
        return f":material/sell: **{escape(price)}**"
    is_dearest = result.plan is front.plans[-1] or result.choice.rule == "satisfying"
    if is_dearest and (why := bothered_note(problem, front)):
        return escape(why)
    or_site = ", a home to see its walk, or a container to move it" if study.has_map else ""
    return f":gray[Where should the containers go? Click a dot to see its plan{or_site}.]"
