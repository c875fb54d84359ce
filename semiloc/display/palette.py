"""Colours that hold on light and dark ground, on a projector and for colour-blind viewers."""

import numpy as np

from semiloc.arrays import Bools, Floats
from semiloc.study import Study

PLAN = "#2B83C6"
SELECTED = "#E8710A"
TODAY = "#B5519C"
MUTED = "#8794A1"
STAIRS = "#B0763A"
BETTER = "#2B83C6"
WORSE = "#D55E00"
INK = "#1B2733"
PAPER = "#FFFFFF"
# After Okabe and Ito, with two more.
SITES = (
    *("#2B83C6", "#E69F00", "#009E73", "#CC79A7", "#7CC7F0"),
    *("#D55E00", "#7A5FC7", "#CDC43A", "#96704A"),
)
CLEARANCE = 3  # a site of the same colour is this many times farther than the nearest
RAMP = ("#F6DF8C", "#F4A950", "#E0634F", "#A83379", "#6A2C9C")  # darker is worse


def rgba(colour: str, opacity: float = 1.0) -> list[int]:
    return [*bytes.fromhex(colour[1:]), round(255 * opacity)]


def ramp(values: Floats, low: float, high: float) -> list[str]:
    """A colour of RAMP for each value, clipped to `low` and `high`."""
    shares = np.clip((values - low) / (high - low or 1), 0, 1)
    stops, channels = np.linspace(0, 1, len(RAMP)), np.array([rgba(c)[:3] for c in RAMP]).T
    mixed = np.column_stack([np.interp(shares, stops, channel) for channel in channels])
    return [f"#{bytes(row).hex()}" for row in mixed.round().astype(int).tolist()]


def site_colours(study: Study, is_open: Bools | None = None) -> list[str]:
    """[site] colours that differ between neighbours and change little from plan to plan."""
    count = len(study.sites)
    places = np.array([(site.lon or 0.0, site.lat or 0.0) for site in study.sites])
    places[:, 0] *= np.cos(np.radians(places[:, 1].mean()))
    colours = np.full(count, -1)

    def room(site: int, among: Bools) -> Floats:
        """[colour] distance to the nearest site that has it."""
        nearest = np.full(len(SITES), np.inf)
        np.minimum.at(nearest, colours[among], np.hypot(*(places[among] - places[site]).T))
        return nearest

    for site in range(count):
        colours[site] = room(site, colours >= 0).argmax() if study.has_map else site % len(SITES)
    if is_open is not None:
        # Closing the sites between them can make neighbours of two sites of one colour.
        for site in np.flatnonzero(is_open)[::-1].tolist():
            free = room(site, is_open & (np.arange(count) != site))
            is_crowded = free[colours[site]] <= CLEARANCE * free.min()
            if free[colours[site]] < free.max() and (is_crowded or np.isinf(free.max())):
                colours[site] = free.argmax()
    return [SITES[colour] for colour in colours.tolist()]
