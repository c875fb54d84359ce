"""Holds what a planner adds to the papers: their own words, a date, a web address, a language."""

import re
from dataclasses import dataclass, field
from datetime import date
from urllib.parse import quote, urlsplit

from semiloc.core.errors import input_error
from semiloc.text.languages import CODES

MAX_WEB_ADDRESS = 300  # characters; a longer one makes a QR code too fine to scan


@dataclass(frozen=True)
class PaperSettings:
    """All texts are plain text. They are saved with the work, so a new field needs a default."""

    title: str = ""
    day: date | None = None  # `None` stands for the day on which the papers are made
    sender: str = ""
    paragraphs: str = ""  # for the council
    message: str = ""  # for residents, such as where and until when to respond
    web_address: str = ""  # of the residents' page
    is_adopted: bool = False
    reasons: dict[str, str] = field(default_factory=dict)  # by `SiteChange.key`
    language: str = ""  # a code, if one was chosen

    def __post_init__(self) -> None:
        object.__setattr__(self, "web_address", _checked_web_address(self.web_address))

    @property
    def known_language(self) -> str:
        """Return the chosen language, or nothing if this version of semiloc lacks it."""
        return self.language if self.language in CODES else ""

    def link_to(self, kind: str, name: str) -> str:
        """Return the web address that opens the residents' page on a "site" or an "address"."""
        return f"{self.web_address}#{kind}={quote(name, safe='')}"


def paragraphs_of(text: str) -> list[str]:
    """Split a text at its empty lines."""
    return [part.strip() for part in re.split(r"\n\s*\n", text) if part.strip()]


def _checked_web_address(typed: str) -> str:
    """Return the address with its scheme and without a fragment, or raise InputError."""
    if not typed.strip():
        return ""
    address = typed.strip().partition("#")[0]
    address = address if "://" in address else f"https://{address}"
    try:
        parts = urlsplit(address)
        has_host = re.fullmatch(r"[\w-]+(\.[\w-]+)+|localhost", parts.hostname or "")
        is_sound = parts.scheme in ("http", "https") and has_host and parts.port != 0
    except ValueError:
        is_sound = False
    if not is_sound or "@" in parts.netloc or re.search(r"[\s<>\"\\]", address):
        raise input_error(
            "“{typed}” is not a web address. Write one such as https://example.org/containers/.",
            typed=typed[:80],
        )
    if len(address) > MAX_WEB_ADDRESS:
        raise input_error(
            "The web address is longer than {most} characters, which is too long for a QR code.",
            most=MAX_WEB_ADDRESS,
        )
    return address
