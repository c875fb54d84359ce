"""Shows the area to plan for, over the streets of its map."""

import math

import numpy as np
import pydeck as pdk
import shapely
import streamlit as st

from semiloc.core.errors import InputError
from semiloc.display import palette
from semiloc.network.plane import LocalPlane
from semiloc.osm.area import Area
from semiloc.osm.features import Shapes
from semiloc.text.formatting import escape
from semiloc.text.saved_text import translate_saved
from semiloc.text.translation import _
from semiloc.ui.guide.questions import people_map
from semiloc.ui.map.geometry import METRES_PER_DEGREE, CompactDeck
from semiloc.ui.map.layers import line_layer
from semiloc.ui.map.view import basemap
from semiloc.ui.state.session import window
from semiloc.work.draft_files import sketch_of
from semiloc.work.visit import Visit

EQUATOR_M = 360 * METRES_PER_DEGREE
MAX_STROKES = 6000


def area_map(visit: Visit, height: int) -> None:
    try:
        area = visit.draft and visit.draft.area()
    except InputError as error:
        st.error(escape(error), icon=":material/error:")
        return
    if not (area and (draft := visit.draft)):
        name = escape(translate_saved(visit.study.name))
        st.markdown(_("The study that is open now is **{study}**.", study=name))
        people_map(visit, height - 30)
        return
    (lon, lat), whole, streets = area.centre, draft.whole, sketch_of(draft)
    plane, pixels = LocalPlane(lon, lat), window().width / (1.2 if window().is_phone else 2.2)
    across, up = abs(plane.to_metres((area.east, area.north))) * 2
    size = {"km2": shapely.transform(area.shape, plane.to_metres).area / 1e6}
    said = _("The plan is for the homes in these **{km2:,.2f} km²**.", **size)
    if whole and area.shape.area < 0.99 * whole.shape.area:
        said = _("The plan is for **only a part**: the homes in these {km2:,.2f} km².", **size)
    st.markdown(said)
    metres_per_pixel = 1.25 * max(up / height, across / pixels, 0.1)
    zoom = math.log2(EQUATOR_M * math.cos(math.radians(lat)) / 512 / metres_per_pixel)
    around = area.buffered(pixels * metres_per_pixel / 2)
    layers = [] if streets is None else [_street_layer(streets, around, metres_per_pixel)]
    layers += [line_layer("extent", _rings(whole), palette.MUTED, 1)] if whole else []
    layers.append(line_layer("area", _rings(area), palette.SELECTED, 3))
    view = pdk.ViewState(longitude=lon, latitude=lat, zoom=zoom)
    deck = CompactDeck(layers, initial_view_state=view, tooltip=False, **basemap())
    # A new key makes the view follow the area.
    st.pydeck_chart(deck, height=height - 22, key=f"area_{area}", alt=_("Map of the area"))
    st.caption(_("Map data © OpenStreetMap contributors, ODbL"))


def _street_layer(streets: Shapes, around: Area, metres_per_pixel: float) -> pdk.Layer:
    """Return the streets in and around the view as straight strokes, which are quick to draw."""
    lines = shapely.multilinestrings(streets[shapely.intersects(streets, around.shape)])
    pixel = metres_per_pixel / METRES_PER_DEGREE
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


def _rings(area: Area) -> list[list[tuple[float, ...]]]:
    return [list(ring.coords) for ring in shapely.get_rings(shapely.get_parts(area.shape))]
