"""The line above the map that says whether the chosen plan holds on the street."""

import streamlit as st

from semiloc.display.checks import exception_verdict, margin_verdict, nearest_verdict, rule_verdict
from semiloc.text.formatting import escape
from semiloc.text.translation import _
from semiloc.ui.explore.plan_map import show_fills
from semiloc.ui.state.result import Result
from semiloc.ui.widgets.hand_edits import set_residents_go
from semiloc.work.visit import Visit

WARNING, FINE = ":material/warning:", ":material/check:"


def check_line(visit: Visit, result: Result) -> None:
    """Draw the verdicts on the town's rule and on the nearest site, with what mends each."""
    with st.container(horizontal=True, vertical_alignment="center", gap="small", key="checks"):
        _rule(visit, result)
        _nearest(visit, result)
        if excepted := exception_verdict(result.problem, result.plan):
            tip = _("No site can stand nearer to their homes. The notes on the data name them.")
            st.markdown(f":orange[{escape(excepted)}]", help=tip, width="content")


def _rule(visit: Visit, result: Result) -> None:
    if not (verdict := rule_verdict(result.problem, result.plan)):
        return
    if not result.breaks_rule:
        st.markdown(f":green[{FINE} {escape(verdict)}]", width="content")
        return
    st.markdown(f":red[{WARNING} **{escape(verdict)}**]", width="content")
    if meeting := result.plans_meeting_rule:
        plan = min(meeting, key=lambda other: abs(other.cost - result.plan.cost))
        st.button(_("Meet it"), "meet_rule", on_click=visit.select, args=(plan,), type="tertiary")


def _nearest(visit: Visit, result: Result) -> None:
    use = result.nearest_use
    said = nearest_verdict(use)
    if use.is_as_planned:
        said.append(margin_verdict(result.problem, result.plan))
    text = " ".join(map(escape, said))
    st.markdown(
        f":orange[{WARNING} {text}]" if use.overflows else f":gray[{text}]", width="content"
    )
    if use.is_as_planned:
        return
    if result.study.has_map:
        st.button(_("Show"), "show_fills", on_click=show_fills, args=(result,), type="tertiary")
    st.button(
        _("Plan for the nearest"),
        "use_nearest",
        on_click=set_residents_go,
        args=(visit, "nearest"),
        type="tertiary",
    )
