"""How much semiloc reads. Each limit lies well above what a town of 50,000 people needs."""

from semiloc.core.errors import Fault, InputError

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


def check_size(name: str, size: int, limit: int = FILE_BYTES, verb: str = "is") -> None:
    if size > limit:
        message = f"{verb} {size / MEGABYTE:,.1f} MB; the limit is {limit // MEGABYTE} MB"
        raise InputError(Fault(message, name))


def check_count(name: str | None, count: int, limit: int, things: str) -> None:
    if count > limit:
        message = f"has more {things} than the limit of {limit:,}; take a smaller area"
        raise InputError(Fault(message if name else f"the study {message}", name))
