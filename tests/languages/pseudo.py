"""A pseudo-language in which every translated letter is full-width, so that English stands out."""

import re
from contextlib import contextmanager
from functools import cache
from unittest import mock

from babel import Locale

from scripts.update_catalogues import source_messages
from semiloc.text import languages
from semiloc.ui.state.language import _by_session

CODE = "eo"
_KEPT = re.compile(r"(\{[^{}]*\}|:material/\w+:|:[a-z-]+\[|<[^>]+>|\]\([^)]*\)|%[\d.,]*[dgf%])")
_WIDE = {n: n + 0xFEE0 for n in range(128) if chr(n).isalpha()}


def widened(template):
    parts = _KEPT.split(template)
    return "".join(part if at % 2 else part.translate(_WIDE) for at, part in enumerate(parts))


@cache
def pseudo_language():
    """It has the messages that a catalogue would get, and writes numbers as German does."""
    translations = {forms: tuple(map(widened, forms)) for forms in source_messages()}
    return languages.Language(CODE, Locale("de", "DE"), translations)


@contextmanager
def pseudo_on_offer():
    """Make `CODE` a language, for `in_language` and for a visitor."""
    load = languages.load_language

    def load_or_make(code):
        return pseudo_language() if code == CODE else load(code)

    with mock.patch.object(languages, "load_language", load_or_make):
        try:
            yield
        finally:
            _by_session.clear()  # all AppTests have one session id
