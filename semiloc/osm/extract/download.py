"""Finding a place with Nominatim and fetching its map from Overpass, as their policies ask.

Requests name the product, go out one at a time and a second apart for all visitors together, are
never repeated automatically, pause when a server says so, and are cached.
"""

import json
import math
import os
import threading
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import requests
from urllib3.exceptions import ProtocolError, ReadTimeoutError

from semiloc.core.cache import BoundedCache
from semiloc.core.errors import InputError
from semiloc.files.limits import MEGABYTE
from semiloc.osm import limits, tags
from semiloc.osm.area import Area
from semiloc.osm.extract.xml_forms import error_remark
from semiloc.osm.options import Upload, buffer_m

USER_AGENT = "semiloc/0.1 (planning tool for the siting of waste containers)"
PAUSE_S = 1.0
BACK_OFF_S = 30
CONNECT_S = 5
QUEUE_S = 10
PLACE_RADIUS_M = (250, 500)  # a found place is widened or cut to a neighbourhood
MAX_BYTES = 40 * MEGABYTE
_INSTEAD = "You can upload an extract instead: openstreetmap.org has an Export button."


@dataclass(frozen=True)
class Place:
    name: str
    area: Area


class _Server:
    def __init__(self, title: str, variable: str, default_url: str, patience_s: float) -> None:
        self.title, self.patience_s = title, patience_s
        self._variable, self._default_url = variable, default_url
        self._turn = threading.Lock()
        self._not_before: dict[str, float] = {}

    @property
    def url(self) -> str:
        return os.environ.get(self._variable) or self._default_url

    def trouble(self, what: str) -> InputError:
        return InputError(f"{self.title} {what}. {_INSTEAD}")

    def ask(self, method: str, **arguments: Any) -> bytes:
        if not self._turn.acquire(timeout=QUEUE_S):
            raise self.trouble("is busy with another request; try again in a minute")
        try:
            url = self.url
            wait_s = self._not_before.get(url, 0) - time.monotonic()
            if wait_s > PAUSE_S:
                raise self.trouble(f"asked for a pause; try again in {math.ceil(wait_s)} s")
            time.sleep(max(wait_s, 0))
            try:
                return self._request(method, url, arguments)
            finally:
                self._hold(url, PAUSE_S)
        finally:
            self._turn.release()

    def _hold(self, url: str, seconds: float) -> None:
        self._not_before[url] = max(self._not_before.get(url, 0), time.monotonic() + seconds)

    def _request(self, method: str, url: str, arguments: dict[str, Any]) -> bytes:
        headers, timeout = {"User-Agent": USER_AGENT}, (CONNECT_S, self.patience_s)
        deadline = time.monotonic() + CONNECT_S + 2 * self.patience_s
        body, has_answered = bytearray(), False
        try:
            with requests.request(
                method, url, headers=headers, timeout=timeout, stream=True, **arguments
            ) as reply:
                has_answered = True
                self._check_status(url, reply)
                for chunk in reply.iter_content(16_384):
                    body += chunk
                    if len(body) > MAX_BYTES:
                        most = MAX_BYTES // MEGABYTE
                        raise self.trouble(f"sent more than {most} MB; choose a smaller area")
                    if time.monotonic() > deadline:
                        raise requests.ReadTimeout
        except requests.RequestException as error:
            raise self.trouble(_failure(error, has_answered)) from None
        return bytes(body)

    def _check_status(self, url: str, reply: requests.Response) -> None:
        if reply.status_code in (429, 503, 504):
            asked = reply.headers.get("Retry-After", "")
            seconds = min(int(asked), 3600) if asked.isdecimal() else BACK_OFF_S
            self._hold(url, seconds)
            raise self.trouble(f"is busy and asked for a pause; try again in {seconds} s")
        if not reply.ok:
            raise self.trouble(f"refused the request (HTTP {reply.status_code})")


def _failure(error: requests.RequestException, has_answered: bool) -> str:
    """requests calls a reply that stalls or breaks off a connection error too."""
    cause = error.args[0] if error.args else None
    if isinstance(error, requests.ReadTimeout) or isinstance(cause, ReadTimeoutError):
        slow = "was too slow to finish its reply" if has_answered else "did not answer in time"
        return f"{slow}; try again later or with a smaller area"
    if has_answered or isinstance(cause, ProtocolError):
        return "broke off its reply; try again later or with a smaller area"
    return "cannot be reached; this computer may be offline"


