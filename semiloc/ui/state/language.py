"""Keeps each visitor's language: the one that they chose, or else their browser's."""

from dataclasses import dataclass
from weakref import WeakValueDictionary

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from semiloc.text.languages import CODES, find_language_with, matching_code


@dataclass(eq=False)
class VisitorLanguage:
    code: str
    is_chosen: bool = False

    def choose(self, code: object) -> None:
        if isinstance(code, str) and code in CODES:
            self.code, self.is_chosen = code, True


# Callbacks and fragments write text too, so the language is looked up by the thread's session. It
# is not read from the session's state, since a quick second action stops a run at every such read.
_by_session: WeakValueDictionary[str, VisitorLanguage] = WeakValueDictionary()


def visitor_language() -> VisitorLanguage:
    """Return this visitor's language, which all text from their session then follows."""
    first = VisitorLanguage(matching_code(st.context.locale))
    language: VisitorLanguage = st.session_state.setdefault("language", first)
    if context := get_script_run_ctx():
        _by_session[context.session_id] = language
    return language


def _code_of_session() -> str | None:
    context = get_script_run_ctx(suppress_warning=True)
    language = _by_session.get(context.session_id) if context else None
    return language.code if language else None


find_language_with(_code_of_session)
