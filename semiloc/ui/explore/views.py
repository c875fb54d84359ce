"""The three linked views: the front, the weight ranges and the map."""

import pandas as pd
import streamlit as st

from semiloc.analysis.baseline import score_today
from semiloc.display import palette
from semiloc.display.facilities import contents
from semiloc.display.text import money
from semiloc.front import Front
from semiloc.ui.charts import front_chart, weight_chart
from semiloc.ui.explore.wishes import SITE, wish_bar
from semiloc.ui.legend import Key, legend
from semiloc.ui.map_view import draw_map
from semiloc.ui.plan_marks import ColourBy, fill_shares, plan_marks, trip_layer
from semiloc.ui.shown import Result
from semiloc.ui.visit import Visit
from semiloc.ui.window import window

HEIGHT = 468  # style.css adapts it to the window
SIDEBAR = 280  # pixels; Streamlit folds it away in windows up to 768
COLOURINGS: dict[ColourBy, str] = {
    "site": "By site",
    "dissatisfaction": "Dissatisfaction",
    "walk": "Walk",
}


def three_views(visit: Visit, result: Result, without_wishes: Front | None) -> None:
    with st.container(key="views"):
        front, weights, where = st.columns([35, 15, 50], gap="xsmall", border=True)
    with front.container(gap="xsmall"):
        _title(
            "The trade-off",
            "The *Pareto front*: each dot is a plan that no other beats on both counts. Large "
            "dots are *supported*: each is best for some weight. Small ones lie in between.",
        )
        today = score_today(result.problem)
        keys = front_chart(
            result, behind=without_wishes, today=today.plan if today else None, height=HEIGHT
        )
        legend([*keys, Key("Without wishes", palette.MUTED, "dot")] if without_wishes else keys)
    with weights.container(gap="xsmall"):
        _title(
            "Weights",
            "The *weight ranges*: which plan wins as the weight on cost goes from 0% to 100%. A "
            "plan with a tall band suits people who disagree about the weight.",
        )
        weight_chart(result, height=HEIGHT)
        is_final = result.front.weights_proven
        st.caption("Weight on cost" if is_final else ":orange[**Provisional**]")
    with where.container(gap="xsmall"):
        if result.study.has_map:
            _map(visit, result)
        else:
            _site_list(result)


def _title(text: str, help: str | None = None) -> None:
    with st.container(height=32, border=False, vertical_alignment="center"):
        st.markdown(f"**{text}**", help=help, width="content")


def _map(visit: Visit, result: Result) -> None:
    study, plan, sites = result.study, result.plan, result.problem.ids.sites
    cost, yardstick = money(plan.cost, study.currency), result.yardstick
    colourings = [name for name in COLOURINGS if yardstick.in_points or name != "dissatisfaction"]
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown("**The map**", width="stretch")
        colour_by = st.segmented_control(
            "Colour homes by",
            colourings,
            format_func=COLOURINGS.__getitem__,
            default="site",
            required=True,
            key="colour_by" if yardstick.in_points else "colour_by_walks",
            persist_state="session",
            label_visibility="collapsed",
        )
    marks = plan_marks(study, result.problem, plan, colour_by)
    draw_map(
        study,
        marks.sectors,
        marks.sites,
        key="map",
        layers=[trip_layer(study, plan, marks)] if colour_by == "site" else [],
        on_site=lambda site: visit.notebook.settings.update({SITE: sites[site]}),
        fitted_to=_map_size(),
        alt=f"Map of the plan with cost {cost} and {yardstick.told(plan.dissatisfaction)}",
        height=HEIGHT,
    )
    if (site := visit.notebook.settings.get(SITE)) in sites:
        wish_bar(visit, site)
    else:
        legend(marks.keys)


def _map_size() -> tuple[float, float]:
    """In step with style.css, which scales the type and gives the views the height that is left."""
    width, height = window()
    if width < 900:
        return width - 75 - SIDEBAR * (width > 768), HEIGHT
    rem = 12 if width <= 1150 else 13.5 if width <= 1350 or height <= 800 else 15
    return (width - SIDEBAR) / 2 - 55, max(300, height - 29 * rem)


def _site_list(result: Result) -> None:
    problem, plan = result.problem, result.plan
    _title("The sites")
    table = pd.DataFrame(
        {
            "Site": list(plan.facilities),
            "Facilities": [contents(result.study, mix) for mix in plan.facilities.values()],
            "Full": 100 * fill_shares(problem, plan).max(axis=1, initial=0)[plan.is_open],
        }
    )
    full = st.column_config.ProgressColumn(format="%.0f%%", min_value=0, max_value=100)
    st.dataframe(table, hide_index=True, height=HEIGHT, column_config={"Full": full})
    st.caption("This study gives no coordinates, so it has no map.")
