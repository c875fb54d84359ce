"""Limits how much is read. Each limit lies well above what a town of 50,000 people needs."""

from typing import Literal

from semiloc.core.errors import file_error, input_error
from semiloc.core.messages import Message

Things = Literal["rows", "features", "vertices", "sectors", "sites", "arrangements"]

MEGABYTE = 1_000_000
FILE_BYTES = 50 * MEGABYTE
UNPACKED_BYTES = 100 * MEGABYTE
PACKED_FILES = 1_000
ROWS = 1_000_000
COLUMNS = 500
SECTORS = 20_000
SITES = 20_000
ARRANGEMENTS = 500
VERTICES = 500_000
FAULTS_PER_FILE = 200
READING_S = 120  # for a file that GDAL or calamine reads


def check_size(name: str, size: int, limit: int = FILE_BYTES) -> None:
    if size > limit:
        mb, most = size / MEGABYTE, limit // MEGABYTE
        raise file_error(name, "is {mb:,.1f} MB; the limit is {most} MB", mb=mb, most=most)


def check_unpacked_size(name: str, size: int, limit: int) -> None:
    if size > limit:
        mb, most = size / MEGABYTE, limit // MEGABYTE
        raise file_error(
            name, "unpacks to at least {mb:,.1f} MB; the limit is {most} MB", mb=mb, most=most
        )


def check_count(name: str, count: int, limit: int, things: Things) -> None:
    """Raise an error if the file has too many of these things."""
    if count <= limit:
        return
    faults = {
        "rows": Message("has more rows than the limit of {limit:,}", limit=limit),
        "features": Message("has more features than the limit of {limit:,}", limit=limit),
        "vertices": Message("has more vertices than the limit of {limit:,}", limit=limit),
        "sectors": Message("has more sectors than the limit of {limit:,}", limit=limit),
        "sites": Message("has more sites than the limit of {limit:,}", limit=limit),
        "arrangements": Message("has more arrangements than the limit of {limit:,}", limit=limit),
    }
    raise file_error(name, "{fault}; take a smaller area", fault=faults[things])


def check_sites_in_study(count: int) -> None:
    if count > SITES:
        raise input_error(
            "the study has more sites than the limit of {limit:,}; take a smaller area", limit=SITES
        )
