"""Everything on the main page that depends on the chosen plan."""

import streamlit as st

from semiloc.display.text import escape
from semiloc.front import Front
from semiloc.ui.explore.choosing import choosing_row
from semiloc.ui.explore.headline import figures
from semiloc.ui.explore.views import three_views
from semiloc.ui.explore.wishes import price_of_wishes
from semiloc.ui.keeping.keeper import keep_work
from semiloc.ui.picker import offer_button
from semiloc.ui.shown import Result, result_of
from semiloc.ui.visit import Visit


@st.fragment
def plan_panel(visit: Visit, result: Result, without_wishes: Front | None) -> None:
    """A fragment, so that choosing another plan redraws nothing else."""
    if visit.scenario is not result.problem.scenario:  # a wish was made on the map
        st.rerun()
    # A plan from a link may have been the only one so far.
    result = result_of(result.study, result.problem, result.snapshot) or st.rerun()
    keep_work("plan")
    with st.container(gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center", key="opening"):
            st.markdown(_opening_line(result, without_wishes), width="stretch")
            offer_button(result)
        figures(result)
        choosing_row(visit, result)
        three_views(visit, result, without_wishes)


def _opening_line(result: Result, without_wishes: Front | None) -> str:
    study = result.study
    if without_wishes:
        price = price_of_wishes(
            result.problem, result.on_front, result.front, without_wishes, study.currency
        )
        return f":material/sell: **{escape(price)}**"
    or_site = ", or a site to ban it or force it open" if study.has_map else ""
    return f":gray[Where should the containers go? Click a dot to see its plan{or_site}.]"
