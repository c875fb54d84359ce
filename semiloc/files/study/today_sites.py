"""Puts a list of today's containers into a study: each at a site, as a type of the catalogue."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from semiloc.core.errors import Fault, InputError
from semiloc.core.messages import abbreviate
from semiloc.core.names import KnownIds, free_id
from semiloc.core.study import Arrangement, Site, Study
from semiloc.files import limits
from semiloc.files.findings import Answers, Findings, Question
from semiloc.files.projection import LonLat
from semiloc.files.tables.today_list import TodayList, TodayRow
from semiloc.network.graph import StreetGraph
from semiloc.network.plane import metres_between
from semiloc.text.facilities import describe_arrangement

SAME_SPOT_M = 5
NAMESAKE_M = 50  # this near, a row with a site's id means that site, unless another stands there
OFF_STREET_M = 100
UNTYPED, SKIP = "none", "skip"  # in answers: the rows without a type; and to leave rows out
NOTE = "Today's containers: "


def usual_type(study: Study) -> Arrangement:
    """The cheapest that needs no class, if there is one."""
    return min(study.arrangements, key=lambda item: (item.cost_class is not None, item.cost))


def with_today(study: Study, listed: TodayList, answers: Answers | None = None) -> Study:
    """The list replaces today's containers. A place that is no site yet becomes one.

    The study's notes say what was assumed or left out. Raises `Unclear` on an unknown type.
    """
    placer = _Placer(study, listed.file, answers or Answers())
    rows = placer.typed(placer.in_the_study(listed.rows))
    today: dict[str, Counter[str]] = defaultdict(Counter)
    for row in rows:
        today[placer.site_for(row)][row.type] += row.count
    placer.findings.raise_faults()
    if not today:
        raise InputError(Fault("lists no container that stands in this study", listed.file))
    sites = placer.with_room_for({site: mix.total() for site, mix in today.items()})
    limits.check_count(listed.file, len(sites), limits.SITES, "sites")
    earlier = (note for note in study.notes if not note.startswith(NOTE))
    return replace(
        study,
        sites=sites,
        today={site: dict(mix) for site, mix in today.items()},
        notes=(*earlier, *(NOTE + note for note in (*listed.assumed, *placer.notes))),
    )


def today_notes(study: Study) -> list[str]:
    """Those that `with_today` left."""
    return [note.removeprefix(NOTE) for note in study.notes if note.startswith(NOTE)]


class _Placer:
    def __init__(self, study: Study, file: str, answers: Answers) -> None:
        self._study, self._file, self._answers = study, file, answers
        self._ids = KnownIds(study.ids["site"])
        self._sites = {site.id: site for site in study.sites}
        self._places = np.array([(site.lon, site.lat) for site in study.sites], dtype=float)
        self.findings = Findings()
        self.notes: list[str] = []

    def in_the_study(self, rows: Sequence[TodayRow]) -> list[TodayRow]:
        """A list may cover the whole city, and hold rows that nobody has placed."""
        placed = [row for row in rows if row.place and self._study.has_map]
        named = [row for row in rows if not (row.place and self._study.has_map)]
        if lost := [row for row in named if not self._ids.find(row.name)]:
            if not placed:
                lacks = "the row has no position" if self._study.has_map else "there is no map"
                for row in lost:
                    message = f"the study has no site called “{row.name}”, and {lacks}"
                    self.findings.add(Fault(message, self._file, row.row))
            self.notes.append(f"left out, having no position and no site's id: {_rows(lost)}.")
        kept = [replace(row, place=None) for row in named if self._ids.find(row.name)]
        is_near = self._is_near([row.place for row in placed if row.place])
        if far := [row for row, near in zip(placed, is_near, strict=True) if not near]:
            self.notes.append(f"left out, being away from the study's streets: {_rows(far)}.")
        kept += [row for row, near in zip(placed, is_near, strict=True) if near]
        return sorted(kept, key=lambda row: row.row)

    def typed(self, rows: Sequence[TodayRow]) -> list[TodayRow]:
        """With the catalogue's ids. Each unknown type is asked about once."""
        counts = Counter(row.type for row in rows)
        types = {text: self._type(text, count) for text, count in counts.items()}
        return [replace(row, type=types[row.type]) for row in rows if types[row.type]]

    def site_for(self, row: TodayRow) -> str:
        namesake = self._ids.find(row.name)
        if row.place is None:
            return namesake or row.name
        gaps = metres_between(self._places, np.broadcast_to(row.place, self._places.shape))
        names = list(self._sites)
        is_at_a_site = gaps.min() <= SAME_SPOT_M
        if namesake and gaps[names.index(namesake)] <= (
            SAME_SPOT_M if is_at_a_site else NAMESAKE_M
        ):
            return namesake
        if is_at_a_site:
            return names[int(gaps.argmin())]
        if self._study.distance_table is not None:
            message = (
                "no site stands there, and the study's distance table has no distances to a new "
                "one; give the id of the nearest site, or add the place to the study's files"
            )
            self.findings.add(Fault(message, self._file, row.row))
            return row.name
        name = free_id(row.name or f"P{row.row}", self._sites)
        self._sites[name] = Site(name, self._study.usual_room, *row.place)
        self._places = np.vstack([self._places, row.place])
        return name

    def with_room_for(self, standing: dict[str, int]) -> tuple[Site, ...]:
        """What stands there fits. A site without any room is meant to stay out of the plans."""
        sites = self._sites
        tight = [name for name, units in standing.items() if 0 < sites[name].max_facilities < units]
        if known := [name for name in tight if name in self._study.ids["site"]]:
            self.notes.append(f"the room at {abbreviate(known)} is raised to what stands there.")
        if added := len(sites) - len(self._study.sites):
            self.notes.append(
                f"places that became candidate sites: {added:,}. Each is assumed to have room "
                f"for {self._study.usual_room}, or for what stands there if that is more."
            )
        raised = {name: replace(sites[name], max_facilities=standing[name]) for name in tight}
        return tuple((sites | raised).values())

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

    def _type(self, text: str, rows: int) -> str:
        """Empty for rows that are left out."""
        catalogue = {item.id: item for item in self._study.arrangements}
        known, key = KnownIds(catalogue), text or UNTYPED
        which = f"rows of type “{text}”" if text else "rows without a type"
        if answer := self._answers.types.get(key):
            self._answers.heed("type", key)
            if meant := known.find(answer):
                self.notes.append(
                    f"{which} ({rows:,}) count as {describe_arrangement(catalogue[meant])}."
                )
                return meant
            if answer == SKIP:
                self.notes.append(f"{which} ({rows:,}) are left out.")
                return ""
        elif not text:
            usual = usual_type(self._study)
            self.notes.append(
                f"{which} ({rows:,}) are assumed to be {describe_arrangement(usual)}."
            )
            return usual.id
        elif meant := known.find(text):
            return meant
        choices = {name: describe_arrangement(item) for name, item in catalogue.items()}
        asked = f"the catalogue has no type “{answer or text}”; say what its rows are most like"
        choices.setdefault(SKIP, "Leave these out")
        self.findings.ask(Question(self._file, "type", asked, choices, key))
        return ""


def _rows(rows: Sequence[TodayRow]) -> str:
    return "row " + abbreviate(
        f"{row.row} ({row.name})" if row.name else str(row.row) for row in rows
    )
