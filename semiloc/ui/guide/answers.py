"""Binds the guide's widgets to the draft and the study, and keeps its uploads."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from semiloc.core.errors import InputError
from semiloc.core.study import Study
from semiloc.osm.options import BUFFER_RANGE_M
from semiloc.text.formatting import escape
from semiloc.text.saved_text import translate_saved
from semiloc.text.translation import _, translate
from semiloc.ui.data.study import report_unchanged, working_study
from semiloc.ui.state.session import bind_widget
from semiloc.ui.widgets.frame import MOVE
from semiloc.ui.widgets.uploads import bullets, list_uploader, read_with_questions
from semiloc.work.chunks import is_storable
from semiloc.work.draft import Draft, KeptFile, Role
from semiloc.work.draft_files import with_files
from semiloc.work.visit import Visit


def move_to(visit: Visit, step: int) -> None:
    visit.notebook.settings[MOVE] = step


def answer(visit: Visit, **changes: Any) -> None:
    visit.answer((visit.draft or Draft()).updated(**changes))


def bound(visit: Visit, name: str) -> dict[str, Any]:
    """Return the arguments for a widget that edits one answer of the draft."""
    value = getattr(visit.draft or Draft(), name)
    return bind_widget(f"draft_{name}", value, lambda typed: answer(visit, **{name: typed}))


def number_answer(visit: Visit, name: str, label: str, span: tuple[float, float]) -> None:
    value, (least, most) = getattr(visit.draft or Draft(), name), map(float, span)
    st.number_input(translate(label), least, most, float(value), 0.5, "%g", **bound(visit, name))


def edit_study(visit: Visit, edit: Callable[..., Study], *arguments: object) -> None:
    try:
        visit.revise(edit(working_study(), *arguments), keep_plan=False)
    except InputError as error:
        report_unchanged(error)


def kept_upload(visit: Visit, role: Role, label: str, help: str) -> bool:
    """Draw the files kept for a role and an uploader. Return False while one is not settled."""
    draft, turn = visit.draft or Draft(), st.session_state.get("uploads_kept", {}).get(role, 0)
    uploads = list_uploader(
        f"upload_{role}_{turn}", label, help, for_map=role in ("map", "heights")
    )
    if not uploads:
        for file in draft.files_of(role):
            _kept_file(visit, file)
        return True
    read = partial(with_files, draft, role, {file.name: file.getvalue() for file in uploads})
    ids = tuple(file.file_id for file in uploads)
    if taken := read_with_questions(f"upload_{role}", ids, read, draft.key):
        visit.answer(taken)
        st.session_state.setdefault("uploads_kept", {})[role] = turn + 1
        st.rerun()
    return False


def _kept_file(visit: Visit, file: KeptFile) -> None:
    def swap(*others: KeptFile) -> None:
        if visit.draft and file in visit.draft.files:
            draft = visit.draft.without(file)
            visit.answer(replace(draft, files=(*draft.files, *others)))

    key, mark = f"{file.role}_{file.digest}", ":green[:material/check_circle:]"
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown(f"{mark if file.content else ''} **{escape(file.name)}**", width="stretch")
        if file.role == "keep_clear":
            change = bind_widget(key, file.buffer_m, lambda m: swap(replace(file, buffer_m=m)))
            label = _("Metres to keep")
            st.number_input(label, *BUFFER_RANGE_M, file.buffer_m, 0.5, "%g", width=130, **change)
        st.button(_("Remove"), f"remove_{key}", on_click=swap, type="tertiary")
    if not (file.content and is_storable(visit.work, file)):
        warning = _("The browser cannot keep this file. After a reload, give it again.")
        st.caption(f":orange[{warning}]")
    elif file.notes:
        st.caption(bullets(map(translate_saved, file.notes)))
