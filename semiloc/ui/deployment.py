"""Explains the errors of a server whose files were replaced while it ran.

Streamlit reads a page from disk again whenever the last visitor has left, but never a module.
"""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import streamlit as st

from semiloc.paths import APP_ROOT

SOURCES = (Path(__file__).parent.parent, APP_ROOT / "pages")
_log = logging.getLogger(__name__)


def _last_change() -> float:
    return max(file.stat().st_mtime for folder in SOURCES for file in folder.rglob("*.py"))


_started_with = _last_change()


@contextmanager
def explain_update_errors() -> Iterator[None]:
    try:
        yield
    except Exception:
        if _last_change() == _started_with:
            raise
        _log.exception("semiloc was updated while it ran; restart it")
        st.error(
            "semiloc was updated while it ran, and this page needs a restart. Whoever hosts it "
            "starts it again or, on Streamlit Community Cloud, chooses **Manage app**, **Reboot**.",
            icon=":material/restart_alt:",
        )
