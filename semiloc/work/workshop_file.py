"""Writes and reads the workshop file: the study's zip, with `workshop.json` beside its parts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

import msgspec

from semiloc.core.errors import InputError, input_error
from semiloc.core.messages import Message
from semiloc.core.study import Study
from semiloc.files.findings import Answers, AnswersByFile
from semiloc.files.formats.archives import is_zip, pack, read_file, unpack
from semiloc.files.formats.encoding import decode
from semiloc.files.study.parts import is_loose_part
from semiloc.files.study.reader import example_names, load_example, open_study, read_study_files
from semiloc.files.study.writer import study_files
from semiloc.work.document import Assumptions, document_of, read_document, to_json, work_of
from semiloc.work.state import Work

NAME = "workshop.json"


@dataclass(frozen=True)
class OpenedFile:
    work: Work
    notes: Sequence[str]  # on how the files were read
    is_workshop: bool = False  # if not, it is the study alone
    loss: Message | None = None  # why the workshop in the files could not be read


def workshop_zip(work: Work) -> bytes:
    """Return the file. Its study has the current assumptions, for `semiloc solve` to use too."""
    study, document = work.study, document_of(work)
    document.own, document.current = Assumptions.of(study.scenario, study.today), None
    files = study_files(replace(study, scenario=work.scenario, today=work.today))
    return pack(files | {NAME: to_json(document)})


def read_workshop(
    files: Mapping[str, bytes], answers: Mapping[str, Answers] | None = None
) -> OpenedFile:
    """Read a study in any of its forms, with its workshop if the files hold one."""
    others = {name: content for name, content in files.items() if not _is_workshop(name)}
    if not others:
        raise input_error("{file} holds no study; give the whole .zip that it came from", file=NAME)
    return _with_workshop(*read_study_files(others, answers), files)


def open_workshop(source: str, answers: AnswersByFile) -> OpenedFile:
    """Open a study as the commands do, with the workshop in its zip or its folder."""
    study, notes = open_study(source, answers)
    path = Path(source)
    beside = (file for file in path.glob("*") if _is_workshop(file.name))
    files = [path] if path.is_file() else beside
    return _with_workshop(study, notes, {file.name: read_file(file) for file in files})


def _with_workshop(study: Study, notes: Sequence[str], files: Mapping[str, bytes]) -> OpenedFile:
    try:
        loose = [content for name, content in files.items() if _is_workshop(name)]
        found = loose or _zipped_workshops(files)
        return OpenedFile(_read_work(found, study) if found else Work.on(study), notes, bool(found))
    except InputError as error:
        loss = Message("{file} cannot be read: {cause}", file=NAME, cause=error.in_brief)
        return OpenedFile(Work.on(study), notes, loss=loss)


def _is_workshop(name: str) -> bool:
    path = PurePosixPath(name.lower())
    return path.suffix == ".json" and path.stem.partition(" (")[0] == "workshop"


def _zipped_workshops(files: Mapping[str, bytes]) -> list[bytes]:
    archives = (pair for pair in files.items() if is_zip(pair[1]) and not is_loose_part(*pair))
    return [content for pair in archives for content in unpack(*pair, _is_workshop).values()]


def _read_work(found: list[bytes], study: Study) -> Work:
    if len(found) > 1:
        raise input_error("there are several; keep one of them")
    text = decode(NAME, found[0])
    if text.guessed_encoding or text.encoding_question:
        raise input_error("it is not UTF-8 text; save it as that")
    try:
        content = msgspec.json.decode(text.content)
    except (msgspec.DecodeError, RecursionError) as error:
        raise input_error("it is damaged ({cause})", cause=str(error)) from None
    work = work_of(read_document(content), study)
    example = load_example(work.example) if work.example in example_names() else None
    if example is None or work.base not in (example, _without_names(example)):
        return replace(work, example=None)
    return replace(work, study=example, extends=None).with_added(work.added)


def _without_names(study: Study) -> Study:
    """Return an example as it was saved before it had street names and addresses."""
    streets = tuple(replace(street, name="") for street in study.streets)
    buildings = tuple(replace(building, address="") for building in study.buildings)
    return replace(study, streets=streets, buildings=buildings)
