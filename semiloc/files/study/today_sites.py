"""Puts a list of today's containers into a study: each at a site, as a type of the catalogue."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from semiloc.core.containers import ISLAND
from semiloc.core.errors import Fault, file_error
from semiloc.core.messages import Message, site_ids
from semiloc.core.names import KnownIds, free_id
from semiloc.core.origins import origins_of, with_origins
from semiloc.core.study import Arrangement, Origin, Site, Study
from semiloc.files import limits
from semiloc.files.findings import Answers, Findings, Notes, Question
from semiloc.files.projection import LonLat
from semiloc.files.streams import RESIDUAL, kind_of
from semiloc.files.study.today_streams import SKIP, describing, on_islands, waste_types_by_text
from semiloc.files.tables.today_list import TodayList, TodayRow
from semiloc.network.graph import StreetGraph
from semiloc.network.plane import metres_between
from semiloc.text.type_labels import size_of, type_label

SAME_SPOT_M = 5
ON_KERB_M = 1
SAME_ID_M = 50  # this near, a row with a site's id means that site, unless another stands there
OFF_STREET_M = 100
UNTYPED = "none"  # in answers: the rows without a type
NOTE = "Today's containers: "  # marks notes in saved studies, so it is part of their format


def default_arrangement(study: Study) -> Arrangement:
    """Return the cheapest arrangement, preferring islands and those that need no class."""
    islands = [a for a in study.arrangements if a.id == f"{a.brand} {ISLAND}" and not a.only_today]
    offered = islands or study.arrangements
    return min(offered, key=lambda a: (a.only_today, a.cost_class is not None, a.cost))


def with_today(study: Study, listed: TodayList, answers: Answers | None = None) -> Study:
    """Return the study with the list as today's containers. A new place becomes a site.

    The study's notes say what was assumed or left out. An unknown type raises `AmbiguousInput`.
    """
    placer = _Placer(study, listed.file, answers or Answers())
    sets, singles = placer.sets_and_singles(placer.in_the_study(listed.rows))
    today: dict[str, Counter[str]] = defaultdict(Counter)
    for row in placer.typed(sets):
        today[placer.site_for(row)][row.type] += row.count
    for site, name in placer.described(singles).items():
        today[site][name] += 1
    placer.findings.raise_faults()
    if not today:
        raise file_error(listed.file, "lists no container that stands in this study")
    sites = placer.with_room_for({site: mix.total() for site, mix in today.items()})
    limits.check_count(listed.file, len(sites), limits.SITES, "sites")
    arrangements = tuple(placer.catalogue.values())
    limits.check_count(listed.file, len(arrangements), limits.ARRANGEMENTS, "arrangements")
    origin: Origin = "map" if listed.assumed else "own"
    if origins_of(study).get("today", "own") != origin and not study.synthetic:
        study = with_origins(study, {"today": origin})
    earlier = (note for note in study.notes if not note.startswith(NOTE))
    return replace(
        study,
        sites=sites,
        arrangements=arrangements,
        today={site: dict(mix) for site, mix in today.items()},
        notes=(
            *earlier,
            *(
                Message("Today's containers: {note}", note=note)
                for note in dict.fromkeys((*listed.assumed, *placer.notes))
            ),
        ),
    )


def today_notes(study: Study) -> list[str]:
    """Return the notes that `with_today` left in the study. Once saved, they are plain English."""
    return [
        cast(str, note.values["note"]) if isinstance(note, Message) else note.removeprefix(NOTE)
        for note in study.notes
        if note.startswith(NOTE)
    ]


class _Placer:
    def __init__(self, study: Study, file: str, answers: Answers) -> None:
        self._study, self._file, self._answers = study, file, answers
        self._ids = KnownIds(study.ids["site"])
        self._sites = {site.id: site for site in study.sites}
        self._places = np.array([(site.lon, site.lat) for site in study.sites], dtype=float)
        self._barred = {(p.lon, p.lat) for p in study.left_out if p.rule == "keep clear"}
        names = self._sites if study.doors else ()
        self._kerbs = np.flatnonzero([bool(re.fullmatch(r"K+\d+", name)) for name in names])
        self.catalogue = {item.id: item for item in study.arrangements}
        self.findings = Findings()
        self.notes = Notes()

    def in_the_study(self, rows: Sequence[TodayRow]) -> list[TodayRow]:
        """Return the rows in the study, as a list may cover the whole city or lack positions."""
        placed = [row for row in rows if row.place and self._study.has_map]
        named = [row for row in rows if not (row.place and self._study.has_map)]
        if lost := [row for row in named if not self._ids.find(row.name)]:
            if not placed:
                for row in lost:
                    self.findings.add(Fault(self._nowhere(row.name), self._file, row.row))
            self.notes.add(
                "left out, having no position and no site's id: row {rows}.", rows=_rows(lost)
            )
        kept = [replace(row, place=None) for row in named if self._ids.find(row.name)]
        is_near = self._is_near([row.place for row in placed if row.place])
        if far := [row for row, near in zip(placed, is_near, strict=True) if not near]:
            self.notes.add(
                "left out, being away from the study's streets: row {rows}.", rows=_rows(far)
            )
        kept += [row for row, near in zip(placed, is_near, strict=True) if near]
        return sorted(kept, key=lambda row: row.row)

    def sets_and_singles(self, rows: Sequence[TodayRow]) -> tuple[list[TodayRow], list[TodayRow]]:
        """Split the rows into sets like the catalogue's, and containers known by stream or size."""
        known, sets, singles = KnownIds(self.catalogue), list[TodayRow](), list[TodayRow]()
        types = {row.type for row in rows} - {""}
        are_streams = not self._answers.types and all(
            kind_of(text) not in (None, RESIDUAL) and not known.find(text) for text in types
        )
        for row in rows:
            if are_streams and not row.stream:
                row = replace(row, type="", stream=row.type)
            is_typed = known.find(row.type) or row.type in self._answers.types
            (singles if row.stream or (row.litres and not is_typed) else sets).append(row)
        if any(row.litres for row in sets):
            self.notes.add("rows with a type hold that type's litres, whatever their volume says.")
        return sets, singles

    def described(self, rows: Sequence[TodayRow]) -> dict[str, str]:
        """Return an arrangement for each site that holds the litres of its rows together."""
        study, answers = self._study, self._answers
        kinds = waste_types_by_text(study, rows, self._file, answers, self.findings, self.notes)
        rows = [row for row in rows if kinds[row.stream]]
        known = KnownIds(self.catalogue)
        unsized = [row for row in rows if not row.litres]
        names = {t for t in {row.type for row in unsized} if known.find(t) or t in answers.types}
        counts = Counter(row.type if row.type in names else "" for row in unsized)
        types = {text: self._type(text, count) for text, count in counts.items()}
        litres: dict[str, dict[str, float]] = {}
        for row in on_islands(rows):
            like = self.catalogue.get(types.get(row.type if row.type in names else "", ""))
            if row.litres or like:
                held = litres.setdefault(self.site_for(row), dict.fromkeys(study.waste_rates, 0.0))
                for kind in kinds[row.stream]:
                    own = (row.litres or 0) / len(kinds[row.stream])
                    held[kind] += row.count * (own or (like.capacity[kind] if like else 0))
        if litres:
            self.notes.add(
                "containers for one stream that stand together count as one facility, which holds "
                "only their streams. Its price is assumed from the catalogue, and plans can only "
                "keep it where it stands."
            )
        return {site: self._holding(held) for site, held in litres.items() if any(held.values())}

    def _holding(self, litres: dict[str, float]) -> str:
        same = (a.id for a in self.catalogue.values() if a.capacity == litres and not a.cost_class)
        if name := next(same, ""):
            return name
        number = 1 + sum(item.only_today for item in self.catalogue.values())
        name = free_id(f"Today{number}", self.catalogue)
        self.catalogue[name] = describing(litres, self._study.arrangements, name)
        return name

    def typed(self, rows: Sequence[TodayRow]) -> list[TodayRow]:
        """Return the rows with the catalogue's ids as types. Ask once about each unknown type."""
        counts = Counter(row.type for row in rows)
        types = {text: self._type(text, count) for text, count in counts.items()}
        return [replace(row, type=types[row.type]) for row in rows if types[row.type]]

    def site_for(self, row: TodayRow) -> str:
        same_id = self._ids.find(row.name)
        if row.place is None:
            return same_id or row.name
        gaps = metres_between(self._places, np.broadcast_to(row.place, self._places.shape))
        names = list(self._sites)
        # An imported kerb may be across the street, so it takes only a container right on it.
        others = gaps.copy()
        others[self._kerbs[gaps[self._kerbs] > ON_KERB_M]] = np.inf
        is_at_a_site = others.min() <= SAME_SPOT_M
        reach = SAME_SPOT_M if is_at_a_site else SAME_ID_M
        if same_id and gaps[names.index(same_id)] <= reach:
            return same_id
        if is_at_a_site:
            return names[int(others.argmin())]
        if self._study.distance_table is not None:
            message = Message(
                "no site stands there, and the study's distance table has no distances to a new "
                "one; give the id of the nearest site, or add the place to the study's files"
            )
            self.findings.add(Fault(message, self._file, row.row))
            return row.name
        is_barred = row.place in self._barred  # it stands there today, but no plan may use it
        room = 0 if is_barred else self._study.usual_max_facilities
        name = free_id(row.name or f"P{row.row}", self._sites)
        self._sites[name] = Site(name, room, *row.place)
        self._places = np.vstack([self._places, row.place])
        return name

    def with_room_for(self, standing: dict[str, int]) -> tuple[Site, ...]:
        """Return the sites with room for what stands there. One with none stays out of plans."""
        sites = self._sites
        tight = [name for name, units in standing.items() if 0 < sites[name].max_facilities < units]
        if known := [name for name in tight if name in self._study.ids["site"]]:
            self.notes.add("the room at {ids} is raised to what stands there.", ids=site_ids(known))
        if added := len(sites) - len(self._study.sites):
            self.notes.add(
                "places that became candidate sites: {count:,}. Each is assumed to have room "
                "for {room}, or for what stands there if that is more.",
                count=added,
                room=self._study.usual_max_facilities,
            )
        raised = {name: replace(sites[name], max_facilities=standing[name]) for name in tight}
        return tuple((sites | raised).values())

    def _nowhere(self, name: str) -> Message:
        if self._study.has_map:
            return Message(
                "the study has no site called “{name}”, and the row has no position", name=name
            )
        return Message("the study has no site called “{name}”, and there is no map", name=name)

    def _is_near(self, places: Sequence[LonLat]) -> list[bool]:
        if not places:
            return []
        if self._study.distance_table is not None:
            homes = np.array([(sector.lon, sector.lat) for sector in self._study.sectors], float)
            spots, reach = np.vstack([homes, self._places]), self._study.scenario.max_walk
            gaps = (metres_between(spots, np.broadcast_to(at, spots.shape)).min() for at in places)
            return [gap <= reach for gap in gaps]
        gap_m = StreetGraph.of(self._study.streets).attach(np.array(places)).gap_m
        return list((gap_m <= OFF_STREET_M).tolist())

    def _type(self, text: str, count: int) -> str:
        """Return the catalogue's id for a type, or "" if its rows are left out."""
        items = {item.id: item for item in self._study.arrangements}
        known, key = KnownIds(items), text or UNTYPED
        if answer := self._answers.types.get(key):
            self._answers.mark_used("type", key)
            if (meant := known.find(answer)) or answer == SKIP:
                self.notes.append(_answer_note(text, count, items.get(meant or "")))
                return meant or ""
        elif not text:
            usual = default_arrangement(self._study)
            self.notes.add(
                "rows without a type ({count:,}) are assumed to be {facility}.",
                count=count,
                facility=size_of(usual),
            )
            return usual.id
        elif meant := known.find(text):
            return meant
        asked = Message(
            "the catalogue has no type “{type}”; say what its rows are most like",
            type=answer or text,
        )
        labels = {name: type_label(item) for name, item in items.items()}
        labels.setdefault(SKIP, Message("Leave these out"))
        self.findings.ask(Question(self._file, "type", asked, labels, key))
        return ""


def _answer_note(text: str, count: int, like: Arrangement | None) -> Message:
    """Say what the rows of a type count as, or that they are left out."""
    if like is None and text:
        return Message("rows of type “{type}” ({count:,}) are left out.", type=text, count=count)
    if like is None:
        return Message("rows without a type ({count:,}) are left out.", count=count)
    if text:
        return Message(
            "rows of type “{type}” ({count:,}) count as {facility}.",
            type=text,
            count=count,
            facility=size_of(like),
        )
    return Message(
        "rows without a type ({count:,}) count as {facility}.", count=count, facility=size_of(like)
    )


def _rows(rows: Sequence[TodayRow]) -> list[str]:
    return [f"{row.row} ({row.name})" if row.name else str(row.row) for row in rows]
