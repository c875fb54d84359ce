"""Finds the header and rows in CSV, sheets or features as people save them, and writes CSV."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from itertools import islice

from semiloc.core.errors import Fault, InputError, file_error
from semiloc.core.messages import Message
from semiloc.core.names import fold_name
from semiloc.files import limits
from semiloc.files.cells import (
    Cell,
    as_cell,
    as_text,
    escape_formula,
    parse_number,
    trim,
    unescape_formula,
)
from semiloc.files.column_names import heading_forms, spellings
from semiloc.files.findings import Answers, Question, ambiguity_error
from semiloc.files.formats.detection import unsupported_format_error
from semiloc.files.formats.encoding import DecodedText
from semiloc.files.formats.geojson import FeatureCollection, Json, is_position
from semiloc.files.formats.workbook import Row
from semiloc.files.projection import LonLat

_DELIMITERS = ",;\t|"
_TOP_ROWS = 30  # among which the header is looked for
csv.field_size_limit(max(csv.field_size_limit(), limits.FILE_BYTES))  # one outline can be long


@dataclass(frozen=True)
class Table:
    name: str
    header: list[str]
    rows: list[Row]
    text: DecodedText | None = None
    decimal: str | None = None  # the decimal mark that the kind of file implies
    crs: str | None = None  # the coordinate system of the `geometries`, if it is declared
    geometries: Mapping[int, LonLat | Json] | None = None  # by row number, if it has features


def as_table(name: str, collection: Table | FeatureCollection) -> Table:
    """Return a table as it is, and features as a table with a row for each."""
    if isinstance(collection, Table):
        return collection
    features = collection.features
    keys = list(dict.fromkeys(key for item in features for key in item["properties"]))
    if len(keys) > limits.COLUMNS:
        raise file_error(name, "has more than {limit} properties", limit=limits.COLUMNS)
    has_own_ids = "id" not in map(fold_name, keys) and any("id" in item for item in features)
    rows, geometries = [], {}
    for number, item in enumerate(features, 1):
        values = [*map(item["properties"].get, keys), *([item.get("id")] if has_own_ids else [])]
        rows.append((number, list(map(as_cell, values))))
        geometry = item["geometry"]
        if geometry.get("type") == "Point" and is_position(at := geometry.get("coordinates")):
            geometries[number] = (float(at[0]), float(at[1]))
        elif geometry:
            geometries[number] = geometry
    header = [*map(trim, keys), *(["id"] if has_own_ids else [])]
    return Table(name, header, rows, collection.text, ".", collection.crs, geometries or None)


def table_from_rows(name: str, rows: list[Row], columns: Sequence[str]) -> Table:
    if not rows:
        raise file_error(name, "is empty")
    named, start = _find_header(rows, columns)
    header_row, headings = rows[start]
    if len(headings) > limits.COLUMNS:
        raise file_error(name, "has more than {limit} columns", limit=limits.COLUMNS)
    numbers = [parse_number(as_text(cell)) for cell in headings]
    if not named and sum(each is not None for each in numbers) > 1:
        raise InputError(Fault(Message("needs a header that names the columns"), name, header_row))
    body = [row for row in rows[start + 1 :] if row[1] != headings]
    return Table(name, [as_text(cell) for cell in headings], body)


def table_from_sheets(
    name: str, sheets: Mapping[str, list[Row]], columns: Sequence[str], answers: Answers
) -> Table:
    sheets = {title: rows for title, rows in sheets.items() if rows}
    if answers.sheet in sheets:
        answers.mark_used("sheet", answers.sheet)
        return table_from_rows(name, sheets[answers.sheet], columns)
    named = {title: _find_header(rows, columns)[0] for title, rows in sheets.items()}
    best = [title for title, count in named.items() if count == max(named.values())]
    if len(best) > 1:
        text = Message(
            "which sheet holds the table: {sheets}? Choose one, or delete the others", sheets=best
        )
        raise ambiguity_error(Question(name, "sheet", text, {title: title for title in best}))
    return table_from_rows(name, sheets[best[0]] if best else [], columns)


def table_from_csv(text: DecodedText, columns: Sequence[str]) -> Table:
    name, content = text.file, text.content
    if declared := re.match(r'"?sep=(.)"?(?=[\r\n])', content, re.IGNORECASE):
        delimiter, content = declared[1], content[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda d: _score(name, content[:200_000], d, columns))
    rows = list(islice(_csv_rows(name, content, delimiter), limits.ROWS + 2))
    limits.check_count(name, len(rows) - 1, limits.ROWS, "rows")
    table = table_from_rows(name, rows, columns)
    if _is_prose(table, columns):
        raise unsupported_format_error(name, Message("plain text, not a table"))
    return replace(table, text=text, decimal="." if delimiter == "," else None)


def write_csv(rows: Iterable[Sequence[object]]) -> str:
    """Return CSV with commas, decimal points, and no text that runs as a formula."""
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(map(_csv_cell, row) for row in rows)
    return buffer.getvalue()


def _csv_cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return as_text(value)
    return escape_formula(re.sub(r"\r\n?", "\n", str(value)))


def _find_header(rows: Sequence[Row], columns: Sequence[str]) -> tuple[int, int]:
    """Return how many of the columns the header names, and its index among the rows."""
    known = [set(spellings(column)) for column in columns]
    top = [cells for _, cells in rows[:_TOP_ROWS]]
    filled = [sum(cell != "" for cell in cells) for cells in top]
    ranks = []
    for index, cells in enumerate(top):
        words = [c for c in cells[: limits.COLUMNS] if isinstance(c, str) and c]
        forms = {form for word in words for form in heading_forms(word)}
        named = sum(not forms.isdisjoint(names) for names in known)
        is_wide = filled[index] > max(filled) / 2
        has_number = len(words) < filled[index] or any(parse_number(w) is not None for w in words)
        ranks.append((named if named > 1 or not has_number else 0, is_wide, -index))
    named, _, index = max(ranks, key=lambda rank: (rank[0] > 1, rank[0] > 1 and rank[0], *rank[1:]))
    return named, -index


def _is_prose(table: Table, columns: Sequence[str]) -> bool:
    """Return whether the header is a sentence, with no known heading and no columns under it."""
    fitting = [len(cells) == len(table.header) > 1 for _, cells in table.rows[:_TOP_ROWS]]
    is_sentence = max(len(heading.split()) for heading in table.header) > 4
    is_named = _find_header([(1, [*table.header])], columns)[0]
    return is_sentence and not is_named and 2 * sum(fitting) <= len(fitting)


def _score(name: str, start: str, delimiter: str, columns: Sequence[str]) -> tuple[int, int, int]:
    """Return a score that is higher if the delimiter gives known headings and rows of one width."""
    rows: list[Row] = []
    with suppress(InputError):  # the rows before an open quotation mark still count
        rows.extend(islice(_csv_rows(name, start, delimiter), _TOP_ROWS))
    widths = Counter(len(cells) for _, cells in rows if len(cells) > 1)
    if not widths:
        return 0, 0, 0
    width, count = widths.most_common(1)[0]
    return _find_header(rows, columns)[0], count, width


def _csv_rows(name: str, content: str, delimiter: str) -> Iterator[Row]:
    end = "\0"  # vanishes into the last cell if a quotation mark is left open
    lines = io.StringIO(f"{content}\n{end}", newline=None)
    reader = csv.reader(lines, skipinitialspace=True, delimiter=delimiter)
    number = 0
    cleaned = cache(lambda cell: unescape_formula(trim(cell)))  # equal cells then share memory
    try:
        for number, row in enumerate(reader, 1):
            if row == [end]:
                return
            cells: list[Cell] = list(map(cleaned, row))
            if any(cells):
                yield number, cells
    except csv.Error:
        number += 1
    raise InputError(Fault(Message("a quotation mark opens here and never closes"), name, number))
