"""The compiled libraries that a host may be unable to load. Each takes only its own feature."""

from importlib import import_module
from typing import Literal

from semiloc.core.errors import InputError

_FEATURES = {"osmium": "Importing from OpenStreetMap", "rasterio": "Reading heights"}


def require(library: Literal["osmium", "rasterio"]) -> None:
    """Call before importing a module that uses the library."""
    try:
        import_module(library)
    except (ImportError, OSError) as error:
        raise InputError(
            f"{_FEATURES[library]} is not available here, because {library} could not be loaded "
            f"({error}). On Linux it needs the system package libexpat1."
        ) from None
