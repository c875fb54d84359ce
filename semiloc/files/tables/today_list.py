"""Makes the list of today's containers, from a file or from the sites that were mapped."""

import re
from dataclasses import dataclass

from semiloc.core.errors import file_error
from semiloc.core.messages import Message
from semiloc.core.study import Study
from semiloc.files.cells import as_text
from semiloc.files.findings import Answers
from semiloc.files.formats.source import POINTS
from semiloc.files.projection import LonLat
from semiloc.files.streams import kind_of
from semiloc.files.tables.columns import Columns
from semiloc.files.tables.coordinates import read_coordinates
from semiloc.files.tables.points import check_near_study, read_columns, without_null_island
from semiloc.files.tables.positions import POSITION_COLUMNS, check_single_points, locate
from semiloc.files.tables.row_meanings import (
    STATUS_COLUMNS,
    keep_standing,
    match_by_content,
    rows_of_one_year,
)
from semiloc.files.units import VOLUME

TODAY_COLUMNS = ("site id", *POSITION_COLUMNS, "type", "count", "stream", "volume", *STATUS_COLUMNS)
MAX_AT_ONE_PLACE = 100  # a larger count is more likely litres or a house number
MOST_CUBIC_METRES = 20  # no container holds as few litres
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
    stream: str = ""  # the waste that it takes, in the list's words
    litres: float | None = None  # of one container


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
    keep_standing(columns)
    if not len(columns):
        columns.findings.raise_faults()
        raise file_error(columns.file, "lists no container that stands today, by its status")
    if "stream" not in columns:
        match_by_content(columns, "stream", lambda ts: len(ts) > 1 and all(map(kind_of, ts)))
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
    names, types, streams = map(columns.texts, ("site id", "type", "stream"))
    rows = list(
        map(TodayRow, numbers, names, places, types, counts, streams, container_litres(columns))
    )
    keys = [(row.name or row.row, row.stream, row.type) for row in rows]
    listed = tuple(rows[at] for at in rows_of_one_year(columns, keys) if rows[at].count)
    columns.findings.raise_faults()
    columns.note_unused()
    if "count" not in columns:
        columns.note("no column is called count, so each row counts as one facility")
    return TodayList(columns.file, listed, tuple(columns.findings.notes))


def container_litres(columns: Columns) -> list[float | None]:
    """Return each row's volume. Bare numbers that are too small for litres are cubic metres."""
    if not any(re.search(r"\d", as_text(cell)) for cell in columns.cells("volume")):
        columns.matched.pop("volume", None)  # words such as "large"
    litres = columns.numbers("volume", quantity=VOLUME)
    is_answered = not {"volume", columns.heading("volume")}.isdisjoint(columns.answers.units)
    if 0 < max(filter(None, litres), default=0) <= MOST_CUBIC_METRES and not is_answered:
        columns.note("“{name}” is read as cubic metres", name=columns.heading("volume"))
        return [amount and 1000 * amount for amount in litres]
    return litres


def mapped_note(count: int) -> Message:
    """Return the note that starts with `MAPPED_NOTE`."""
    return Message(
        "Sites at containers mapped in OpenStreetMap (ids with M): {count}.", count=count
    )


def mapped_today(study: Study) -> TodayList | None:
    """Return a list with one facility for its mapped waste at each site from the map."""
    if not any(note.startswith(MAPPED_NOTE) for note in study.notes):
        return None
    found = [(site.id, None, site.mapped_waste) for site in study.sites]
    barred = [(place.site, (place.lon, place.lat), ()) for place in study.left_out if place.site]
    mapped = [each for each in (*found, *barred) if re.fullmatch(r"M\d+", each[0])]
    rows = tuple(
        TodayRow(number, name, place, stream=stream)
        for number, (name, place, streams) in enumerate(mapped, 1)
        for stream in streams or [""]
    )
    note = Message(
        "one facility is assumed at each place mapped in OpenStreetMap, which may miss many."
    )
    return TodayList("OpenStreetMap", rows, assumed=(note,)) if rows else None