NOMINATIM = _Server(
    "The place search (Nominatim)",
    "SEMILOC_NOMINATIM_URL",
    "https://nominatim.openstreetmap.org/search",
    patience_s=15,
)
OVERPASS = _Server(
    "The map server (Overpass)",
    "SEMILOC_OVERPASS_URL",
    "https://overpass-api.de/api/interpreter",
    patience_s=75,
)
_places: BoundedCache[list[Place]] = BoundedCache(200)
_extracts: BoundedCache[bytes] = BoundedCache(30 * MEGABYTE, len)


def find_places(query: str) -> list[Place]:
    """The best matches, at least one. Call it on a click, never while somebody types."""
    query = " ".join(query.split())
    if not query:
        raise InputError("Type the name of a place, such as a neighbourhood and its town.")
    places = _places.fetch((NOMINATIM.url, query.casefold()), lambda: _search(query))
    if not places:
        raise InputError(f"No place called “{query}” was found. Try adding the town or country.")
    return list(places)


def download_extract(area: Area, max_walk: float = 250, with_surroundings: bool = False) -> Upload:
    """The buildings in the area, and the streets and containers in and around it.

    Kerb sites and census areas reach beyond the area, so they need the buildings there too.
    """
    if area.km2 > limits.DOWNLOAD_KM2:
        raise InputError(
            f"The area has {area.km2:,.1f} km², and the limit for a download is "
            f"{limits.DOWNLOAD_KM2} km². Choose a smaller one. {_INSTEAD}"
        )
    inner, outer = (
        f"({box.south:.6f},{box.west:.6f},{box.north:.6f},{box.east:.6f})"
        for box in (area, area.buffered(buffer_m(max_walk)))
    )
    built = outer if with_surroundings else inner
    wanted = [
        f"way[highway]{outer}",
        f"relation[highway][type=multipolygon]{outer}",
        *_any_of("wr", {"railway": ["platform"], "public_transport": ["platform"]}, outer),
        *_any_of("way", {"barrier": tags.WALLS}, outer),
        *_any_of("nw", {"amenity": tags.CONTAINERS}, outer),
        f"wr[building]{built}",
        *_any_of("wr", tags.UNINHABITED_LAND, built),
        *_any_of("node", tags.WHOLE_BUILDING_USES, built),
    ]
    # Gates come as the nodes of their ways, with their tags. The box comes back as <bounds>.
    settings = f"[out:xml][timeout:60][bbox:{outer.strip('()')}]"
    query = f"{settings};({';'.join(wanted)};);(._;>;);out body;"
    return "OpenStreetMap.osm", _extracts.fetch((OVERPASS.url, query), lambda: _fetch_map(query))


def _any_of(kinds: str, values: Mapping[str, Sequence[str]], box: str) -> list[str]:
    return [f'{kinds}[{key}~"^({"|".join(listed)})$"]{box}' for key, listed in values.items()]


def _search(query: str) -> list[Place]:
    reply = NOMINATIM.ask("GET", params={"q": query, "format": "jsonv2", "limit": 5})
    try:
        return [_place(match) for match in json.loads(reply)]
    except (ValueError, KeyError, TypeError):
        raise NOMINATIM.trouble("sent a reply that cannot be read") from None


def _place(match: dict[str, Any]) -> Place:
    south, north, west, east = map(float, match["boundingbox"])
    centre = float(match["lon"]), float(match["lat"])
    least, most = (Area.around([centre], radius) for radius in PLACE_RADIUS_M)
    area = Area(
        round(min(max(west, most.west), least.west), 5),
        round(min(max(south, most.south), least.south), 5),
        round(max(min(east, most.east), least.east), 5),
        round(max(min(north, most.north), least.north), 5),
    )
    return Place(str(match["display_name"]), area)


def _fetch_map(query: str) -> bytes:
    content = OVERPASS.ask("POST", data={"data": query})
    if error_remark(content):
        raise OVERPASS.trouble("gave up on the request; try again later or with a smaller area")
    if b"<osm" not in content[:4096] or not content.rstrip().endswith(b"</osm>"):
        raise OVERPASS.trouble("sent an empty or incomplete reply")
    if b"<way" not in content:
        raise InputError("OpenStreetMap has no streets or buildings in this area.")
    return content
