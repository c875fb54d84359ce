"""Draws the maps on which a click adds a site or corrects a building's inhabitants."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pydeck as pdk
import shapely
import streamlit as st

from semiloc.analysis.homes import outline_of, people_by_building, point_in_building
from semiloc.core.cache import BoundedCache
from semiloc.core.errors import InputError
from semiloc.core.messages import Message, plural
from semiloc.core.study import Position, Site, Study
from semiloc.display import palette
from semiloc.display.places import places_of
from semiloc.network.street_lines import metres_of, street_lines
from semiloc.osm.limits import INHABITANTS
from semiloc.text.languages import current_language
from semiloc.text.site_rules import why_left_out
from semiloc.text.translation import _, ngettext, translate
from semiloc.ui.charts.legend import LegendKey, gradient, legend
from semiloc.ui.data.study import describe_inhabitants, report_unchanged, revise, working_study
from semiloc.ui.map.geometry import Camera, RawJson, drawn_outline, raw_json
from semiloc.ui.map.layers import MAX_LARGE_SITES, SectorMark, SiteMark, faint_site, line_layer
from semiloc.ui.map.marks import stairs_keys
from semiloc.ui.map.view import click_count, draw_map
from semiloc.work.study_edits import centre_of, with_building_people, with_site_at

SPACING_M = 8
MAX_NEW_LABELS = 10
MAX_STREET_POINTS = 6000
LARGEST_OFFERED = 8
WIDTH = 560
_KINDS = [  # of the places that were left out: a name, a colour, and their rules
    (
        Message("Fast road, bridge, tunnel"),
        "#d55e00",
        ("expressway", "bridge", "tunnel", "roundabout"),
    ),
    (Message("No truck"), "#e69f00", ("truck size", "truck access", "no stopping", "slope")),
    (Message("No room"), "#cc79a7", ("junction", "facade", "other way")),
    (Message("Kept clear"), "#009e73", ("keep clear",)),
    (Message("Not needed"), "#b4bcc6", ("no homes", "other waste")),
]
_KIND_OF_RULE = {rule: (name, colour) for name, colour, rules in _KINDS for rule in rules}


@dataclass(frozen=True)
class _Homes:
    people: list[int]  # by building
    crowded: float  # where the colours end
    rows: RawJson


_street_points: BoundedCache[list[list[float]]] = BoundedCache(4)
_left_out: BoundedCache[RawJson] = BoundedCache(4)
_homes: BoundedCache[_Homes] = BoundedCache(4)


def shaded_homes(
    study: Study, amounts: Sequence[float], label: str
) -> tuple[list[SectorMark], LegendKey]:
    """Return marks that shade each sector by an amount, and their key."""
    top, title = float(np.ceil(np.percentile(amounts, 95))), places_of(study).sector_title
    rows = zip(study.sectors, amounts, palette.ramp(np.array(amounts, float), 0, top), strict=True)
    lines = {n: _("{label}: {amount:,.0f}", label=label, amount=n) for n in set(amounts)}
    marks = [SectorMark(shade, f"{title(s.id)}\n{lines[n]}", 0.75) for s, n, shade in rows]
    scale = _("{label}: 0 to {top:,.0f}+", label=label, top=top)
    return marks, LegendKey(scale, gradient(palette.RAMP), "ramp")


def site_map(study: Study, *, adding: bool, shows_left_out: bool, height: int) -> None:
    people, places = [sector.inhabitants for sector in study.sectors], places_of(study)
    sectors, scale = shaded_homes(study, people, _("People in a sector"))
    few = len(study.sites) <= MAX_LARGE_SITES
    added = [site.id for site in study.sites if site.id.startswith("New ")]
    latest = set(added[-MAX_NEW_LABELS:])

    def mark(site: Site) -> SiteMark:
        if place := places.sites.get(site.id):
            title = _("Site {site}: {place}", site=site.id, place=place)
        else:
            title = places.site_title(site.id)
        room = ngettext(
            "Room for {count:,} set of containers",
            "Room for {count:,} sets of containers",
            site.max_facilities,
        )
        tip = f"{title}\n{room}"
        if few or site.id in latest:
            return SiteMark(palette.PLAN, tip, site.id[:14], 7, role="chosen")
        return faint_site(tip, colour=palette.PLAN)

    sites, key = [mark(site) for site in study.sites], _map_key(study)
    layers = [_street_layer(study, key)] if adding else []
    keys = [LegendKey(_("Candidate site"), palette.PLAN, "dot" if few else "speck")]
    keys += [scale, *stairs_keys(study)]
    if shows_left_out:
        layers.append(_left_out_layer(study))
        shown = {_KIND_OF_RULE[place.rule] for place in study.left_out}
        keys[1:] = [
            LegendKey(translate(name), colour, "dot")
            for name, colour, _rules in _KINDS
            if (name, colour) in shown
        ]
    view: dict[str, Any] = {"key": key, "width": WIDTH, "height": height}
    draw_map(study, sectors, sites, layers=layers, keys=keys, on_spot=_add_site, **view)


def home_form(study: Study, height: int) -> None:
    people, chosen = _homes_of(study).people, _building_in(study, "chosen_home")
    with st.container(border=True, height=height):
        title, hint = _("The largest homes"), _("A hotel, school or office can pass for a home.")
        st.markdown(f"**{title}**  \n{hint}")
        with st.container(horizontal=True, gap="xsmall"):
            for index in np.argsort(np.negative(people), kind="stable")[:LARGEST_OFFERED].tolist():
                if people[index]:
                    st.button(
                        describe_inhabitants(people[index]),
                        key=f"largest_home_{index}",
                        type="primary" if index == chosen else "secondary",
                        on_click=partial(_choose_and_zoom, study, index),
                    )
        st.divider()
        if chosen is None:
            st.markdown(
                _("Pick one of these to see where it is, or click any building on the map.")
            )
            return
        st.markdown(_describe_chosen(now := people[chosen]))
        with st.form(form := f"home_{study.key}_{chosen}", border=False):
            with st.container(horizontal=True, vertical_alignment="bottom"):
                label = _("People who live there")
                number = st.number_input(label, 0, INHABITANTS, now, key=f"{form}_people")
                is_applied = st.form_submit_button(_("Apply"), type="primary")
                is_emptied = st.form_submit_button(_("Nobody lives here"), disabled=not now)
            keep_total = st.checkbox(
                _("Keep the total"),
                key=f"{form}_total",
                help=_("If you know the area's total: the other homes make up the difference."),
            )
    number = 0 if is_emptied else number
    if (is_applied or is_emptied) and number != now:
        try:
            corrected = with_building_people(working_study(), chosen, number, keep_total)
            toast = plural(
                "The building now has {count:,} inhabitant.",
                "The building now has {count:,} inhabitants.",
                number,
            )
            revise(corrected, toast)
        except InputError as error:
            report_unchanged(error)
        st.rerun()


def home_map(study: Study, height: int) -> None:
    homes, key = _homes_of(study), f"{_map_key(study)}_homes"
    buildings = pdk.Layer(
        "SolidPolygonLayer",
        homes.rows,
        id=f"buildings-{click_count(key)}",
        get_polygon="p",
        get_fill_color="c",
        pickable=True,
        auto_highlight=True,
    )
    layers, camera = [buildings], None
    if (chosen := _building_in(study, "chosen_home")) is not None:
        outline = outline_of(study.buildings[chosen])
        layers.append(line_layer("chosen", [list(outline.exterior.coords)], palette.PLAN, 4))
    if (sought := _building_in(study, "sought_home")) is not None:
        camera = Camera((point_in_building(study.buildings[sought]),), 150)
    draw_map(
        study,
        [],
        [],
        key=key,
        camera=camera,
        layers=layers,
        on_building=partial(_choose, study),
        width=WIDTH,
        height=height,
        alt=_("Map of the buildings and their inhabitants"),
    )
    scale = _("1 to {top:,.0f}+ inhabitants", top=homes.crowded)
    lived_in = LegendKey(scale, gradient(palette.RAMP), "ramp")
    legend([lived_in, LegendKey(_("Nobody"), f"{palette.MUTED}66")])


def _add_site(place: Position) -> None:
    try:
        study = with_site_at(working_study(), (float(place[0]), float(place[1])))
    except InputError as error:
        report_unchanged(error)
    else:
        revise(study, Message("Site {site} was added.", site=study.sites[-1].id))


def _describe_chosen(people: int) -> str:
    if not people:
        return _("**The building outlined in blue** has no inhabitants.")
    return ngettext(
        "**The building outlined in blue** has {count:,} inhabitant.",
        "**The building outlined in blue** has {count:,} inhabitants.",
        people,
    )


def _points_on_streets(study: Study) -> list[list[float]]:
    """Return evenly spaced points along the streets near the homes, stairs aside."""
    lines = street_lines(study)
    homes = shapely.MultiPoint(metres_of(study, study.sectors)).convex_hull
    around = homes.buffer(study.scenario.max_walk + 1)
    points = lines.points_in(around, SPACING_M, MAX_STREET_POINTS)
    return list(lines.plane.to_degrees(points).round(7).tolist())


def _map_key(study: Study) -> str:
    """Return a key under which the view stays through edits, but not in another place."""
    lon, lat = centre_of(study)
    return f"data_map_{lon:.2f}_{lat:.2f}"


def _street_layer(study: Study, key: str) -> pdk.Layer:
    points = _street_points.fetch(study.key, lambda: _points_on_streets(study))
    tip = _("Add a site here")
    return pdk.Layer(
        "ScatterplotLayer",
        [{"spot": point, "tip": tip} for point in points],
        id=f"street-points-{click_count(key)}",
        get_position="spot",
        get_radius=3,
        radius_min_pixels=4,
        radius_max_pixels=9,
        stroked=True,  # an unseen rim makes a small dot easy to hit
        get_line_color=[0, 0, 0, 0],
        line_width_min_pixels=4,
        line_width_max_pixels=4,
        get_fill_color=palette.rgba(palette.SITES[2]),
        pickable=True,
        auto_highlight=True,
    )


def _left_out_layer(study: Study) -> pdk.Layer:
    def rows() -> RawJson:
        title = _("No candidate site")
        return raw_json(
            [
                {
                    "p": (place.lon, place.lat),
                    "c": palette.rgba(_KIND_OF_RULE[place.rule][1]),
                    "tip": f"{title}\n{translate(why_left_out(place))}",
                }
                for place in study.left_out
            ]
        )

    return pdk.Layer(
        "ScatterplotLayer",
        _left_out.fetch((study.key, current_language().code), rows),
        id="left-out",
        get_position="p",
        get_fill_color="c",
        get_radius=3,
        radius_min_pixels=2,
        radius_max_pixels=8,
        pickable=True,
    )


def _homes_of(study: Study) -> _Homes:
    def prepare() -> _Homes:
        people = people_by_building(study)
        crowded = float(np.ceil(np.percentile([n for n in people if n] or [1], 98)))
        colours = palette.ramp(np.array(people, dtype=float), 0, crowded)
        hint = _("Click to correct")
        tips = {number: f"{describe_inhabitants(number)}\n{hint}" for number in set(people)}
        rows = [
            {
                "building": index,
                "p": drawn_outline(building),
                "c": palette.rgba(colour, 0.9) if number else palette.rgba(palette.MUTED, 0.2),
                "tip": tips[number],
            }
            for index, (building, number, colour) in enumerate(
                zip(study.buildings, people, colours, strict=True)
            )
        ]
        return _Homes(people, crowded, raw_json(rows))

    return _homes.fetch((study.key, current_language().code), prepare)


def _choose(study: Study, index: int) -> None:
    st.session_state["chosen_home"] = index, study.buildings[index].rings


def _choose_and_zoom(study: Study, index: int) -> None:
    _choose(study, index)
    st.session_state["sought_home"] = st.session_state["chosen_home"]


def _building_in(study: Study, key: str) -> int | None:
    """Return the index of the building noted under `key`, or None once another study is open."""
    index, rings = st.session_state.get(key, (0, None))
    return index if [b.rings for b in study.buildings[index : index + 1]] == [rings] else None
