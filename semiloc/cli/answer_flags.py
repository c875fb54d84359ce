"""Lets flags on the command line answer the questions that the file readers ask."""

import argparse
import re
import shlex
from collections.abc import Iterator

from semiloc.core.errors import InputError, input_error
from semiloc.core.messages import Message
from semiloc.files.findings import Answers, Question, Topic

_FLAGS: dict[Topic, tuple[str, str]] = {
    "column": ("NAME=HEADING", "which column holds what, such as lon=RW or inhabitants=EW"),
    "unit": ("NAME=UNIT", "a column's unit, such as walk_m=min; for a grid, height=ft"),
    "crs": ("CODE", "the coordinate system of files that declare none, such as EPSG:25830"),
    "layer": ("NAME", "the layer of a GeoPackage, a zip of Shapefiles or a KML file"),
    "sheet": ("NAME", "the sheet of a workbook"),
    "member": ("PATH", "the file in a zip"),
    "encoding": ("NAME", "the code page of text that is not UTF-8, such as cp1250"),
    "decimal": ("MARK", "the decimal mark in 1.234 or 1,234: point or comma"),
    "axes": ("ORDER", "latitude and longitude are: swapped or as-labelled"),
    "type": ("TEXT=ID", "what a type in a list of today's containers is, such as igloo=T3"),
    "stream": ("TEXT=WASTE", "what waste a row of that list takes, such as PMD=plastic"),
    "rows": ("TEXT=keep|skip", "whether rows with this status or use count, such as new=skip"),
    "year": ("YEAR", "the year to read where rows repeat for each year, or all (default: latest)"),
}
_VALUE_OF_WORD: dict[Topic, dict[str, str]] = {
    "decimal": {"point": ".", "comma": ","},
    "axes": {"as-labelled": "as labelled", "swapped": "swapped"},
}
_BY_TEXT = ("type", "stream", "rows")  # their answers are about the text in some cells
# These name something in a file.
_MUST_FIT = ("column", "unit", "layer", "sheet", "member", "year", *_BY_TEXT)
_FOR_A_FILE = re.compile(r"([^=]+?\.[A-Za-z]\w{1,6}(?:, sheet [^:]+)?):(.+)")
_MAX_CHOICES = 12


def add_answer_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "answers about files", "Each may repeat. FILE: before a value keeps it to that file."
    )
    for topic, (value, meaning) in _FLAGS.items():
        group.add_argument(f"--{topic}", action="append", metavar=f"[FILE:]{value}", help=meaning)


class FlagAnswers:
    """Turns the flags into the `Answers` for each file."""

    def __init__(self, args: argparse.Namespace) -> None:
        self._given = [
            (topic, text, *_parse_flag(topic, text))
            for topic in _FLAGS
            for text in getattr(args, topic) or ()
        ]
        self._files: dict[str, Answers] = {}

    def get(self, file: str, /) -> Answers:
        answers = self._files.get(file, Answers())
        for topic, _, target, column, value in sorted(self._given, key=lambda g: bool(g[2])):
            if _applies_to(target, file):
                answers = answers.with_answer(topic, column, value)
        self._files[file] = answers
        return answers

    def check_all_used(self) -> None:
        """Raise an error for each answer that the reading did not use, such as a misspelt one."""
        if faults := list(self._unused()):
            raise InputError(faults)

    def _unused(self) -> Iterator[Message]:
        for topic, text, target, column, value in self._given:
            files = [answers for file, answers in self._files.items() if _applies_to(target, file)]
            is_used = any((topic, column or value) in answers.used for answers in files)
            flag = f"--{topic} {text}"
            if target and not files:
                yield Message("{flag}: no file called {file} is read", flag=flag, file=target)
            elif topic in _MUST_FIT and not is_used:
                yield Message("{flag} fits nothing in the files; check its spelling", flag=flag)


def flag_hints(question: Question) -> Iterator[str]:
    """Yield the lines that show which flags would answer the question."""
    if len(question.choices) > 1:
        yield Message("To answer for {file}, add one of:", file=question.file)
    else:
        yield Message("To answer for {file}, add:", file=question.file)
    words = {value: word for word, value in _VALUE_OF_WORD.get(question.topic, {}).items()}
    choices = list(question.choices.items()) or [(_FLAGS[question.topic][0], "")]
    for choice, label in choices[:_MAX_CHOICES]:
        value = f"{question.column}={choice}" if question.column else words.get(choice, choice)
        is_named = _FOR_A_FILE.fullmatch(text := f"{question.file}:{value}")
        flag = f"--{question.topic} {shlex.quote(text if is_named else value)}"
        yield f"  {flag}" + (f"  # {label}" if label not in ("", choice) else "")
    if rest := ", ".join(choice for choice, _ in choices[_MAX_CHOICES:]):
        yield Message("  or likewise for {choices}", choices=rest)


def _parse_flag(topic: Topic, text: str) -> tuple[str | None, str | None, str]:
    """Return the file, the column and the answer that a flag's text names."""
    found = _FOR_A_FILE.fullmatch(text)
    file, value = (re.split(r"[/\\]", found[1])[-1], found[2]) if found else (None, text)
    if topic in ("column", "unit", *_BY_TEXT):
        column, _, value = value.rpartition("=") if topic in _BY_TEXT else value.partition("=")
        if not (column and value):
            form = _FLAGS[topic][0]
            raise input_error("--{flag} needs {form}, found {got}", flag=topic, form=form, got=text)
        return file, column.strip(), value.strip()
    words = _VALUE_OF_WORD.get(topic, {})
    if words and value not in (*words, *words.values()):
        a, b = words
        raise input_error(
            "--{flag} must be {a} or {b}, found {got}", flag=topic, a=a, b=b, got=value
        )
    return file, None, words.get(value, value)


def _applies_to(target: str | None, file: str) -> bool:
    return target is None or target in (file, file.partition(", sheet ")[0])
