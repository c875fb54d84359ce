"""Reads and writes the tables that an import adds to a study, such as its doors."""

from collections.abc import Iterator, Sequence
from dataclasses import fields
from operator import attrgetter
from typing import get_args

from semiloc.core.messages import Message
from semiloc.core.names import KnownIds
from semiloc.core.study import Door, LeftOut, SiteCheck, SiteRule
from semiloc.files.projection import LonLat
from semiloc.files.tables.columns import Columns, must_be
from semiloc.files.tables.positions import read_positions

DOOR_COLUMNS = tuple(field.name for field in fields(Door))
LEFT_OUT_COLUMNS = tuple(field.name for field in fields(LeftOut))
CHECK_COLUMNS = tuple(field.name for field in fields(SiteCheck))


def read_doors(columns: Columns, sectors: KnownIds | None, near: LonLat | None) -> tuple[Door, ...]:
    own = columns.references("sector", sectors, required=True)
    people = columns.numbers("inhabitants", required=True, whole=True)
    places = read_positions(columns, required=True, near=near)
    lons, lats = (_degrees(columns, *each) for each in (("street_lon", 180), ("street_lat", 90)))
    texts = zip(*map(columns.texts, ("address", "postcode", "town")), strict=True)
    buildings = columns.numbers("building", whole=True)
    columns.note_unused()
    rows = zip(
        own, people, (at or (0, 0) for at in places), lons, lats, texts, buildings, strict=True
    )
    return tuple(
        Door(
            sector,
            int(count or 0),
            place[0],
            place[1],
            lon,
            lat,
            text[0],
            text[1],
            text[2],
            int(building or 0) or None,
        )
        for sector, count, place, lon, lat, text, building in rows
    )


def _degrees(columns: Columns, name: str, most: int) -> list[float]:
    numbers = [number or 0.0 for number in columns.numbers(name, required=True, signed=True)]
    for index in (index for index, number in enumerate(numbers) if abs(number) > most):
        columns.fault(index, name, must_be(Message("must be in degrees (WGS84)"), numbers[index]))
    return numbers


def read_left_out(columns: Columns, near: LonLat | None) -> tuple[LeftOut, ...]:
    places, rules = read_positions(columns, required=True, near=near), get_args(SiteRule)
    broken = columns.texts("rule", required=True)
    for index in (index for index, rule in enumerate(broken) if rule and rule not in rules):
        wanted = Message("must be one of {rules}", rules=", ".join(rules))
        columns.fault(index, "rule", must_be(wanted, broken[index]))
    columns.note_unused()
    rows = zip(places, broken, columns.texts("layer"), columns.texts("site"), strict=True)
    return tuple(LeftOut(*(place or (0, 0)), *rest) for place, *rest in rows)


def read_site_checks(columns: Columns) -> tuple[SiteCheck, ...]:
    lons, lats = _degrees(columns, "lon", 180), _degrees(columns, "lat", 90)
    limits = zip(*map(columns.numbers, CHECK_COLUMNS[3:]), strict=True)
    rows = zip(lons, lats, columns.texts("keep_clear"), limits, strict=True)
    columns.note_unused()
    return tuple(SiteCheck(lon, lat, layers, *kept) for lon, lat, layers, kept in rows)


def rows_of(places: Sequence[Door | LeftOut | SiteCheck]) -> Iterator[Sequence[object]]:
    """Yield the header and the rows of one of these tables, which must not be empty."""
    yield (header := [field.name for field in fields(places[0])])
    yield from map(attrgetter(*header), places)
