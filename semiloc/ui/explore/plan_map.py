"""Draws the main page's map, on which a search or a click selects a home or a site."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import streamlit as st

from semiloc.analysis.address_search import SearchMatch, nearest_sector, search_places
from semiloc.analysis.kerbs import kerbs_of
from semiloc.analysis.walks import sector_walks
from semiloc.core.messages import Message
from semiloc.core.study import Study
from semiloc.display import palette
from semiloc.model.plan import Plan
from semiloc.network.street_lines import street_lines
from semiloc.text.formatting import money
from semiloc.text.translation import _, translate
from semiloc.ui.charts.legend import LegendKey
from semiloc.ui.explore.kerb_options import KerbOption, option_keys, option_marks, options_around
from semiloc.ui.map.geometry import Camera, DetailBox, map_geometry, site_places
from semiloc.ui.map.layers import SectorMark, SiteMark
from semiloc.ui.map.marks import (
    ColourBy,
    PlanMarks,
    RouteMark,
    plan_marks,
    route_layers,
    route_marks,
    trip_layer,
)
from semiloc.ui.map.view import click_count, draw_map
from semiloc.ui.state.result import Result
from semiloc.ui.state.session import bind_widget, window
from semiloc.ui.widgets.hand_edits import Focus, edit_plan, focus_of
from semiloc.work.visit import Visit

MAX_LETTERS = 120
AROUND_A_SITE_M, AROUND_A_HOME_M = 85, 45
FARTHEST_TODAY_M = 300  # a longer walk to today's container runs off the map

KEY = "map"
HEIGHT = 468  # explore.css adapts it to the window
SIDEBAR = 280  # pixels; Streamlit folds it away in windows up to 768
COLOURINGS: dict[ColourBy, Message] = {
    "site": Message("By site"),
    "walk": Message("Walk"),
    "dissatisfaction": Message("Points"),
    "fill": Message("Fill"),
}


def search_box(visit: Visit, result: Result) -> None:
    focus, study = focus_of(visit), result.study
    has_names = bool(result.places.sectors)

    def find(typed: str) -> None:
        focus.close()
        if typed.strip():
            found = search_places(study, typed[:MAX_LETTERS])
            if found.matches:
                show_match(visit, result, found.matches[0])
            focus.found, focus.typed = found, typed

    st.text_input(
        _("Find an address or a street"),
        focus.typed,
        type="search",
        placeholder=_("Find an address or street") if has_names else _("Find a site or sector"),
        label_visibility="collapsed",
        **bind_widget("find", focus.typed, find),
    )


def show_match(visit: Visit, result: Result, match: SearchMatch) -> None:
    """Take the map to a match. A home shows with its sites, today and in the plan."""
    focus, study, problem = focus_of(visit), result.study, result.problem
    focus.home, focus.trail, focus.is_adding, focus.refusal = None, [], False, ""
    if match.kind == "site":
        choose_site(visit, study, problem.ids.sites.index(match.id))
        return
    sector, sites = sector_of(study, match), site_places(study)
    corners = [match.place, map_geometry(study).sectors[sector], sites[result.plan.site_of[sector]]]
    today = result.today
    if today and problem.trips(today.plan.site_of)[1][sector] <= FARTHEST_TODAY_M:
        corners.append(sites[today.plan.site_of[sector]])
    focus.home = match
    focus.look(Camera(tuple(map(tuple, corners)), AROUND_A_HOME_M))


def choose_site(visit: Visit, study: Study, site: int) -> None:
    focus = focus_of(visit)
    focus.trail, focus.is_adding, focus.refusal = [study.sites[site].id], False, ""
    focus.look(Camera((tuple(site_places(study)[site]),), AROUND_A_SITE_M))


def choose_sector(visit: Visit, study: Study, sector: int) -> None:
    """Choose a sector as the home, and leave the map where it is."""
    focus, name = focus_of(visit), study.sectors[sector].id
    focus.close()
    focus.home = SearchMatch("sector", name, tuple(map_geometry(study).sectors[sector]), name)


def sector_of(study: Study, home: SearchMatch) -> int:
    """Return the position of the match's own sector, or else of the nearest."""
    ids = [sector.id for sector in study.sectors]
    return ids.index(home.id) if home.id in ids else nearest_sector(study, home.place)


