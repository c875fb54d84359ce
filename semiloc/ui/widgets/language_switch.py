"""Draws the switch for the page's language, in the corner of the menu."""

import streamlit as st

from semiloc.text.languages import CODES, current_language, language_name
from semiloc.text.translation import _
from semiloc.ui.browser.loader import run_scripts
from semiloc.ui.browser.streamlit_words import streamlit_words
from semiloc.ui.state.language import visitor_language
from semiloc.ui.state.session import bind_widget


def language_switch() -> None:
    language = visitor_language()
    with st.popover(language.code.upper(), type="tertiary", key="language_menu"):
        st.radio(
            _("Language"),
            CODES,
            CODES.index(language.code) if language.code in CODES else 0,
            format_func=language_name,
            **bind_widget("language_choice", language.code, language.choose),
        )
        st.caption(
            _("The translations are machine-made and have not been reviewed by native speakers."),
            width=200,
        )


def tell_browser_the_language() -> None:
    """Have the browser remember a choice, and follow it in Streamlit's own words and numbers."""
    data = {"tag": current_language().tag, "is_chosen": visitor_language().is_chosen}
    run_scripts("language", "unseen-language", data | {"words": streamlit_words()})
