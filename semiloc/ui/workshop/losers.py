"""Who loses: the walks, the worst-served sectors, and one sector's route and reasons."""

import math

import pydeck as pdk
import streamlit as st

from semiloc.analysis.residents import (
    Reasons,
    explain,
    nuisance_distance,
    people_bothered,
    people_by_walk,
    summarise_walks,
    worst_served,
)
from semiloc.analysis.target import share_within
from semiloc.display import palette
from semiloc.display.text import escape, number, share
from semiloc.network.routes import Line, route
from semiloc.ui.legend import Key
from semiloc.ui.map_ground import ground_of
from semiloc.ui.map_layers import SiteMark, faint_site, line_layer
from semiloc.ui.map_view import draw_map
from semiloc.ui.plan_marks import MOST_LABELS, ColourBy, plan_marks
from semiloc.ui.shown import Result
from semiloc.ui.workshop.maps import map_legend
from semiloc.ui.workshop.noted import notebook, noted_choice
from semiloc.ui.workshop.plots import amount, plot, tooltip
from semiloc.ui.workshop.wording import metres, people

SECTOR = "sector_in_view"
WAY_THERE, WAY_BACK = palette.PLAN, "#009E73"
WHY_NOT_NEARER = {
    "nuisance": "but so close that its nuisance would outweigh the shorter walk",
    "full": "but it has no room for this sector's waste",
    "no gain": "but it would score no better",
    "none": "and would serve them better",
}


def show_losers(result: Result) -> None:
    worst = worst_served(result.problem, result.plan)
    _figures(result)
    overview, where, details = st.columns([3, 5, 3])
    with details.container(border=True, height="stretch"):
        sectors = result.problem.ids.sectors
        first = worst[0].sector if worst else sectors[0]
        label = "Click a building, or choose its sector" if result.study.has_map else "Sector"
        sector = noted_choice(label, SECTOR, sectors, first)
        reasons = explain(result.problem, result.plan, sectors.index(sector))
        _explanation(reasons, result.yardstick.in_points)
    with where.container(border=True, height="stretch"):
        _map(result, reasons)
    with overview.container(border=True, height="stretch"):
        _histogram(result)
        _ranking(worst, result.yardstick.in_points)


def _figures(result: Result) -> None:
    problem, plan = result.problem, result.plan
    walks, reach = summarise_walks(problem, plan), nuisance_distance(problem.scenario)
    values = (walks.mean, walks.ninetieth, walks.longest) if walks else (None, None, None)
    labels = ("Average walk", "Nine in ten walk at most", "Longest walk")
    *columns, within, last = st.columns(5)
    for column, label, value in zip(columns, labels, values, strict=True):
        shown = None if value is None else metres(value)
        tip = "Counted by people. Slopes and stairs count as extra metres."
        column.metric(label, shown, border=True, help=tip)
    within.metric(
        f"Walk at most {problem.scenario.target_walk:g} m",
        share(share_within(problem, plan)),
        border=True,
        help="Set this target under **What is our rule?**",
    )
    last.metric(
        f"Live within {metres(reach)} of a container"
        if 0 < reach < math.inf
        else "Bothered by a container",
        people(people_bothered(problem, plan)),
        border=True,
        help="Within the nuisance distance of any container, whether or not they use it.",
    )


def _histogram(result: Result) -> None:
    rows = [
        {"low": low, "high": high, "Walk": f"{low} to under {high} m", "People": count}
        for low, high, count in people_by_walk(result.problem, result.plan)
    ]
    if not rows:
        st.caption("Nobody lives in this study.")
        return
    st.markdown("**How far people walk**")
    encoding = {
        "x": amount("low", "Metres", bin="binned", axis={"tickCount": 5, "format": "d"}),
        "x2": {"field": "high"},
        "y": amount("People", "People", axis={"tickCount": 4}),
        "tooltip": tooltip("Walk", "People"),
    }
    spec = {"mark": {"type": "bar", "color": palette.PLAN}, "encoding": encoding}
    plot(rows, spec, height=185, alt="People by the length of their walk")


def _ranking(worst: list[Reasons], in_points: bool) -> None:
    with st.container(gap="xxsmall"):
        st.markdown("**The worst served**" if worst else "")
        for reasons in worst:
            score = f"{number(reasons.score)} points each" if in_points else metres(reasons.walk_m)
            st.button(
                f"**{escape(reasons.sector)}** · {score} · {people(reasons.inhabitants)}",
                key=f"worst_{reasons.sector}",
                width="stretch",
                on_click=notebook().settings.update,
                args=({SECTOR: reasons.sector},),
            )


