"""Offers the papers with a preview, and the link, the lists and the workshop file."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from functools import partial

import streamlit as st

from semiloc.core.messages import Message
from semiloc.files.formats.archives import pack
from semiloc.report import documents
from semiloc.report.drafts import with_drafts
from semiloc.report.listings import homes_xlsx, plan_geojson
from semiloc.report.paper_set import PaperSet
from semiloc.report.publishing import paper_files, what_is_missing
from semiloc.text.formatting import escape
from semiloc.text.languages import CODES, current_language, language_name
from semiloc.text.translation import _, translate
from semiloc.ui.state.result import Result
from semiloc.ui.state.session import (
    bind_widget,
    current_visit,
    notebook,
    session_memo,
    view_switch,
    window,
)
from semiloc.ui.state.storage import current_link
from semiloc.ui.widgets.download import (
    download_button,
    file_menu,
    file_stem,
    offer_file,
    workshop_button,
)
from semiloc.work.link_token import decode

SINCE = "papers_since"  # in the notebook's settings: a draft's number, and the one to compare with
SAMPLES = 3  # of the sheets, posters and letters in a preview
COUNCIL, CHANGES = Message("Council paper"), Message("Record of changes")


def papers_of(result: Result) -> PaperSet:
    """Return the papers. They stay while only other plans are found, for a reader's sake."""
    visit, notes, plan = current_visit(), notebook(), result.plan
    link, since = current_link() if visit.example else None, notes.settings.get(SINCE)
    chosen = (visit.work.plan, plan.proven, result.is_beaten, result.is_own and result.on_front)
    language = notes.papers.known_language or current_language().code
    added = (notes.papers, notes.drafts, since, link, language, date.today())

    def make() -> PaperSet:
        parts = result.study, result.problem, result.front, plan, notes.papers, notes.drafts
        papers = partial(
            PaperSet, *parts, is_own=result.is_own, link=link, default_language=language
        )
        return papers(since=since[1]) if since and since[0] == papers().draft.number else papers()

    made_from = (result.study.key, result.problem, chosen, result.front.status, added)
    return session_memo("papers", made_from, make)


def papers_card(papers: PaperSet) -> None:
    notes, number = notebook(), papers.draft.number

    def keep_draft() -> None:
        notes.drafts = with_drafts(notes.drafts, [papers.draft])

    with st.container(border=True, gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            file_menu(
                _("Download the papers"),
                f"{file_stem(papers.study)}-draft-{number}.zip",
                lambda: pack(paper_files(papers)),
                key="download_papers",
                on_save=keep_draft,
                type="primary",
            )
            st.markdown(_("**Draft {number}**", number=number), width="content")
            _language_box()
        about = _("One zip for the council, the contractor and the residents.")
        st.caption(escape(" ".join([about, *map(translate, what_is_missing(papers))])))


def _language_box() -> None:
    notes = notebook()
    names = {"": _("As on this page")} | {code: language_name(code) for code in CODES}
    chosen = notes.papers.known_language

    def choose(code: str) -> None:
        notes.papers = replace(notes.papers, language=code)

    st.selectbox(
        _("Language of the papers"),
        list(names),
        list(names).index(chosen),
        format_func=names.__getitem__,
        help=_(
            "The translations are machine-made, and no native speaker has reviewed them. Have the "
            "papers read before you send them. Your own words are not translated."
        ),
        width=180,
        **bind_widget("paper_language", chosen, choose),
    )


def preview(papers: PaperSet, *, of_changes: bool) -> None:
    """Show one paper, or the first pages of those that have one for each site or address."""
    sites, addresses = papers.by_code[:SAMPLES], papers.addresses[:SAMPLES]
    makers: dict[str, Callable[[], str]] = {
        COUNCIL: partial(_council_paper, papers),
        Message("Site sheets"): partial(documents.sheets, papers, sites),
        Message("Residents' page"): partial(documents.residents_page, papers),
        Message("Posters"): partial(documents.posters, papers, sites),
    }
    if addresses:
        makers[Message("Letters")] = partial(documents.letters, papers, addresses)
    if papers.changes:
        makers[CHANGES] = partial(documents.record_of_changes, papers)
    is_changes = of_changes and CHANGES in makers
    name = "preview_of_changes" if is_changes else "preview"
    view = view_switch(name, list(makers), first=CHANGES if is_changes else COUNCIL)
    page = session_memo("paper", (papers, view), makers[view])
    with st.container(border=True, gap=None):
        st.iframe(page, height=window().height_left(20), alt=_("Preview of the paper"))


def _council_paper(papers: PaperSet) -> str:
    return session_memo("council_paper", papers, partial(documents.council_paper, papers))


def link_card() -> None:
    with st.container(border=True, key="link", gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.button(_("Copy the link"), "copy_link", icon=":material/link:")  # see copy_link.js
            st.code(current_link(), language=None)
        visit = current_visit()
        if decode(visit.token).plan:
            about = _("It reopens this very plan, the assumptions and today's containers.")
        else:
            about = _(
                "It reopens the assumptions and today's containers. :orange[This plan is too "
                "large for a link, which may show another.] The workshop file has it."
            )
        travels = _("The study's file must travel with the link.")
        st.caption(about if visit.example else f"{about} :orange[{travels}]")


def files_card(result: Result, papers: PaperSet) -> None:
    study, stem = result.study, file_stem(result.study)
    with st.container(border=True, gap="xsmall"):
        with st.container(horizontal=True, gap="xsmall"):
            workshop_button(_("Download the workshop"), key="download_workshop")
            download_button(
                _("Download the report"),
                f"{stem}-report.html",
                partial(_council_paper, papers),
                key="download_report",
                made_from=papers,
            )
            offer_file(
                _("Download the address list"),
                f"{stem}-addresses-{result.plan.cost:.0f}.xlsx",
                lambda: homes_xlsx(study, result.problem, result.plan, papers.codes),
                key="download_homes",
                made_from=(
                    result.problem,
                    current_visit().work.plan,
                    result.plan.proven,
                    papers.codes,
                ),
            )
            if study.has_map:
                offer_file(
                    _("Download the plan"),
                    f"{stem}-plan-{result.plan.cost:.0f}.geojson",
                    lambda: plan_geojson(study, result.problem, result.plan),
                    key="download_plan",
                    made_from=(result.problem, result.plan),
                )
        st.caption(
            _(
                "The workshop holds all of this work, and opens on any laptop. The report is the "
                "council paper alone. The other files count the people in each house, so they are "
                "not for the public."
            )
        )
