"""Tells whose session the calling thread serves."""

from streamlit.runtime.scriptrunner import get_script_run_ctx


def session_id() -> str:
    """Return the session's id, or nothing in a thread that draws no page."""
    context = get_script_run_ctx(suppress_warning=True)
    return context.session_id if context else ""
