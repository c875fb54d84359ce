"""The former home of `semiloc.display.text`, for the modules that still import it here."""

from semiloc.display.text import *  # noqa: F403
