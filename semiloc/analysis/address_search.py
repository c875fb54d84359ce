"""Finds what somebody types among the study's own addresses, streets and ids."""

import difflib
import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import Literal

import numpy as np
import shapely

from semiloc.analysis.homes import point_in_building
from semiloc.core.cache import BoundedCache
from semiloc.core.names import fold_name, free_id
from semiloc.core.study import Door, Position, Study
from semiloc.network.street_lines import metres_of, street_lines

MAX_MATCHES = 6
FILLER_WORDS = {"no", "nr", "n", "number", "site", "sector"}
MIN_SIMILARITY = 0.8  # of a mistyped word
SAME_HOUSE_M = 60  # two places with one address are one house if they are this close
LONGEST_RANGE = 200  # house numbers
_RANGE = re.compile(r"(\d{1,5})\s?[a-zA-Z]?\s*(?:[-–—]|t/m|to|bis|à)\s*(\d{1,5})\b")
FLAT = re.compile(
    r"\b(flat|apt|apto|apartment|apartamento|appt?|appartement|unit|suite|room|floor|top|t[üu]r"
    r"|stiege|whg|wohnung|bus|bo[iî]te|[ée]tage|piso|andar|puerta|esc|b[aâ]t)\b\.?\s*(\d+\w?|\w)\b"
    r"|#\s*\d+\w?$|\b\d+\.?\s*([º°ª]|(st|nd|rd|th) floor\b|og\b|stock\b)"
    r"(\s*(dto|esq|izq|dcha)\w*)?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class SearchMatch:
    kind: Literal["address", "street", "sector", "site"]
    label: str
    place: Position
    id: str = ""  # of the site or sector; empty where nobody lives
    door: Door | None = None


@dataclass(frozen=True)
class SearchResult:
    matches: list[SearchMatch]  # the best first
    lacks_number: bool = False  # the street is known, but not that house


def search_places(study: Study, typed: str) -> SearchResult:
    """Find places in any case, accents or word order. Words may be cut short, but not numbers.

    A flat, a town and a postcode may come with the address.
    """
    index = _indexes.fetch(study.key, lambda: _Index(study))
    localities = index.localities_in(words_of(typed))
    readings = list(_readings(typed, localities))
    for words, is_cut in readings:
        found = index.find(words, localities, in_full=is_cut)
        has_number = any(word.isdigit() for word in words)
        if found and (has_number or not is_cut):
            return SearchResult(found, is_cut and found[0].kind == "street")
    for words, is_cut in readings:
        names = [word for word in words if not word.isdigit() and len(word) > 1]
        if (is_cut or names != words) and (found := index.find(names, localities, in_full=is_cut)):
            is_numbered = any(word.isdigit() for word in readings[-1][0] + words)
            return SearchResult(found, is_numbered)
    return SearchResult(index.in_locality(localities))


def nearest_sector(study: Study, place: Position) -> int:
    offsets = metres_of(study, study.sectors) - street_lines(study).plane.to_metres(place)
    return int(np.hypot(*offsets.T).argmin())


def words_of(text: str) -> list[str]:
    """Split a text into folded words, with "12b" as two."""
    pieces = (fold_name(piece) for piece in re.split(r"[\s,.;:/'’()#\-–]+", text))
    return [word for piece in pieces for word in re.findall(r"\d+|\D+", piece)]


def addresses_in(text: str) -> list[str]:
    """Return a building's one or more addresses. The comma in "High Street, 7" splits nothing."""
    parts = text.split(", ")
    numbered = [part for part in parts if re.search(r"\d", part) and re.search(r"[^\W\d]{3}", part)]
    return numbered if len(numbered) > 1 else [text] if text else []


def _readings(typed: str, localities: Sequence[str]) -> Iterator[tuple[list[str], bool]]:
    """Yield ways to read a text as words, the fullest first, and whether unknown words were cut."""
    seen = []

    def meaningful(words: list[str]) -> list[str]:
        return [word for word in words if word not in FILLER_WORDS] or words

    bare = FLAT.sub(",", typed)
    parts = [_without(words_of(part), localities) for part in bare.split(",")]
    rest = _without(words_of(bare), localities)
    whole = [words_of(typed), _without(words_of(typed), localities), words_of(bare), rest]
    parts = [part for part in parts if part]
    spans = [(a, b) for b in range(len(parts), 0, -1) for a in range(b) if b - a < len(parts)]
    cut = [[word for part in parts[a:b] for word in part] for a, b in spans]
    cut += [rest[:end] for end in range(len(rest) - 1, 0, -1)]
    cut.sort(key=len, reverse=True)
    for number, words in enumerate(map(meaningful, [*whole, *cut])):
        if words and words not in seen:
            seen.append(words)
            yield words, number >= len(whole)
            for at, (first, second) in enumerate(pairwise(words)):  # as in "Garten Str."
                if first.isalpha() and second.isalpha():
                    yield [*words[:at], first + second, *words[at + 2 :]], number >= len(whole)


def _runs(words: list[str]) -> Iterator[tuple[int, int]]:
    """Yield the starts and ends of runs of words that could name a town or a postcode."""
    for length in range(min(len(words), 6), 0, -1):
        yield from ((start, start + length) for start in range(len(words) - length, -1, -1))


def _without(words: list[str], localities: Sequence[str]) -> list[str]:
    """Return the words without the last mention of each of these towns and postcodes."""
    for name in localities:
        for start, end in _runs(words):
            if "".join(words[start:end]) == name:
                words = words[:start] + words[end:]
                break
    return words


def numbers_in_ranges(label: str) -> Iterator[str]:
    """Yield the numbers within a range such as 20-26, which keeps to one side of the street."""
    for first, last in (map(int, pair) for pair in _RANGE.findall(label)):
        if last - first <= LONGEST_RANGE:
            yield from map(str, range(first, last, 1 if (last - first) % 2 else 2))


class _Index:
    def __init__(self, study: Study) -> None:
        self._entries = _entries(study)
        self._words = [words_of(entry.label) for entry in self._entries]
        self._by_word: dict[str, set[int]] = defaultdict(set)
        self._in_range: dict[str, set[int]] = defaultdict(set)
        self._by_locality: dict[str, set[int]] = defaultdict(set)
        for number, (entry, words) in enumerate(zip(self._entries, self._words, strict=True)):
            for word in words:
                self._by_word[word].add(number)
            for house in numbers_in_ranges(entry.label) if entry.kind == "address" else ():
                self._in_range[house].add(number)
            for name in filter(None, (entry.door.town, entry.door.postcode) if entry.door else ()):
                self._by_locality[fold_name(name)].add(number)
        self._joined: dict[str, set[int]] = defaultdict(set)
        for number, words in enumerate(self._words):
            for first, second in pairwise(words):
                if first.isalpha() and second.isalpha():
                    self._joined[first + second].add(number)
        self._names = [word for word in self._by_word if not word.isdigit()]
        self._plane = street_lines(study).plane
        self._rated: BoundedCache[dict[int, int]] = BoundedCache(50)

    def localities_in(self, words: list[str]) -> list[str]:
        """Return the study's towns and postcodes that these words name."""
        runs = ("".join(words[start:end]) for start, end in _runs(words))
        return list(dict.fromkeys(run for run in runs if run in self._by_locality))

    def in_locality(self, localities: Sequence[str]) -> list[SearchMatch]:
        """Return some houses of the smallest of these towns and postcodes."""
        members = min((self._by_locality[name] for name in localities), key=len, default=set[int]())
        return self._distinct(sorted(members)) if len(members) < len(self._entries) / 20 else []

    def find(self, words: list[str], localities: Sequence[str], in_full: bool) -> list[SearchMatch]:
        """Return the best entries with all the words. `in_full` asks for a street's whole name."""
        penalties = [self._rated.fetch(word, partial(self._penalties, word)) for word in words]
        found = set.intersection(*map(set, penalties)) if penalties else set()
        places = [self._by_locality[name] for name in localities]
        if places and all(word.isdigit() or len(word) == 1 for word in words):
            found &= set.intersection(*places)
        elif in_full:
            letters = len("".join(word for word in words if not word.isdigit()))
            found = {n for n in found if letters and self._is_named(n, words)}
        found = {number for number in found if _numbers_fit(words, self._words[number])}
        found = {number for number in found if not self._matches_only_a_flat(number, words)}

        def rank(n: int) -> tuple[int, ...]:
            elsewhere = sum(n not in members for members in places)
            return elsewhere, sum(rated[n] for rated in penalties), len(self._words[n]), n

        return self._distinct(sorted(found, key=rank))

    def _matches_only_a_flat(self, entry: int, words: list[str]) -> bool:
        """Return whether the typed number follows the house's own, as 2 does in "Dijk 12-2"."""
        label, house = self._entries[entry].label, ""
        if any(numbers_in_ranges(label)) or re.search(r"\d\s*[,;+&]\s*\d", label):
            return False
        for word in self._words[entry]:
            if word.isdigit() and word in words:
                return bool(house)
            house = word if word.isdigit() else house if len(word) < 3 else ""
        return False

    def _is_named(self, entry: int, words: list[str]) -> bool:
        """Return whether an entry's numbers were typed, and its longer words at least begun."""
        numbers = {word for word in self._words[entry] if word.isdigit()}
        if not (numbers <= set(words) or _RANGE.search(self._entries[entry].label)):
            return False
        typed = "".join(words)
        starts = {word[0] for word in words}
        return all(w[0] in starts or w[:3] in typed for w in self._words[entry] if w[3:].isalpha())

    def _distinct(self, ranked: Sequence[int]) -> list[SearchMatch]:
        """Return the first entries, each house once, and tell houses of one name apart."""
        kept: list[SearchMatch] = []
        for entry in (self._entries[number] for number in ranked):
            if len(kept) < MAX_MATCHES and not any(self._is_same(entry, old) for old in kept):
                kept.append(entry)
            elif len(kept) == MAX_MATCHES:
                break
        matches, taken = [], set[str]()
        for entry in kept:
            label = entry.label
            twins = [other.door for other in kept if other.label == label and other != entry]
            for part in ("town", "postcode") if twins else ():
                own = getattr(entry.door, part, "")
                if own and any(getattr(door, part, "") != own for door in twins):
                    label = f"{label}, {own}"
                    break
            taken.add(label := free_id(label, taken))
            matches.append(replace(entry, label=label))
        return matches

    def _is_same(self, entry: SearchMatch, other: SearchMatch) -> bool:
        if entry.label != other.label:
            return False
        if {entry.kind, other.kind} != {"address"}:
            return True
        towns = {each.door.town for each in (entry, other) if each.door} - {""}
        gap_m = math.dist(*self._plane.to_metres([entry.place, other.place]))
        return len(towns) < 2 and gap_m <= SAME_HOUSE_M

    def _penalties(self, typed: str) -> dict[int, int]:
        """Rate the entries with such a word: 0 if it is the same, and more the less alike it is."""
        kinds = [[self._by_word.get(typed, set())], [self._in_range.get(typed, set())]]
        if not typed.isdigit():
            initials = re.compile(".*".join(map(re.escape, typed)) + "$")
            alike = [
                [word for word in self._names if word.startswith(typed)],
                [w for w in self._names if (initials.match(w) if len(typed) < 5 else typed in w)],
                difflib.get_close_matches(typed, self._names, 3, MIN_SIMILARITY),
            ]
            kinds[1:] = [[self._by_word[word] for word in words] for words in alike]
            kinds[1] += [own for word, own in self._joined.items() if word.startswith(typed)]
        return {
            entry: penalty
            for penalty, groups in reversed(list(enumerate(kinds)))
            for entries in groups
            for entry in entries
        }


def _numbers_fit(typed: list[str], label: list[str]) -> bool:
    """Return whether several typed numbers play the same parts as in the label.

    "Calle 14 12" is not "Calle 12 14", and "Elm Road 5 5" is not "Elm Road 5".
    """
    numbers = Counter(word for word in typed if word.isdigit())
    if numbers.total() < 2:
        return True
    if any(count > max(label.count(number), 1) for number, count in numbers.items()):
        return False
    first, own = next(iter(numbers)), [word for word in label if word in numbers]
    if not own or own[0] == first:
        return True
    # The house number may come first, and then the street's number keeps its neighbour.
    return typed[0] == first and not set(pairwise(typed[1:])).isdisjoint(
        pair for pair in pairwise(label) if own[0] in pair
    )


_indexes: BoundedCache[_Index] = BoundedCache(4)


def _entries(study: Study) -> list[SearchMatch]:
    """Return all that can be found. Of two entries for one place, the earlier wins."""
    lines, entries = street_lines(study), []
    for name, runs in lines.by_name.items():
        middle = max(runs, key=shapely.length).interpolate(0.5, normalized=True)
        place = tuple(lines.plane.to_degrees((middle.x, middle.y)).tolist())
        entries.append(SearchMatch("street", name, place))
    doors = [door for door in study.doors if door.address]
    entries += [SearchMatch("address", d.address, (d.lon, d.lat), d.sector, d) for d in doors]
    covered = {door.building for door in doors}
    others = [each for number, each in enumerate(study.buildings, 1) if number not in covered]
    for building in sorted(others, key=lambda each: each.sector is None):
        for address in addresses_in(building.address):
            place = point_in_building(building)
            entries.append(SearchMatch("address", address, place, building.sector or ""))
    entries += [SearchMatch("site", s.id, (s.lon or 0, s.lat or 0), s.id) for s in study.sites]
    entries += [SearchMatch("sector", s.id, (s.lon or 0, s.lat or 0), s.id) for s in study.sectors]
    return entries
