"""Names sites and sectors by where they are, such as "Rue Grimaldi, by no. 12", in plain text."""

import math
import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from semiloc.analysis.address_search import addresses_in
from semiloc.core.arrays import Floats
from semiloc.core.cache import BoundedCache
from semiloc.core.messages import KeyHint, SectorId, SiteId, WalkLimit, abbreviate
from semiloc.core.names import free_id
from semiloc.core.study import Study, positions_of
from semiloc.network.street_lines import metres_of, street_lines
from semiloc.text.formatting import count_with_noun, metres
from semiloc.text.translation import translate

ON_STREET_M, OFF_STREET_M = 20, 120
BESIDE_M, IN_SIGHT_M = 22, 80
MAX_LETTERS = 32  # in a line on the map
COMPASS = ("east", "north-east", "north", "north-west", "west", "south-west", "south", "south-east")
_CODE_WORDS = {"site", "sector", "node", "point", "candidate", "container", "today"}


@dataclass(frozen=True, eq=False)
class Places:
    """Names by id. An id stands for itself if it is a name already, or no better one is known."""

    sites: Mapping[str, str]
    sectors: Mapping[str, str]
    whereabouts: Mapping[str, str]  # of the sites, those with names of their own included

    def site(self, name: str) -> str:
        return self.sites.get(name, name)

    def sector(self, name: str) -> str:
        return self.sectors.get(name, name)

    def site_title(self, name: str) -> str:
        return self.sites.get(name) or f"Site {name}"

    def sector_title(self, name: str) -> str:
        return self.sectors.get(name) or f"Sector {name}"

    def on_map(self, name: str) -> str:
        """Return a site's name in short lines, with the street on the first."""
        return _in_lines(self.sites[name]) if name in self.sites else name

    def some_sites(self, names: Iterable[str], most: int = 8) -> str:
        """List at most `most` sites, or a quarter as many if they have long names."""
        return _listed([(name, self.site(name)) for name in names], most)

    def few_sites(self, names: Sequence[str], most: int) -> str:
        """List a few sites for a short line if they have only ids, or else say how many."""
        is_long = len(names) > 2 * most or any(name in self.sites for name in names)
        return count_with_noun(len(names), "site") if is_long else self.some_sites(names, most)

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
                return _listed([(str(item), self.render(item)) for item in value], 8)
        return value


def direction(offset: Floats) -> str:
    """Return the compass direction of an offset in metres east and north."""
    return COMPASS[round(4 * math.atan2(offset[1], offset[0]) / math.pi) % 8]


def how_far(offset: Floats) -> str:
    """Describe an offset, such as "30 m north"."""
    return f"{metres(float(np.hypot(*offset)))} {direction(offset)}"


def _roughly(distance: float) -> str:
    return metres(5 * round(distance / 5))


@lru_cache(4096)
def _in_lines(name: str) -> str:
    parts = name.replace(", ", ",\n", 1).split("\n")
    return "\n".join(textwrap.fill(p, MAX_LETTERS, max_lines=2, placeholder="…") for p in parts)


def _listed(names: Sequence[tuple[str, str]], most: int) -> str:
    """List the second of each pair. Places are longer than ids, so a quarter as many are shown."""
    shown = [name for _, name in names]
    are_places = any(code != name for code, name in names)
    return abbreviate(shown, max(most // 4, 1), "; ") if are_places else abbreviate(shown, most)


class _Landmark(NamedTuple):
    rank: float  # its metres, and more for one that tells less
    metres: float
    centre: Floats
    name: str
    preposition: str


_places: BoundedCache[Places] = BoundedCache(8)
_namers: "BoundedCache[_Namer]" = BoundedCache(4)


def places_of(study: Study) -> Places:
    def make() -> Places:
        names = (*(way.name for way in study.streets), *(b.address for b in study.buildings))
        if not (study.has_map and (any(names) or any(door.address for door in study.doors))):
            return Places({}, {}, {})
        namer = _namers.fetch(study.geometry_key, lambda: _Namer(study))
        sites = namer.names([site.id for site in study.sites], metres_of(study, study.sites))
        return Places(_of_codes(sites), _of_codes(namer.sectors), sites)

    return _places.fetch(study.key, make)


class _Namer:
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
        self._options: dict[bytes, list[str]] = {}
        ids = [sector.id for sector in study.sectors]
        self.sectors = self.names(ids, metres_of(study, study.sectors))

    def names(self, ids: Sequence[str], places: Floats) -> dict[str, str]:
        """Return a different name for each id. A place added at the end renames no other."""
        names, taken = {}, set(ids)
        streets, gaps = self._lines.names_at(places)
        for code, place, street, gap in zip(ids, places, streets, gaps, strict=True):
            if (key := place.tobytes()) not in self._options:
                self._options[key] = list(self._describe(place, street, gap))
            if options := self._options[key]:
                name = next((name for name in options if name not in taken), options[-1])
                names[code] = free_id(name, taken)
                taken.add(names[code])
        return names

    def _describe(self, place: Floats, street: str, gap: float) -> Iterator[str]:
        """Yield names for a place, from the plainest to the most exact."""
        nearest, street = street, street if gap <= OFF_STREET_M else ""
        start = street if gap <= ON_STREET_M or not street else f"Lane off {street}"
        landmarks = sorted(self._landmarks(place, street), key=lambda each: each.rank)
        hints = [  # Where the street has no name, an address stands alone.
            m.name if not start and re.search(r"\d", m.name) else f"{m.preposition} {m.name}"
            for m in landmarks[:3]
            if m.metres <= BESIDE_M
        ]
        for mark in landmarks[:1]:
            far = f"{_roughly(mark.metres)} " if mark.metres > BESIDE_M / 2 else ""
            hints.append(f"{far}{direction(place - mark.centre)} of {mark.name}")
        for hint in hints:
            yield f"{start}, {hint}" if start else hint[0].upper() + hint[1:]
        if nearest and not hints:
            yield start or f"{_roughly(gap)} from {nearest}"

    def _landmarks(self, place: Floats, street: str) -> Iterator[_Landmark]:
        point = shapely.Point(place)
        near = self._tree.query(point, "dwithin", IN_SIGHT_M)
        if not (len(near) or self._lines.by_name):  # no street can place it either
            near = self._tree.query_nearest(point)
        for at, gap in zip(near, shapely.distance(self._outlines[near], point), strict=True):
            numbers = [number for a in self._addresses[at] if (number := _number_in(a, street))]
            name = f"no. {numbers[0]}" if numbers else self._addresses[at][0]
            if name not in self._lines.by_name:
                yield _Landmark(gap + 12 * (not numbers), gap, self._centres[at], name, "by")
        if corners := self._lines.corners.get(street):
            corner, other = min(corners, key=lambda each: math.dist(each[0], place))
            yield _Landmark((far := math.dist(corner, place)) + 12, far, corner, other, "at")


def _number_in(address: str, street: str) -> str:
    """Return the house number in an address, or nothing if it is in another street."""
    rest = re.sub(re.escape(street), "", address, count=1, flags=re.IGNORECASE).strip(" ,")
    return rest if street and rest != address and re.fullmatch(r"\d\S*( \w{1,3})?", rest) else ""


def _of_codes(names: Mapping[str, str]) -> dict[str, str]:
    return {code: name for code, name in names.items() if _is_code(code)}


def _is_code(name: str) -> bool:
    words = set(re.findall(r"[^\W\d_]{4,}", name.casefold())) - _CODE_WORDS
    return not words and any(map(str.isdigit, name))
