"""What do we hand out? The papers, the link, the lists and the workshop."""

import streamlit as st

from semiloc.core.messages import Message
from semiloc.text.translation import _
from semiloc.ui.state.session import view_switch
from semiloc.ui.workshop.page import open_plan_page
from semiloc.ui.workshop.paper_changes import changes_form
from semiloc.ui.workshop.paper_words import words_form
from semiloc.ui.workshop.share import files_card, link_card, papers_card, papers_of, preview

FILES, WORDS, CHANGES = Message("Link and files"), Message("Your words"), Message("Changes")

result = open_plan_page(
    "share", _("Everything here is about the chosen plan and the current assumptions.")
)
papers = papers_of(result)
controls, pages = st.columns([2, 3])
with controls.container(gap="xsmall"):
    papers_card(papers)
    view = view_switch("share_view", [FILES, WORDS, CHANGES])
    if view == FILES:
        link_card()
        files_card(result, papers)
    elif view == WORDS:
        with st.container(border=True, gap="xsmall"):
            words_form(papers)
    else:
        changes_form(papers)
with pages.container(gap="xsmall"):
    preview(papers, of_changes=view == CHANGES)
