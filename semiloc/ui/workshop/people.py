"""Shows who loses: the walks, the worst-served sectors, and one sector's route and reasons."""

import math
from dataclasses import replace

import streamlit as st

from semiloc.analysis.residents import (
    NearerSite,
    ScoreBreakdown,
    explain_score,
    nuisance_distance,
    people_bothered,
    people_by_walk,
    summarise_walks,
    worst_served,
)
from semiloc.analysis.walks import share_within
from semiloc.core.messages import Message
from semiloc.display import palette
from semiloc.display.changes import bothered_note
from semiloc.display.places import Places
from semiloc.text.formatting import digits, escape, metres, number, people, share
from semiloc.text.translation import _, ngettext, translate
from semiloc.ui.charts.plots import amount, layer, plot, tooltip
from semiloc.ui.map.geometry import Camera, map_geometry, site_places
from semiloc.ui.map.layers import MAX_LARGE_SITES, SiteMark, faint_site
from semiloc.ui.map.marks import plan_marks, route_layers, route_marks, stairs_keys
from semiloc.ui.map.view import draw_map
from semiloc.ui.state.result import Result
from semiloc.ui.state.session import notebook, persistent_select, window

LOSERS, SECTOR = Message("Who loses?"), "sector_in_view"


def show_losers(result: Result) -> None:
    worst = worst_served(result.problem, result.plan)
    _figures(result)
    overview, where, details = st.columns([7, 10, 7])
    with details.container(border=True, height="stretch"):
        sectors = result.problem.ids.sectors
        first = worst[0].sector if worst else sectors[0]
        label = _("Click a building, or choose its street") if result.study.has_map else _("Sector")
        sector = persistent_select(label, SECTOR, sectors, first, format_func=result.places.sector)
        reasons = explain_score(result.problem, result.plan, sectors.index(sector))
        _explanation(reasons, result)
    with where.container(border=True, height="stretch", gap="xsmall"):
        _map(result, reasons)
    with overview.container(border=True, height="stretch", gap="xsmall"):
        _histogram(result)
        _ranking(worst, result.places, result.goal_metric.in_points)


def _figures(result: Result) -> None:
    problem, plan = result.problem, result.plan
    walks, reach = summarise_walks(problem, plan), nuisance_distance(problem.scenario)
    values = (walks.mean, walks.ninetieth, walks.longest) if walks else (None, None, None)
    labels = (_("Average walk"), _("Nine in ten walk at most"), _("Farthest walk"))
    with st.container(horizontal=True, border=True, key="figures"):
        for label, value in zip(labels, values, strict=True):
            tip = _("Counted by people. Slopes and stairs count as extra metres.")
            st.metric(label, None if value is None else metres(value), help=tip)
        st.metric(
            _("Walk at most {walk}", walk=metres(problem.scenario.target_walk)),
            share(share_within(problem, plan)),
        )
        tip = _("Within the nuisance distance of any container, whether or not they use it.")
        st.metric(
            _("Live within {distance} of a container", distance=metres(reach))
            if 0 < reach < math.inf
            else _("Bothered by a container"),
            people(people_bothered(problem, plan)),
            help=f"{tip} {translate(bothered_note(problem, result.front))}",
        )


def _histogram(result: Result) -> None:
    rows = [
        {
            "low": low,
            "high": high,
            "Walk": _("{low:,} to under {high:,} m", low=low, high=high),
            "People": count,
            "Count": digits(count),
        }
        for low, high, count in people_by_walk(result.problem, result.plan)
    ]
    if not rows:
        st.caption(_("Nobody lives in this study."))
        return
    st.markdown(f"**{_('How far people walk')}**")
    spec = layer(
        {"type": "bar", "color": palette.PLAN},
        x=amount("low", _("Metres"), bin="binned", axis={"tickCount": 5, "format": "d"}),
        x2={"field": "high"},
        y=amount("People", _("People"), axis={"tickCount": 4}),
        tooltip=tooltip(Walk=_("Walk"), Count=_("People")),
    )
    height = window().height_left(28) - 205 if window().width >= 900 else 185
    plot(rows, spec, height=height, alt=_("People by the length of their walk"))


def _ranking(worst: list[ScoreBreakdown], places: Places, in_points: bool) -> None:
    with st.container(gap="xxsmall", key="ranking"):
        st.markdown(f"**{_('The worst served')}**" if worst else "")
        for reasons in worst:
            score = metres(reasons.walk_m) + f", {_points(reasons.score)}" * in_points
            st.button(
                f"**{escape(places.sector(reasons.sector).split(', ')[0])}** · {score}",
                help=f"{escape(places.sector(reasons.sector))}: {people(reasons.inhabitants)}",
                key=f"worst_{reasons.sector}",
                width="stretch",
                on_click=notebook().settings.update,
                args=({SECTOR: reasons.sector},),
            )


def _points(score: float) -> str:
    return ngettext("{points} point", "{points} points", round(score, 1), points=number(score))


