"""The containers that OpenStreetMap shows, as a list of today's."""

import re

from semiloc.files.today_list import TodayRow, TodayList
from semiloc.study import Study

MAPPED_NOTE = "Sites at containers mapped in OpenStreetMap (ids with M)"


def mapped_today(study: Study) -> TodayList | None:
    """One facility of no known type at each site that the import found on the map."""
    if not any(note.startswith(MAPPED_NOTE) for note in study.notes):
        return None
    names = [site.id for site in study.sites if re.fullmatch(r"M\d+", site.id)]
    rows = tuple(TodayRow(number, name, None) for number, name in enumerate(names, 1))
    note = "one facility is assumed at each place mapped in OpenStreetMap, which may miss many."
    return TodayList("OpenStreetMap", rows, assumed=(note,)) if rows else None
