"""Where street names go on a map, and from which scale each has room."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from semiloc.core.arrays import Floats
from semiloc.network.street_lines import StreetLines

STREET_PIXELS = 12
LETTER_WIDTH = 0.5  # of its height
EVERY_M = 70  # along a street
REPEAT_PIXELS = 190  # between two labels of one street
MAX_STREET_LABELS = 4000
FARTHEST = 1000.0  # metres to a pixel


@dataclass(frozen=True)
class Label:
    text: str
    xy: Floats  # metres
    angle: float = 0.0  # radians
    farthest: float = FARTHEST  # the most metres to a pixel at which it may show


def street_labels(lines: StreetLines) -> list[Label]:
    """Return a label for every street, the longest first, and then the repeats."""
    found = []
    for name, runs in lines.by_name.items():
        length = float(shapely.length(runs).sum())
        width = STREET_PIXELS * LETTER_WIDTH * len(name)
        longest_first = sorted(runs, key=shapely.length, reverse=True)
        places = (place for run in longest_first for place in _places_along(run))
        for turn, (xy, angle, run_m) in enumerate(places):
            farthest = max(1.3 * min(length, 2 * run_m) / width, 0.7)
            found.append((turn > 0, -length, Label(name, xy, angle, farthest=farthest)))
    return [label for *_, label in sorted(found, key=lambda each: each[:2])][:MAX_STREET_LABELS]


def _places_along(run: shapely.LineString) -> Iterator[tuple[Floats, float, float]]:
    """Yield places from the middle outwards, with the upright angle there and the run's length."""
    count = max(round(run.length / EVERY_M), 1)
    for step in sorted(range(count), key=lambda step: abs(step - (count - 1) / 2)):
        along = np.clip((step + 0.5) * run.length / count + np.array([-35, 0, 35]), 0, run.length)
        before, middle, after = shapely.get_coordinates(shapely.line_interpolate_point(run, along))
        east, north = after - before
        yield middle, (math.atan2(north, east) + math.pi / 2) % math.pi - math.pi / 2, run.length


def label_scales(labels: Sequence[Label], pixels: float) -> list[float]:
    """Return the most metres to a pixel at which each label is clear of all those before it."""
    xy = np.reshape([label.xy for label in labels], (-1, 2))
    turns = np.array([label.angle for label in labels])
    along = np.column_stack([np.cos(turns), np.sin(turns)])
    axes = np.stack([along, along[:, ::-1] * (-1, 1)], axis=1)  # [label, along or across, 2]
    sizes = [(LETTER_WIDTH * len(label.text), 1) for label in labels]
    halves = pixels * np.reshape(sizes, (-1, 2)) / 2 + 2
    texts = np.array([label.text for label in labels])
    scales = np.array([label.farthest for label in labels])
    for own in range(1, len(labels)):
        apart = xy[:own] - xy[own]
        metres = np.hypot(*apart.T)
        near = np.flatnonzero(metres < REPEAT_PIXELS * np.minimum(scales[:own], scales[own]))
        # Two boxes are clear of each other if they are along any side of either.
        overlap = np.abs(axes[near] @ axes[own].T)  # [other, its axis, own axis]
        on_own = halves[own] + np.einsum("nao,na->no", overlap, halves[near])
        on_other = halves[near] + overlap @ halves[own]
        clear = np.maximum(
            (np.abs(apart[near] @ axes[own].T) / on_own).max(axis=1, initial=0),
            (np.abs(np.einsum("nax,nx->na", axes[near], apart[near])) / on_other).max(1, initial=0),
        )
        clear = np.where(texts[near] == texts[own], metres[near] / REPEAT_PIXELS, clear)
        scales[own] = clear[clear < scales[near]].min(initial=scales[own])
    return list(scales.tolist())
