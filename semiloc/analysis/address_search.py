"""Finds what somebody types among the study's own addresses, streets and ids."""

import difflib
import re
from collections import defaultdict
from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely

from semiloc.analysis.homes import point_in_building
from semiloc.core.cache import BoundedCache
from semiloc.core.names import fold_name
from semiloc.core.study import Position, Study
from semiloc.network.street_lines import metres_of, street_lines

MAX_MATCHES = 6
FILLER_WORDS = {"no", "nr", "n", "number", "site", "sector"}
MIN_SIMILARITY = 0.8  # of a mistyped word


@dataclass(frozen=True)
class SearchMatch:
    kind: Literal["address", "street", "sector", "site"]
    label: str
    place: Position
    id: str = ""  # of the site or sector; empty where nobody lives


@dataclass(frozen=True)
class SearchResult:
    matches: list[SearchMatch]  # the best first
    lacks_number: bool = False  # the street is known, but not that house


def search_places(study: Study, typed: str) -> SearchResult:
    """Find places in any case, accents or word order. Words may be cut short, but not numbers."""
    index = _indexes.fetch(study.key, lambda: _Index(study))
    words = words_of(typed)
    words = [word for word in words if word not in FILLER_WORDS] or words
    if matches := index.find(words):
        return SearchResult(matches)
    street = index.find([word for word in words if not word[0].isdigit() and len(word) > 1])
    is_street = bool(street) and any(word[0].isdigit() for word in words)
    return SearchResult(street if is_street else [], is_street)


def nearest_sector(study: Study, place: Position) -> int:
    offsets = metres_of(study, study.sectors) - street_lines(study).plane.to_metres(place)
    return int(np.hypot(*offsets.T).argmin())


def words_of(text: str) -> list[str]:
    """Split a text into folded words, with "12b" as two."""
    pieces = (fold_name(piece) for piece in re.split(r"[\s,.;:/'’()\-–]+", text))
    return [word for piece in pieces for word in re.findall(r"\d+|\D+", piece)]


def addresses_in(text: str) -> list[str]:
    """Return a building's one or more addresses. The comma in "High Street, 7" splits nothing."""
    parts = text.split(", ")
    numbered = [part for part in parts if re.search(r"\d", part) and re.search(r"[^\W\d]{3}", part)]
    return numbered if len(numbered) > 1 else [text] if text else []


class _Index:
    def __init__(self, study: Study) -> None:
        self._entries = _entries(study)
        self._lengths = [len(words_of(entry.label)) for entry in self._entries]
        self._by_word: dict[str, set[int]] = defaultdict(set)
        for number, entry in enumerate(self._entries):
            for word in words_of(entry.label):
                self._by_word[word].add(number)

    def find(self, words: list[str]) -> list[SearchMatch]:
        penalties = [self._penalties(word) for word in words]
        found = set.intersection(*map(set, penalties)) if penalties else set()
        ranked = sorted(found, key=lambda n: (sum(p[n] for p in penalties), self._lengths[n], n))
        best: dict[str, SearchMatch] = {}
        for entry in (self._entries[number] for number in ranked):
            best.setdefault(entry.label, entry)
        return list(best.values())[:MAX_MATCHES]

    def _penalties(self, typed: str) -> dict[int, int]:
        """Rate the entries with such a word: 0 if it is the same, and more the less alike it is."""
        kinds = [[typed] if typed in self._by_word else []]
        if not typed.isdigit():
            initials = re.compile(".*".join(map(re.escape, typed)) + "$")
            kinds += [
                [word for word in self._by_word if word.startswith(typed)],
                [w for w in self._by_word if (initials.match(w) if len(typed) < 5 else typed in w)],
                difflib.get_close_matches(typed, self._by_word, 3, MIN_SIMILARITY),
            ]
        return {
            entry: penalty
            for penalty, words in reversed(list(enumerate(kinds)))
            for word in words
            for entry in self._by_word[word]
        }


_indexes: BoundedCache[_Index] = BoundedCache(4)


def _entries(study: Study) -> list[SearchMatch]:
    """Return all that can be found. Of two entries with one label, the earlier wins."""
    lines, entries = street_lines(study), []
    for name, runs in lines.by_name.items():
        middle = max(runs, key=shapely.length).interpolate(0.5, normalized=True)
        place = tuple(lines.plane.to_degrees((middle.x, middle.y)).tolist())
        entries.append(SearchMatch("street", name, place))
    for building in sorted(study.buildings, key=lambda each: each.sector is None):
        for address in addresses_in(building.address):
            place = point_in_building(building)
            entries.append(SearchMatch("address", address, place, building.sector or ""))
    entries += [SearchMatch("site", s.id, (s.lon or 0, s.lat or 0), s.id) for s in study.sites]
    entries += [SearchMatch("sector", s.id, (s.lon or 0, s.lat or 0), s.id) for s in study.sectors]
    return entries
