"""Prepares a study's geometry for the map once, as JSON that is quick to send."""

import json
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pydeck as pdk
import shapely
from pydeck.bindings.json_tools import default_serialize

from semiloc.core.arrays import Floats
from semiloc.core.cache import BoundedCache
from semiloc.core.study import Building, Position, Street, Study
from semiloc.network.plane import LocalPlane
from semiloc.network.street_lines import street_lines

_PLACEHOLDER = {"encoded": None}  # no text can pass for it, because JSON escapes the quotes in text

Line = list[list[float]]
DECIMALS = 6  # about 0.1 m
OUTLINE_TOLERANCE = 3e-6  # degrees, about 0.3 m: finer detail only slows the browser down
STREET_TOLERANCE_M = 1.0
PATH_WIDTH_M, STREET_WIDTH_M, NAMED_WIDTH_M = 2.0, 3.5, 7.0  # paths are told apart only by names
_SQUARE_M = ((-4, -4), (4, -4), (4, 4), (-4, 4), (-4, -4))  # stands for a home without an outline
CLOSEST_ZOOM = 18.5
METRES_PER_DEGREE = 111_320
BOX_STEP, BOX_STEPS = 0.001, 3.5  # degrees of latitude: about 390 m either way


@dataclass(frozen=True)
class RawJson:
    """JSON that goes into a layer's data as it is."""

    json: str


def raw_json(value: object) -> RawJson:
    """Encode a value once for many reruns. The JSON takes a tenth of the memory of its lists."""
    pieces = []

    def serialise(item: object) -> object:
        if isinstance(item, RawJson):
            pieces.append(item.json)
            return _PLACEHOLDER
        return default_serialize(item)

    text = json.dumps(value, default=serialise, separators=(",", ":"), check_circular=False)
    first, *rest = text.split(json.dumps(_PLACEHOLDER, separators=(",", ":")))
    return RawJson(
        first + "".join(piece + after for piece, after in zip(pieces, rest, strict=True))
    )


class CompactDeck(pdk.Deck):  # type: ignore[misc]
    def to_json(self) -> str:
        """Return compact JSON in which a layer's one colour is given row by row.

        Streamlit makes that change on a click. Without a GPU, the new shaders then take seconds.
        """
        for layer in self.layers:
            for name in ("get_fill_color", "get_color"):
                if isinstance(colour := getattr(layer, name, None), list):
                    setattr(layer, name, f"@@={colour}")
        return raw_json(self).json


@dataclass(frozen=True)
class DetailBox:
    """A box of lon and lat, to which a map may keep its detail. It then redraws much faster."""

    low: Position = (-math.inf, -math.inf)
    high: Position = (math.inf, math.inf)

    @staticmethod
    def around(place: Sequence[float]) -> "DetailBox":
        """Return a box that nearby places share, so that the layers need not be rebuilt."""
        lat = round(place[1] / BOX_STEP) * BOX_STEP
        step = BOX_STEP / math.cos(math.radians(min(abs(lat), 89)))
        lon = round(place[0] / step) * step
        across, up = BOX_STEPS * step, BOX_STEPS * BOX_STEP
        return DetailBox((lon - across, lat - up), (lon + across, lat + up))

    def holds(self, place: Sequence[float]) -> bool:
        return self.low[0] <= place[0] <= self.high[0] and self.low[1] <= place[1] <= self.high[1]


@dataclass(frozen=True, eq=False)
class Polygons:
    texts: list[str]  # each as JSON
    boxes: Floats  # [polygon, least or most, lon or lat]

    @staticmethod
    def of(polygons: Sequence[list[Line]]) -> "Polygons":
        boxes = [(np.min(rings[0], axis=0), np.max(rings[0], axis=0)) for rings in polygons]
        return Polygons([raw_json(rings).json for rings in polygons], np.reshape(boxes, (-1, 2, 2)))

    def within(self, box: DetailBox) -> RawJson:
        meets = ((self.boxes[:, 0] <= box.high) & (self.boxes[:, 1] >= box.low)).all(axis=1)
        return RawJson(f"[{','.join(self.texts[at] for at in np.flatnonzero(meets))}]")


@dataclass(frozen=True)
class MapGeometry:
    """What a map draws of a study, apart from its sites.

    Streets are polygons, because without a GPU deck.gl takes a second to draw a town's paths.
    """

    streets: Polygons
    paths: Polygons
    stairs: Polygons
    other_buildings: Polygons
    homes: dict[int, RawJson]  # sector position -> GeoJSON geometry
    sectors: Line
    corners: Floats  # the least and the most lon and lat of the sectors and homes


