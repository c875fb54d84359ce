"""Loads the compiled libraries that a host may lack. A missing one disables only its feature."""

from importlib import import_module
from typing import Literal

from semiloc.core.errors import input_error
from semiloc.core.messages import Message

_FEATURES = {
    "osmium": Message("Importing from OpenStreetMap"),
    "rasterio": Message("Reading heights"),
}


def require(library: Literal["osmium", "rasterio"]) -> None:
    """Raise an error unless the library loads. Call it before importing a module that uses it."""
    try:
        import_module(library)
    except (ImportError, OSError) as error:
        raise input_error(
            "{feature} is not available here, because {library} could not be loaded "
            "({cause}). On Linux it needs the system package libexpat1.",
            feature=_FEATURES[library],
            library=library,
            cause=str(error),
        ) from None
