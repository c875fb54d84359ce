"""Names sites and sectors by where they are, such as "Rue Grimaldi, by no. 12", in plain text."""

import math
import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
import shapely

from semiloc.analysis.address_search import addresses_in
from semiloc.core.arrays import Floats
from semiloc.core.cache import BoundedCache
from semiloc.core.messages import KeyHint, Message, SectorId, SiteId, WalkLimit, abbreviate
from semiloc.core.names import free_id
from semiloc.core.study import Study, positions_of
from semiloc.display import compass
from semiloc.network.street_lines import metres_of, street_lines
from semiloc.text.addresses import address_line
from semiloc.text.formatting import capitalised
from semiloc.text.languages import current_language
from semiloc.text.translation import _, ngettext, translate

ON_STREET_M, OFF_STREET_M = 20, 120
BESIDE_M, IN_SIGHT_M = 22, 80
MAX_LETTERS = 32  # in a line on the map
_CODE_WORDS = {"site", "sector", "node", "point", "candidate", "container", "today"}


@dataclass(frozen=True, eq=False)
class Places:
    """Names by id, in one language.

    An id stands for itself if it is a name already, or no better one is known.
    """

    sites: Mapping[str, str]
    sectors: Mapping[str, str]
    whereabouts: Mapping[str, str]  # of the sites, those with names of their own included

    def site(self, name: str) -> str:
        return self.sites.get(name, name)

    def sector(self, name: str) -> str:
        return self.sectors.get(name, name)

    def site_title(self, name: str) -> str:
        return self.sites.get(name) or _("Site {name}", name=name)

    def sector_title(self, name: str) -> str:
        return self.sectors.get(name) or _("Sector {name}", name=name)

    def on_map(self, name: str) -> str:
        """Return a site's name in short lines, with the street on the first."""
        return _in_lines(self.sites[name]) if name in self.sites else name

    def some_sites(self, names: Iterable[str], most: int = 8) -> str:
        """List at most `most` sites, or a quarter as many if they have long names."""
        return _listed([(name, self.site(name)) for name in names], most)

    def few_sites(self, names: Sequence[str], most: int) -> str:
        """List a few sites for a short line if they have only ids, or else say how many."""
        if len(names) > 2 * most or any(name in self.sites for name in names):
            return ngettext("{count:,} site", "{count:,} sites", len(names))
        return self.some_sites(names, most)

    def render(self, *messages: object) -> str:
        """Return messages as a page shows them: with places for ids, whole metres and no keys."""
        return " ".join(translate(message, self._shown) for message in messages)

    def _shown(self, value: object) -> object:
        match value:
            case SiteId():
                return self.site(value)
            case SectorId():
                return self.sector(value)
            case WalkLimit():
                return math.ceil(value)
            case KeyHint():
                return ""
            case list():
                return _listed([(translate(item), self.render(item)) for item in value], 8)
        return value


def how_far(offset: Floats) -> str:
    """Describe an offset in metres east and north, such as "30 m north"."""
    return translate(compass.metres_towards(offset, float(np.hypot(*offset))))


def _roughly(distance: float) -> int:
    return 5 * round(distance / 5)


@lru_cache(4096)
def _in_lines(name: str) -> str:
    parts = name.replace(", ", ",\n", 1).split("\n")
    return "\n".join(textwrap.fill(p, MAX_LETTERS, max_lines=2, placeholder="…") for p in parts)


