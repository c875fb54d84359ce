"""A study's geometry as the map needs it, prepared once per study."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pydeck as pdk
import shapely

from semiloc.arrays import Floats
from semiloc.cache import BoundedCache
from semiloc.network.plane import LocalPlane
from semiloc.study import Building, Position, Street, Study
from semiloc.ui.map_deck import Encoded, encoded

Line = list[list[float]]
DECIMALS = 6  # about 0.1 m
OUTLINE_TOLERANCE = 3e-6  # degrees, about 0.3 m: finer detail only slows the browser down
STREET_TOLERANCE_M = 1.0
STREET_WIDTH_M = 3.5


@dataclass(frozen=True)
class Ground:
    """Streets are polygons, because without a GPU deck.gl takes a second to draw a town's paths."""

    streets: Encoded  # each of these three is a list of polygons
    stairs: Encoded
    other_buildings: Encoded
    homes: dict[int, Encoded]  # sector position -> GeoJSON geometry
    sectors: Line
    sites: Line
    bounds: tuple[Floats, Floats]  # of the sectors, homes and sites


_grounds: BoundedCache[Ground] = BoundedCache(8)


def ground_of(study: Study) -> Ground:
    return _grounds.fetch(study.key, lambda: _prepare(study))


def fitted_view(study: Study, width: float, height: float) -> pdk.ViewState:
    """Shows every sector, home and site in a map of this many pixels."""
    low, high = ground_of(study).bounds
    lon, lat = (low + high) / 2
    span = np.maximum(high - low, 1e-4) / [1, math.cos(math.radians(lat))]
    pixels_per_degree = min(max(width - 40, 50) / span[0], max(height - 50, 50) / span[1])
    zoom = min(math.log2(pixels_per_degree * 360 / 512), 18.5)
    return pdk.ViewState(longitude=float(lon), latitude=float(lat), zoom=zoom, max_zoom=21)


def rounded(points: Iterable[Sequence[Any]]) -> Line:
    return [[round(float(p[0]), DECIMALS), round(float(p[1]), DECIMALS)] for p in points]


def _prepare(study: Study) -> Ground:
    position = {sector.id: index for index, sector in enumerate(study.sectors)}
    homes: dict[int, list[list[Line]]] = {}
    for building in study.buildings:
        if building.sector is not None:
            homes.setdefault(position[building.sector], []).append(drawn_outline(building))
    sectors = rounded((sector.lon, sector.lat) for sector in study.sectors)
    sites = rounded((site.lon, site.lat) for site in study.sites)
    corners = [point for outlines in homes.values() for rings in outlines for point in rings[0]]
    points = np.array([*sectors, *sites, *corners])
    plane = LocalPlane.around(points)
    return Ground(
        streets=encoded(_bands([way for way in study.streets if not way.stairs], plane)),
        stairs=encoded(_bands([way for way in study.streets if way.stairs], plane)),
        other_buildings=encoded([drawn_outline(b) for b in study.buildings if b.sector is None]),
        homes={
            sector: encoded({"type": "MultiPolygon", "coordinates": outlines})
            for sector, outlines in homes.items()
        },
        sectors=sectors,
        sites=sites,
        bounds=(points.min(axis=0), points.max(axis=0)),
    )


def drawn_outline(building: Building) -> list[Line]:
    return [_simplified(ring) for ring in building.rings]


def _simplified(points: Sequence[Position]) -> Line:
    if len(points) <= 5:
        return rounded(points)
    line = shapely.LineString([point[:2] for point in points])
    return rounded(shapely.get_coordinates(line.simplify(OUTLINE_TOLERANCE)).tolist())


def _bands(streets: Sequence[Street], plane: LocalPlane) -> list[list[Line]]:
    """Each run of street as a polygon of a street's width."""
    lines = [plane.to_metres([p[:2] for p in way.points]) for way in streets if way.points[1:]]
    runs = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(lines)))
    runs = shapely.simplify(runs, STREET_TOLERANCE_M)
    bands = shapely.buffer(runs, STREET_WIDTH_M / 2, cap_style="flat", join_style="mitre")
    return [
        [
            plane.to_degrees(shapely.get_coordinates(ring)[:-1]).round(DECIMALS).tolist()
            for ring in shapely.get_rings(band)
        ]
        for band in shapely.get_parts(bands)
        if not band.is_empty
    ]
