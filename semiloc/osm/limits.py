"""How much the importer takes on. Each limit lies well above what one neighbourhood needs."""

from semiloc.errors import InputError
from semiloc.files.limits import MEGABYTE

FILE_BYTES = 100 * MEGABYTE
UNPACKED_BYTES = 300 * MEGABYTE
BUILDINGS = 15_000
STREET_POINTS = 150_000
SECTORS = 4_000
SITES = 1_000
INHABITANTS = 2_000_000
DOWNLOAD_KM2 = 4

SUMMARY = (
    f"Files may have up to {FILE_BYTES // MEGABYTE} MB ({UNPACKED_BYTES // MEGABYTE} MB of "
    f"unpacked map data), an area up to {BUILDINGS:,} buildings, {SECTORS:,} sectors and "
    f"{SITES:,} sites, and a download up to {DOWNLOAD_KM2} km²."
)


def check_count(count: int, limit: int, things: str, remedy: str = "choose a smaller area") -> None:
    if count > limit:
        raise InputError(f"the area has more {things} than the limit of {limit:,}; {remedy}")
