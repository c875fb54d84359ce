"""Small things that the workshop's maps share."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from semiloc.arrays import Bools
from semiloc.display import palette
from semiloc.study import Study
from semiloc.ui.legend import Key, legend
from semiloc.ui.map_layers import FAINT_RADIUS, SectorMark
from semiloc.ui.map_view import draw_map
from semiloc.ui.plan_marks import MOST_LABELS, plan_marks
from semiloc.ui.shown import Result

RULE_MAP: dict[str, Any] = {"key": "rule_map", "width": 680, "height": 370}


def plain_homes(study: Study) -> list[SectorMark]:
    """A grey background, for a map that is about the sites."""
    return [SectorMark(palette.MUTED, f"Sector {sector.id}", 0.35) for sector in study.sectors]


def marked_homes_map(result: Result, marked: Bools, label: str) -> None:
    """The chosen plan, with some sectors standing out."""
    study, marks = result.study, plan_marks(result.study, result.problem, result.plan, "walk")
    colour = palette.WORSE
    homes = [
        SectorMark(colour, mark.tip) if is_marked else SectorMark(palette.MUTED, mark.tip, 0.35)
        for mark, is_marked in zip(marks.sectors, marked.tolist(), strict=True)
    ]
    largest = math.inf if len(result.plan.facilities) <= MOST_LABELS else FAINT_RADIUS
    sites = [
        replace(mark, label="", fill=1, radius=min(mark.radius, largest)) for mark in marks.sites
    ]
    draw_map(study, homes, sites, **RULE_MAP)
    map_legend(
        study, [*[Key(label, colour)] * bool(marked.any()), Key("Open site", palette.PLAN, "dot")]
    )


def map_legend(study: Study, keys: Iterable[Key]) -> None:
    if study.has_map:
        has_stairs = any(street.stairs for street in study.streets)
        legend([*keys, Key("Stairs", palette.STAIRS, "line")] if has_stairs else keys)
