"""Reads a town's own layer of points, lines or areas on which no container may stand."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from semiloc.core.errors import file_error
from semiloc.files.findings import AmbiguousInput, Answers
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
    answers = answers or Answers()
    try:
        return _read_layer(read_columns(name, content, POSITION_COLUMNS, answers, ANY_KIND), near)
    except AmbiguousInput as error:
        question = error.questions[0]
        if question.topic != "layer":
            raise
    layers = (replace(answers, layer=layer) for layer in question.choices)
    tables = [read_columns(name, content, POSITION_COLUMNS, each, ANY_KIND) for each in layers]
    parts = [_read_layer(t, near) for t in tables if any((t.table.geometries or {}).values())]
    if not parts:
        raise file_error(name, "holds no points, lines or areas")
    tables[0].findings.notes.clear()
    tables[0].note("all its layers count: {layers}", layers=list(question.choices))
    notes = (*tables[0].findings.notes, *(note for part in parts for note in part.notes))
    shapes = tuple(shape for part in parts for shape in part.shapes)
    return KeepClear(name, shapes, tuple(dict.fromkeys(notes)))


def _read_layer(columns: Columns, near: LonLat | None) -> KeepClear:
    import shapely  # slow to import

    if not len(columns):
        raise file_error(columns.file, "holds no points, lines or areas")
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
    shapes = [located.shapes.get(i) or shapely.Point(place) for i, place in places.items()]
    kinds = Counter(shapely.get_dimensions(shapes).tolist())
    columns.note(
        "read as points: {points:,}, lines: {lines:,}, areas: {areas:,}",
        points=kinds[0],
        lines=kinds[1],
        areas=kinds[2],
    )
    return KeepClear(columns.file, tuple(shapely.make_valid(shapes)), tuple(columns.findings.notes))