@dataclass(frozen=True)
class Camera:
    """A view of some places, with some metres around them."""

    places: tuple[Position, ...]
    margin_m: float


_geometries: BoundedCache[MapGeometry] = BoundedCache(8)
_site_places: BoundedCache[Line] = BoundedCache(8)


def map_geometry(study: Study) -> MapGeometry:
    return _geometries.fetch(study.geometry_key, lambda: _prepare(study))


def site_places(study: Study) -> Line:
    return _site_places.fetch(
        study.key, lambda: round_positions((s.lon, s.lat) for s in study.sites)
    )


def fitted_view(
    study: Study, width: float, height: float, camera: Camera | None = None
) -> pdk.ViewState:
    """Return the view that fits the camera's places, or the whole study, into this many pixels."""
    points = np.array(
        camera.places if camera else [*map_geometry(study).corners, *site_places(study)]
    )
    low, high = points.min(axis=0), points.max(axis=0)
    lon, lat = (low + high) / 2
    narrowing = math.cos(math.radians(lat))
    span = np.maximum(high - low, 1e-4) / [1, narrowing]
    span += 2 * camera.margin_m / (METRES_PER_DEGREE * narrowing) if camera else 0
    pixels_per_degree = min(max(width - 30, 50) / span[0], max(height - 30, 50) / span[1])
    zoom = min(math.log2(pixels_per_degree * 360 / 512), CLOSEST_ZOOM)
    return pdk.ViewState(longitude=float(lon), latitude=float(lat), zoom=zoom, max_zoom=21)


def round_positions(points: Iterable[Sequence[Any]]) -> Line:
    return [[round(float(p[0]), DECIMALS), round(float(p[1]), DECIMALS)] for p in points]


def _prepare(study: Study) -> MapGeometry:
    position = {sector.id: index for index, sector in enumerate(study.sectors)}
    homes: dict[int, list[list[Line]]] = {}
    for building in study.buildings:
        if building.sector is not None:
            homes.setdefault(position[building.sector], []).append(drawn_outline(building))
    plane = street_lines(study).plane
    alone = sorted({(position[d.sector], d.lon, d.lat) for d in study.doors if not d.building})
    centres = plane.to_metres(np.reshape([row[1:] for row in alone], (-1, 1, 2)))
    squares = plane.to_degrees(centres + _SQUARE_M).round(DECIMALS).tolist()
    for (sector, _, _), square in zip(alone, squares, strict=True):
        homes.setdefault(sector, []).append([square])
    sectors = round_positions((sector.lon, sector.lat) for sector in study.sectors)
    corners = [point for outlines in homes.values() for rings in outlines for point in rings[0]]
    points = np.array([*sectors, *corners])
    level = [way for way in study.streets if not way.stairs]
    named, stairs = [way for way in level if way.name], [w for w in study.streets if w.stairs]
    other_buildings = [drawn_outline(b) for b in study.buildings if b.sector is None]
    return MapGeometry(
        streets=_bands(named or level, plane, NAMED_WIDTH_M if named else STREET_WIDTH_M),
        paths=_bands([way for way in level if named and not way.name], plane, PATH_WIDTH_M),
        stairs=_bands(stairs, plane, PATH_WIDTH_M if named else STREET_WIDTH_M),
        other_buildings=Polygons.of(other_buildings),
        homes={
            sector: raw_json({"type": "MultiPolygon", "coordinates": outlines})
            for sector, outlines in homes.items()
        },
        sectors=sectors,
        corners=np.array([points.min(axis=0), points.max(axis=0)]),
    )


def drawn_outline(building: Building) -> list[Line]:
    return [_simplified(ring) for ring in building.rings]


def _simplified(points: Sequence[Position]) -> Line:
    if len(points) <= 5:
        return round_positions(points)
    line = shapely.LineString([point[:2] for point in points])
    return round_positions(shapely.get_coordinates(line.simplify(OUTLINE_TOLERANCE)).tolist())


def _bands(streets: Sequence[Street], plane: LocalPlane, width_m: float) -> Polygons:
    """Return each run of street as a polygon."""
    lines = [plane.to_metres([p[:2] for p in way.points]) for way in streets if way.points[1:]]
    runs = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(lines)))
    runs = shapely.simplify(runs, STREET_TOLERANCE_M)
    bands = shapely.buffer(runs, width_m / 2, cap_style="flat", join_style="mitre")
    polygons = [
        [
            plane.to_degrees(shapely.get_coordinates(ring)[:-1]).round(DECIMALS).tolist()
            for ring in shapely.get_rings(band)
        ]
        for band in shapely.get_parts(bands)
        if not band.is_empty
    ]
    return Polygons.of(polygons)
