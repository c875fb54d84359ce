"""A study's sectors, sites and arrangements, from columns and back to rows."""

import re
from collections.abc import Sequence

from semiloc.errors import Fault, InputError
from semiloc.files import limits
from semiloc.files.columns import Columns
from semiloc.files.positions import POSITION_COLUMNS, read_positions
from semiloc.files.projection import LonLat
from semiloc.files.units import PEOPLE, VOLUME, money, yearly_money
from semiloc.messages import abbreviate
from semiloc.names import KnownIds
from semiloc.study import Arrangement, Sector, Site, Study

Rows = list[list[object]]
SECTOR_COLUMNS = ("sector id", "inhabitants", *POSITION_COLUMNS)
SITE_COLUMNS = ("site id", *POSITION_COLUMNS, "max_facilities", "arrangements", "site_cost")
ARRANGEMENT_COLUMNS = ("arrangement id", "brand", "cost", "class", "yearly_cost")
_TAKEN_HEADINGS = {"id", "inhabitants", "lon", "lat", "position", "brand", "cost", "class"}
_TAKEN_HEADINGS |= {"yearly_cost"}
_LISTED_ID = re.compile(r'"((?:[^"]|"")*)"|([^\s,;|]+)')


def check_waste_types(waste_types: Sequence[str]) -> None:
    if clashes := [kind for kind in waste_types if kind in _TAKEN_HEADINGS or not kind.strip()]:
        raise InputError(
            f"a waste type cannot be called “{abbreviate(clashes)}”, as another column is"
        )


def read_sectors(
    columns: Columns, waste_types: Sequence[str], *, placed: bool, near: LonLat | None
) -> tuple[Sector, ...]:
    _check_length(columns, limits.SECTORS, "sectors")
    ids = columns.ids("sector id")
    people = columns.numbers("inhabitants", required=True, whole=True, measure=PEOPLE)
    places = read_positions(columns, required=placed, near=near)
    litres = {
        kind: columns.numbers(kind, measure=VOLUME) for kind in waste_types if kind in columns
    }
    columns.note_unused()
    return tuple(
        Sector(
            ids[row],
            int(people[row] or 0),
            *_lon_lat(places[row]),
            waste={kind: own for kind in litres if (own := litres[kind][row]) is not None},
        )
        for row in range(len(columns))
    )


def read_sites(
    columns: Columns,
    catalogue: KnownIds | None,
    *,
    placed: bool,
    near: LonLat | None,
    currency: str = "",
) -> tuple[Site, ...]:
    _check_length(columns, limits.SITES, "sites")
    ids = columns.ids("site id")
    places = read_positions(columns, required=placed, near=near)
    most = columns.numbers("max_facilities", required=True, whole=True)
    allowed = read_allowed(columns, catalogue)
    groundworks = columns.numbers("site_cost", measure=money(currency))
    columns.note_unused()
    return tuple(
        Site(ids[row], int(most[row] or 0), *_lon_lat(places[row]), allowed[row], groundworks[row])
        for row in range(len(columns))
    )


def read_allowed(columns: Columns, catalogue: KnownIds | None) -> list[tuple[str, ...]]:
    """The arrangements by site. An id that holds a space stands in quotation marks."""
    allowed = []
    for index, text in enumerate(columns.texts("arrangements")):
        ids = [quoted.replace('""', '"') or bare for quoted, bare in _LISTED_ID.findall(text)]
        if catalogue is not None:
            for listed in (ids, re.split(r"\s*[,;|]\s*", text), [text], text.split()):
                if all(map(catalogue.find, listed)):
                    ids = [catalogue.find(name) or name for name in listed]
                    break
            else:
                unknown = abbreviate(name for name in ids if not catalogue.find(name))
                columns.fault(index, "arrangements", f"the catalogue has no {unknown}")
        allowed.append(tuple(ids))
    return allowed


def read_arrangements(
    columns: Columns, waste_types: Sequence[str], classes: KnownIds | None, currency: str = ""
) -> tuple[Arrangement, ...]:
    _check_length(columns, limits.ARRANGEMENTS, "arrangements")
    ids = columns.ids("arrangement id")
    brands = columns.texts("brand")
    costs = columns.numbers("cost", required=True, measure=money(currency))
    yearly = columns.numbers("yearly_cost", measure=yearly_money(currency))
    in_class = columns.references("class", classes)
    litres = {kind: columns.numbers(kind, required=True, measure=VOLUME) for kind in waste_types}
    columns.note_unused()
    return tuple(
        Arrangement(
            ids[row],
            costs[row] or 0.0,
            {kind: litres[kind][row] or 0.0 for kind in waste_types},
            brands[row],
            in_class[row] or None,
            yearly[row] or 0.0,
        )
        for row in range(len(columns))
    )


def _lon_lat(place: LonLat | None) -> tuple[float | None, float | None]:
    return place or (None, None)


def _check_length(columns: Columns, limit: int, things: str) -> None:
    limits.check_count(columns.table.name, len(columns), limit, things)
    if not len(columns):
        raise InputError(Fault(f"lists no {things}", columns.table.name))


def sector_rows(study: Study) -> Rows:
    kinds = [kind for kind in study.waste_rates if any(kind in s.waste for s in study.sectors)]
    rows: Rows = [["id", "inhabitants", "lon", "lat", *kinds]]
    return rows + [
        [s.id, s.inhabitants, s.lon, s.lat, *map(s.waste.get, kinds)] for s in study.sectors
    ]


def site_rows(study: Study, *, in_full: bool = False) -> Rows:
    """Unless `in_full`, without the optional column if it is empty."""
    rows: Rows = [["id", "lon", "lat", "max_facilities", "arrangements", "site_cost"]]
    rows += [
        [s.id, s.lon, s.lat, s.max_facilities, " ".join(map(_listed, s.arrangements)), s.site_cost]
        for s in study.sites
    ]
    return rows if in_full else _without_empty_last(rows)


def arrangement_rows(study: Study, *, in_full: bool = False) -> Rows:
    rows: Rows = [["id", "brand", "cost", "class", *study.waste_rates, "yearly_cost"]]
    for item in study.arrangements:
        litres = [item.capacity[kind] for kind in study.waste_rates]
        yearly = item.yearly_cost or None
        rows.append([item.id, item.brand, item.cost, item.cost_class, *litres, yearly])
    return rows if in_full else _without_empty_last(rows)


def _without_empty_last(rows: Rows) -> Rows:
    return [row[:-1] for row in rows] if all(row[-1] is None for row in rows[1:]) else rows


def _listed(name: str) -> str:
    return '"' + name.replace('"', '""') + '"' if re.search(r'[\s,;|"]', name) else name
