"""Reads a town's own layer of points, lines or areas on which no container may stand."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from semiloc.core.errors import file_error
from semiloc.files.findings import AmbiguousInput, Answers, FileReading, Findings
from semiloc.files.formats.gis_layers import ANY_KIND
from semiloc.files.projection import LonLat
from semiloc.files.tables.columns import Columns
from semiloc.files.tables.coordinates import read_coordinates
from semiloc.files.tables.points import check_near_study, read_columns, without_null_island
from semiloc.files.tables.positions import POSITION_COLUMNS, locate

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

USUAL_BUFFER_M = 2.0  # a pit of 2.5 by 2.5 m then stays clear, however it is turned


@dataclass(frozen=True, eq=False)
class KeepClear:
    name: str
    shapes: tuple["BaseGeometry", ...]  # in degrees
    notes: tuple[str, ...] = ()
    buffer_m: float = USUAL_BUFFER_M


def read_keep_clear(
    name: str, content: bytes, *, near: LonLat | None = None, answers: Answers | None = None
) -> KeepClear:
    """Read a file in any format. Of several layers all count, unless the answers name one."""
    import shapely  # slow to import

    reading = FileReading(name, answers or Answers(), Findings())
    layers = _layers(reading, content)
    shapes = [shape for layer in layers for shape in _shapes(layer, near)]
    if not shapes:
        raise file_error(name, "holds no points, lines or areas")
    kinds = Counter(shapely.get_dimensions(shapes).tolist())
    reading.note(
        "read as points ({points:,}), lines ({lines:,}) and areas ({areas:,})",
        points=kinds[0],
        lines=kinds[1],
        areas=kinds[2],
    )
    notes = (note for each in (reading, *layers) for note in each.findings.notes)
    return KeepClear(name, tuple(shapely.make_valid(shapes)), tuple(dict.fromkeys(notes)))


def _layers(reading: FileReading, content: bytes) -> list[Columns]:
    def read(answers: Answers) -> Columns:
        return read_columns(reading.file, content, POSITION_COLUMNS, answers, ANY_KIND)

    try:
        return [read(reading.answers)]
    except AmbiguousInput as error:
        if (question := error.questions[0]).topic != "layer":
            raise
    layers = {name: read(replace(reading.answers, layer=name)) for name in question.choices}
    layers = {n: each for n, each in layers.items() if any((each.table.geometries or {}).values())}
    reading.note("all these layers count: {layers}", layers=list(layers))
    return list(layers.values())


def _shapes(columns: Columns, near: LonLat | None) -> list["BaseGeometry"]:
    import shapely  # slow to import

    if not len(columns):
        return []
    found = read_coordinates(columns, required=True, areas_first=True, keeps_lines=True)
    for gap in found.missing:
        if not (gap.is_blank and any(found.points)):
            columns.fault(gap.index, gap.column, gap.message)
    found = without_null_island(found)
    if lacking := [columns.row_number(i) for i, point in enumerate(found.points) if not point]:
        columns.note("left out for lack of a position: row {rows}", rows=lacking)
    located = locate(columns, found, near)
    places = {index: point for index, point in enumerate(located.points) if point}
    if places:
        check_near_study(columns, list(places.values()), near)
    columns.findings.raise_faults()
    return [located.shapes.get(i) or shapely.Point(place) for i, place in places.items()]
