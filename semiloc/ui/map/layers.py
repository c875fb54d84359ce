"""Makes a study's layers and names. A redraw only adds colours and tips to its `MapGeometry`."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pydeck as pdk
from pydeck.types import String

from semiloc.core.cache import BoundedCache
from semiloc.core.study import Position, Study
from semiloc.display import palette
from semiloc.display.palette import rgba
from semiloc.display.street_labels import FARTHEST, STREET_PIXELS, label_scales, street_labels
from semiloc.network.street_lines import street_lines
from semiloc.text.translation import translate
from semiloc.ui.map.geometry import DECIMALS, DetailBox, map_geometry, round_positions, site_places

PIXELS = String("pixels")
GROUND = ("#E7E9EB", "#D9DEE3", "#C6CED7", "#C39A6E")  # empty buildings, paths, streets, stairs
DARK_GROUND = ("#28303A", "#333D49", "#48535F", "#8C6840")
FAINT_RADIUS = 3
MAX_LARGE_SITES = 20  # with more sites than this that are not faint, a map is crowded
MAX_CANDIDATES_WITH_GAUGES = 150  # more make a town
CROWD_METRES_PER_PIXEL = 0.5  # a town's sites are named once the map shows a few blocks
Row = dict[str, object]

_streets: BoundedCache[list[Row]] = BoundedCache(8)


@dataclass(frozen=True)
class SectorMark:
    colour: str
    tip: str  # plain text or a message; may have several lines
    opacity: float = 0.82


@dataclass(frozen=True)
class SiteMark:
    colour: str
    tip: str
    label: str = ""
    radius: float = 9  # pixels; up to FAINT_RADIUS, the site is only a faint dot
    fill: float = 1.0  # share of the disc that is coloured; 0 leaves a ring
    role: Literal["site", "kerb", "chosen"] = "site"  # a chosen one stands out of any crowd


PlacedMark = tuple[dict[str, Any], SiteMark]  # a site's row in a layer, and its mark


def can_draw_large(study: Study, shown: int) -> bool:
    """Return whether so many sites can be drawn large, with how full they are."""
    return shown <= MAX_LARGE_SITES and len(study.sites) <= MAX_CANDIDATES_WITH_GAUGES


def faint_site(tip: str, label: str = "", colour: str = palette.CANDIDATE) -> SiteMark:
    """Return the mark of a candidate that plays no part in what the map shows."""
    return SiteMark(colour, tip, label, FAINT_RADIUS)


def line_layer(
    name: str, lines: Iterable[Sequence[Position]], colour: str, pixels: float = 4
) -> pdk.Layer:
    """Return a layer of lines in lon/lat, such as a route."""
    return pdk.Layer(
        "PathLayer",
        [{"p": round_positions(line)} for line in lines],
        id=name,
        get_path="p",
        get_color=rgba(colour),
        get_width=pixels,
        width_units=PIXELS,
        joint_rounded=True,
    )


def dot_layer(name: str, rows: list[dict[str, Any]], **style: Any) -> pdk.Layer:
    """Return a layer of dots to point at. A row has its position in "p" and its colour in "c"."""
    usual = {"get_position": "p", "get_fill_color": "c", "pickable": True}
    return pdk.Layer("ScatterplotLayer", rows, id=name, **usual | style)


def ground_layers(study: Study, box: DetailBox, on_dark: bool) -> list[pdk.Layer]:
    """Return the streets, stairs and empty buildings, opaque so that no overlap shows."""
    geometry = map_geometry(study)
    empty, path, street, stairs = DARK_GROUND if on_dark else GROUND
    parts = [
        ("other-buildings", geometry.other_buildings, box, rgba(empty)),
        ("paths", geometry.paths, box, rgba(path)),
        ("stairs", geometry.stairs, box, rgba(stairs)),
        ("streets", geometry.streets, DetailBox(), rgba(street)),
    ]
    return [
        pdk.Layer(
            "SolidPolygonLayer",
            polygons.within(part),
            id=f"{name}-{study.geometry_key}-{part.low}",
            get_polygon="-",
            get_fill_color=colour,
            data_comparator="true",  # under one id the data never changes, so it is not rebuilt
        )
        for name, polygons, part, colour in parts
    ]


def sector_layers(
    study: Study, marks: Sequence[SectorMark], box: DetailBox, suffix: str
) -> list[pdk.Layer]:
    """Return the layers of each sector's buildings, or of a dot where it has none."""
    geometry = map_geometry(study)
    homes, dots = [], []
    for sector, mark in enumerate(marks):
        if not box.holds(geometry.sectors[sector]):
            continue
        colour = rgba(mark.colour, mark.opacity)
        row = {"sector": sector, "c": colour, "tip": _literal_text(mark.tip)}
        if sector in geometry.homes:
            homes.append({"type": "Feature", "geometry": geometry.homes[sector], "properties": row})
        else:
            dots.append({**row, "p": geometry.sectors[sector]})
    style = {"get_fill_color": "properties.c", "stroked": False, "pickable": True}
    size = {"get_radius": 3 if homes else 6, "radius_min_pixels": 2, "radius_max_pixels": 10}
    return [
        pdk.Layer("GeoJsonLayer", homes, id=f"homes-{suffix}", **style),
        dot_layer(f"sectors-{suffix}", dots, **size),
    ]


