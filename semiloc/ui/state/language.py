"""Keeps each visitor's language: the one that they chose, or else their browser's."""

from dataclasses import dataclass
from weakref import WeakValueDictionary

import streamlit as st

from semiloc.text.languages import find_language_with, matching_code
from semiloc.ui.browser.session_id import session_id


@dataclass(eq=False)
class VisitorLanguage:
    code: str
    is_chosen: bool = False

    def choose(self, tag: str) -> None:
        self.code, self.is_chosen = matching_code(tag), True


# Callbacks and fragments write text too, so the language is looked up by the thread's session. It
# is not read from the session's state, since a quick second action stops a run at every such read.
_by_session: WeakValueDictionary[str, VisitorLanguage] = WeakValueDictionary()


def visitor_language() -> VisitorLanguage:
    """Return this visitor's language, which all text from their session then follows."""
    first = VisitorLanguage(matching_code(st.context.locale))
    language: VisitorLanguage = st.session_state.setdefault("language", first)
    if session := session_id():
        _by_session[session] = language
    return language


def _code_of_session() -> str | None:
    language = _by_session.get(session_id())
    return language.code if language else None


find_language_with(_code_of_session)
