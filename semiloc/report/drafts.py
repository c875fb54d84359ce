"""Records what a set of papers has said, and carries the sites' codes on to the next set."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Annotated

import msgspec
import numpy as np
from msgspec import Meta

from semiloc.core.arrays import digest
from semiloc.core.errors import file_error
from semiloc.core.names import free_id
from semiloc.core.study import Site, Study
from semiloc.model.problem import MONEY_DECIMALS
from semiloc.network.plane import LocalPlane

DRAFTS_FILE = "drafts.json"
FORMAT = 1
MAX_DRAFTS = 20
SAME_PLACE_M = 1
MOVED_M = 120  # a site that closes and one that opens this near each other count as a move
SAME_TOWN_M = 1000
Degrees = tuple[Annotated[float, Meta(ge=-180, le=180)], Annotated[float, Meta(ge=-90, le=90)]]


@dataclass(frozen=True)
class DraftSite:
    code: str
    id: str
    position: Degrees | None
    place: str = ""  # in English, like `contents`
    mix: dict[str, int] = field(default_factory=dict)  # units by arrangement
    contents: str = ""  # the mix in words

    @staticmethod
    def of(study: Study, site: Site) -> "DraftSite":
        position = (float(site.lon or 0), float(site.lat or 0)) if study.has_map else None
        return DraftSite(site.id, site.id, position)


@dataclass(frozen=True)
class IssuedDraft:
    """A plan as its papers gave it. It needs no study, so it outlasts edits and new imports."""

    number: Annotated[int, Meta(ge=1, le=1_000_000)]
    day: date
    currency: str
    once: float
    yearly: float
    sites: Annotated[tuple[DraftSite, ...], Meta(min_length=1)]
    homes: dict[str, tuple[int, int]]  # by address or position: its site in `sites`, and metres

    def __post_init__(self) -> None:
        if not all(0 <= site < len(self.sites) for site, _ in self.homes.values()):
            raise ValueError("a home uses a site that the draft lacks")

    @cached_property
    def reference(self) -> str:
        """Return a short name that two drafts share if they have the same plan and prices."""
        sites = [(site.position or site.id, sorted(site.mix.items())) for site in self.sites]
        homes = sorted(self.homes.items())
        return digest(float(self.once), float(self.yearly), sites, homes)[:6].upper()

    def cost_over(self, years: float) -> float:
        return round(self.once + years * self.yearly, MONEY_DECIMALS)

    def is_about_town_of(self, other: "IssuedDraft") -> bool:
        """Return whether the two have sites near each other or, without a map, a home in common."""
        if self.sites[0].position and other.sites[0].position:
            return bool(gaps_within(self.sites, other.sites, SAME_TOWN_M))
        return not self.homes.keys().isdisjoint(other.homes)


def gaps_within(
    sites: Sequence[DraftSite], others: Sequence[DraftSite], metres: float
) -> dict[tuple[int, int], float]:
    """Return the metres between the pairs that are this near. Without a map, one id is 0 m."""
    if not all(site.position for site in (*sites, *others)):
        position = {site.id: at for at, site in enumerate(others)}
        return {(at, position[s.id]): 0.0 for at, s in enumerate(sites) if s.id in position}
    from scipy.spatial import KDTree  # slow to import

    first, second = (np.array([site.position for site in each]) for each in (sites, others))
    plane = LocalPlane.around(first)
    tree, other = KDTree(plane.to_metres(first)), KDTree(plane.to_metres(second))
    return dict(tree.sparse_distance_matrix(other, metres, output_type="dict"))


def in_sequence(draft: IssuedDraft, earlier: Sequence[IssuedDraft]) -> IssuedDraft:
    """Return a draft, whose codes are still its ids, with the number and codes that follow.

    A site keeps its code where it stays and where it moves. No code goes to another site.
    """
    if not earlier:
        return draft
    last, codes = earlier[-1], dict[int, str]()

    def inherit(source: IssuedDraft, pairs: Iterable[tuple[int, int]]) -> None:
        for new, old in pairs:
            if new not in codes and source.sites[old].code not in codes.values():
                codes[new] = source.sites[old].code

    inherit(last, same_places(draft.sites, last.sites))
    inherit(last, _possible_moves(draft, last))
    for older in reversed(earlier[:-1]):
        inherit(older, same_places(draft.sites, older.sites))
    taken = {site.code for each in earlier for site in each.sites}
    for at, site in enumerate(draft.sites):
        if at not in codes:
            taken.add(codes.setdefault(at, free_id(site.id, taken)))
    sites = tuple(replace(site, code=codes[at]) for at, site in enumerate(draft.sites))
    return replace(draft, number=last.number + (draft.reference != last.reference), sites=sites)


def same_places(sites: Sequence[DraftSite], earlier: Sequence[DraftSite]) -> list[tuple[int, int]]:
    """Return the pairs of a site and an earlier one at its place, those with one id first."""
    gaps = gaps_within(sites, earlier, SAME_PLACE_M)
    return sorted(gaps, key=lambda p: (sites[p[0]].id != earlier[p[1]].id, gaps[p], p))


def _possible_moves(draft: IssuedDraft, earlier: IssuedDraft) -> list[tuple[int, int]]:
    """Return the pairs that are near or share most of their homes, those sharing the most first."""
    gaps = gaps_within(draft.sites, earlier.sites, MOVED_M)
    both = [(s, earlier.homes[k][0]) for k, (s, _) in draft.homes.items() if k in earlier.homes]
    shared, now, then = Counter(both), Counter(n for n, _ in both), Counter(o for _, o in both)
    most = {(new, old) for new, old in shared if 2 * shared[new, old] > max(now[new], then[old])}
    return sorted(most | set(gaps), key=lambda p: (-shared[p], gaps.get(p, math.inf), p))


def with_drafts(
    known: Iterable[IssuedDraft], others: Iterable[IssuedDraft]
) -> tuple[IssuedDraft, ...]:
    """Return the last drafts of both by number. One of the `others` replaces its earlier issue."""
    merged = {(draft.number, draft.reference): draft for draft in (*known, *others)}
    return tuple(sorted(merged.values(), key=lambda draft: draft.number))[-MAX_DRAFTS:]


class DraftsFile(msgspec.Struct):
    """The file that goes with the papers, from which the next set learns about this one."""

    format: Annotated[int, Meta(ge=1)]
    drafts: Annotated[tuple[IssuedDraft, ...], Meta(min_length=1)]
    reasons: dict[str, str] = {}


def write_drafts(drafts: Sequence[IssuedDraft], reasons: Mapping[str, str]) -> bytes:
    return msgspec.json.encode(DraftsFile(FORMAT, tuple(drafts), dict(reasons)))


def read_drafts(name: str, content: bytes) -> DraftsFile:
    try:
        document = msgspec.json.decode(content.removeprefix(b"\xef\xbb\xbf"))
        version = document.get("format") if isinstance(document, dict) else None
        if isinstance(version, int) and version > FORMAT:
            raise file_error(name, "was saved by a later version of semiloc")
        return msgspec.convert(document, DraftsFile)
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        raise file_error(
            name, "is no record of drafts, or is damaged ({cause})", cause=str(error)
        ) from None
