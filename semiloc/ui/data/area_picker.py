"""Chooses the area to import, and shows it."""

import math

import numpy as np
import pydeck as pdk
import shapely
import streamlit as st
from numpy.typing import NDArray

from semiloc.core.errors import InputError, input_error
from semiloc.display import palette
from semiloc.files.projection import LonLat, median_point, on_earth
from semiloc.files.tables.coordinates import parse_pair
from semiloc.network.plane import LocalPlane
from semiloc.osm.area import Area
from semiloc.text.formatting import escape
from semiloc.ui.data.study import OSM_TAB
from semiloc.ui.map.geometry import CompactDeck
from semiloc.ui.map.layers import line_layer
from semiloc.ui.map.view import basemap

WHOLE, AROUND, EDGES = "All of it", "Around a point", "By its edges"
TOWN_KM2 = 50  # a larger extract is a region, and starts on a square in its densest town
MAP_PIXELS = 170
EQUATOR_M = 40_075_000
CELL_DEGREES = 0.01
MAX_STROKES = 4000
Lines = NDArray[np.object_]


def pick_area(extent: Area | None, streets: Lines | None = None) -> Area | None:
    """Ask for the area to import. `extent` is that of the extract or the place found, if any."""
    modes = [WHOLE, AROUND, EDGES] if extent else [AROUND, EDGES]
    default = WHOLE if extent and extent.km2 <= TOWN_KM2 else AROUND
    mode = st.segmented_control("Area", modes, default=default, required=True)
    try:
        if mode == AROUND:
            area = _ask_for_centre(_town_centre(streets) or (extent.centre if extent else None))
        else:
            area = extent if mode == WHOLE else _ask_for_edges(extent)
    except InputError as error:
        st.error(escape(error), icon=":material/error:")
        return None
    if area and st.session_state.get("data_tab") == OSM_TAB:  # a hidden map still costs drawing
        _draw_area(area, extent, streets)
    return area


def _town_centre(streets: Lines | None) -> LonLat | None:
    """Return where the streets are densest. The middle of a region's box may be a mountain."""
    if streets is None or not len(streets):
        return None
    starts = shapely.get_coordinates(shapely.get_point(streets, 0))
    _, cell, count = np.unique(
        starts // CELL_DEGREES, axis=0, return_inverse=True, return_counts=True
    )
    return median_point(starts[cell.ravel() == count.argmax()].tolist())


def _ask_for_centre(centre: LonLat | None) -> Area | None:
    with st.container(horizontal=True):
        text = st.text_input(
            "Centre (latitude, longitude)",
            f"{centre[1]:.5f}, {centre[0]:.5f}" if centre else "",
            placeholder="40.2089, -8.4271",
            help="Right-click a spot in most web maps to see this pair.",
        ).strip()
        side = st.number_input("Width (m)", 100, 3000, 600, 100, width=110)
    if not text:
        return None
    pair = parse_pair(text)
    if pair is None or not on_earth((pair[1], pair[0])):
        raise input_error("Give the latitude and then the longitude, such as 40.2089, -8.4271.")
    return Area.around([(pair[1], pair[0])], side / 2)


def _ask_for_edges(extent: Area | None) -> Area | None:
    edges = (extent.west, extent.south, extent.east, extent.north) if extent else ()
    text = st.text_input(
        "West, south, east, north",
        ", ".join(f"{edge:.4f}" for edge in edges),
        placeholder="-8.432, 40.205, -8.424, 40.211",
        help="In degrees, as the Export page of openstreetmap.org shows them.",
    )
    return Area.parse(text) if text.strip() else None


def _draw_area(area: Area, extent: Area | None, streets: Lines | None) -> None:
    lon, lat = area.centre
    width, height = abs(LocalPlane(lon, lat).to_metres((area.east, area.north))) * 2
    metres_per_pixel = 1.5 * max(height, width / 2, 50) / MAP_PIXELS
    zoom = math.log2(EQUATOR_M * math.cos(math.radians(lat)) / 512 / metres_per_pixel)
    layers = [] if streets is None else [_street_layer(streets, area, metres_per_pixel)]
    layers += [line_layer("extent", [_outline(extent)], palette.MUTED, 1)] if extent else []
    layers.append(line_layer("area", [_outline(area)], palette.SELECTED, 3))
    view = pdk.ViewState(longitude=lon, latitude=lat, zoom=zoom)
    deck = CompactDeck(layers, initial_view_state=view, tooltip=False, **basemap())
    # A new key makes the view follow the area.
    st.pydeck_chart(deck, height=MAP_PIXELS, key=f"area_{area}", alt="Map of the area to import")
    advice = " One town at a time is quicker." if area.km2 > TOWN_KM2 else ""
    st.caption(f"{width:,.0f} m by {height:,.0f} m, {area.km2:,.2f} km².{advice}")


def _street_layer(streets: Lines, area: Area, metres_per_pixel: float) -> pdk.Layer:
    """Return the streets in and around the view as straight strokes, which are quick to draw."""
    around = shapely.Polygon(_outline(area.buffered(MAP_PIXELS * metres_per_pixel)))
    lines = shapely.multilinestrings(streets[shapely.intersects(streets, around)])
    pixel = metres_per_pixel * 360 / EQUATOR_M
    runs = shapely.get_parts(
        shapely.simplify(shapely.line_merge(lines), pixel, preserve_topology=False)
    )
    runs = runs[np.argsort(-shapely.length(runs), kind="stable")]
    corners, run = shapely.get_coordinates(runs, return_index=True)
    strokes = np.stack([corners[:-1], corners[1:]], axis=1)[run[:-1] == run[1:]]
    return pdk.Layer(
        "LineLayer",
        [{"a": a, "b": b} for a, b in strokes[:MAX_STROKES].round(6).tolist()],
        id="streets",
        get_source_position="a",
        get_target_position="b",
        get_color=palette.rgba(palette.MUTED),
    )


def _outline(area: Area) -> list[LonLat]:
    west, south, east, north = area.west, area.south, area.east, area.north
    return [(west, south), (east, south), (east, north), (west, north), (west, south)]
