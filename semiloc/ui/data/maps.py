"""The maps on which a click adds a site or corrects a building's inhabitants."""

from dataclasses import dataclass

import numpy as np
import pydeck as pdk
import shapely
import streamlit as st

from semiloc.analysis.homes import outline_of, people_by_building, point_in_building
from semiloc.core.cache import BoundedCache
from semiloc.core.errors import InputError
from semiloc.core.study import Site, Study
from semiloc.display import palette
from semiloc.display.places import places_of
from semiloc.network.street_lines import metres_of, street_lines
from semiloc.osm.limits import INHABITANTS
from semiloc.text.formatting import count_with_noun
from semiloc.ui.charts.legend import LegendKey, gradient, legend
from semiloc.ui.data.state import data_page_state, revise, working_study
from semiloc.ui.map.geometry import Camera, RawJson, drawn_outline, raw_json
from semiloc.ui.map.layers import MAX_GAUGES, SectorMark, SiteMark, faint_site, line_layer
from semiloc.ui.map.view import draw_map
from semiloc.work.study_edits import centre_of, with_building_people, with_site_at

SPACING_M = 8
MAX_NEW_LABELS = 10
MAX_STREET_POINTS = 6000

_street_points: BoundedCache[list[list[float]]] = BoundedCache(4)

LARGEST_OFFERED = 8


def add_clicked_site() -> None:
    """Call before anything shows the study."""
    selection = (
        st.session_state.get(map_key(working_study()), {}).get("selection", {}).get("objects", {})
    )
    if clicked := selection.get(_layer_id()):
        st.session_state["sites_clicked"] = st.session_state.get("sites_clicked", 0) + 1
        lon, lat = clicked[0]["p"]
        try:
            study = with_site_at(working_study(), (float(lon), float(lat)))
        except InputError as error:
            data_page_state().news = str(error)
        else:
            revise(study, f"Site {study.sites[-1].id} was added.")


def site_map(study: Study, *, adding: bool, height: int) -> None:
    people = np.array([sector.inhabitants for sector in study.sectors], dtype=float)
    places = places_of(study)
    crowded = float(np.ceil(np.percentile(people, 95)))
    sectors = [
        SectorMark(
            colour,
            f"{places.sector_title(s.id)}\n{count_with_noun(s.inhabitants, 'inhabitant')}",
            0.75,
        )
        for s, colour in zip(study.sectors, palette.ramp(people, 0, crowded), strict=True)
    ]
    few = len(study.sites) <= MAX_GAUGES
    added = [site.id for site in study.sites if site.id.startswith("New ")]
    latest = set(added[-MAX_NEW_LABELS:])

    def mark(site: Site) -> SiteMark:
        title = f"Site {site.id}" + f": {places.site(site.id)}" * (site.id in places.sites)
        tip = f"{title}\nRoom for {count_with_noun(site.max_facilities, 'set')} of containers"
        if few or site.id in latest:
            return SiteMark(palette.PLAN, tip, site.id[:14], 7, role="chosen")
        return faint_site(tip, colour=palette.PLAN)

    sites = [mark(site) for site in study.sites]
    layers = [_street_layer(study)] if adding else []
    draw_map(study, sectors, sites, key=map_key(study), layers=layers, width=560, height=height)
    if study.has_map:
        homes = LegendKey(
            f"0 to {crowded:,.0f}+ inhabitants a sector", gradient(palette.RAMP), "ramp"
        )
        keys = [LegendKey("Candidate site", palette.PLAN, "dot" if few else "speck"), homes]
        if any(street.stairs for street in study.streets):
            keys.append(LegendKey("Stairs", palette.STAIRS, "line"))
        legend(keys)


def street_points(study: Study) -> list[list[float]]:
    """Evenly spaced points along the streets near the homes, stairs aside."""
    lines = street_lines(study)
    around = shapely.MultiPoint(metres_of(study, study.sectors)).convex_hull.buffer(
        study.scenario.max_walk + 1
    )
    points = lines.points_in(around, SPACING_M, MAX_STREET_POINTS)
    return list(lines.plane.to_degrees(points).round(7).tolist())


def map_key(study: Study) -> str:
    """The view stays through edits, and starts afresh in another place."""
    lon, lat = centre_of(study)
    return f"data_map_{lon:.2f}_{lat:.2f}"


def _layer_id() -> str:
    """A new id drops the click that has been dealt with."""
    return f"street-points-{st.session_state.get('sites_clicked', 0)}"


