"""Draws a study's map with its basemap and names, and reports clicks on it."""

import html
import os
from collections.abc import Callable, Sequence
from typing import Any

import pydeck as pdk
import streamlit as st

from semiloc.core.study import Position, Study
from semiloc.display import palette
from semiloc.files.formats.geojson import is_position
from semiloc.text.saved_text import translate_saved
from semiloc.text.translation import _, translate
from semiloc.ui.browser.loader import run_scripts
from semiloc.ui.charts.legend import LegendKey, legend
from semiloc.ui.map.geometry import Camera, CompactDeck, DetailBox, fitted_view
from semiloc.ui.map.layers import (
    SectorMark,
    SiteMark,
    ground_layers,
    map_names,
    sector_layers,
    site_layers,
)
from semiloc.ui.state.session import DEFAULT_WINDOW, window, with_value

NONE = "none"
OPEN_STYLES = {  # they need no key
    "light": "https://tiles.openfreemap.org/styles/positron",
    "dark": "https://tiles.openfreemap.org/styles/dark",
}
NO_BASEMAP: dict[str, str | None] = {"map_provider": None}

ON_LIGHT = {"ink": palette.INK, "soft": "#44515E", "halo": "#FFFFFFE6"}
ON_DARK = {"ink": "#FFFFFF", "soft": "#C9D3DD", "halo": "#11171EE6"}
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


def basemap() -> dict[str, str | None]:
    """Return a deck's arguments for the basemap. Without a style, Streamlit would add CARTO's."""
    theme = "dark" if st.context.theme.type == "dark" else "light"
    names = ["SEMILOC_BASEMAP_DARK"] * (theme == "dark") + ["SEMILOC_BASEMAP"]
    given = (os.environ.get(name, "").strip() for name in names)
    style = next(filter(None, given), OPEN_STYLES[theme])
    if style.lower() == NONE:
        return NO_BASEMAP
    if not style.startswith(("https://", "http://")):
        st.caption(
            _("No basemap: the host's `SEMILOC_BASEMAP` is neither a web address nor `none`.")
        )
        return NO_BASEMAP
    return {"map_provider": "maplibre", "map_style": style}


def click_count(key: str) -> str:
    """Return the number of clicks on a map, for the id of any layer that can be clicked."""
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
    detail_box: DetailBox | None = None,
    keep_clear: Sequence[Position] = (),
    keys: Sequence[LegendKey] = (),
    alt: str = "",
) -> None:
    """Draw a map with one mark per sector and per site, or none, and `layers` between them.

    The callbacks get the position of what was clicked. The map fills its container; `width` is
    what that comes to in the usual window, for the first zoom. Where the style sheet sizes the
    map, `fitted_to` gives its real width and height. It goes to the `camera`, or to the whole
    study, whenever that or `turn` changes. Beyond a `detail_box` it draws only the streets,
    and no name covers the places to `keep_clear`. Any `keys` make a legend below it.
    """
    if not study.has_map:
        note = _("This study gives no coordinates, so it has no map.")
        st.info(note, icon=":material/location_off:")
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

    suffix, box = click_count(key), detail_box or DetailBox()
    if window().is_phone:
        fitted_to = (window().width - PHONE_MARGINS, height := min(height, 380))
    fitted_to = fitted_to or (width * window().width / DEFAULT_WINDOW.width, height)
    on_dark = st.context.theme.type == "dark"
    view = fitted_view(study, fitted_to[0], fitted_to[1], camera)
    for part in ("longitude", "latitude", "zoom"):  # Streamlit passes on only those that change
        setattr(view, part, getattr(view, part) + 1e-9 * turn)
    deck = CompactDeck(
        layers=[
            *ground_layers(study, box, on_dark),
            *sector_layers(study, sectors, box, suffix),
            *layers,
            *(site_layers(study, sites, box, suffix, clickable=bool(on_site)) if sites else ()),
        ],
        initial_view_state=view,
        tooltip=TOOLTIP,
        **(NO_BASEMAP if study.synthetic else basemap()),
    )
    names = map_names(study, sites, keep_clear) | (ON_DARK if on_dark else ON_LIGHT)
    alt = translate(alt) or _("Map of homes and sites")
    # Always a widget: only then does its key keep the visitor's pan and zoom across redraws.
    with st.container(gap=None):
        st.pydeck_chart(deck, height=height, key=key, on_select=with_value(key, clicked), alt=alt)
        run_scripts("map", f"{key}_names", names)  # it writes on the map in the same container
        if study.credit:
            credit = html.escape(translate_saved(study.credit))
            st.html(f'<div class="credit"><span>{credit}</span></div>')
    if keys:
        legend(keys)
