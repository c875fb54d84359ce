"""Draws the controls of the record of changes: the earlier draft, the reasons, the agreed sites."""

from dataclasses import replace
from functools import partial

import streamlit as st
from streamlit.typing import UploadedFile

from semiloc.core.arrays import digest
from semiloc.core.errors import InputError
from semiloc.core.messages import Message
from semiloc.files import limits
from semiloc.model.front import Choice
from semiloc.report.changes import CHANGE_KINDS, DraftChanges, SiteChange, agreed_sites
from semiloc.report.draft_words import reworded
from semiloc.report.drafts import IssuedDraft
from semiloc.report.paper_set import PaperSet, describe_draft
from semiloc.text.formatting import escape
from semiloc.text.languages import current_language
from semiloc.text.translation import _, ngettext
from semiloc.ui.state.session import (
    bind_widget,
    current_visit,
    notebook,
    session_memo,
    window,
    with_value,
)
from semiloc.ui.widgets.uploads import show_faults
from semiloc.ui.workshop.share import SINCE
from semiloc.work.earlier_drafts import read_earlier_drafts, with_earlier

REASONS_UNSCROLLED = 3
UPLOAD_FAULTS = "earlier_draft_faults"  # in the session


def changes_form(papers: PaperSet) -> None:
    sites = papers.changes.sites if papers.changes else ()
    made_from = (papers, current_language())
    changes = session_memo("site_changes", made_from, partial(reworded, papers.study, sites))
    is_long = len(changes) > REASONS_UNSCROLLED
    with st.container(
        border=True, gap="xsmall", height=window().height_left(28) if is_long else "content"
    ):
        _draft_controls(papers)
        for change in changes:
            _reason_box(change)


def _draft_controls(papers: PaperSet) -> None:
    """Draw the controls in fixed places, since a menu that moves is closed and drawn twice."""
    drafts = notebook().drafts
    with st.container():
        if papers.changes:
            _earlier_draft_row(papers, papers.changes)
        elif drafts:
            st.caption(_("You have saved this draft. Change the plan, and come back here."))
        else:
            st.caption(
                _(
                    "Saving the papers keeps their draft. When the plan changes after that, the "
                    "next papers list what has changed, and who needs a new letter."
                )
            )
    with st.container(horizontal=True, gap="xsmall"):
        with st.popover(_("Open an earlier draft"), icon=":material/upload:"):
            _upload(papers)
        if drafts:
            _keep_button(papers, drafts[-1])


def _earlier_draft_row(papers: PaperSet, changes: DraftChanges) -> None:
    notes, earlier = notebook(), changes.earlier
    names = {draft.reference: describe_draft(draft) for draft in reversed(papers.earlier_drafts)}

    def compare_with(reference: str) -> None:
        notes.settings[SINCE] = papers.draft.number, reference

    def forget() -> None:
        notes.drafts = tuple(draft for draft in notes.drafts if draft != earlier)

    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        st.selectbox(
            _("Changes since"),
            list(names),
            list(names).index(earlier.reference),
            format_func=names.__getitem__,
            **bind_widget("earlier_draft", earlier.reference, compare_with),
        )
        about = _("Do this if it was never handed out. Its zip can bring it back.")
        st.button(_("Forget it"), "forget_draft", about, on_click=forget)


def _keep_button(papers: PaperSet, draft: IssuedDraft) -> None:
    """Force the agreed sites open, or free them. A move or a removal by hand counts as agreed."""
    visit = current_visit()
    scenario = visit.scenario
    if papers.is_own:
        codes = {site.code for site in draft.sites}
        agreed = [site for site, code in papers.codes.items() if code in codes]
    else:
        agreed = agreed_sites(papers.study, scenario, draft)

    def keep() -> None:
        is_kept = set(agreed) <= papers.entries.keys()
        visit.change({"open": [*scenario.open, *agreed]}, keep_plan=is_kept)
        if not is_kept:
            visit.choose(Choice("budget", draft.cost_over(scenario.years)))

    def free() -> None:
        visit.change({"open": set(scenario.open) - set(agreed)}, keep_plan=True)

    if agreed and set(agreed) <= set(scenario.open):
        label = ngettext("Free the agreed site", "Free the {count:,} agreed sites", len(agreed))
        st.button(label, "free_agreed", on_click=free, icon=":material/lock_open:")
    elif agreed:
        label = ngettext("Keep the agreed site", "Keep the {count:,} agreed sites", len(agreed))
        about = _(
            "Every plan then has the sites of draft {number}, except those that you have banned, "
            "moved or removed. You can still move one by hand.",
            number=draft.number,
        )
        st.button(label, "keep_agreed", about, on_click=keep, icon=":material/lock:")


def _upload(papers: PaperSet) -> None:
    notes = notebook()
    key = f"earlier_draft_file_{digest([draft.reference for draft in notes.drafts])}"

    def add(file: UploadedFile | None) -> None:
        st.session_state.pop(UPLOAD_FAULTS, None)
        if file is None:
            return
        try:
            merged = with_earlier(
                papers, file.name, read_earlier_drafts(file.name, file.getvalue())
            )
        except InputError as error:
            st.session_state[UPLOAD_FAULTS] = error.faults
            return
        notes.drafts = merged.drafts
        notes.papers = replace(notes.papers, reasons=merged.settings.reasons)
        notes.settings[SINCE] = merged.draft.number, merged.since

    st.file_uploader(
        _("The zip of earlier papers, or an earlier workshop file"),
        key=key,
        on_change=with_value(key, add),
        max_upload_size=limits.FILE_BYTES // limits.MEGABYTE,
        width=380,
    )
    if st.session_state.get(key):
        show_faults(st.session_state.get(UPLOAD_FAULTS, ()), Message("No draft was added."))


def _reason_box(change: SiteChange) -> None:
    notes, site = notebook(), change.site
    reason = notes.papers.reasons.get(change.key, "")
    label = _(
        "**{kind}: {code}** {place}",
        kind=CHANGE_KINDS[change.kind],
        code=escape(site.code),
        place=escape(site.place),
    )
    bound = bind_widget(f"reason_{digest(change.key)}", reason, partial(_set_reason, change))
    st.text_input(label, reason, placeholder=_("Your reason"), **bound)


def _set_reason(change: SiteChange, typed: str) -> None:
    notes = notebook()
    notes.papers = replace(notes.papers, reasons=notes.papers.reasons | {change.key: typed})