def _street_layer(study: Study) -> pdk.Layer:
    points = _street_points.fetch(study.key, lambda: street_points(study))
    return pdk.Layer(
        "ScatterplotLayer",
        [{"p": point, "tip": "Add a site here"} for point in points],
        id=_layer_id(),
        get_position="p",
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


@dataclass(frozen=True)
class _Homes:
    people: list[int]  # by building
    crowded: float  # where the colours end
    rows: RawJson


_homes: BoundedCache[_Homes] = BoundedCache(4)


def home_form(study: Study, height: int) -> None:
    people, chosen = _homes_of(study).people, _building_in(study, "chosen_home")
    with st.container(border=True, height=height):
        st.markdown("**The largest homes**  \nA hotel, school or office can pass for a home.")
        with st.container(horizontal=True, gap="xsmall"):
            for index in np.argsort(np.negative(people), kind="stable")[:LARGEST_OFFERED].tolist():
                if people[index]:
                    st.button(
                        count_with_noun(people[index], "inhabitant"),
                        key=f"largest_home_{index}",
                        type="primary" if index == chosen else "secondary",
                        on_click=_seek,
                        args=(study, index),
                    )
        st.divider()
        if chosen is None:
            st.markdown("Pick one of these to see where it is, or click any building on the map.")
            return
        now = count_with_noun(people[chosen], "inhabitant") if people[chosen] else "no inhabitants"
        st.markdown(f"**The building outlined in blue** has {now}.")
        with st.form(f"home_{study.key}_{chosen}", border=False):
            with st.container(horizontal=True, vertical_alignment="bottom"):
                number = st.number_input("People who live there", 0, INHABITANTS, people[chosen])
                is_applied = st.form_submit_button("Apply", type="primary")
                is_emptied = st.form_submit_button("Nobody lives here", disabled=not people[chosen])
            keep_total = st.checkbox(
                "Keep the total",
                help="If you know the area's total: the other homes make up the difference.",
            )
    number = 0 if is_emptied else number
    if (is_applied or is_emptied) and number != people[chosen]:
        try:
            corrected = with_building_people(working_study(), chosen, number, keep_total)
            revise(corrected, f"The building now has {count_with_noun(number, 'inhabitant')}.")
        except InputError as error:
            data_page_state().news = f"Nothing was changed: {error}."
        st.rerun()


def home_map(study: Study, height: int) -> None:
    homes = _homes_of(study)
    layers = [
        pdk.Layer(
            "SolidPolygonLayer",
            homes.rows,
            id=f"buildings-{st.session_state.get('homes_chosen', 0)}",  # a new id drops the click
            get_polygon="p",
            get_fill_color="c",
            pickable=True,
            auto_highlight=True,
        )
    ]
    if (chosen := _building_in(study, "chosen_home")) is not None:
        outline = outline_of(study.buildings[chosen])
        layers.append(line_layer("chosen", [list(outline.exterior.coords)], palette.PLAN, 4))
    sought = _building_in(study, "sought_home")
    draw_map(
        study,
        [],
        [],
        key=f"{map_key(study)}_homes",
        camera=None
        if sought is None
        else Camera((point_in_building(study.buildings[sought]),), 150),
        layers=layers,
        on_building=lambda index: _choose(study, index),
        width=560,
        height=height,
        alt="Map of the buildings and their inhabitants",
    )
    lived_in = LegendKey(f"1 to {homes.crowded:,.0f}+ inhabitants", gradient(palette.RAMP), "ramp")
    legend([lived_in, LegendKey("Nobody", f"{palette.MUTED}66")])


def _homes_of(study: Study) -> _Homes:
    def prepare() -> _Homes:
        people = people_by_building(study)
        crowded = float(np.ceil(np.percentile([n for n in people if n] or [1], 98)))
        colours = palette.ramp(np.array(people, dtype=float), 0, crowded)
        rows = [
            {
                "building": index,
                "p": drawn_outline(building),
                "c": palette.rgba(colour, 0.9) if number else palette.rgba(palette.MUTED, 0.2),
                "tip": f"{count_with_noun(number, 'inhabitant')}\nClick to correct",
            }
            for index, (building, number, colour) in enumerate(
                zip(study.buildings, people, colours, strict=True)
            )
        ]
        return _Homes(people, crowded, raw_json(rows))

    return _homes.fetch(study.key, prepare)


def _choose(study: Study, index: int) -> None:
    st.session_state["chosen_home"] = index, study.buildings[index].rings
    st.session_state["homes_chosen"] = st.session_state.get("homes_chosen", 0) + 1


def _seek(study: Study, index: int) -> None:
    _choose(study, index)
    st.session_state["sought_home"] = st.session_state["chosen_home"]


def _building_in(study: Study, key: str) -> int | None:
    """None once another study is open."""
    index, rings = st.session_state.get(key, (0, None))
    return index if [b.rings for b in study.buildings[index : index + 1]] == [rings] else None
