"""Opens a study from the user's files, an example or the browser's recent work."""

import uuid
from functools import partial

import msgspec
import streamlit as st

from semiloc.core.messages import Message
from semiloc.files import limits
from semiloc.files.limits import MEGABYTE
from semiloc.files.study.reader import example_names, load_example
from semiloc.files.study.template import template_xlsx
from semiloc.text.formatting import escape
from semiloc.text.languages import current_language, in_language
from semiloc.text.saved_text import translate_saved
from semiloc.text.translation import _, translate
from semiloc.ui.browser.loader import reported
from semiloc.ui.data.study import announce_opened, describe_size, open_study
from semiloc.ui.data.tabs import RECENT_TAB
from semiloc.ui.state.restore import open_slot
from semiloc.ui.state.session import current_visit
from semiloc.ui.state.storage import mount, storage_sync, work_summary
from semiloc.ui.widgets.download import MIME_TYPES
from semiloc.ui.widgets.frame import NEXT_TAB
from semiloc.ui.widgets.uploads import bullets, read_with_questions, show_notes
from semiloc.work.chunks import MAX_BYTES
from semiloc.work.workshop_file import read_workshop

LISTING = "unseen-listing"
EXAMPLES_PER_ROW = 2


class StoredWork(msgspec.Struct):
    slot: str
    when: str
    works: list[str]  # the ids under which this visit knows it
    title: object = Message("Damaged work")
    about: object = ""


def recent_work() -> None:
    listing = reported(st.session_state.get(LISTING), "listing")
    mount("list", LISTING, {"listing": listing}, hears=["listing"])
    st.caption(
        _(
            "Only this browser holds what is listed here, up to {megabytes:,} MB each, and only "
            "until its data is cleared. To move work or to be safe, **Save** the whole workshop.",
            megabytes=MAX_BYTES // MEGABYTE,
        )
    )
    entries = msgspec.json.decode(listing or "[]", type=list[StoredWork])
    if listing and not entries:
        st.markdown(
            _("Nothing is kept yet. Work appears here once you open a study or change one.")
        )
    for entry in entries:
        _stored_work_row(entry)


def _stored_work_row(entry: StoredWork) -> None:
    is_open = current_visit().notebook.id in entry.works
    with st.container(
        horizontal=True, vertical_alignment="center", border=True, key=f"kept-{entry.slot}"
    ):
        title = escape(translate_saved(str(entry.title)))
        badge = f" :green-badge[{_('Currently open')}]" if is_open else ""
        about = f":gray[{escape(entry.when)}] · {_summary(str(entry.about))}"
        st.markdown(f"**{title}**{badge}  \n{about}", width="stretch")
        if not is_open:
            key, reopen = f"open_{entry.slot}", partial(_open_stored, entry.slot)
            st.button(_("Open this work"), key=key, on_click=reopen)
        with st.popover(
            _("Forget this"), icon=":material/delete:", key=f"forget_menu_{entry.slot}"
        ):
            st.caption(_("This cannot be undone. Files that you saved stay."), width=220)
            key, forget = f"forget_{entry.slot}", partial(_forget, entry)
            st.button(_("Forget it for good"), key=key, type="primary", on_click=forget)


def _summary(saved: str) -> str:
    """Return Markdown for a summary of work, which is stored in English."""
    return escape(" · ".join(map(translate_saved, saved.split(" · "))))


def _open_stored(slot: str) -> None:
    open_slot(slot)
    st.session_state[NEXT_TAB] = RECENT_TAB


def _forget(entry: StoredWork) -> None:
    visit = current_visit()
    storage_sync().forget[uuid.uuid4().hex] = entry.slot
    for notebook_id in entry.works:
        visit.forget(notebook_id)


def study_upload() -> None:
    st.subheader(_("Open a study or a workshop"), anchor=False)
    st.caption(
        _(
            "One .zip or .xlsx, or the loose files together: study.toml, sectors, sites, "
            "arrangements, and streets or distances. Each may be a table or a GIS file."
        )
    )
    files = st.file_uploader(
        _("Study files"),
        accept_multiple_files=True,
        max_upload_size=limits.FILE_BYTES // MEGABYTE,
        label_visibility="collapsed",
        key=f"study_files_{st.session_state.get('studies_opened', 0)}",
    )
    if not files:
        st.caption(
            _(
                "Up to {sectors:,} sectors, {sites:,} sites, {rows:,} rows a table and "
                "{megabytes:,} MB unpacked.",
                sectors=limits.SECTORS,
                sites=limits.SITES,
                rows=limits.ROWS,
                megabytes=limits.UNPACKED_BYTES // MEGABYTE,
            )
        )
        st.caption(_("A map, or a list of addresses or containers, goes to the **Guided start**."))
        return
    contents = {file.name: file.getvalue() for file in files}  # a mended file replaces its namesake
    upload = tuple(file.file_id for file in files)
    opened = read_with_questions("study", upload, lambda answers: read_workshop(contents, answers))
    if opened is None:
        return
    work, study = opened.work, opened.work.study
    lines = [f"**{escape(translate_saved(study.name))}**", describe_size(study)]
    if opened.is_workshop:
        lines.append(_("A workshop: {summary}", summary=_summary(work_summary(work))))
    st.success("  \n".join(lines), icon=":material/check_circle:")
    if opened.loss:
        text = Message(
            "{loss}. The study opens without its plan, pins, groups and sweep.", loss=opened.loss
        )
        st.warning(escape(text), icon=":material/warning:")
    show_notes(opened.notes)
    label = _("Open this workshop") if opened.is_workshop else _("Open this study")
    if st.button(label, type="primary"):
        if opened.is_workshop:
            current_visit().open_work(work)
            announce_opened()
        else:
            open_study(study)
        st.session_state["studies_opened"] = st.session_state.get("studies_opened", 0) + 1
        st.rerun()


def template_download() -> None:
    st.subheader(_("Start from a spreadsheet"), anchor=False)
    st.caption(_("A tiny invented study to overwrite, with a sheet that explains every column."))
    st.download_button(
        _("Template workbook"),
        partial(_template_in, current_language().code),  # made on the click, in another thread
        "semiloc-template.xlsx",
        MIME_TYPES[".xlsx"],
        icon=":material/download:",
        on_click="ignore",
    )


def _template_in(code: str) -> bytes:
    with in_language(code):
        return template_xlsx(translate)


def example_cards() -> None:
    for index, name in enumerate(example_names()):
        if index % EXAMPLES_PER_ROW == 0:
            cards = st.columns(EXAMPLES_PER_ROW)
        study, is_open = load_example(name), current_visit().example == name
        if study.synthetic:
            kind = f":orange-badge[{_('Synthetic data')}]"
        else:
            kind = f":blue-badge[{_('Real streets')}]"
        with cards[index % EXAMPLES_PER_ROW], st.container(border=True, height="stretch"):
            st.subheader(escape(translate_saved(study.name)), anchor=False)
            st.markdown(f"{kind} {describe_size(study)}")
            st.button(
                _("This one is open") if is_open else _("Open this example"),
                key=f"example_{name}",
                type="primary",
                disabled=is_open,
                on_click=partial(open_study, study, name),
            )
            st.caption(bullets(map(translate_saved, filter(None, (*study.notes, study.credit)))))