def _listed(names: Sequence[tuple[str, str]], most: int) -> str:
    """List the second of each pair. Places are longer than ids, so a quarter as many are shown."""
    shown = [name for _code, name in names]
    if any(code != name for code, name in names):
        return translate(abbreviate(shown, max(most // 4, 1), "; "))
    return translate(abbreviate(shown, most))


class _Address(str):
    """An address, whose street and number each language puts in its own order."""


class _Description(NamedTuple):
    """A place in no language yet. Both parts may be messages, and one may be empty."""

    street: str
    hint: str

    @property
    def english(self) -> str:
        return ", ".join(filter(None, self))

    def written(self) -> str:
        hint = translate(self.hint, lambda v: address_line(v) if isinstance(v, _Address) else v)
        if not self.street:
            return capitalised(hint)
        return f"{translate(self.street)}, {hint}" if hint else translate(self.street)


class _Landmark(NamedTuple):
    rank: float  # its metres, and more for one that tells less
    metres: float
    centre: Floats
    name: str
    kind: Literal["house number", "address", "corner"]

    def beside(self) -> Message:
        if self.kind == "house number":
            return Message("by no. {number}", number=self.name)
        if self.kind == "corner":
            return Message("at {street}", street=self.name)
        return Message("by {address}", address=self.name)

    def towards(self, place: Floats) -> Message:
        offset, is_house = place - self.centre, self.kind == "house number"
        if self.metres <= BESIDE_M / 2:
            return (compass.beside_house if is_house else compass.beside_place)(offset, self.name)
        away = compass.away_from_house if is_house else compass.away_from_place
        return away(offset, _roughly(self.metres), self.name)


_places: BoundedCache[Places] = BoundedCache(24)
_namers: "BoundedCache[_Namer]" = BoundedCache(4)


def places_of(study: Study) -> Places:
    """Return the study's places in the current language."""

    def make() -> Places:
        names = (*(way.name for way in study.streets), *(b.address for b in study.buildings))
        if not (study.has_map and (any(names) or any(door.address for door in study.doors))):
            return Places({}, {}, {})
        namer = _namers.fetch(study.geometry_key, lambda: _Namer(study))
        ids = [site.id for site in study.sites]
        sites = _names(ids, namer.descriptions(ids, metres_of(study, study.sites)))
        return Places(_of_codes(sites), namer.sector_names(), sites)

    return _places.fetch((study.key, current_language().code), make)


def _names(ids: Sequence[str], descriptions: Mapping[str, _Description]) -> dict[str, str]:
    """Write the descriptions, and number those that come out alike in this language."""
    names, taken = {}, set(ids)
    for code, description in descriptions.items():
        names[code] = free_id(description.written(), taken)
        taken.add(names[code])
    return names


class _Namer:
    """Finds what is near each place. That is costly, so all languages share it."""

    def __init__(self, study: Study) -> None:
        self._lines = lines = street_lines(study)
        known = [b for b in study.buildings if len(b.address) > 2]
        self._addresses = [addresses_in(building.address) for building in known]
        outlines = (lines.plane.to_metres([p[:2] for p in b.rings[0]]) for b in known)
        alone = [door for door in study.doors if len(door.address) > 2 and not door.building]
        self._addresses += [[door.address] for door in alone]
        points = np.asarray(shapely.points(lines.plane.to_metres(positions_of(alone))))
        self._outlines = np.array([*map(shapely.Polygon, outlines), *points], dtype=object)
        self._centres = shapely.get_coordinates(shapely.centroid(shapely.envelope(self._outlines)))
        self._tree = shapely.STRtree(self._outlines)
        self._options: dict[bytes, list[_Description]] = {}
        self._sector_ids = [sector.id for sector in study.sectors]
        self._sectors = self.descriptions(self._sector_ids, metres_of(study, study.sectors))
        self._sector_names: dict[str, dict[str, str]] = {}  # by language

    def sector_names(self) -> dict[str, str]:
        if (language := current_language().code) not in self._sector_names:
            self._sector_names[language] = _of_codes(_names(self._sector_ids, self._sectors))
        return self._sector_names[language]

    def descriptions(self, ids: Sequence[str], places: Floats) -> dict[str, _Description]:
        """Give each id the plainest description that is free. One added at the end changes none."""
        chosen, taken = {}, set(ids)
        streets, gaps = self._lines.names_at(places)
        for code, place, street, gap in zip(ids, places, streets, gaps, strict=True):
            if (key := place.tobytes()) not in self._options:
                self._options[key] = list(self._describe(place, street, gap))
            if options := self._options[key]:
                free = (each for each in options if each.english not in taken)
                chosen[code] = next(free, options[-1])
                taken.add(chosen[code].english)
        return chosen

    def _describe(self, place: Floats, street: str, gap: float) -> Iterator[_Description]:
        """Yield descriptions of a place, from the plainest to the most exact."""
        nearest, street = street, street if gap <= OFF_STREET_M else ""
        is_off = street and gap > ON_STREET_M
        start = Message("Lane off {street}", street=street) if is_off else street
        landmarks = sorted(self._landmarks(place, street), key=lambda each: each.rank)
        for mark in landmarks[:3]:
            if mark.metres <= BESIDE_M:
                # Where the street has no name, an address stands alone.
                stands_alone = not start and re.search(r"\d", mark.name)
                yield _Description(start, mark.name if stands_alone else mark.beside())
        if landmarks:
            yield _Description(start, landmarks[0].towards(place))
        elif start:
            yield _Description(start, "")
        elif nearest:
            far = Message("{metres:,} m from {street}", metres=_roughly(gap), street=nearest)
            yield _Description("", far)

    def _landmarks(self, place: Floats, street: str) -> Iterator[_Landmark]:
        point = shapely.Point(place)
        near = self._tree.query(point, "dwithin", IN_SIGHT_M)
        if not (len(near) or self._lines.by_name):  # no street can place it either
            near = self._tree.query_nearest(point)
        for at, gap in zip(near, shapely.distance(self._outlines[near], point), strict=True):
            numbers = [number for a in self._addresses[at] if (number := _number_in(a, street))]
            centre, address = self._centres[at], _Address(self._addresses[at][0])
            if numbers:
                yield _Landmark(gap, gap, centre, numbers[0], "house number")
            elif address not in self._lines.by_name:
                yield _Landmark(gap + 12, gap, centre, address, "address")
        if corners := self._lines.corners.get(street):
            corner, other = min(corners, key=lambda each: math.dist(each[0], place))
            yield _Landmark((far := math.dist(corner, place)) + 12, far, corner, other, "corner")


def _number_in(address: str, street: str) -> str:
    """Return the house number in an address, or nothing if it is in another street."""
    rest = re.sub(re.escape(street), "", address, count=1, flags=re.IGNORECASE).strip(" ,")
    return rest if street and rest != address and re.fullmatch(r"\d\S*( \w{1,3})?", rest) else ""


def _of_codes(names: Mapping[str, str]) -> dict[str, str]:
    return {code: name for code, name in names.items() if _is_code(code)}


def _is_code(name: str) -> bool:
    words = set(re.findall(r"[^\W\d_]{4,}", name.casefold())) - _CODE_WORDS
    return not words and any(map(str.isdigit, name))
