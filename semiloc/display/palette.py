"""Colours that hold on light and dark ground, on a projector and for colour-blind viewers."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from semiloc.core.arrays import Bools, Floats, Ints
from semiloc.core.cache import BoundedCache
from semiloc.core.study import Study

PLAN = "#2B83C6"
SELECTED = "#E8710A"
TODAY = "#B5519C"
MUTED = "#8794A1"
CANDIDATE = "#6F8099"  # darker than the streets that it stands on
STAIRS = "#B0763A"
BETTER = "#2B83C6"
WORSE = "#D55E00"
GAIN = "#009E73"
INK = "#1B2733"
PAPER = "#FFFFFF"
# After Okabe and Ito, with two more.
SITES = (
    *("#2B83C6", "#E69F00", "#009E73", "#CC79A7", "#7CC7F0"),
    *("#D55E00", "#7A5FC7", "#CDC43A", "#96704A"),
)
CLEARANCE = 3  # a site of the same colour is this many times farther than the nearest
NEIGHBOURS = 24  # sites farther down the list may have any colour
RAMP = ("#F6DF8C", "#F4A950", "#E0634F", "#A83379", "#6A2C9C")  # darker is worse
FILLS = ("#CFE6F7", "#6DB1E3", "#174E86")  # darker is fuller

_usual_colours: BoundedCache[tuple[Floats, Ints]] = BoundedCache(8)


def rgba(colour: str, opacity: float = 1.0) -> list[int]:
    return [*bytes.fromhex(colour[1:]), round(255 * opacity)]


def ramp(values: Floats, low: float, high: float, colours: Sequence[str] = RAMP) -> list[str]:
    """Return one of the blended colours for each value, clipped to `low` and `high`."""
    shares = np.clip((values - low) / (high - low or 1), 0, 1)
    stops, channels = np.linspace(0, 1, len(colours)), np.array([rgba(c)[:3] for c in colours]).T
    mixed = np.column_stack([np.interp(shares, stops, channel) for channel in channels])
    return [f"#{bytes(row).hex()}" for row in mixed.round().astype(int).tolist()]


def site_colours(study: Study, is_open: Bools, kept: Mapping[str, str] | None = None) -> list[str]:
    """Return a colour for each site, unlike its open neighbours'. Those in `kept`, by id, stay."""
    places, usual = _usual_colours.fetch(study.key, lambda: _colour_all(study))
    given = np.array(
        [SITES.index(kept[s.id]) if kept and s.id in kept else -1 for s in study.sites]
    )
    colours = np.where(given < 0, usual, given)
    # Closing the sites between them can make neighbours of two sites of one colour.
    sites = np.flatnonzero(is_open)
    neighbours = zip(sites, _neighbours(places[sites]), strict=True)
    for site, (distances, near) in reversed([each for each in neighbours if given[each[0]] < 0]):
        free = _distance_by_colour(distances, colours[sites[near]])
        is_crowded = free[colours[site]] <= CLEARANCE * free.min()
        if free[colours[site]] < free.max() and (is_crowded or np.isinf(free.max())):
            colours[site] = free.argmax()
    return [SITES[colour] for colour in colours.tolist()]


def _colour_all(study: Study) -> tuple[Floats, Ints]:
    """Return each site's place to scale, and the colour farthest from it among earlier sites."""
    places = np.array([(site.lon or 0.0, site.lat or 0.0) for site in study.sites])
    places[:, 0] *= np.cos(np.radians(places[:, 1].mean()))
    colours = np.arange(len(places)) % len(SITES)
    if study.has_map:
        for site, (distances, near) in enumerate(_neighbours(places)):
            colours[site] = _distance_by_colour(
                distances[near < site], colours[near[near < site]]
            ).argmax()
    return places, colours


def _neighbours(places: Floats) -> Iterator[tuple[Floats, Ints]]:
    """Yield, for each place, the distances and positions of the nearest others."""
    from scipy.spatial import KDTree  # slow to import

    if len(places):
        ranks = range(1, min(len(places), NEIGHBOURS + 1) + 1)
        nearest = zip(*KDTree(places).query(places, ranks), strict=True)
        for own, (distances, near) in enumerate(nearest):
            yield distances[near != own], near[near != own]


def _distance_by_colour(distances: Floats, colours: Ints) -> Floats:
    """Return, for each colour, the distance to the nearest neighbour that has it."""
    nearest = np.full(len(SITES), np.inf)
    np.minimum.at(nearest, colours, distances)
    return nearest