def walk_from(result: Result, plan: Plan, home: SearchMatch) -> float:
    """Return the walk from the match's own door, or else its sector's."""
    problem, doors = result.problem, result.study.doors
    if problem.doors.has_doors and home.door and home.door in doors:
        row = problem.doors.row_of_door[doors.index(home.door)]
        return float(problem.door_walks(plan.site_of)[row])
    return float(sector_walks(problem, plan)[sector_of(result.study, home)])


def options_of(visit: Visit, result: Result, focus: Focus) -> list[KerbOption]:
    """Return the places where a click would move the chosen container to, or add one."""
    site = focus.site_in(result.plan)
    if site is not None and result.plan.is_open[site]:
        return options_around(visit, result, site, kerbs_of(result.study).xy[site])
    if focus.home and focus.is_adding:
        place = street_lines(result.study).plane.to_metres(focus.home.place)
        return options_around(visit, result, None, place)
    return []


def plan_map(visit: Visit, result: Result, focus: Focus, options: Sequence[KerbOption]) -> None:
    study, plan, names = result.study, result.plan, result.problem.ids.sites
    colour_by = _controls(visit, result, focus)
    marks, site = plan_marks(result, colour_by), focus.site_in(plan)
    source = names[site] if site is not None and plan.is_open[site] else None
    is_editing = bool(source or focus.is_adding)
    detail_box = None
    if site is not None and source and focus.camera and kerbs_of(study).are_dense:
        detail_box = DetailBox.around(site_places(study)[site])
    layers = [trip_layer(study, plan, marks)] if colour_by == "site" and not focus.is_open else []
    keys = marks.keys
    if is_editing:
        marks = _dimmed(result, marks, site)
        keys = option_keys(result, options, is_move=bool(source))
    elif focus.home and colour_by == "site":
        marks = _dimmed(result, marks, int(plan.site_of[sector_of(study, focus.home)]))
    sites = list(marks.sites)
    if focus.home:
        ways = _routes(result, focus.home, sites, with_today=not is_editing)
        layers += route_layers(ways, focus.home.place)
        if not is_editing:
            keys = [LegendKey(_("Home"), "currentColor", "dot"), *(way.key for way in ways)]
    if site is not None:
        sites[site] = _chosen_mark(result, site, sites[site], palette.PLAN)
    kerbs, spots = option_marks(result, options, click_count(KEY))

    def click_site(clicked: int) -> None:
        if names[clicked] in kerbs:
            edit_plan(visit, source, names[clicked])
        elif clicked != site:
            focus.close()
            choose_site(visit, study, clicked)

    size = _map_size(focus)
    draw_map(
        study,
        marks.sectors,
        [kerbs.get(name, mark) for name, mark in zip(names, sites, strict=True)],
        key=KEY,
        layers=[*layers, spots] if is_editing else layers,
        on_site=click_site,
        # A click that just misses a kerb must not end the move.
        on_sector=None if is_editing else lambda sector: choose_sector(visit, study, sector),
        on_spot=lambda place: edit_plan(visit, source, place) if is_editing else None,
        fitted_to=size,
        camera=focus.camera,
        turn=focus.turn,
        keep_clear=[focus.home.place] if focus.home else [],
        detail_box=detail_box,
        alt=_description(result, site),
        height=round(size[1]),
        keys=keys,
    )


def _description(result: Result, site: int | None) -> str:
    values = {
        "cost": money(result.plan.cost, result.study.currency),
        "score": result.goal_metric.describe_score(result.plan.dissatisfaction),
    }
    if site is None:
        return _("Map of the plan with cost {cost} and {score}", **values)
    title = result.places.site_title(result.problem.ids.sites[site])
    return _("Map of the plan with cost {cost} and {score}, at {site}", site=title, **values)


