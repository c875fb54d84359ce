"""Reads uploads, lists their faults, and puts the readers' questions to the user."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, Literal, TypeVar

import streamlit as st
from streamlit.typing import UploadedFile

from semiloc.core.errors import Fault, InputError
from semiloc.core.messages import abbreviate
from semiloc.files import limits
from semiloc.files.findings import AmbiguousInput, Answers, Question
from semiloc.files.formats.archives import zip_shapefiles
from semiloc.files.projection import LonLat
from semiloc.files.tables.points import Points, read_points
from semiloc.text.formatting import count_with_noun, escape

Result = TypeVar("Result")
FAULTS_UNSCROLLED = 10
_FORMATS = "CSV, a workbook, JSON, GeoJSON, GeoPackage, KML, or a Shapefile, zipped or in parts."
_PROMPTS = {
    "encoding": "Which spelling is right?",
    "crs": "Which coordinate system is it in?",
    "axes": "Where do the points lie?",
    "decimal": "What does the number mean?",
    "sheet": "Which sheet holds the table?",
    "layer": "Which layer holds the data?",
    "member": "Which file in the zip holds the data?",
    "unit": "What are the numbers?",
}
_MEANINGS = {"lon": "the longitude (or x)", "lat": "the latitude (or y)", "id": "the ids"}


@dataclass
class UploadState(Generic[Result]):
    """One upload: the questions so far, and the outcome under the latest answers."""

    upload: Hashable
    questions: dict[str, Question] = field(default_factory=dict)  # by widget key
    answers: Mapping[str, Answers] | None = None
    setting: Hashable = None
    outcome: Result | InputError | None = None


def read_with_questions(
    key: str,
    upload: Hashable,
    read: Callable[[Mapping[str, Answers]], Result],
    setting: Hashable = None,
) -> Result | None:
    """What `read` gives, or None while faults remain. It runs only when something has changed.

    A new `upload` forgets the answers; a new `setting`, such as the area, keeps them.
    """
    dialogue: UploadState[Result] | None = st.session_state.get(f"{key}_dialogue")
    if dialogue is None or dialogue.upload != upload:
        dialogue = st.session_state[f"{key}_dialogue"] = UploadState(upload)
    answers = _answers(dialogue.questions)
    if (answers, setting) != (dialogue.answers, dialogue.setting):
        try:
            with st.spinner("Reading…"):
                dialogue.outcome = read(answers)
        except InputError as error:
            dialogue.outcome = error.with_traceback(None)
        dialogue.answers, dialogue.setting = answers, setting
    outcome = dialogue.outcome
    open_questions = outcome.questions if isinstance(outcome, AmbiguousInput) else ()
    for question in open_questions:
        name = f"{key}_{hash((upload, question.file, question.topic, question.column))}"
        dialogue.questions[name] = question
    for name, question in dialogue.questions.items():
        _ask(name, question, is_open=question in open_questions)
    if not isinstance(outcome, InputError):
        return outcome
    asked = {Fault(question.text, question.file) for question in open_questions}
    show_faults([fault for fault in outcome.faults if fault not in asked])
    return None


def list_uploader(key: str, label: str, help: str) -> list[UploadedFile]:
    """Several files, since a Shapefile comes in parts."""
    return st.file_uploader(
        label,
        accept_multiple_files=True,
        key=key,
        help=f"{help} {_FORMATS}",
        max_upload_size=limits.FILE_BYTES // limits.MEGABYTE,
    )


def single_upload(files: Sequence[UploadedFile]) -> tuple[str, bytes]:
    lists = zip_shapefiles({file.name: file.getvalue() for file in files})
    if len(lists) > 1:
        raise InputError(f"Give one list, not {abbreviate(lists)}. Remove the others.")
    return next(iter(lists.items()))


def upload_points(
    key: str, label: str, kind: Literal["sites", "inhabitants"], near: LonLat | None, help: str
) -> Points | None:
    if not (files := list_uploader(key, label, help)):
        return None

    def read(answers: Mapping[str, Answers]) -> Points:
        name, content = single_upload(files)
        return read_points(name, content, kind=kind, near=near, answers=answers.get(name))

    place = near and (round(near[0], 1), round(near[1], 1))  # nudging the area reads nothing anew
    points = read_with_questions(key, tuple(file.file_id for file in files), read, place)
    if points:
        are_areas = all(point.outline is not None for point in points.points)
        found = count_with_noun(len(points.points), "area" if are_areas else "place")
        if kind == "inhabitants":
            found += f" with {sum(point.inhabitants or 0 for point in points.points):,.0f} people"
        st.markdown(f":green[:material/check_circle:] {found} read")
        show_notes(points.notes)
    return points


def show_faults(faults: Sequence[Fault], consequence: str = "Your study is unchanged.") -> None:
    if not faults:
        return
    heading = f"**{count_with_noun(len(faults), 'thing')} to mend.** {consequence}"
    with st.container(height=360 if len(faults) > FAULTS_UNSCROLLED else "content", border=False):
        st.error(f"{heading}\n\n{bullets(faults)}", icon=":material/error:")


def show_notes(notes: Sequence[str]) -> None:
    if notes:
        st.info(bullets(notes), icon=":material/info:")


def bullets(lines: Iterable[object]) -> str:
    escaped = [escape(line) for line in lines]
    return escaped[0] if len(escaped) == 1 else "\n".join(f"- {line}" for line in escaped)


def _ask(key: str, question: Question, *, is_open: bool) -> None:
    meaning = _MEANINGS.get(question.column or "", question.column)
    prompt = _PROMPTS.get(question.topic, f"Which column holds {meaning}?")
    prompt = f"What is “{question.column}” most like?" if question.topic == "type" else prompt
    with st.container(border=True, gap="xsmall"):
        mark = ":orange[:material/help:]" if is_open else ":green[:material/check_circle:]"
        st.selectbox(
            f"{mark} **{escape(prompt)}**",
            list(question.choices),
            index=None,
            format_func=lambda choice: question.choices.get(choice, choice),
            key=key,
            placeholder="Choose, or type an EPSG code" if question.topic == "crs" else "Choose",
            accept_new_options=question.topic == "crs",
        )
        st.caption(escape(f"{question.file}: {question.text}" if is_open else question.file))


def _answers(questions: Mapping[str, Question]) -> dict[str, Answers]:
    by_file: dict[str, Answers] = {}
    for key, question in questions.items():
        if answer := st.session_state.get(key):
            answers = by_file.get(question.file, Answers())
            by_file[question.file] = answers.answering(question.topic, question.column, answer)
    return by_file
