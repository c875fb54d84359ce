"""A study as pydeck layers. A redraw only adds colours and tooltips to its `Ground`."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import pydeck as pdk
from pydeck.types import String

from semiloc.display import palette
from semiloc.display.palette import rgba
from semiloc.study import Position, Study
from semiloc.ui.map_ground import ground_of, rounded

PIXELS = String("pixels")
FAINT_RADIUS = 3
MOST_GAUGES = 20  # with more sites than this that are not faint, a map is crowded
MOST_LABELS_IN_A_CROWD = 10


@dataclass(frozen=True)
class SectorMark:
    colour: str
    tip: str  # plain text; may have several lines
    opacity: float = 0.82


@dataclass(frozen=True)
class SiteMark:
    colour: str
    tip: str
    label: str = ""
    radius: float = 9  # pixels; up to FAINT_RADIUS, the site is only a faint dot
    fill: float = 1.0  # share of the disc that is coloured; 0 leaves a ring


Placed = tuple[dict[str, Any], SiteMark]  # a site's row in a layer, and its mark


def faint_site(tip: str, label: str = "", colour: str = palette.CANDIDATE) -> SiteMark:
    """A candidate that plays no part in what the map shows."""
    return SiteMark(colour, tip, label, FAINT_RADIUS)


def line_layer(
    name: str, lines: Iterable[Sequence[Position]], colour: str, pixels: float = 4
) -> pdk.Layer:
    """Lines in lon/lat, such as a route."""
    return pdk.Layer(
        "PathLayer",
        [{"p": rounded(line)} for line in lines],
        id=name,
        get_path="p",
        get_color=rgba(colour),
        get_width=pixels,
        width_units=PIXELS,
        joint_rounded=True,
    )


def ground_layers(study: Study) -> list[pdk.Layer]:
    """Streets, stairs and the buildings where nobody lives."""
    ground = ground_of(study)
    parts = [
        ("other-buildings", ground.other_buildings, rgba(palette.MUTED, 0.25)),
        ("streets", ground.streets, rgba(palette.MUTED, 0.42)),
        ("stairs", ground.stairs, rgba(palette.STAIRS)),
    ]
    return [
        pdk.Layer(
            "SolidPolygonLayer",
            polygons,
            id=f"{name}-{study.key}",
            get_polygon="-",
            get_fill_color=colour,
            data_comparator="true",  # under one id the data never changes, so it is not rebuilt
        )
        for name, polygons, colour in parts
    ]


def sector_layers(study: Study, marks: Sequence[SectorMark], suffix: str) -> list[pdk.Layer]:
    """Each sector's buildings, or a dot where it has none."""
    ground = ground_of(study)
    homes, dots = [], []
    for sector, mark in enumerate(marks):
        row = {"sector": sector, "c": rgba(mark.colour, mark.opacity), "tip": _inert(mark.tip)}
        if sector in ground.homes:
            homes.append({"type": "Feature", "geometry": ground.homes[sector], "properties": row})
        else:
            dots.append({**row, "p": ground.sectors[sector]})
    return [
        pdk.Layer(
            "GeoJsonLayer",
            homes,
            id=f"homes-{suffix}",
            get_fill_color="properties.c",
            stroked=False,
            pickable=True,
        ),
        pdk.Layer(
            "ScatterplotLayer",
            dots,
            id=f"sectors-{suffix}",
            get_position="p",
            get_fill_color="c",
            get_radius=3 if homes else 6,
            radius_min_pixels=2,
            radius_max_pixels=10,
            pickable=True,
        ),
    ]


def site_layers(
    study: Study, marks: Sequence[SiteMark], suffix: str, *, clickable: bool, on_dark: bool
) -> list[pdk.Layer]:
    """Faint dots, the other sites above them, and the labels on top."""
    sites = [
        ({"site": site, "p": at, "tip": _inert(mark.tip)}, mark)
        for site, (at, mark) in enumerate(zip(ground_of(study).sites, marks, strict=True))
    ]
    faint = [(row, mark) for row, mark in sites if mark.radius <= FAINT_RADIUS]
    shown = [(row, mark) for row, mark in sites if mark.radius > FAINT_RADIUS]
    labelled = [(row, mark) for row, mark in sites if mark.label]
    crowd: list[Placed] = []
    if len(shown) > MOST_GAUGES:
        labelled = labelled if len(labelled) <= MOST_LABELS_IN_A_CROWD else []
        crowd = [(row, mark) for row, mark in shown if not (labelled and mark.label)]
        shown = [(row, mark) for row, mark in labelled if mark.radius > FAINT_RADIUS]
    return [
        _faint_dots(faint, f"faint-sites-{suffix}", len(sites), clickable),
        _small_discs(crowd, f"crowded-sites-{suffix}", palette.PAPER if on_dark else palette.INK),
        *_gauges(shown, f"sites-{suffix}"),
        _labels(labelled),
    ]


