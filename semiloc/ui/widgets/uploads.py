"""Reads uploads, lists their faults, and puts the readers' questions to the user."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

import streamlit as st
from streamlit.typing import UploadedFile

from semiloc.core.errors import Fault, InputError
from semiloc.core.messages import Message
from semiloc.files import limits
from semiloc.files.findings import AmbiguousInput, Answers, Question
from semiloc.files.formats.archives import only_file
from semiloc.files.projection import LonLat
from semiloc.files.tables.points import Points, read_points
from semiloc.osm.limits import FILE_BYTES as MAP_BYTES
from semiloc.text.formatting import escape
from semiloc.text.saved_text import translate_saved
from semiloc.text.translation import _, ngettext, translate
from semiloc.ui.state.session import bind_widget

Result = TypeVar("Result")
FAULTS_UNSCROLLED = 10
SITES_HINT = Message(
    "A row for each place, with its coordinates. A list for the whole city will do."
)
_FORMATS = Message(
    "CSV, a workbook, JSON, GeoJSON, GeoPackage, KML, or a Shapefile, zipped or in parts."
)
_PROMPTS = {
    "encoding": Message("Which spelling is right?"),
    "crs": Message("Which coordinate system is it in?"),
    "axes": Message("Where do the points lie?"),
    "decimal": Message("What does the number mean?"),
    "sheet": Message("Which sheet holds the table?"),
    "layer": Message("Which layer holds the data?"),
    "member": Message("Which file in the zip holds the data?"),
    "year": Message("Which date counts?"),
    "unit": Message("What are the numbers?"),
}
_COLUMN_PROMPTS = {
    "lon": Message("Which column holds the longitude (or x)?"),
    "lat": Message("Which column holds the latitude (or y)?"),
    "id": Message("Which column holds the ids?"),
}
UNCHANGED = Message("Your study is unchanged.")


@dataclass
class UploadState(Generic[Result]):
    """The questions about one upload so far, and its outcome under the latest answers."""

    upload: Hashable
    questions: dict[str, Question] = field(default_factory=dict)  # by the name of the widget
    chosen: dict[str, str | None] = field(default_factory=dict)  # likewise
    answers: Mapping[str, Answers] | None = None
    setting: Hashable = None
    outcome: Result | InputError | None = None


def read_with_questions(
    key: str,
    upload: Hashable,
    read: Callable[[Mapping[str, Answers]], Result],
    setting: Hashable = None,
) -> Result | None:
    """Return what `read` gives, or None while faults remain. It runs only after a change.

    A new `upload` forgets the answers; a new `setting`, such as the area, keeps them.
    """
    state: UploadState[Result] | None = st.session_state.get(f"{key}_state")
    if state is None or state.upload != upload:
        state = st.session_state[f"{key}_state"] = UploadState(upload)
    answers = _answers(state)
    if (answers, setting) != (state.answers, state.setting):
        try:
            with st.spinner(_("Reading…")):
                state.outcome = read(answers)
        except InputError as error:
            state.outcome = error.with_traceback(None)
        state.answers, state.setting = answers, setting
    outcome = state.outcome
    open_questions = outcome.questions if isinstance(outcome, AmbiguousInput) else ()
    for question in open_questions:
        name = f"{key}_{hash((upload, question.file, question.topic, question.column))}"
        state.questions[name] = question
    if not isinstance(outcome, InputError):  # a new setting may have made a question needless
        state.questions = {k: q for k, q in state.questions.items() if state.chosen.get(k)}
    for name, question in state.questions.items():
        _ask(name, question, state.chosen, is_open=question in open_questions)
    if not isinstance(outcome, InputError):
        return outcome
    asked = {Fault(question.text, question.file) for question in open_questions}
    show_faults([fault for fault in outcome.faults if fault not in asked])
    return None


def list_uploader(key: str, label: str, help: str, *, for_map: bool = False) -> list[UploadedFile]:
    """Draw an uploader for one list. It takes several files, since a Shapefile comes in parts."""
    size = (MAP_BYTES if for_map else limits.FILE_BYTES) // limits.MEGABYTE
    about = translate(help) if for_map else f"{translate(help)} {translate(_FORMATS)}"
    return st.file_uploader(label, None, True, key, about, max_upload_size=size)


def single_upload(files: Sequence[UploadedFile]) -> tuple[str, bytes]:
    return only_file({file.name: file.getvalue() for file in files})


def upload_sites(key: str, near: LonLat) -> Points | None:
    if not (files := list_uploader(key, _("List of sites"), SITES_HINT)):
        return None

    def read(answers: Mapping[str, Answers]) -> Points:
        name, content = single_upload(files)
        return read_points(name, content, near=near, answers=answers.get(name))

    points = read_with_questions(key, tuple(file.file_id for file in files), read)
    show_notes(points.notes if points else ())
    return points


def show_faults(faults: Sequence[Fault], consequence: Message = UNCHANGED) -> None:
    if not faults:
        return
    heading = ngettext("**{count:,} thing to mend.**", "**{count:,} things to mend.**", len(faults))
    with st.container(height=360 if len(faults) > FAULTS_UNSCROLLED else "content", border=False):
        text = f"{heading} {translate(consequence)}\n\n{bullets(faults)}"
        st.error(text, icon=":material/error:")


def show_notes(notes: Sequence[str]) -> None:
    if notes:
        st.info(bullets(map(translate_saved, notes)), icon=":material/info:")


def bullets(lines: Iterable[object]) -> str:
    escaped = [escape(line) for line in lines]
    return escaped[0] if len(escaped) == 1 else "\n".join(f"- {line}" for line in escaped)


def _prompt(question: Question) -> Message:
    column = question.column or ""
    if question.topic == "type":
        return Message("What is “{type}” most like?", type=column)
    if question.topic == "stream":
        return Message("What waste goes into “{stream}”?", stream=column)
    if question.topic == "rows":
        return Message("Do the rows marked “{text}” count?", text=column)
    known = _PROMPTS.get(question.topic) or _COLUMN_PROMPTS.get(column)
    return known or Message("Which column holds {column}?", column=column)


def _ask(name: str, question: Question, chosen: dict[str, str | None], *, is_open: bool) -> None:
    labels = {choice: translate(label) for choice, label in question.choices.items()}
    bound = bind_widget(name, chosen.get(name), lambda choice: chosen.update({name: choice}))
    st.session_state.setdefault(bound["key"], chosen.get(name))  # a default could not be cleared
    is_crs = question.topic == "crs"
    with st.container(border=True, gap="xsmall"):
        mark = ":orange[:material/help:]" if is_open else ":green[:material/check_circle:]"
        st.selectbox(
            f"{mark} **{escape(_prompt(question))}**",
            list(labels),
            index=None,
            format_func=lambda choice: labels.get(choice, choice),
            placeholder=_("Choose, or type an EPSG code") if is_crs else _("Choose"),
            accept_new_options=is_crs,
            **bound,
        )
        st.caption(escape(Fault(question.text, question.file) if is_open else question.file))


def _answers(state: UploadState[Result]) -> dict[str, Answers]:
    by_file: dict[str, Answers] = {}
    for name, question in state.questions.items():
        if answer := state.chosen.get(name):
            answers = by_file.get(question.file, Answers())
            by_file[question.file] = answers.with_answer(question.topic, question.column, answer)
    return by_file
