"""The names of streets and sites on a map. map_labels.js draws those that have room."""

import math
from collections.abc import Sequence

import numpy as np

from semiloc.cache import BoundedCache
from semiloc.display import palette
from semiloc.display.labels import FARTHEST, STREET_PIXELS, label_scales, street_labels
from semiloc.network.street_lines import street_lines
from semiloc.study import Position, Study
from semiloc.ui.browser.loader import run_scripts
from semiloc.ui.map_ground import DECIMALS, site_places
from semiloc.ui.map_layers import FAINT_RADIUS, SiteMark, can_draw_large

CROWD_METRES_PER_PIXEL = 0.5  # a town's sites are named once the map shows a few blocks
ON_LIGHT = {"ink": palette.INK, "soft": "#44515E", "halo": "#FFFFFFE6"}
ON_DARK = {"ink": "#FFFFFF", "soft": "#C9D3DD", "halo": "#11171EE6"}
Row = dict[str, object]

_streets: BoundedCache[list[Row]] = BoundedCache(8)


def write_names(
    study: Study,
    sites: Sequence[SiteMark],
    keep_clear: Sequence[Position],
    key: str,
    *,
    on_dark: bool,
) -> None:
    """On the map that stands in the same container."""
    streets = _streets.fetch(study.scenery_key, lambda: _street_rows(study))
    spots = [{"at": place, "text": "", "radius": 10, "farthest": FARTHEST} for place in keep_clear]
    data = {"sites": [*site_rows(study, sites), *spots], "streets": streets}
    run_scripts("map", key, data | (ON_DARK if on_dark else ON_LIGHT))


def site_rows(study: Study, marks: Sequence[SiteMark]) -> list[Row]:
    """The most important first. One without a text only keeps names off its marker."""
    shown = [(at, m) for at, m in zip(site_places(study), marks, strict=False) if _is_seen(m)]
    shown.sort(key=lambda each: (each[1].role != "chosen", -each[1].radius))
    is_roomy = can_draw_large(study, sum(bool(mark.label) for _, mark in shown))
    return [
        {"at": at, "text": mark.label, "radius": mark.radius}
        | {"farthest": FARTHEST if is_roomy or mark.role == "chosen" else CROWD_METRES_PER_PIXEL}
        for at, mark in shown
    ]


def _is_seen(mark: SiteMark) -> bool:
    return bool(mark.label) or mark.radius > FAINT_RADIUS


def _street_rows(study: Study) -> list[Row]:
    lines, rows = street_lines(study), list[Row]()
    labels = street_labels(lines)
    for label, scale in zip(labels, label_scales(labels, STREET_PIXELS), strict=True):
        onward = label.xy + 100 * np.array([math.cos(label.angle), math.sin(label.angle)])
        at, towards = lines.plane.to_degrees([label.xy, onward]).round(DECIMALS).tolist()
        rows.append({"at": at, "towards": towards, "text": label.text, "farthest": round(scale, 2)})
    return rows
