"""Opens a study from OpenStreetMap, from the user's files, or a bundled example."""

import streamlit as st

from semiloc.display.text import escape
from semiloc.errors import InputError
from semiloc.files import limits
from semiloc.files.examples import example_names, load_example
from semiloc.files.template import template_xlsx
from semiloc.osm.libraries import require
from semiloc.ui.data.desk import announce, open_study
from semiloc.ui.data.questions import bullets, read_with_questions, show_notes
from semiloc.ui.data.summary import size_of
from semiloc.ui.download import MIME_TYPES
from semiloc.ui.keeping.keeper import work_summary
from semiloc.ui.session import current_visit
from semiloc.work.workshop_file import read_workshop

EXAMPLES_PER_ROW = 2


def osm_import() -> None:
    try:
        require("osmium")
    except InputError as error:
        st.info(f"{escape(error)} Studies open under **Files** as usual.", icon=":material/block:")
        return
    from semiloc.ui.data.osm_form import osm_form

    osm_form()


def study_upload() -> None:
    st.subheader("Open a study or a workshop", anchor=False)
    st.caption(
        "One .zip or .xlsx, or the loose files together: study.toml, sectors, sites, "
        "arrangements, and streets or distances. Each may be a table or a GIS file."
    )
    files = st.file_uploader(
        "Study files",
        accept_multiple_files=True,
        max_upload_size=limits.FILE_BYTES // limits.MEGABYTE,
        label_visibility="collapsed",
        key=f"study_files_{st.session_state.get('studies_opened', 0)}",
    )
    if not files:
        st.caption(
            f"Up to {limits.SECTORS:,} sectors, {limits.SITES:,} sites, {limits.ROWS:,} rows a "
            f"table and {limits.UNPACKED_BYTES // limits.MEGABYTE} MB unpacked."
        )
        st.caption(
            "Only a list of sites or addresses? Give it as you build a study under "
            "**OpenStreetMap**, or add its sites to the open study under **Check and edit**. "
            "Today's containers go to the page **Better than today?**"
        )
        return
    contents = {file.name: file.getvalue() for file in files}  # a mended file replaces its namesake
    upload = tuple(file.file_id for file in files)
    opened = read_with_questions("study", upload, lambda answers: read_workshop(contents, answers))
    if opened is None:
        return
    work, study = opened.work, opened.work.study
    about = f"  \nA workshop: {escape(work_summary(work))}" * opened.is_workshop
    st.success(
        f"**{escape(study.name)}**  \n{size_of(study)}{about}", icon=":material/check_circle:"
    )
    if opened.loss:
        st.warning(
            f"{escape(opened.loss)}. The study opens without its plan, pins, groups and sweep.",
            icon=":material/warning:",
        )
    show_notes(opened.notes)
    if st.button("Open this workshop" if opened.is_workshop else "Open this study", type="primary"):
        if opened.is_workshop:
            current_visit().open_work(work)
            announce()
        else:
            open_study(study)
        st.session_state["studies_opened"] = st.session_state.get("studies_opened", 0) + 1
        st.rerun()


def template_download() -> None:
    st.subheader("Start from a spreadsheet", anchor=False)
    st.caption("A tiny invented study to overwrite, with a sheet that explains every column.")
    st.download_button(
        "Template workbook",
        template_xlsx,
        "semiloc-template.xlsx",
        MIME_TYPES[".xlsx"],
        icon=":material/download:",
        on_click="ignore",
    )


def example_cards() -> None:
    for index, name in enumerate(example_names()):
        if index % EXAMPLES_PER_ROW == 0:
            cards = st.columns(EXAMPLES_PER_ROW)
        study = load_example(name)
        with cards[index % EXAMPLES_PER_ROW], st.container(border=True, height="stretch"):
            st.subheader(escape(study.name), anchor=False)
            kind = (
                ":orange-badge[Synthetic data]" if study.synthetic else ":blue-badge[Real streets]"
            )
            st.markdown(f"{kind} {size_of(study)}")
            is_open = current_visit().example == name
            st.button(
                "This one is open" if is_open else "Open this example",
                key=f"example_{name}",
                type="primary",
                disabled=is_open,
                on_click=open_study,
                args=(study, name),
            )
            st.caption(bullets(filter(None, (*study.notes, study.credit))))
