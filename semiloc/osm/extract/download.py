"""Finds a place with Nominatim and fetches its map from Overpass, as their policies ask.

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
import shapely
from shapely.geometry.base import BaseGeometry
from urllib3.exceptions import ProtocolError, ReadTimeoutError

from semiloc.core.cache import BoundedCache
from semiloc.core.errors import InputError, input_error
from semiloc.core.messages import Message
from semiloc.files.limits import MEGABYTE
from semiloc.osm import limits, tags
from semiloc.osm.area import Area, LonLat
from semiloc.osm.extract.xml_forms import error_remark
from semiloc.osm.options import Upload, buffer_m

USER_AGENT = "semiloc/0.1 (planning tool for the siting of waste containers)"
PAUSE_S = 1.0
BACK_OFF_S = 30
CONNECT_S = 5
QUEUE_S = 10
PLACE_RADIUS_M = (250, 500)  # a found place is widened or cut to a neighbourhood
BOUNDARY_DEGREES = 0.0001  # a boundary may be simplified by about 10 m
MAX_BYTES = 40 * MEGABYTE
_RETRY = Message("try again later or with a smaller area")
_UPLOAD_HINT = Message("You can upload an extract instead: openstreetmap.org has an Export button.")


@dataclass(frozen=True)
class Place:
    name: str
    area: Area  # a neighbourhood at its centre
    centre: LonLat
    boundary: BaseGeometry | None  # if the place is mapped as an area


class _Server:
    def __init__(self, title: Message, variable: str, default_url: str, timeout_s: float) -> None:
        self.title, self.timeout_s = title, timeout_s
        self._variable, self._default_url = variable, default_url
        self._lock = threading.Lock()
        self._not_before: dict[str, float] = {}

    @property
    def url(self) -> str:
        return os.environ.get(self._variable) or self._default_url

    def trouble(self, template: str, /, **values: object) -> InputError:
        """Return an error whose template names this server as `{server}`."""
        problem = Message(template, server=self.title, **values)
        return input_error("{problem}. {hint}", problem=problem, hint=_UPLOAD_HINT)

    def ask(self, method: str, **arguments: Any) -> bytes:
        if not self._lock.acquire(timeout=QUEUE_S):
            raise self.trouble("{server} is busy with another request; try again in a minute")
        try:
            url = self.url
            wait_s = self._not_before.get(url, 0) - time.monotonic()
            if wait_s > PAUSE_S:
                raise self.trouble(
                    "{server} asked for a pause; try again in {seconds} s",
                    seconds=math.ceil(wait_s),
                )
            time.sleep(max(wait_s, 0))
            try:
                return self._request(method, url, arguments)
            finally:
                self._pause(url, PAUSE_S)
        finally:
            self._lock.release()

    def _pause(self, url: str, seconds: float) -> None:
        self._not_before[url] = max(self._not_before.get(url, 0), time.monotonic() + seconds)

    def _request(self, method: str, url: str, arguments: dict[str, Any]) -> bytes:
        headers, timeout = {"User-Agent": USER_AGENT}, (CONNECT_S, self.timeout_s)
        deadline = time.monotonic() + CONNECT_S + 2 * self.timeout_s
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
                        raise self.trouble(
                            "{server} sent more than {mb} MB; choose a smaller area", mb=most
                        )
                    if time.monotonic() > deadline:
                        raise requests.ReadTimeout
        except requests.RequestException as error:
            raise self._request_error(error, has_answered) from None
        return bytes(body)

    def _check_status(self, url: str, reply: requests.Response) -> None:
        if reply.status_code in (429, 503, 504):
            asked = reply.headers.get("Retry-After", "")
            seconds = min(int(asked), 3600) if asked.isdecimal() else BACK_OFF_S
            self._pause(url, seconds)
            raise self.trouble(
                "{server} is busy and asked for a pause; try again in {seconds} s", seconds=seconds
            )
        if not reply.ok:
            raise self.trouble("{server} refused the request (HTTP {code})", code=reply.status_code)

    def _request_error(self, error: requests.RequestException, has_answered: bool) -> InputError:
        # The library calls a reply that stalls or breaks off a connection error too.
        cause = error.args[0] if error.args else None
        is_slow = isinstance(error, requests.ReadTimeout) or isinstance(cause, ReadTimeoutError)
        if is_slow and has_answered:
            return self.trouble("{server} was too slow to finish its reply; {retry}", retry=_RETRY)
        if is_slow:
            return self.trouble("{server} did not answer in time; {retry}", retry=_RETRY)
        if has_answered or isinstance(cause, ProtocolError):
            return self.trouble("{server} broke off its reply; {retry}", retry=_RETRY)
        return self.trouble("{server} cannot be reached; this computer may be offline")


NOMINATIM = _Server(
    Message("The place search (Nominatim)"),
    "SEMILOC_NOMINATIM_URL",
    "https://nominatim.openstreetmap.org/search",
    timeout_s=15,
)
OVERPASS = _Server(
    Message("The map server (Overpass)"),
    "SEMILOC_OVERPASS_URL",
    "https://overpass-api.de/api/interpreter",
    timeout_s=75,
)
_places: BoundedCache[list[Place]] = BoundedCache(200)
_extracts: BoundedCache[bytes] = BoundedCache(30 * MEGABYTE, len)


def find_places(query: str) -> list[Place]:
    """Return the best matches, at least one. Call it on a click, never while somebody types."""
    query = " ".join(query.split())
    if not query:
        raise input_error("Type the name of a place, such as a neighbourhood and its town.")
    places = _places.fetch((NOMINATIM.url, query.casefold()), lambda: _search(query))
    if not places:
        raise input_error(
            "No place called “{name}” was found. Try adding the town or country.", name=query
        )
    return list(places)


def download_extract(area: Area, max_walk: float = 250) -> Upload:
    """Download what an import reads, in the area and as far around it as anybody may walk."""
    if area.km2 > limits.DOWNLOAD_KM2:
        raise input_error(
            "The area has {km2:,.1f} km², and the limit for a download is {limit} km². "
            "Choose a smaller one. {hint}",
            km2=area.km2,
            limit=limits.DOWNLOAD_KM2,
            hint=_UPLOAD_HINT,
        )
    box = area.buffered(buffer_m(max_walk))
    outer = f"({box.south:.6f},{box.west:.6f},{box.north:.6f},{box.east:.6f})"
    wanted = [
        f"way[highway]{outer}",
        f"relation[highway][type=multipolygon]{outer}",
        *_any_of("wr", {"railway": ["platform"], "public_transport": ["platform"]}, outer),
        *_any_of("way", {"barrier": tags.WALLS}, outer),
        *_any_of("nw", {"amenity": tags.CONTAINERS}, outer),
        *_any_of("way", tags.IMPASSABLE, outer),
        *_any_of("way", tags.HARD_TO_CROSS, outer),
        f"wr[building]{outer}",
        f'node["addr:housenumber"]{outer}',
        f'way["addr:interpolation"]{outer}',
        f"relation[type=associatedStreet]{outer}",
        *_any_of("wr", tags.UNINHABITED_LAND, outer),
        *_any_of("node", tags.WHOLE_BUILDING_USES, outer),
    ]
    # Gates come as the nodes of their ways, with their tags. The box comes back as <bounds>.
    settings = f"[out:xml][timeout:60][bbox:{outer.strip('()')}]"
    query = f"{settings};({';'.join(wanted)};);(._;>;);out body;"
    return "OpenStreetMap.osm", _extracts.fetch((OVERPASS.url, query), lambda: _fetch_map(query))


def _any_of(kinds: str, values: Mapping[str, Sequence[str]], box: str) -> list[str]:
    return [f'{kinds}[{key}~"^({"|".join(listed)})$"]{box}' for key, listed in values.items()]


def _search(query: str) -> list[Place]:
    outlines = {"polygon_geojson": 1, "polygon_threshold": BOUNDARY_DEGREES}
    reply = NOMINATIM.ask("GET", params={"q": query, "format": "jsonv2", "limit": 5, **outlines})
    try:
        return [_place(match) for match in json.loads(reply)]
    except (ValueError, KeyError, TypeError, shapely.errors.ShapelyError):
        raise NOMINATIM.trouble("{server} sent a reply that cannot be read") from None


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
    shape = shapely.from_geojson(json.dumps(match["geojson"])) if "geojson" in match else None
    boundary = shapely.make_valid(shape, method="structure") if shape and shape.area else None
    return Place(str(match["display_name"]), area, centre, boundary)


def _fetch_map(query: str) -> bytes:
    content = OVERPASS.ask("POST", data={"data": query})
    if error_remark(content):
        raise OVERPASS.trouble("{server} gave up on the request; {retry}", retry=_RETRY)
    if b"<osm" not in content[:4096] or not content.rstrip().endswith(b"</osm>"):
        raise OVERPASS.trouble("{server} sent an empty or incomplete reply")
    if b"<way" not in content:
        raise input_error("OpenStreetMap has no streets or buildings in this area.")
    return content
