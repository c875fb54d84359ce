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

from semiloc.core.errors import InputError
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
DAMAGED = "it is damaged, perhaps cut short when it was copied"


class AddedSite(msgspec.Struct, array_like=True, frozen=True):
    id: str
    lon: Annotated[float, msgspec.Meta(ge=-180, le=180)]
    lat: Annotated[float, msgspec.Meta(ge=-90, le=90)]


class LinkedPlan(msgspec.Struct, array_like=True):
    """A plan by positions among the study's sorted ids, each as the step from the one before."""

    cost: float
    dissatisfaction: float
    sites: Annotated[list[int], msgspec.Meta(min_length=1)]  # the open ones
    mixes: list[Mix]  # for each of those
    assignment: list[int]  # for each sector, among the open sites

    @staticmethod
    def of(plan: PlanRecord, study: Study) -> "LinkedPlan | None":
        """`None` for a plan with other sectors or sites than the study has."""
        sites = {name: at for at, name in enumerate(sorted(site.id for site in study.sites))}
        opened = {name: at for at, name in enumerate(sorted(plan.facilities))}
        try:
            places = [sites[name] for name in opened]
            used = [opened[plan.assignment[name]] for name in sorted(s.id for s in study.sectors)]
        except KeyError:
            return None
        mixes = [plan.facilities[name] for name in opened]
        return LinkedPlan(plan.cost, plan.dissatisfaction, _steps(places), mixes, _steps(used))

    def in_study(self, study: Study) -> PlanRecord:
        sites = dict(enumerate(sorted(site.id for site in study.sites)))
        try:
            opened = dict(enumerate(sites[at] for at in accumulate(self.sites)))
            used = [opened[at] for at in accumulate(self.assignment)]
            facilities = dict(zip(opened.values(), self.mixes, strict=True))
            assignment = dict(zip(sorted(s.id for s in study.sectors), used, strict=True))
        except (KeyError, ValueError):
            raise InputError("its plan belongs to another study") from None
        return PlanRecord(self.cost, self.dissatisfaction, facilities, assignment)


@dataclass(frozen=True, kw_only=True)
class Link:
    """Names a bundled `example`, or else the `fingerprint` of a study that travels as a file."""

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


def fingerprint(study: Study) -> str:
    """Recognises a study again after it was saved with another scenario or in another format."""
    parts = [
        sorted((sector.id, int(sector.inhabitants)) for sector in study.sectors),
        sorted(site.id for site in study.sites),
        sorted(item.id for item in study.arrangements),
    ]
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:12]


def encode(link: Link) -> str:
    """A plan that would make the token too long is left out."""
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
    return (
        encode(replace(link, plan=None)) if link.plan and len(token) > LONGEST_WITH_PLAN else token
    )


def decode(token: str) -> Link:
    """Raises InputError with a clause that says what is wrong with the link."""
    content = _unpack(token)
    example, study = content.get("example"), content.get("fingerprint")
    scenario, choice, today = content.get("scenario"), content.get("choice"), content.get("today")
    if not (
        {type(example), type(study)} == {str, type(None)}
        and isinstance(scenario, dict)
        and isinstance(choice, list)
        and len(choice) == 2
        and (today is None or _is_facilities(today))
    ):
        raise InputError(DAMAGED)
    try:
        plan = msgspec.convert(content["plan"], LinkedPlan) if "plan" in content else None
        added = msgspec.convert(content.get("added", ()), tuple[AddedSite, ...])
    except msgspec.ValidationError:
        raise InputError(DAMAGED) from None
    return Link(
        example=example,
        fingerprint=study,
        scenario=Scenario().updated(scenario),
        choice=Choice(*choice),
        today=today,
        plan=plan,
        added=added,
    )


def _steps(positions: list[int]) -> list[int]:
    return [after - before for before, after in pairwise([0, *positions])]


def _unpack(token: str) -> dict[str, Any]:
    if len(token) > LONGEST_TOKEN:
        raise InputError(f"it is longer than {LONGEST_TOKEN:,} characters")
    version, dot, body = token.strip().partition(".")
    if version != FORMAT:
        is_later = dot and version.isdecimal() and len(version) < 4 and int(version) > int(FORMAT)
        raise InputError("it was made by a later version of semiloc" if is_later else DAMAGED)
    inflater = zlib.decompressobj()
    try:
        text = inflater.decompress(base64.urlsafe_b64decode(body + "=="), MAX_UNPACKED_BYTES)
        content = json.loads(text) if inflater.eof else None
    except (ValueError, zlib.error, RecursionError):
        raise InputError(DAMAGED) from None
    if len(text) >= MAX_UNPACKED_BYTES:
        raise InputError(f"it unpacks to more than {MAX_UNPACKED_BYTES:,} bytes")
    if not isinstance(content, dict):
        raise InputError(DAMAGED)
    return content


def _is_facilities(value: object) -> bool:
    return isinstance(value, dict) and all(
        isinstance(mix, dict) and all(type(n) is int and 0 <= n <= MAX_UNITS for n in mix.values())
        for mix in value.values()
    )


def new_ids(taken: set[str], how_many: int) -> list[str]:
    free = (name for number in count(1) if (name := f"New {number}") not in taken)
    return list(islice(free, how_many))


def sites_at(study: Study, places: Sequence[Position]) -> list[AddedSite]:
    ids = new_ids(study.ids["site"], len(places))
    return [AddedSite(name, *place) for name, place in zip(ids, places, strict=True)]


def with_added(study: Study, added: Sequence[AddedSite]) -> Study:
    """Each gets the study's usual room."""
    if not added:
        return study
    if study.distance_table is not None:
        raise InputError("a study with a distance table cannot take new sites")
    limits.check_count(None, len(study.sites) + len(added), limits.SITES, "sites")
    sites = (Site(site.id, study.usual_room, site.lon, site.lat) for site in added)
    return replace(study, sites=(*study.sites, *sites))
