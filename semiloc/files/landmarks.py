"""A rough sense of place without a network: the cities that name the world's time zones."""

import re
from importlib.resources import files

from semiloc.files.projection import LonLat, km_between

_ZONE = re.compile(r"^\w\w\t([+-])(\d\d)(\d\d)\d*([+-])(\d{3})(\d\d)\d*\t\S*/(\S+)", re.MULTILINE)


def nearest_city(point: LonLat) -> tuple[float, str]:
    """Kilometres to the nearest of about 400 cities, and its name."""
    table = files("tzdata").joinpath("zoneinfo", "zone.tab").read_text(encoding="utf-8")
    return min(
        (km_between(point, (_degrees(*zone[3:6]), _degrees(*zone[:3]))), zone[6].replace("_", " "))
        for zone in _ZONE.findall(table)
    )


def _degrees(sign: str, degrees: str, minutes: str) -> float:
    return (int(degrees) + int(minutes) / 60) * (-1 if sign == "-" else 1)
