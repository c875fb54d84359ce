"""The errors that semiloc raises on purpose."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from semiloc.core.messages import Joined, Message, abbreviate

LONGEST_QUOTE = 60  # letters of one value in a notice


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input, and where it stands if that is known."""

    message: Message
    file: str | None = None
    row: int | None = None
    column: str | None = None

    @property
    def text(self) -> Message:
        """Return the message with the place before it."""
        row = None if self.row is None else Message("row {row}", row=self.row)
        column = None if self.column is None else Message("column {column}", column=self.column)
        if place := Joined(filter(None, (self.file, row, column)), ", "):
            return Message("{place}: {message}", place=place, message=self.message)
        return self.message

    def __str__(self) -> str:
        return str(self.text)


class InputError(ValueError):
    """Bad input. `faults` lists everything that was found wrong."""

    def __init__(self, faults: str | Fault | Iterable[str | Fault]) -> None:
        listed = [faults] if isinstance(faults, str | Fault) else faults
        self.faults = tuple(map(_as_fault, listed))
        super().__init__("\n".join(map(str, self.faults)))

    @property
    def text(self) -> Joined:
        """Return all faults, one on each line."""
        return Joined((fault.text for fault in self.faults), "\n")

    @property
    def in_brief(self) -> str:
        """Return the first faults on one line, for a notice."""
        return shortened(abbreviate((fault.text for fault in self.faults), 2, "; "))


def shortened(text: str) -> str:
    """Return a message with its long values cut, since a link or a file can make them any size."""
    if isinstance(text, Message):
        short = Message(text.template, **{k: _shortened_value(v) for k, v in text.values.items()})
        short.forms = text.forms
        return short
    if isinstance(text, Joined):
        return Joined(map(_shortened_value, text.parts), text.separator)
    return text if len(text) <= LONGEST_QUOTE else f"{text[:LONGEST_QUOTE]}…"


def _shortened_value(value: object) -> object:
    if isinstance(value, list):
        return list(map(_shortened_value, value))
    return shortened(value) if isinstance(value, str) else value


def _as_fault(fault: str | Fault) -> Fault:
    if isinstance(fault, Fault):
        return fault
    return Fault(fault if isinstance(fault, Message) else Message("{text}", text=fault))


def input_error(template: str, /, **values: object) -> InputError:
    """Return an error with one message."""
    return InputError(Message(template, **values))


def file_error(file: str | None, template: str, /, **values: object) -> InputError:
    """Return an error with one message about a file."""
    return InputError(Fault(Message(template, **values), file))


@dataclass(frozen=True)
class Fix:
    """A change of scenario that removes an obstacle; `changes` suits `Scenario.updated`."""

    label: Message
    changes: Mapping[str, object] = field(default_factory=dict)


class NoFeasiblePlan(Exception):
    """No plan meets the rules. Says why, which sectors suffer, and the smallest fixes."""

    def __init__(
        self, reasons: Iterable[Message], fixes: Iterable[Fix] = (), sectors: Iterable[str] = ()
    ) -> None:
        self.reasons = tuple(reasons)
        self.fixes = tuple(fixes)
        self.sectors = tuple(sectors)
        super().__init__("\n".join([*self.reasons, *(f"Fix: {f.label}" for f in self.fixes)]))
