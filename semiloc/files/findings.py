"""Collects what reading turns up: faults, questions that only the user can settle, and notes."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath
from typing import Literal, Protocol

from semiloc.core.errors import Fault, InputError
from semiloc.core.messages import Message, abbreviate, plural
from semiloc.files import limits

Topic = Literal[
    "encoding",
    "column",
    "unit",
    "crs",
    "axes",
    "decimal",
    "sheet",
    "layer",
    "member",
    "type",
    "rows",
    "stream",
    "year",
]


@dataclass(frozen=True)
class Answers:
    """What the user has said about one file. Each field answers the question of that topic."""

    encoding: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # semiloc's name -> the file's
    units: Mapping[str, str] = field(default_factory=dict)  # by semiloc's name
    crs: str | None = None
    axes: str | None = None  # "as labelled" or "swapped"
    decimal: str | None = None  # "." or ","
    sheet: str | None = None
    layer: str | None = None
    member: str | None = None  # of a zip
    types: Mapping[str, str] = field(default_factory=dict)  # a list's type -> the catalogue's id
    rows: Mapping[str, str] = field(default_factory=dict)  # a status or a use -> "keep" or "skip"
    streams: Mapping[str, str] = field(default_factory=dict)  # a list's word -> the waste type
    year: str | None = None  # of the rows to read, or "all"
    used: set[tuple[Topic, str]] = field(default_factory=set, compare=False, repr=False)

    def with_answer(self, topic: Topic, column: str | None, value: str) -> "Answers":
        if column is None:
            return replace(self, **{topic: value})  # type: ignore[arg-type]
        name = topic if topic == "rows" else f"{topic}s"
        return replace(self, **{name: {**getattr(self, name), column: value}})  # type: ignore[arg-type]

    def mark_used(self, topic: Topic, subject: str) -> None:
        """Record that an answer fitted. `subject` is its column, or else its value."""
        self.used.add((topic, subject))


class AnswersByFile(Protocol):
    def get(self, file: str, /) -> Answers | None: ...


@dataclass(frozen=True)
class Question:
    """An ambiguity in a file, with the possible answers and a label for each."""

    file: str
    topic: Topic
    text: Message
    choices: Mapping[str, str]
    column: str | None = None  # semiloc's name for "column" and "unit"; else the file's text


class AmbiguousInput(InputError):
    """An error that answers may mend. Every question is among its faults too."""

    def __init__(self, faults: Iterable[Fault], questions: Iterable[Question]) -> None:
        super().__init__(faults)
        self.questions = tuple(questions)


class NewerFormat(InputError):
    """An error for a file of a newer format. It ends the reading, as nothing else can be judged."""


def ambiguity_error(question: Question) -> AmbiguousInput:
    return AmbiguousInput([Fault(question.text, question.file)], [question])


class Findings:
    """Gathers everything that is wrong, so that the user hears it all at once."""

    def __init__(self) -> None:
        self.faults: list[Fault] = []
        self.questions: list[Question] = []
        self.notes: list[str] = []
        self._fault_counts: Counter[str | None] = Counter()

    def add(self, fault: Fault) -> None:
        self._fault_counts[fault.file] += 1
        if self._fault_counts[fault.file] <= limits.FAULTS_PER_FILE:
            self.faults.append(fault)

    def ask(self, question: Question) -> None:
        asked = {(q.file, q.topic, q.column) for q in self.questions}
        if (question.file, question.topic, question.column) not in asked:
            self.questions.append(question)
            self.faults.append(Fault(question.text, question.file))

    def note(self, file: str, text: str) -> None:
        if (note := Message("{file}: {note}", file=file, note=text)) not in self.notes:
            self.notes.append(note)

    @contextmanager
    def collecting_faults(self, file: str | None = None) -> Iterator[None]:
        """Record an InputError and carry on after the block."""
        try:
            yield
        except NewerFormat:
            raise
        except InputError as error:
            self.questions += error.questions if isinstance(error, AmbiguousInput) else ()
            for fault in error.faults:
                self.add(fault if fault.file else Fault(fault.message, file))

    def raise_faults(self) -> None:
        if not self.faults:
            return
        files = list(dict.fromkeys(fault.file for fault in self.faults))
        faults = sorted(self.faults, key=lambda f: (files.index(f.file), f.row or 0))
        for file, count in self._fault_counts.items():
            if (more := count - limits.FAULTS_PER_FILE) > 0:
                rest = plural("and {count:,} more fault", "and {count:,} more faults", more)
                faults.append(Fault(rest, file))
        raise AmbiguousInput(faults, self.questions) if self.questions else InputError(faults)


@dataclass(eq=False)
class FileReading:
    """The reading of one file: its name, what the user has said about it, and what turns up."""

    file: str
    answers: Answers
    findings: Findings

    def note(self, template: str, /, **values: object) -> None:
        self.findings.note(self.file, Message(template, **values))

    def pick_layer_or_member(
        self, topic: Topic, labels: Mapping[str, str], likely: Sequence[str]
    ) -> str:
        """Return the layer or member that was answered or is the only likely one, or else ask."""
        answer = getattr(self.answers, topic)
        meant = [n for n in labels if n == answer] or [
            n for n in labels if answer in (PurePosixPath(n).name, PurePosixPath(n).stem)
        ]
        if len(meant) == 1:
            self.answers.mark_used(topic, answer)
            return meant[0]
        likely = likely or list(labels)
        if len(likely) > 1:
            names = abbreviate((labels[name] for name in likely), 12)
            if topic == "layer":
                text = Message("which layer holds the data: {names}?", names=names)
            else:
                text = Message("which file in the zip holds the data: {names}?", names=names)
            choices = {name: labels[name] for name in (*likely, *labels)}
            raise ambiguity_error(Question(self.file, topic, text, choices))
        if others := [name for name in labels if name != likely[0]]:
            self.note("{one} is read, and not {others}", one=likely[0], others=others)
        return likely[0]


class Notes(list[str]):
    """The notes for a study, which tell what was estimated, assumed or left out."""

    def add(self, template: str, /, **values: object) -> None:
        self.append(Message(template, **values))
