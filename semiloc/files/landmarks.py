"""A rough sense of place without a network: the cities that name the world's time zones."""

import re
from importlib.resources import files

from semiloc.files.positions import NEAR_KM
from semiloc.files.projection import LonLat, km_between, on_earth

_ZONE = re.compile(r"^\w\w\t([+-])(\d\d)(\d\d)\d*([+-])(\d{3})(\d\d)\d*\t\S*/(\S+)", re.MULTILINE)


def city_if_swapped(point: LonLat) -> str | None:
    """The city that the point lies in with its axes swapped, if it lies in none as it is."""
    if not on_earth(mirror := (point[1], point[0])):
        return None
    km, city = _nearest_city(mirror)
    return city if km < NEAR_KM < _nearest_city(point)[0] else None


def _nearest_city(point: LonLat) -> tuple[float, str]:
    """Kilometres to the nearest of about 400 cities, and its name."""
    table = files("tzdata").joinpath("zoneinfo", "zone.tab").read_text(encoding="utf-8")
    return min(
        (km_between(point, (_degrees(*zone[3:6]), _degrees(*zone[:3]))), zone[6].replace("_", " "))
        for zone in _ZONE.findall(table)
    )


def _degrees(sign: str, degrees: str, minutes: str) -> float:
    return (int(degrees) + int(minutes) / 60) * (-1 if sign == "-" else 1)
