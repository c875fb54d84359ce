"""Small things that the workshop's maps share."""

from collections.abc import Iterable
from dataclasses import replace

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


def rule_map(study: Study, homes: list[SectorMark], sites: list[SiteMark]) -> None:
    draw_map(study, homes, sites, key="rule_map", width=680, height=window().left_by(22))


def plain_homes(study: Study) -> list[SectorMark]:
    """A grey background, for a map that is about the sites."""
    title = places_of(study).sector_title
    return [SectorMark(palette.MUTED, title(sector.id), 0.35) for sector in study.sectors]


def marked_homes_map(result: Result, marked: Bools, label: str) -> None:
    """The chosen plan, with some sectors standing out."""
    study, marks = result.study, plan_marks(result, "walk")
    colour = palette.WORSE
    homes = [
        SectorMark(colour, mark.tip) if is_marked else SectorMark(palette.MUTED, mark.tip, 0.35)
        for mark, is_marked in zip(marks.sectors, marked.tolist(), strict=True)
    ]
    sites = [replace(mark, label="", fill=bool(mark.fill)) for mark in marks.sites]
    rule_map(study, homes, sites)
    map_legend(
        study,
        [
            *[LegendKey(label, colour)] * bool(marked.any()),
            LegendKey("Open site", palette.PLAN, "dot"),
        ],
    )


def map_legend(study: Study, keys: Iterable[LegendKey]) -> None:
    if study.has_map:
        has_stairs = any(street.stairs for street in study.streets)
        legend([*keys, LegendKey("Stairs", palette.STAIRS, "line")] if has_stairs else keys)
