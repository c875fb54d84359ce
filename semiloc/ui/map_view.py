"""Draws a study's map and reports clicks on it."""

import html
from collections.abc import Callable, Sequence
from typing import Any

import pydeck as pdk
import streamlit as st

from semiloc.files.geojson import is_position
from semiloc.study import Position, Study
from semiloc.ui.basemap import NO_BASEMAP, basemap
from semiloc.ui.map_deck import CompactDeck
from semiloc.ui.map_ground import Camera, DetailBox, fitted_view
from semiloc.ui.map_labels import write_names
from semiloc.ui.map_layers import (
    SectorMark,
    SiteMark,
    ground_layers,
    sector_layers,
    site_layers,
)
from semiloc.ui.session import with_value
from semiloc.ui.window import USUAL, follow_window, window

PHONE_MARGINS = 55
TOOLTIP = {
    "text": "{tip}",
    "style": {
        "backgroundColor": "#1B2733",
        "color": "white",
        "fontSize": "13px",
        "lineHeight": "1.35",
        "borderRadius": "6px",
        "maxWidth": "270px",
        "padding": "6px 9px",
        "translate": "var(--tip-shift)",  # these two are set by map_pointer.js
        "visibility": "var(--tip-seen, visible)",
    },
}


def click_count(key: str) -> str:
    """For the id of any layer that can be clicked."""
    return str(st.session_state.get(f"{key}_clicks", 0))


def draw_map(
    study: Study,
    sectors: Sequence[SectorMark],
    sites: Sequence[SiteMark],
    *,
    key: str,
    layers: Sequence[pdk.Layer] = (),
    on_site: Callable[[int], None] | None = None,
    on_sector: Callable[[int], None] | None = None,
    on_building: Callable[[int], None] | None = None,
    on_spot: Callable[[Position], None] | None = None,
    width: int = 640,
    height: int = 480,
    fitted_to: tuple[float, float] | None = None,
    camera: Camera | None = None,
    turn: int = 0,
    patch: DetailBox | None = None,
    keep_clear: Sequence[Position] = (),
    alt: str = "Map of homes and sites",
) -> None:
    """One mark per sector and per site, or none, with `layers` between them.

    The callbacks get the position of what was clicked. The map fills its container; `width` is
    what that comes to in the usual window, for the first zoom. Where the style sheet sizes the
    map, `fitted_to` gives its real width and height. It goes to the `camera`, or to the whole
    study, whenever that or `turn` changes. Beyond a `patch` it draws only the streets, and
    no name covers the places to `keep_clear`.
    """
    if not study.has_map:
        st.info(
            "This study gives no coordinates, so it has no map.", icon=":material/location_off:"
        )
        return
    clicks = f"{key}_clicks"

    def clicked(event: dict[str, Any]) -> None:
        for objects in event["selection"]["objects"].values():
            # New layer ids drop the selection, which would fade the map and swallow a second click.
            st.session_state[clicks] = st.session_state.get(clicks, 0) + 1
            row = objects[0].get("properties", objects[0])
            if on_site and row.get("site") in range(len(study.sites)):
                on_site(row["site"])
            if on_sector and row.get("sector") in range(len(study.sectors)):
                on_sector(row["sector"])
            if on_building and row.get("building") in range(len(study.buildings)):
                on_building(row["building"])
            if on_spot and is_position(row.get("spot")):
                on_spot(tuple(row["spot"][:2]))

    suffix, patch = click_count(key), patch or DetailBox()
    if window().is_phone:
        fitted_to = (window().width - PHONE_MARGINS, height := min(height, 380))
    fitted_to = fitted_to or (width * window().width / USUAL.width, height)
    on_dark = st.context.theme.type == "dark"
    view = fitted_view(study, fitted_to[0], fitted_to[1], camera)
    for part in ("longitude", "latitude", "zoom"):  # Streamlit passes on only those that change
        setattr(view, part, getattr(view, part) + 1e-9 * turn)
    deck = CompactDeck(
        layers=[
            *ground_layers(study, patch, on_dark),
            *sector_layers(study, sectors, patch, suffix),
            *layers,
            *(site_layers(study, sites, patch, suffix, clickable=bool(on_site)) if sites else ()),
        ],
        initial_view_state=view,
        tooltip=TOOLTIP,
        **(NO_BASEMAP if study.synthetic else basemap()),
    )
    # Always a widget: only then does its key keep the visitor's pan and zoom across redraws.
    with st.container(gap=None):
        st.pydeck_chart(deck, height=height, key=key, on_select=with_value(key, clicked), alt=alt)
        write_names(study, sites, keep_clear, f"{key}_names", on_dark=on_dark)
        follow_window(f"{key}_window")
        if study.credit:
            st.html(f'<div class="credit"><span>{html.escape(study.credit)}</span></div>')
