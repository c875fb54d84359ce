"""The former home of `semiloc.display.palette`, for the modules that still import it here."""

from semiloc.display.palette import *  # noqa: F403