def show_fills(result: Result) -> None:
    """Turn the map to how full the sites get if everybody uses the nearest."""
    _set_colouring(result, "fill")


def _set_colouring(result: Result, colour_by: ColourBy) -> None:
    st.session_state[_colouring_key(result)] = colour_by


def _colouring_key(result: Result) -> str:
    return "colouring" if result.goal_metric.in_points else "colouring_of_walks"


def _controls(visit: Visit, result: Result, focus: Focus) -> ColourBy:
    in_points = result.goal_metric.in_points

    def resize() -> None:
        focus.is_large = not was_large
        focus.look(focus.camera)

    colour_by: ColourBy = st.session_state.get(_colouring_key(result), "site")
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="map_bar"):
        search_box(visit, result)
        st.segmented_control(
            _("Colour homes by"),
            [name for name in COLOURINGS if in_points or name != "dissatisfaction"],
            default=colour_by,
            format_func=lambda name: translate(COLOURINGS[name]),
            required=True,
            label_visibility="collapsed",
            **bind_widget("colour_by", colour_by, partial(_set_colouring, result)),
        )
        was_large = focus.is_large
        with st.container(key="map_tools", horizontal=True, gap="xxsmall", width="content"):
            label = _("Leave the large map") if was_large else _("Large map")
            icon = ":material/fullscreen_exit:" if was_large else ":material/fullscreen:"
            st.button(label, "map_large", label, resize, icon=icon)
            whole = _("Show everything")
            st.button(whole, "map_whole", whole, focus.look, (None,), icon=":material/zoom_out:")
    return colour_by


def _dimmed(result: Result, marks: PlanMarks, site: int | None) -> PlanMarks:
    """Return marks that colour only the chosen site's homes, so that routes and kerbs stand out."""
    homes = [
        SectorMark(palette.PLAN, mark.tip, 0.45)
        if own == site
        else SectorMark(palette.MUTED, mark.tip, 0.27)
        for mark, own in zip(marks.sectors, result.plan.site_of.tolist(), strict=True)
    ]
    sites = [
        replace(mark, colour=palette.PLAN, label="") if is_open else mark
        for mark, is_open in zip(marks.sites, result.plan.is_open.tolist(), strict=True)
    ]
    return replace(marks, sectors=homes, sites=sites)


def _routes(
    result: Result, home: SearchMatch, sites: list[SiteMark], *, with_today: bool
) -> list[RouteMark]:
    """Return the routes from a home to its sites. `with_today` also names those among `sites`."""
    study, problem, sector = result.study, result.problem, sector_of(result.study, home)
    today = result.today if with_today else None
    plans = [(_("In this plan"), result.plan, palette.PLAN)]
    if today and problem.trips(today.plan.site_of)[1][sector] < float("inf"):
        plans.append((_("Today"), today.plan, palette.TODAY))
    ways = []
    for label, plan, colour in reversed(plans):
        site = int(plan.site_of[sector])
        ways.append(route_marks(study, problem.scenario, sector, site, label, colour, home.door)[0])
        if with_today:
            sites[site] = _chosen_mark(result, site, sites[site], colour)
    return ways[::-1]


def _chosen_mark(result: Result, site: int, mark: SiteMark, colour: str) -> SiteMark:
    name = result.places.on_map(result.problem.ids.sites[site])
    fill = bool(result.plan.is_open[site] or colour == palette.TODAY)
    colour = colour if fill else mark.colour
    return SiteMark(colour, mark.tip, name, 11, fill, "chosen")


def _map_size(focus: Focus) -> tuple[float, float]:
    """Return the map's size in step with explore.css, which gives it the height that is left."""
    width, height = window()
    if width < 900:
        return width - 75 - SIDEBAR * (width > 768), HEIGHT
    if focus.is_large:
        return width - 75 - 20 * window().rem * focus.is_open, height - 21.9 * window().rem
    return (width - SIDEBAR) / 2 - 55, max(260, height - 32.2 * window().rem)
