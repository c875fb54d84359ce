"""A study as pydeck layers. Geometry is prepared once per study; a redraw only adds colours."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pydeck as pdk
import shapely
from pydeck.types import String

from semiloc.cache import BoundedCache
from semiloc.display import palette
from semiloc.display.palette import rgba
from semiloc.study import Position, Study

Line = list[list[float]]
DECIMALS = 6  # about 0.1 m
TOLERANCE = 3e-6  # degrees, about 0.3 m: finer detail only slows the browser down
PIXELS = String("pixels")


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
    radius: float = 9  # pixels
    fill: float = 1.0  # share of the disc that is coloured; 0 leaves a ring


@dataclass(frozen=True)
class Ground:
    streets: list[Line]
    stairs: list[Line]
    homes: dict[int, list[list[Line]]]  # sector position -> polygons
    other_buildings: list[list[Line]]
    sectors: Line
    sites: Line


_grounds: BoundedCache[Ground] = BoundedCache(8)


def ground_of(study: Study) -> Ground:
    return _grounds.fetch(study.key, lambda: _prepare(study))


def fitted_view(study: Study, width: float, height: float) -> pdk.ViewState:
    """Shows every sector, home and site in a map of this many pixels."""
    ground = ground_of(study)
    corners = [point for homes in ground.homes.values() for home in homes for point in home[0]]
    points = np.array([*ground.sectors, *ground.sites, *corners])
    low, high = points.min(axis=0), points.max(axis=0)
    lon, lat = (low + high) / 2
    span = np.maximum(high - low, 1e-4) / [1, math.cos(math.radians(lat))]
    pixels_per_degree = min(max(width - 40, 50) / span[0], max(height - 50, 50) / span[1])
    zoom = min(math.log2(pixels_per_degree * 360 / 512), 18.5)
    return pdk.ViewState(longitude=float(lon), latitude=float(lat), zoom=zoom, max_zoom=21)


def line_layer(
    name: str, lines: Iterable[Sequence[Position]], colour: str, pixels: float = 4
) -> pdk.Layer:
    """Lines in lon/lat, such as a route."""
    return _paths(name, [_rounded(line) for line in lines], rgba(colour), 0, pixels)


def ground_layers(study: Study) -> list[pdk.Layer]:
    """Streets, stairs and the buildings where nobody lives."""
    ground = ground_of(study)
    others = pdk.Layer(
        "SolidPolygonLayer",
        [{"p": rings} for rings in ground.other_buildings],
        id="other-buildings",
        get_polygon="p",
        get_fill_color=rgba(palette.MUTED, 0.25),
    )
    return [
        others,
        _paths("streets", ground.streets, rgba(palette.MUTED, 0.45), 3, 1),
        _paths("stairs", ground.stairs, rgba(palette.STAIRS), 3, 2),
    ]


def sector_layers(study: Study, marks: Sequence[SectorMark], suffix: str) -> list[pdk.Layer]:
    """Each sector's buildings, or a dot where it has none."""
    ground = ground_of(study)
    homes, dots = [], []
    for sector, mark in enumerate(marks):
        row = {"sector": sector, "c": rgba(mark.colour, mark.opacity), "tip": _inert(mark.tip)}
        if sector in ground.homes:
            shape = {"type": "MultiPolygon", "coordinates": ground.homes[sector]}
            homes.append({"type": "Feature", "geometry": shape, "properties": row})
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


def site_layers(study: Study, marks: Sequence[SiteMark], suffix: str) -> list[pdk.Layer]:
    """A ring per site, coloured inside as far as it is full, and its label above."""
    places = ground_of(study).sites
    pairs = list(zip(places, marks, strict=True))
    rings = [
        {"site": site, "p": at, "r": mark.radius, "tip": _inert(mark.tip)}
        | {"c": rgba(palette.INK if mark.fill > 0 else mark.colour)}
        for site, (at, mark) in enumerate(pairs)
    ]
    cores = [
        {"p": at, "c": rgba(m.colour), "r": round((m.radius - 2) * min(m.fill, 1) ** 0.5, 1)}
        for at, m in pairs
        if m.fill > 0
    ]
    labels = [
        {"p": at, "t": _inert(m.label), "o": [0, -m.radius - 4]} for at, m in pairs if m.label
    ]
    disc: dict[str, Any] = {"get_position": "p", "get_radius": "r", "radius_units": PIXELS}
    return [
        pdk.Layer(
            "ScatterplotLayer",
            rings,
            id=f"sites-{suffix}",
            get_fill_color=rgba(palette.PAPER),
            get_line_color="c",
            get_line_width=2,
            line_width_units=PIXELS,
            stroked=True,
            pickable=True,
            **disc,
        ),
        pdk.Layer("ScatterplotLayer", cores, id="site-fills", get_fill_color="c", **disc),
        pdk.Layer(
            "TextLayer",
            labels,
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
        ),
    ]


def _paths(
    name: str, lines: list[Line], colour: list[int], metres: float, pixels: float
) -> pdk.Layer:
    return pdk.Layer(
        "PathLayer",
        [{"p": line} for line in lines],
        id=name,
        get_path="p",
        get_color=colour,
        get_width=metres,
        width_min_pixels=pixels,
        joint_rounded=True,
    )


def _inert(text: str) -> str:
    """deck.gl reads a string that starts with "@@" as an expression."""
    return f" {text}" if text.startswith("@@") else text


def _rounded(points: Iterable[Sequence[Any]]) -> Line:
    return [[round(float(p[0]), DECIMALS), round(float(p[1]), DECIMALS)] for p in points]


def _simplified(points: Sequence[Position]) -> Line:
    if len(points) <= 5:
        return _rounded(points)
    line = shapely.LineString([point[:2] for point in points])
    return _rounded(line.simplify(TOLERANCE).coords)


def _prepare(study: Study) -> Ground:
    position = {sector.id: index for index, sector in enumerate(study.sectors)}
    homes: dict[int, list[list[Line]]] = {}
    others: list[list[Line]] = []
    for building in study.buildings:
        home = (
            others if building.sector is None else homes.setdefault(position[building.sector], [])
        )
        home.append([_simplified(ring) for ring in building.rings])
    return Ground(
        streets=[_simplified(street.points) for street in study.streets if not street.stairs],
        stairs=[_simplified(street.points) for street in study.streets if street.stairs],
        homes=homes,
        other_buildings=others,
        sectors=_rounded((sector.lon, sector.lat) for sector in study.sectors),
        sites=_rounded((site.lon, site.lat) for site in study.sites),
    )
