"""Makes the list of today's containers, from a file or from the sites that were mapped."""

import re
from dataclasses import dataclass

from semiloc.core.errors import file_error
from semiloc.core.messages import Message
from semiloc.core.study import Study
from semiloc.files.findings import Answers
from semiloc.files.formats.source import POINTS
from semiloc.files.projection import LonLat
from semiloc.files.tables.columns import Columns
from semiloc.files.tables.coordinates import read_coordinates
from semiloc.files.tables.points import check_near_study, read_columns, without_null_island
from semiloc.files.tables.positions import POSITION_COLUMNS, check_single_points, locate

TODAY_COLUMNS = ("site id", *POSITION_COLUMNS, "type", "count")
MAX_AT_ONE_PLACE = 100  # a larger count is more likely litres or a house number
# Saved studies hold this text as a marker, so it is part of their format and must not change.
MAPPED_NOTE = "Sites at containers mapped in OpenStreetMap (ids with M)"


@dataclass(frozen=True)
class TodayRow:
    """One row of the list. Without a place, the name must be a site's id."""

    row: int
    name: str
    place: LonLat | None
    type: str = ""
    count: int = 1


@dataclass(frozen=True)
class TodayList:
    file: str
    rows: tuple[TodayRow, ...]
    notes: tuple[str, ...] = ()  # on how the file was read
    assumed: tuple[str, ...] = ()  # for the study's notes


def read_today(
    name: str, content: bytes, *, near: LonLat | None = None, answers: Answers | None = None
) -> TodayList:
    """Read a list in any format. Raises `AmbiguousInput` if it can be read in several ways."""
    return today_list(read_columns(name, content, TODAY_COLUMNS, answers, POINTS), near)


def today_list(columns: Columns, near: LonLat | None) -> TodayList:
    if not len(columns):
        raise file_error(columns.file, "has a header but no rows")
    found = without_null_island(read_coordinates(columns, required="site id" not in columns))
    for gap in found.missing:
        if gap.is_typo:
            columns.fault(gap.index, gap.column, gap.message)
    check_single_points(columns, found)
    places = locate(columns, found, near).points
    if any(places):
        check_near_study(columns, [place for place in places if place], near)
    counts = [1 if n is None else int(n) for n in columns.numbers("count", whole=True)]
    for index in (index for index, count in enumerate(counts) if count > MAX_AT_ONE_PLACE):
        message = Message(
            "must be a count of up to {limit}, found {count:,}",
            limit=MAX_AT_ONE_PLACE,
            count=counts[index],
        )
        columns.fault(index, "count", message)
    numbers = (number for number, _ in columns.table.rows)
    rows = map(TodayRow, numbers, columns.texts("site id"), places, columns.texts("type"), counts)
    listed = tuple(row for row in rows if row.count)
    columns.findings.raise_faults()
    columns.note_unused()
    if "count" not in columns:
        columns.note("no column is called count, so each row counts as one facility")
    return TodayList(columns.file, listed, tuple(columns.findings.notes))


def mapped_today(study: Study) -> TodayList | None:
    """Return a list with one untyped facility at each site that the import found on the map."""
    if not any(note.startswith(MAPPED_NOTE) for note in study.notes):
        return None
    names = [site.id for site in study.sites if re.fullmatch(r"M\d+", site.id)]
    rows = tuple(TodayRow(number, name, None) for number, name in enumerate(names, 1))
    note = Message(
        "one facility is assumed at each place mapped in OpenStreetMap, which may miss many."
    )
    return TodayList("OpenStreetMap", rows, assumed=(note,)) if rows else None
