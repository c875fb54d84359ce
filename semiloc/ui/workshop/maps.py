"""Small things that the workshop's maps share."""

from collections.abc import Iterable

from semiloc.display import palette
from semiloc.study import Study
from semiloc.ui.legend import Key, legend
from semiloc.ui.map_layers import SectorMark


def plain_homes(study: Study) -> list[SectorMark]:
    """A grey background, for a map that is about the sites."""
    return [SectorMark(palette.MUTED, f"Sector {sector.id}", 0.35) for sector in study.sectors]


def map_legend(study: Study, keys: Iterable[Key]) -> None:
    if study.has_map:
        has_stairs = any(street.stairs for street in study.streets)
        legend([*keys, Key("Stairs", palette.STAIRS, "line")] if has_stairs else keys)