def _faint_dots(sites: list[Placed], name: str, candidates: int, clickable: bool) -> pdk.Layer:
    """The more there are, the smaller they start. They grow as the visitor zooms in."""
    rim = 4 * clickable  # unseen, and half of it inside the radius; it makes a dot easy to hit
    return pdk.Layer(
        "ScatterplotLayer",
        [row | {"c": rgba(mark.colour, 0.8)} for row, mark in sites],
        id=name,
        get_position="p",
        get_fill_color="c",
        get_radius=3 + rim / 2.5,
        radius_min_pixels=_least_pixels(candidates, 36, 0.6, 4) + rim / 2,
        radius_max_pixels=4.5 + rim / 2,
        stroked=clickable,
        get_line_color=rgba(palette.CANDIDATE, 0),
        get_line_width=rim,
        line_width_units=PIXELS,
        pickable=True,
    )


def _small_discs(sites: list[Placed], name: str, edge: str) -> pdk.Layer:
    """For a crowd: no room to show how full they are. They grow as the visitor zooms in."""
    rows = [
        row
        | {"r": mark.radius * 0.8, "c": rgba(mark.colour if mark.fill > 0 else palette.PAPER)}
        | {"e": rgba(edge if mark.fill > 0 else mark.colour)}
        for row, mark in sites
    ]
    least = _least_pixels(len(sites), 34, 1.2, 5.5)
    return pdk.Layer(
        "ScatterplotLayer",
        rows,
        id=name,
        get_position="p",
        get_radius="r",
        radius_min_pixels=least,
        radius_max_pixels=9,
        get_fill_color="c",
        get_line_color="e",
        get_line_width=1.5,
        line_width_min_pixels=round(least / 3, 2),
        line_width_max_pixels=2,
        stroked=True,
        pickable=True,
    )


def _gauges(sites: list[Placed], name: str) -> list[pdk.Layer]:
    """A ring per site, coloured inside as far as it is full."""
    rings = [
        row | {"r": mark.radius, "c": rgba(palette.INK if mark.fill > 0 else mark.colour)}
        for row, mark in sites
    ]
    cores = [
        {"p": row["p"], "c": rgba(m.colour), "r": round((m.radius - 2) * min(m.fill, 1) ** 0.5, 1)}
        for row, m in sites
        if m.fill > 0
    ]
    disc: dict[str, Any] = {"get_position": "p", "get_radius": "r", "radius_units": PIXELS}
    return [
        pdk.Layer(
            "ScatterplotLayer",
            rings,
            id=name,
            get_fill_color=rgba(palette.PAPER),
            get_line_color="c",
            get_line_width=2,
            line_width_units=PIXELS,
            stroked=True,
            pickable=True,
            **disc,
        ),
        pdk.Layer("ScatterplotLayer", cores, id="site-fills", get_fill_color="c", **disc),
    ]


def _labels(sites: list[Placed]) -> pdk.Layer:
    return pdk.Layer(
        "TextLayer",
        [{"p": row["p"], "t": _inert(m.label), "o": [0, -m.radius - 4]} for row, m in sites],
        id="site-labels",
        get_position="p",
        get_text="t",
        get_pixel_offset="o",
        get_size=12,
        get_color=rgba(palette.INK),
        get_alignment_baseline=String("bottom"),
        character_set=String("auto"),
        font_family=String("Source Sans, sans-serif"),
        font_weight=600,
        font_settings={"fontSize": 24},
        background=True,
        background_padding=[3, 1],
        background_border_radius=3,
        get_background_color=rgba(palette.PAPER, 0.94),
    )


def _least_pixels(count: int, alone: float, smallest: float, largest: float) -> float:
    """A radius at which `count` dots cover as much of the map as one of radius `alone`."""
    return round(min(max(alone / math.sqrt(count or 1), smallest), largest), 2)


def _inert(text: str) -> str:
    """deck.gl reads a string that starts with "@@" as an expression."""
    return f" {text}" if text.startswith("@@") else text