def _points(reasons: Reasons) -> None:
    site = escape(reasons.site)
    st.metric(
        "Dissatisfaction per resident",
        f"{number(reasons.score)} points",
        delta_description=f"{people(reasons.inhabitants)} here; 0 is best",
    )
    detour = reasons.walk_m - reasons.street_m
    walk = f"- **{number(reasons.walking)}** for the walk of {metres(reasons.walk_m)} to {site}"
    if detour >= 1:
        walk += f": {metres(reasons.street_m)} of street, and the rest for slopes and stairs"
    nuisance = [
        f"- **{number(points)}** for having {escape(name)} close to home"
        for name, points in reasons.nuisance.items()
    ]
    st.markdown("\n".join([walk, *(nuisance or ["- **0** for nuisance"])]))


def _explanation(reasons: Reasons, in_points: bool) -> None:
    site = escape(reasons.site)
    if in_points:
        _points(reasons)
    else:
        note = f"{people(reasons.inhabitants)} here; {metres(reasons.street_m)} of street"
        st.metric(f"Walk to {site}", metres(reasons.walk_m), delta_description=note)
    if nearer := reasons.nearer:
        st.markdown(
            f"{escape(nearer.site)} is nearer, at {metres(nearer.walk_m)}, "
            f"{WHY_NOT_NEARER[nearer.obstacle]}."
        )
    else:
        st.markdown(f"No open site is nearer than {site}.")
    if reasons.uncounted:
        st.caption(
            f"Not counted: {number(sum(reasons.uncounted.values()))} points of nuisance from "
            f"{escape(', '.join(reasons.uncounted))}, which they do not use. "
            "“Will people go there?” has a switch to count it."
        )


def _map(result: Result, reasons: Reasons) -> None:
    study, plan = result.study, result.plan
    colour_by: ColourBy = "dissatisfaction" if result.yardstick.in_points else "walk"
    marks = plan_marks(study, result.problem, plan, colour_by)
    is_roomy = len(plan.facilities) <= MOST_LABELS
    sites = [
        SiteMark(palette.PLAN, mark.tip, site.id * (is_roomy or site.id == reasons.site), 7)
        if is_open
        else faint_site(mark.tip)
        for site, mark, is_open in zip(study.sites, marks.sites, plan.is_open, strict=True)
    ]
    layers, keys = _way(result, reasons) if study.has_map else ([], [])
    settings = notebook().settings
    draw_map(
        study,
        marks.sectors,
        sites,
        key="people_map",
        layers=layers,
        on_sector=lambda position: settings.update({SECTOR: study.sectors[position].id}),
        width=540,
        height=430,
    )
    map_legend(study, [marks.keys[0], *keys])


def _way(result: Result, reasons: Reasons) -> tuple[list[pdk.Layer], list[Key]]:
    """The route and a mark on the home; a straight line where the study gives no route."""
    ground, ids = ground_of(result.study), result.problem.ids
    home = tuple(ground.sectors[ids.sectors.index(reasons.sector)])
    way = route(result.study, result.problem.scenario, reasons.sector, reasons.site)
    lines: list[tuple[str, Line, str]]
    if way is None:
        site = tuple(ground.sites[ids.sites.index(reasons.site)])
        lines = [("Their site, as the crow flies", (home, site), WAY_THERE)]
    elif way.there == way.back[::-1]:
        lines = [("Their way", way.there, WAY_THERE)]
    else:
        lines = [("The way back", way.back, WAY_BACK), ("The way there", way.there, WAY_THERE)]
    layers = [
        line_layer("way-casing", [line for _, line, _ in lines], palette.PAPER, 9),
        *(line_layer(f"way-{i}", [line], colour, 5) for i, (_, line, colour) in enumerate(lines)),
        pdk.Layer(
            "ScatterplotLayer",
            [{"p": home}],
            id="home",
            get_position="p",
            get_fill_color=palette.rgba(palette.INK),
            get_line_color=palette.rgba(palette.PAPER),
            stroked=True,
            radius_min_pixels=7,
            line_width_min_pixels=2.5,
        ),
    ]
    return layers, [Key(name, colour, "line") for name, _, colour in reversed(lines)]
