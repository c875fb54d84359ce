"""The map beside the tables, on which a click can add a site."""

import numpy as np
import pydeck as pdk
import shapely
import streamlit as st

from semiloc.cache import BoundedCache
from semiloc.display import palette
from semiloc.display.places import places_of
from semiloc.display.text import count_with_noun
from semiloc.errors import InputError
from semiloc.network.street_lines import metres_of, street_lines
from semiloc.study import Site, Study
from semiloc.ui.data.desk import data_page_state, revise, working_study
from semiloc.ui.data.edits import centre_of, with_site_at
from semiloc.ui.legend import LegendKey, gradient, legend
from semiloc.ui.map_layers import (
    MAX_GAUGES,
    SectorMark,
    SiteMark,
    faint_site,
)
from semiloc.ui.map_view import draw_map

SPACING_M = 8
MAX_NEW_LABELS = 10
MAX_STREET_POINTS = 6000

_street_points: BoundedCache[list[list[float]]] = BoundedCache(4)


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
