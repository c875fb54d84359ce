"""What a visitor is looking at, as a short token for the address bar.

A token is a format number, a dot, and JSON that is deflated and then base64-encoded. Deflate's
checksum exposes a token that was cut short or mistyped. Scenario keys that the JSON leaves out
have the paper's values, so a link does not depend on a study's own scenario.
"""

import base64
import hashlib
import json
import zlib
from dataclasses import dataclass
from typing import Any

from semiloc.choice import Choice
from semiloc.errors import InputError
from semiloc.scenario import Scenario
from semiloc.study import Facilities, Study

FORMAT = "1"
PARAMETER = "view"
LONGEST_TOKEN = 60_000
MOST_UNPACKED_BYTES = 500_000
MOST_UNITS = 1_000_000
DAMAGED = "it is damaged, perhaps cut short when it was copied"


@dataclass(frozen=True, kw_only=True)
class Link:
    """Names a bundled `example`, or else the `fingerprint` of a study that travels as a file."""

    example: str | None = None
    fingerprint: str | None = None
    scenario: Scenario
    choice: Choice
    today: Facilities | None = None  # `None` keeps the study's own


def fingerprint(study: Study) -> str:
    """Recognises a study again after it was saved with another scenario or in another format."""
    parts = [
        sorted((sector.id, int(sector.inhabitants)) for sector in study.sectors),
        sorted(site.id for site in study.sites),
        sorted(item.id for item in study.arrangements),
    ]
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:12]


def encode(link: Link) -> str:
    defaults = Scenario().to_dict()
    content = {
        "example": link.example,
        "fingerprint": link.fingerprint,
        "scenario": {k: v for k, v in link.scenario.to_dict().items() if v != defaults[k]},
        "choice": [link.choice.rule, link.choice.value],
        "today": link.today and {site: dict(mix) for site, mix in link.today.items()},
    }
    given = {key: value for key, value in content.items() if value is not None}
    packed = zlib.compress(json.dumps(given, separators=(",", ":"), default=int).encode(), 9)
    return f"{FORMAT}.{base64.urlsafe_b64encode(packed).decode().rstrip('=')}"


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
    return Link(
        example=example,
        fingerprint=study,
        scenario=Scenario().updated(scenario),
        choice=Choice(*choice),
        today=today,
    )


def _unpack(token: str) -> dict[str, Any]:
    if len(token) > LONGEST_TOKEN:
        raise InputError(f"it is longer than {LONGEST_TOKEN:,} characters")
    version, dot, body = token.strip().partition(".")
    if version != FORMAT:
        is_later = dot and version.isdecimal() and len(version) < 4 and int(version) > int(FORMAT)
        raise InputError("it was made by a later version of semiloc" if is_later else DAMAGED)
    inflater = zlib.decompressobj()
    try:
        text = inflater.decompress(base64.urlsafe_b64decode(body + "=="), MOST_UNPACKED_BYTES)
        content = json.loads(text) if inflater.eof else None
    except (ValueError, zlib.error, RecursionError):
        raise InputError(DAMAGED) from None
    if len(text) >= MOST_UNPACKED_BYTES:
        raise InputError(f"it unpacks to more than {MOST_UNPACKED_BYTES:,} bytes")
    if not isinstance(content, dict):
        raise InputError(DAMAGED)
    return content


def _is_facilities(value: object) -> bool:
    return isinstance(value, dict) and all(
        isinstance(mix, dict) and all(type(n) is int and 0 <= n <= MOST_UNITS for n in mix.values())
        for mix in value.values()
    )
