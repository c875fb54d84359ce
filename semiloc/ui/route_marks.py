"""A home and its ways to the containers, on the map."""

from collections.abc import Sequence
from typing import NamedTuple

import pydeck as pdk

from semiloc.display import palette
from semiloc.network.routes import Line, route
from semiloc.scenario import Scenario
from semiloc.study import Position, Study
from semiloc.ui.legend import LegendKey
from semiloc.ui.map_ground import map_geometry, round_positions, site_places
from semiloc.ui.map_layers import line_layer


class RouteMark(NamedTuple):
    label: str
    line: Line
    colour: str

    @property
    def key(self) -> LegendKey:
        return LegendKey(self.label, self.colour, "line")


def route_marks(
    study: Study, scenario: Scenario, sector: int, site: int, label: str, colour: str
) -> list[RouteMark]:
    """The way there and, if it differs, the way back. Straight, where the study gives no route."""
    found = route(study, scenario, study.sectors[sector].id, study.sites[site].id)
    if found is None:
        ends = tuple(map_geometry(study).sectors[sector]), tuple(site_places(study)[site])
        return [RouteMark(f"{label}, as the crow flies", ends, colour)]
    back = [RouteMark("The way back", found.back, palette.GAIN)] * (found.there != found.back[::-1])
    return [RouteMark(label, found.there, colour), *back]


def route_layers(ways: Sequence[RouteMark], home: Position) -> list[pdk.Layer]:
    """The first way lies on top, and the others show at its edges."""
    widths = [4 + 3 * turn for turn in range(len(ways))]
    lines = [
        line_layer(f"way-{width}", [way.line], way.colour, width)
        for way, width in zip(ways, widths, strict=True)
    ]
    spot = pdk.Layer(
        "ScatterplotLayer",
        [{"p": round_positions([home])[0]}],
        id="home",
        get_position="p",
        get_fill_color=palette.rgba(palette.INK),
        get_line_color=palette.rgba(palette.PAPER),
        stroked=True,
        radius_min_pixels=7,
        line_width_min_pixels=2.5,
        line_width_max_pixels=2.5,
    )
    casing = line_layer("way-casing", [w.line for w in ways], palette.PAPER, 4 + 3 * len(ways))
    return [casing, *reversed(lines), spot]
