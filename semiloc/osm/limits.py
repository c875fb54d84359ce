"""Checks what an import can take on: a town of about 100,000 people, and the libraries at hand."""

from importlib import import_module
from typing import Literal

from semiloc.core.errors import input_error
from semiloc.core.messages import Message
from semiloc.files.limits import MEGABYTE

FILE_BYTES = 100 * MEGABYTE
UNPACKED_BYTES = 300 * MEGABYTE
BUILDINGS = 30_000
STREET_POINTS = 200_000
SECTORS = 20_000
SITES = 20_000
WALKS = 10_000_000  # from a sector to a spot in reach, while sites are chosen
INHABITANTS = 2_000_000
DOWNLOAD_KM2 = 16


Things = Literal[
    "street points",
    "buildings",
    "estimated inhabitants",
    "listed inhabitants",
    "sectors",
    "sites",
    "walks",
    "possible walks",
]

_SMALLER_AREA = Message("choose a smaller area")
_UNAVAILABLE = {
    "osmium": Message("Importing from OpenStreetMap is not available here"),
    "rasterio": Message("Reading heights is not available here"),
}


def check_count(count: int, limit: int, things: Things, remedy: Message = _SMALLER_AREA) -> None:
    if count <= limit:
        return
    faults = {
        "street points": Message(
            "the area has more street points than the limit of {limit:,}", limit=limit
        ),
        "buildings": Message(
            "the area has more buildings than the limit of {limit:,}", limit=limit
        ),
        "estimated inhabitants": Message(
            "the area has more estimated inhabitants than the limit of {limit:,}", limit=limit
        ),
        "listed inhabitants": Message(
            "the area has more listed inhabitants than the limit of {limit:,}", limit=limit
        ),
        "sectors": Message("the area has more sectors than the limit of {limit:,}", limit=limit),
        "sites": Message("the area has more sites than the limit of {limit:,}", limit=limit),
        "walks": Message(
            "the area has more walks from homes to sites than the limit of {limit:,}", limit=limit
        ),
        "possible walks": Message(
            "the area has more walks from homes to possible sites than the limit of {limit:,}",
            limit=limit,
        ),
    }
    raise input_error("{fault}; {advice}", fault=faults[things], advice=remedy)


def require(library: Literal["osmium", "rasterio"]) -> None:
    """Raise an error unless the library loads. Call it before importing a module that uses it."""
    try:
        import_module(library)
    except (ImportError, OSError) as error:
        raise input_error(
            "{fault}, because {library} could not be loaded "
            "({cause}). On Linux it needs the system package libexpat1.",
            fault=_UNAVAILABLE[library],
            library=library,
            cause=str(error),
        ) from None
