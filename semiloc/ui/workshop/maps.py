"""Draws the maps of the workshop's pages, each with its legend."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from semiloc.core.arrays import Bools
from semiloc.core.study import Study
from semiloc.display import palette
from semiloc.display.places import places_of
from semiloc.ui.charts.legend import LegendKey, legend
from semiloc.ui.map.layers import SectorMark, SiteMark
from semiloc.ui.map.marks import plan_marks
from semiloc.ui.map.view import draw_map
from semiloc.ui.state.result import Result
from semiloc.ui.state.window import window


def map_with_legend(
    study: Study,
    homes: Sequence[SectorMark],
    sites: Sequence[SiteMark],
    keys: Iterable[LegendKey],
    **view: Any,
) -> None:
    """Draw a map, with `view` as for `draw_map`, and a legend that also explains any stairs."""
    draw_map(study, homes, sites, **view)
    if study.has_map:
        has_stairs = any(street.stairs for street in study.streets)
        legend([*keys, LegendKey("Stairs", palette.STAIRS, "line")] if has_stairs else keys)


def rule_view() -> dict[str, Any]:
    """Return the arguments of `draw_map` that all maps of "What is our rule?" share."""
    return {"key": "rule_map", "width": 680, "height": window().height_left(22)}


def plain_homes(study: Study) -> list[SectorMark]:
    """Return grey marks for the homes, for a map that is about the sites."""
    title = places_of(study).sector_title
    return [SectorMark(palette.MUTED, title(sector.id), 0.35) for sector in study.sectors]


def marked_homes_map(result: Result, marked: Bools, label: str) -> None:
    """Draw the chosen plan, with some sectors standing out."""
    study, marks = result.study, plan_marks(result, "walk")
    colour = palette.WORSE
    homes = [
        SectorMark(colour, mark.tip) if is_marked else SectorMark(palette.MUTED, mark.tip, 0.35)
        for mark, is_marked in zip(marks.sectors, marked.tolist(), strict=True)
    ]
    sites = [replace(mark, label="", fill=bool(mark.fill)) for mark in marks.sites]
    keys = [LegendKey(label, colour)] if marked.any() else []
    keys.append(LegendKey("Open site", palette.PLAN, "dot"))
    map_with_legend(study, homes, sites, keys, **rule_view())
