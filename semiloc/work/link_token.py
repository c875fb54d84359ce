"""Encodes what a visitor sees, added sites included, as a short token for the address bar.

A token is a format number, a dot, and JSON that is deflated and then base64-encoded. Deflate's
checksum exposes a token that was cut short or mistyped. Scenario keys that the JSON leaves out
have the paper's values, so a link does not depend on a study's own scenario.
"""

import base64
import hashlib
import json
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, count, islice, pairwise
from typing import Annotated, Any

import msgspec
from msgspec import Meta, Struct

from semiloc.core.errors import InputError, input_error
from semiloc.core.messages import Message
from semiloc.core.scenario import Scenario
from semiloc.core.study import Facilities, Position, Site, Study
from semiloc.files import limits
from semiloc.model.front import Choice
from semiloc.model.plan import MAX_UNITS, Mix, PlanRecord

FORMAT = "1"
PARAMETER = "view"
LONGEST_TOKEN = 60_000
LONGEST_WITH_PLAN = 7_500  # web servers commonly refuse an address of 8,192 characters
MAX_UNPACKED_BYTES = 500_000
DAMAGED = Message("it is damaged, perhaps cut short when it was copied")
SavedFacilities = dict[str, dict[str, Annotated[int, Meta(ge=0, le=MAX_UNITS)]]]


class AddedSite(Struct, array_like=True, frozen=True):
    id: str
    lon: Annotated[float, Meta(ge=-180, le=180)]
    lat: Annotated[float, Meta(ge=-90, le=90)]


class LinkedPlan(Struct, array_like=True):
    """A plan as positions among the study's sorted ids, each relative to the one before it."""

    cost: float
    dissatisfaction: float
    sites: Annotated[list[int], Meta(min_length=1)]  # the open ones
    mixes: list[Mix]  # for each of those
    assignment: list[int]  # for each sector, among the open sites

    @staticmethod
    def of(plan: PlanRecord, study: Study) -> "LinkedPlan | None":
        """Return the plan's linked form, or `None` if its ids do not match the study's."""
        sites = {name: at for at, name in enumerate(sorted(site.id for site in study.sites))}
        opened = {name: at for at, name in enumerate(sorted(plan.facilities))}
        try:
            places = [sites[name] for name in opened]
            used = [opened[plan.assignment[name]] for name in sorted(s.id for s in study.sectors)]
        except KeyError:
            return None
        mixes = [plan.facilities[name] for name in opened]
        return LinkedPlan(plan.cost, plan.dissatisfaction, _deltas(places), mixes, _deltas(used))

    def in_study(self, study: Study) -> PlanRecord:
        sites = dict(enumerate(sorted(site.id for site in study.sites)))
        try:
            opened = dict(enumerate(sites[at] for at in accumulate(self.sites)))
            used = [opened[at] for at in accumulate(self.assignment)]
            facilities = dict(zip(opened.values(), self.mixes, strict=True))
            assignment = dict(zip(sorted(s.id for s in study.sectors), used, strict=True))
        except (KeyError, ValueError):
            raise input_error("its plan belongs to another study") from None
        return PlanRecord(self.cost, self.dissatisfaction, facilities, assignment)


@dataclass(frozen=True, kw_only=True)
class Link:
    """A view of a bundled `example`, or of the study with this `fingerprint`, sent as a file."""

    example: str | None = None
    fingerprint: str | None = None
    scenario: Scenario
    choice: Choice
    today: Facilities | None = None  # `None` keeps the study's own
    plan: LinkedPlan | None = None  # `None` leaves it to the choice
    added: tuple[AddedSite, ...] = ()  # sites that the named study lacks

    @property
    def study(self) -> str:
        return self.example or self.fingerprint or ""


class _TokenContent(Struct):
    scenario: dict[str, Any]
    choice: tuple[Any, Any]
    example: str | None = None
    fingerprint: str | None = None
    today: SavedFacilities | None = None
    plan: LinkedPlan | None = None
    added: tuple[AddedSite, ...] = ()


def fingerprint(study: Study) -> str:
    """Return a hash that survives saving the study with another scenario or in another format."""
    parts = [
        sorted((sector.id, int(sector.inhabitants)) for sector in study.sectors),
        sorted(site.id for site in study.sites),
        sorted(item.id for item in study.arrangements),
    ]
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:12]


def encode(link: Link) -> str:
    """Return the link's token. A plan that would make it too long is left out."""
    defaults = Scenario().to_dict()
    content = {
        "example": link.example,
        "fingerprint": link.fingerprint,
        "scenario": {k: v for k, v in link.scenario.to_dict().items() if v != defaults[k]},
        "choice": [link.choice.rule, link.choice.value],
        "today": link.today and {site: dict(mix) for site, mix in link.today.items()},
        "plan": msgspec.to_builtins(link.plan),
        "added": msgspec.to_builtins(link.added) or None,
    }
    given = {key: value for key, value in content.items() if value is not None}
    packed = zlib.compress(json.dumps(given, separators=(",", ":"), default=int).encode(), 9)
    token = f"{FORMAT}.{base64.urlsafe_b64encode(packed).decode().rstrip('=')}"
    if link.plan and len(token) > LONGEST_WITH_PLAN:
        return encode(replace(link, plan=None))
    return token


def decode(token: str) -> Link:
    """Return the token's link, or raise InputError with a clause that says what is wrong."""
    content = _unpack(token)
    if (content.example is None) == (content.fingerprint is None):
        raise InputError(DAMAGED)
    scenario, choice = Scenario().updated(content.scenario), Choice(*content.choice)
    return replace(Link(**msgspec.structs.asdict(content)), scenario=scenario, choice=choice)


def new_ids(taken: set[str], how_many: int) -> list[str]:
    free = (name for number in count(1) if (name := f"New {number}") not in taken)
    return list(islice(free, how_many))


def new_sites_at(study: Study, places: Sequence[Position]) -> list[AddedSite]:
    ids = new_ids(study.ids["site"], len(places))
    return [AddedSite(name, *place) for name, place in zip(ids, places, strict=True)]


def with_added(study: Study, added: Sequence[AddedSite]) -> Study:
    """Return the study with these sites, each of which gets the study's usual room."""
    if not added:
        return study
    if study.distance_table is not None:
        raise input_error("a study with a distance table cannot take new sites")
    limits.check_sites_in_study(len(study.sites) + len(added))
    sites = (Site(site.id, study.usual_max_facilities, site.lon, site.lat) for site in added)
    return replace(study, sites=(*study.sites, *sites))


def _deltas(positions: list[int]) -> list[int]:
    return [after - before for before, after in pairwise([0, *positions])]


def _unpack(token: str) -> _TokenContent:
    if len(token) > LONGEST_TOKEN:
        raise input_error("it is longer than {most:,} characters", most=LONGEST_TOKEN)
    version, dot, body = token.strip().partition(".")
    if dot and version.isdecimal() and len(version) < 4 and int(version) > int(FORMAT):
        raise input_error("it was made by a later version of semiloc")
    if version != FORMAT:
        raise InputError(DAMAGED)
    inflater = zlib.decompressobj()
    try:
        text = inflater.decompress(base64.urlsafe_b64decode(body + "=="), MAX_UNPACKED_BYTES)
        if len(text) < MAX_UNPACKED_BYTES:
            return msgspec.convert(json.loads(text) if inflater.eof else None, _TokenContent)
    except (ValueError, zlib.error, RecursionError, msgspec.ValidationError):
        raise InputError(DAMAGED) from None
    raise input_error("it unpacks to more than {most:,} bytes", most=MAX_UNPACKED_BYTES)
