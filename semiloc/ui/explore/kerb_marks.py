"""How the places that a container could go to look on the map."""

from collections.abc import Sequence

import numpy as np
import pydeck as pdk

from semiloc.display import palette
from semiloc.display.text import money
from semiloc.ui.explore.kerb_prices import KerbOption
from semiloc.ui.legend import LegendKey, gradient
from semiloc.ui.map_layers import PIXELS, SiteMark
from semiloc.ui.plan_marks import ban_keys
from semiloc.ui.shown import Result

NEW_SPOT = "No candidate yet: a truck may not reach it"


def option_marks(
    result: Result, options: Sequence[KerbOption], suffix: str
) -> tuple[dict[str, SiteMark], pdk.Layer]:
    """Marks for the candidates by id, and a layer of the spots where there is none."""
    marks, spots = {}, []
    for option, colour in zip(options, _colours(options), strict=True):
        price = [line[0].upper() + line[1:] for line in option.price or ("click to try it",)]
        if isinstance(option.target, str):
            tip = "\n".join([result.places.site_title(option.target), option.where, *price])
            extra = money(option.dearer, result.study.currency)
            label = f"+{extra}" * bool(option.dearer > 0 and not _all_cost_more(options))
            marks[option.target] = SiteMark(colour, tip, label, 7, bool(option.is_possible), "kerb")
        else:
            opacity = {True: 1, None: 0.4, False: 0.05}[option.is_possible]
            spots.append(
                {"spot": option.target, "tip": "\n".join([option.where, *price, NEW_SPOT])}
                | {"c": palette.rgba(colour, opacity)}
            )
    layer = pdk.Layer(
        "ScatterplotLayer",
        spots,
        id=f"spots-{suffix}",  # tells map_pointer.js that a move is on
        get_position="spot",
        get_fill_color="c",
        get_line_color=palette.rgba(palette.CANDIDATE),
        get_radius=2.6,
        radius_max_pixels=5.5,
        get_line_width=1,
        line_width_units=PIXELS,
        stroked=True,
        pickable=True,
    )
    return marks, layer


def option_keys(result: Result, options: Sequence[KerbOption], is_move: bool) -> list[LegendKey]:
    keys = [LegendKey("Better", palette.GAIN, "dot")] * is_move
    shades = gradient(palette.RAMP)
    keys.append(LegendKey("Worse" if is_move else "Most to least gain", shades, "ramp"))
    if any(option.is_possible is False for option in options):
        keys.append(LegendKey("Not possible", palette.MUTED, "ring"))
    if any(not isinstance(option.target, str) for option in options):
        keys.append(LegendKey("New spot", palette.CANDIDATE, "speck"))
    return [*keys, *ban_keys(result.problem), LegendKey("Open site", palette.PLAN, "dot")]


def _all_cost_more(options: Sequence[KerbOption]) -> bool:
    return all(option.dearer > 0 for option in options if option.is_possible)


def _colours(options: Sequence[KerbOption]) -> list[str]:
    """By what residents lose. What costs no money is told apart by its lack of a price."""
    worse = np.array([option.worse for option in options])
    possible = worse[[bool(option.is_possible) for option in options]]
    is_gain = _all_cost_more(options) and not (possible > 0).any()
    low, high = (possible.min(initial=0), 0) if is_gain else (0, possible.max(initial=0))
    return [
        palette.MUTED
        if not option.is_possible
        else palette.GAIN
        if option.worse < 0 and option.dearer <= 0
        else shade
        for option, shade in zip(options, palette.ramp(worse, low, high), strict=True)
    ]
