"""The three linked views: the front, the weight ranges and the map."""

import pandas as pd
import streamlit as st

from semiloc.display import palette, weights
from semiloc.display.facilities import describe_mix
from semiloc.display.text import escape
from semiloc.front import Front
from semiloc.ui.charts import front_chart, weight_chart
from semiloc.ui.explore.cards import card
from semiloc.ui.explore.choosing import weight_on_slider
from semiloc.ui.explore.focus import Focus, focus_of
from semiloc.ui.explore.plan_map import options_of, plan_map
from semiloc.ui.legend import LegendKey, legend
from semiloc.ui.plan_marks import fill_shares
from semiloc.ui.shown import Result
from semiloc.ui.visit import Visit
from semiloc.ui.window import window

HEIGHT = 468  # explore.css adapts it to the window
SIDEBAR = 280  # pixels; Streamlit folds it away in windows up to 768


def three_views(visit: Visit, result: Result, without_wishes: Front | None) -> None:
    """A chosen home or site takes the place of the weights. A large map leaves only that."""
    focus = focus_of(visit) if result.study.has_map else Focus()
    options = options_of(visit, result, focus)
    with st.container(key="views"):
        widths = [25, 25, 50] if focus.is_open else [35, 15, 50]
        front, middle, where = st.columns(widths, gap="xsmall", border=True)
    with where.container(gap="xsmall", key="large_map" if focus.is_large else None):
        if result.study.has_map:
            plan_map(visit, result, focus, options, _map_size(focus))
        else:
            _site_list(result)
    with middle.container(gap="xsmall"):
        if focus.is_open:
            card(visit, result, focus, options)
        elif not focus.is_large:
            _weights(result)
    if not focus.is_large:
        with front.container(gap="xsmall"):
            _front(result, without_wishes, is_narrow=focus.is_open)


def _front(result: Result, without_wishes: Front | None, *, is_narrow: bool) -> None:
    _title(
        "The trade-off",
        "The *Pareto front*: each dot is a plan that no other beats on both counts. Large "
        "dots are *supported*: each is best for some weight. Small ones lie in between.",
    )
    keys = front_chart(
        result,
        behind=without_wishes,
        today=result.today.plan if result.today else None,
        height=HEIGHT,
        is_narrow=is_narrow,
    )
    legend([*keys, LegendKey("Without wishes", palette.MUTED, "dot")] if without_wishes else keys)


def _weights(result: Result) -> None:
    problem, currency, weight = result.problem, result.study.currency, weight_on_slider()
    _title(
        "Weights" if result.front.weights_proven else "Weights :orange[so far]",
        "The *weight ranges*: which plan wins as the weight on cost goes from 0% to 100%. A "
        "plan with a tall band suits people who disagree about the weight. 50% is no middle way. "
        + escape(weights.explain_weight(problem, 50, currency)),
    )
    weight_chart(result, height=HEIGHT)
    with st.container(key="worth"):
        st.caption(escape(f"{weight:g}% pays {weights.weight_in_money(problem, weight, currency)}"))


def _title(text: str, help: str | None = None) -> None:
    with st.container(height=32, border=False, vertical_alignment="center"):
        st.markdown(f"**{text}**", help=help, width="content")


def _map_size(focus: Focus) -> tuple[float, float]:
    """In step with explore.css, which gives the views the height that is left."""
    width, height = window()
    if width < 900:
        return width - 75 - SIDEBAR * (width > 768), HEIGHT
    if focus.is_large:
        return width - 75 - 20 * window().rem * focus.is_open, height - 20.2 * window().rem
    return (width - SIDEBAR) / 2 - 55, max(280, height - 30.5 * window().rem)


def _site_list(result: Result) -> None:
    problem, plan = result.problem, result.plan
    _title("The sites")
    table = pd.DataFrame(
        {
            "Site": list(plan.facilities),
            "Facilities": [describe_mix(result.study, mix) for mix in plan.facilities.values()],
            "Full": 100 * fill_shares(problem, plan).max(axis=1, initial=0)[plan.is_open],
        }
    )
    full = st.column_config.ProgressColumn(format="%.0f%%", min_value=0, max_value=100)
    st.dataframe(table, hide_index=True, height=HEIGHT, column_config={"Full": full})
    st.caption("This study gives no coordinates, so it has no map.")