def _explanation(reasons: ScoreBreakdown, result: Result) -> None:
    places, has_doors = result.places, result.problem.doors.has_doors
    if result.goal_metric.in_points:
        note = ngettext(
            "{count:,} person here; 0 is best",
            "{count:,} people here; 0 is best",
            reasons.inhabitants,
        )
        st.metric(_("Dissatisfaction per resident"), _points(reasons.score), delta_description=note)
        parts = [_walk_part(reasons, places, has_doors), *_nuisance_parts(reasons, places)]
        st.markdown("\n".join(f"- {part}" for part in parts))
    else:
        note = ngettext(
            "{count:,} person here; {street} of street",
            "{count:,} people here; {street} of street",
            reasons.inhabitants,
            street=metres(reasons.street_m),
        )
        st.metric(
            _("Their longest walk") if has_doors else _("Their walk"),
            metres(reasons.walk_m),
            delta_description=note,
        )
        st.markdown(_("They use {site}.", site=escape(places.site(reasons.site))))
    nearer = reasons.nearer
    st.markdown(_why_not_nearer(nearer, places) if nearer else _("No open site is nearer."))
    if reasons.uncounted:
        uncounted = sum(reasons.uncounted.values())
        st.caption(
            ngettext(
                "Not counted: {points} point of nuisance from {sites}, which they do not use. "
                "The main page has a switch to count it.",
                "Not counted: {points} points of nuisance from {sites}, which they do not use. "
                "The main page has a switch to count it.",
                round(uncounted, 1),
                points=number(uncounted),
                sites=escape(places.some_sites(reasons.uncounted)),
            )
        )


def _walk_part(reasons: ScoreBreakdown, places: Places, has_doors: bool) -> str:
    values = {
        "points": number(reasons.walking),
        "walk": metres(reasons.walk_m),
        "site": escape(places.site(reasons.site)),
    }
    if has_doors:
        return _("**{points}** for the walk of {walk} to {site}, from the farthest door", **values)
    if reasons.walk_m - reasons.street_m >= 1:
        return _(
            "**{points}** for the walk of {walk} to {site}: {street} of street, and the rest for "
            "slopes and stairs",
            street=metres(reasons.street_m),
            **values,
        )
    return _("**{points}** for the walk of {walk} to {site}", **values)


def _nuisance_parts(reasons: ScoreBreakdown, places: Places) -> list[str]:
    """Return a line for each site that bothers. The long name of their own is not repeated."""
    parts = [
        _("**{points}** for having it close to home", points=number(points))
        if name == reasons.site and name in places.sites
        else _(
            "**{points}** for having {site} close to home",
            points=number(points),
            site=escape(places.site(name)),
        )
        for name, points in reasons.nuisance.items()
    ]
    return parts or [_("**0** for nuisance")]


def _why_not_nearer(nearer: NearerSite, places: Places) -> str:
    values = {"site": escape(places.site(nearer.site)), "walk": metres(nearer.walk_m)}
    return {
        "nuisance": _(
            "{site} is nearer, at {walk}, but so close that its nuisance would outweigh the "
            "shorter walk.",
            **values,
        ),
        "full": _(
            "{site} is nearer, at {walk}, but it has no room for this sector's waste.", **values
        ),
        "no gain": _("{site} is nearer, at {walk}, but it would score no better.", **values),
        "none": _("{site} is nearer, at {walk}, and would serve them better.", **values),
    }[nearer.obstacle]


def _map(result: Result, reasons: ScoreBreakdown) -> None:
    study, plan, ids = result.study, result.plan, result.problem.ids
    marks = plan_marks(result, "dissatisfaction" if result.goal_metric.in_points else "walk")
    sector, own = ids.sectors.index(reasons.sector), ids.sites.index(reasons.site)
    sites = [
        SiteMark(palette.PLAN, mark.tip, result.places.on_map(name), 7)
        if is_open
        else faint_site(mark.tip)
        for name, mark, is_open in zip(ids.sites, marks.sites, plan.is_open, strict=True)
    ]
    sites[own] = replace(sites[own], role="chosen")
    layers, ways, camera, settings = [], [], None, notebook().settings
    if study.has_map:
        home = tuple(map_geometry(study).sectors[sector])
        scenario = result.problem.scenario
        ways = route_marks(study, scenario, sector, own, _("Their way"), palette.PLAN)
        layers = route_layers(ways, home)
        if SECTOR in settings and len(plan.facilities) > MAX_LARGE_SITES:  # or the way is a speck
            camera = Camera((home, tuple(site_places(study)[own])), 100)
    draw_map(
        study,
        marks.sectors,
        sites,
        keys=[marks.keys[0], *(way.key for way in ways), *stairs_keys(study)],
        key="people_map",
        layers=layers,
        on_sector=lambda position: settings.update({SECTOR: study.sectors[position].id}),
        camera=camera,
        width=540,
        height=window().height_left(28),
    )
