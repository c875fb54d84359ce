"""Lists what has changed since an earlier draft: the sites, and who goes to another container."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from semiloc.core.messages import Message
from semiloc.core.scenario import Scenario
from semiloc.core.study import Study
from semiloc.report.addresses import PostalAddress, Trip
from semiloc.report.drafts import SAME_PLACE_M, DraftSite, IssuedDraft, gaps_within, same_places

ChangeKind = Literal["added", "removed", "moved", "refitted"]
CHANGE_KINDS: dict[ChangeKind, Message] = {
    "added": Message("Added"),
    "removed": Message("Removed"),
    "moved": Message("Moved"),
    "refitted": Message("Other containers"),
}


@dataclass(frozen=True)
class SiteChange:
    kind: ChangeKind
    site: DraftSite  # as it is now, or as it was if it is removed
    before: DraftSite | None = None
    metres: float = 0.0  # of a move; infinite without a map

    @property
    def key(self) -> str:
        """Return what its reason is saved under. A later change of the site has another key."""
        return f"{self.kind} {self.site.code} {self.site.id}"


@dataclass(frozen=True)
class AddressChange:
    address: PostalAddress
    trip: Trip  # from the door whose container has changed
    before: DraftSite | None  # `None` if the earlier draft lacks the address
    before_m: int


@dataclass(frozen=True)
class DraftChanges:
    earlier: IssuedDraft
    sites: tuple[SiteChange, ...]
    addresses: tuple[AddressChange, ...]
    unaddressed: int  # homes without an address whose container has changed

    def count(self, kind: ChangeKind) -> int:
        return sum(change.kind == kind for change in self.sites)


def homes_by_key(addresses: Sequence[PostalAddress], others: Sequence[Trip]) -> dict[str, Trip]:
    """Return the trips by keys that stay the same when a study is imported again."""
    homes = {key: trip for address in addresses for key, trip in _doors(address).items()}
    return homes | {_key_by_place(trip): trip for trip in others}


def _doors(address: PostalAddress) -> Mapping[str, Trip]:
    return {f"{address.key}\n{n}" if n else address.key: t for n, t in enumerate(address.trips)}


def _key_by_place(trip: Trip) -> str:
    home = trip.home
    return f"sector {home.sector}" if home.lon is None else f"{home.lon:.6f} {home.lat:.6f}"


def changes_since(
    earlier: IssuedDraft,
    draft: IssuedDraft,
    addresses: Sequence[PostalAddress],
    others: Sequence[Trip],
) -> DraftChanges:
    """Compare two drafts. `others` are the trips of the homes without an address."""
    sites = _site_changes(earlier, draft)
    moved = {change.site.code for change in sites if change.kind == "moved"}

    def has_changed(key: str) -> bool:
        code = draft.sites[draft.homes[key][0]].code
        was = earlier.homes.get(key)
        return was is None or earlier.sites[was[0]].code != code or code in moved

    changed = []
    for address in addresses:
        doors = _doors(address)
        if key := next(filter(has_changed, doors), None):
            site, metres = earlier.homes.get(key, (None, 0))
            before = None if site is None else earlier.sites[site]
            changed.append(AddressChange(address, doors[key], before, metres))
    unaddressed = sum(has_changed(_key_by_place(trip)) for trip in others)
    return DraftChanges(earlier, sites, tuple(changed), unaddressed)


def _site_changes(earlier: IssuedDraft, draft: IssuedDraft) -> tuple[SiteChange, ...]:
    before, changes = {site.code: site for site in earlier.sites}, []
    for site in draft.sites:
        if (was := before.pop(site.code, None)) is None:
            changes.append(SiteChange("added", site))
        elif (metres := gaps_within([site], [was], math.inf).get((0, 0), math.inf)) > SAME_PLACE_M:
            changes.append(SiteChange("moved", site, was, metres))
        elif was.mix != site.mix:
            changes.append(SiteChange("refitted", site, was))
    changes += [SiteChange("removed", site) for site in before.values()]
    return tuple(sorted(changes, key=lambda change: list(CHANGE_KINDS).index(change.kind)))


def agreed_sites(study: Study, scenario: Scenario, draft: IssuedDraft) -> list[str]:
    """Return the ids of the study's usable sites that stand where those of a draft did."""
    usable = [s for s in study.sites if s.max_facilities and s.id not in scenario.closed]
    if not usable:
        return []
    candidates = [DraftSite.of(study, site) for site in usable]
    best_last = reversed(same_places(candidates, draft.sites))
    return sorted({old: usable[new].id for new, old in best_last}.values())