def site_layers(
    study: Study, marks: Sequence[SiteMark], box: DetailBox, suffix: str, *, clickable: bool
) -> list[pdk.Layer]:
    """Return the layer of faint dots, and those of the other sites above it."""
    sites = [
        ({"site": site, "p": at, "tip": _literal_text(mark.tip)}, mark)
        for site, (at, mark) in enumerate(zip(site_places(study), marks, strict=True))
        if box.holds(at)
    ]
    faint = [(row, mark) for row, mark in sites if mark.radius <= FAINT_RADIUS]
    shown = [(row, mark) for row, mark in sites if mark.radius > FAINT_RADIUS]
    is_roomy = can_draw_large(study, sum(mark.role == "site" for _, mark in shown))
    growing = ("kerb",) if is_roomy else ("kerb", "site")
    discs = [(row, mark) for row, mark in shown if mark.role in growing]
    return [
        _faint_dots(faint, f"faint-sites-{suffix}", len(marks), clickable),
        _small_discs(discs, f"crowded-sites-{suffix}"),
        *_gauges([each for each in shown if each[1].role not in growing], f"sites-{suffix}"),
    ]


def _faint_dots(sites: list[PlacedMark], name: str, candidates: int, clickable: bool) -> pdk.Layer:
    """Return dots that start the smaller the more there are, and grow as the visitor zooms in."""
    rim = 4 * clickable  # unseen, and half of it inside the radius; it makes a dot easy to hit
    return dot_layer(
        name,
        [row | {"c": rgba(mark.colour, 0.8)} for row, mark in sites],
        get_radius=1.8 + rim / 4,
        radius_min_pixels=_least_pixels(candidates, 16, 0.3, 4) + rim / 2,
        radius_max_pixels=4.5 + rim / 2,
        stroked=clickable,
        get_line_color=rgba(palette.CANDIDATE, 0),
        get_line_width=rim,
        line_width_units=PIXELS,
    )


def _small_discs(sites: list[PlacedMark], name: str) -> pdk.Layer:
    """Return discs for a crowd, too small to show how full they are. They grow with the zoom."""
    rows = [
        row
        | {"r": round(mark.radius * 0.65, 1)}
        | {"c": rgba(mark.colour if mark.fill > 0 else palette.PAPER)}
        | {"e": rgba(palette.INK if mark.fill > 0 else mark.colour)}
        for row, mark in sites
    ]
    least = _least_pixels(len(sites), 26, 1.2, 4.5)
    return dot_layer(
        name,
        rows,
        get_radius="r",
        radius_min_pixels=least,
        radius_max_pixels=9,
        get_line_color="e",
        get_line_width=1,
        line_width_min_pixels=round(least / 3, 2),
        line_width_max_pixels=2,
        stroked=True,
    )


def _gauges(sites: list[PlacedMark], name: str) -> list[pdk.Layer]:
    """Return a ring per site, coloured inside as far as it is full."""
    rings = [
        row | {"r": mark.radius, "c": rgba(palette.INK if mark.fill > 0 else mark.colour)}
        for row, mark in sites
    ]
    cores = [
        {"p": row["p"], "c": rgba(m.colour), "r": round((m.radius - 2) * min(m.fill, 1) ** 0.5, 1)}
        for row, m in sites
        if m.fill > 0
    ]
    size = {"get_radius": "r", "radius_units": PIXELS}
    rim = {"get_line_color": "c", "get_line_width": 2, "line_width_units": PIXELS, "stroked": True}
    return [
        dot_layer(name, rings, get_fill_color=rgba(palette.PAPER), **rim, **size),
        dot_layer("site-fills", cores, pickable=False, **size),
    ]


def _least_pixels(count: int, alone: float, smallest: float, largest: float) -> float:
    """Return a radius at which `count` dots cover as much of the map as one of radius `alone`."""
    return round(min(max(alone / math.sqrt(count or 1), smallest), largest), 2)


def _literal_text(text: str) -> str:
    """Return text that deck.gl cannot take for an expression, which starts with "@@"."""
    text = translate(text)
    return f" {text}" if text.startswith("@@") else text


def map_names(study: Study, sites: Sequence[SiteMark], keep_clear: Sequence[Position]) -> Row:
    """Return the names of sites and streets, as map_labels.js writes them on the map."""
    streets = _streets.fetch(study.geometry_key, lambda: _street_rows(study))
    spots = [{"at": place, "text": "", "radius": 10, "farthest": FARTHEST} for place in keep_clear]
    return {"sites": [*_site_rows(study, sites), *spots], "streets": streets}


def _site_rows(study: Study, marks: Sequence[SiteMark]) -> list[Row]:
    """Return the sites' labels, most important first. An empty one keeps names off its marker."""
    placed = zip(site_places(study), marks, strict=False)
    shown = [(at, mark) for at, mark in placed if mark.label or mark.radius > FAINT_RADIUS]
    shown.sort(key=lambda each: (each[1].role != "chosen", -each[1].radius))
    is_roomy = can_draw_large(study, sum(bool(mark.label) for _, mark in shown))
    return [
        {"at": at, "text": translate(mark.label), "radius": mark.radius}
        | {"farthest": FARTHEST if is_roomy or mark.role == "chosen" else CROWD_METRES_PER_PIXEL}
        for at, mark in shown
    ]


def _street_rows(study: Study) -> list[Row]:
    lines, rows = street_lines(study), list[Row]()
    labels = street_labels(lines)
    for label, scale in zip(labels, label_scales(labels, STREET_PIXELS), strict=True):
        onward = label.xy + 100 * np.array([math.cos(label.angle), math.sin(label.angle)])
        at, towards = lines.plane.to_degrees([label.xy, onward]).round(DECIMALS).tolist()
        rows.append({"at": at, "towards": towards, "text": label.text, "farthest": round(scale, 2)})
    return rows
