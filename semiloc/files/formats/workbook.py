"""Reads and writes the cells of a workbook."""

import io
import json
import math
import re
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain, islice
from typing import Any

from semiloc.core.errors import InputError, file_error
from semiloc.core.messages import Message
from semiloc.files import limits
from semiloc.files.cells import Cell, as_text, trim
from semiloc.files.formats.archives import is_zip, open_zip
from semiloc.files.formats.detection import format_of
from semiloc.files.formats.isolated import read_isolated

Row = tuple[int, list[Cell]]  # the row's number as the user sees it, and its cells
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_LONGEST_SHEET_NAME = 31


def read_sheets(
    name: str, content: bytes, wanted: Callable[[str], bool] = lambda _: True
) -> dict[str, list[Row]]:
    """Return the rows that hold anything, by sheet."""
    if format_of(name, content) == "spreadsheet":
        sheets = _read_with_calamine(name, content)
        return {title: rows for title, rows in sheets.items() if wanted(title)}
    # openpyxl, unlike calamine, keeps the zeros of 007 and tells #REF! from an empty cell.
    from openpyxl import load_workbook  # slow to import

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            return {s.title: _xlsx_rows(name, s) for s in book.worksheets if wanted(s.title)}
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise file_error(
            name, "is an .xlsx workbook that is damaged or incomplete; save it again"
        ) from error


def write_sheets(sheets: Mapping[str, Iterable[Sequence[object]]]) -> bytes:
    """Return a workbook of these tables, each with its header first. No text becomes a formula."""
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    for title, table in sheets.items():
        sheet = book.create_sheet(_sheet_name(title, book.sheetnames))
        rows = iter(table)
        top = list(islice(rows, 50))
        for index in range(max(map(len, top), default=0)):
            longest = max(len(str(row[index])) for row in top if index < len(row))
            sheet.column_dimensions[get_column_letter(index + 1)].width = min(longest + 4, 90)
        sheet.freeze_panes = "A2"
        for number, row in enumerate(chain(top, rows)):
            if number == 0:
                cells = [_written_cell(sheet, value) for value in row]
                for cell in cells:
                    cell.font = Font(bold=True)
            else:
                cells = [v if _is_plain(v) else _written_cell(sheet, v) for v in row]
            sheet.append(cells)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _read_with_calamine(name: str, content: bytes) -> dict[str, list[Row]]:
    suffix = ".xls"
    if is_zip(content):
        suffix = ".xlsb" if "xl/workbook.bin" in open_zip(name, content).namelist() else ".ods"
    what = Message("an {suffix} workbook", suffix=suffix)
    sheets = json.loads(read_isolated(name, what, "sheets", {suffix: content}))
    return {
        title: _filled_rows(name, ((number, map(_cell_of, row)) for number, row in rows))
        for title, rows in sheets.items()
    }


def _xlsx_rows(name: str, sheet: Any) -> list[Row]:
    sheet.reset_dimensions()  # some programs declare a wrong size
    rows = enumerate(sheet.iter_rows(), 1)
    return _filled_rows(name, ((n, map(_xlsx_cell, row[: limits.COLUMNS + 1])) for n, row in rows))


def _filled_rows(name: str, numbered: Iterable[tuple[int, Iterable[Cell]]]) -> list[Row]:
    rows: list[Row] = []
    for number, row in numbered:
        cells = list(row)
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            rows.append((number, cells))
            limits.check_count(name, len(rows) - 1, limits.ROWS, "rows")
    return rows


def _xlsx_cell(cell: Any) -> Cell:
    if type(cell.value) is int and re.fullmatch("00+", cell.number_format or ""):
        return str(cell.value).zfill(len(cell.number_format))  # 7 shown as 007
    return _cell_of(cell.value)


def _cell_of(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return value
    return "" if value is None else trim(str(value))


def _is_plain(value: object) -> bool:
    """Return whether openpyxl writes the bare value rightly, which is much faster than a cell."""
    return value is None or (type(value) is int and abs(value) < 10**15)


def _written_cell(sheet: Any, value: object) -> Any:
    from openpyxl.cell import WriteOnlyCell

    if value is None or value == "" or isinstance(value, bool):
        return WriteOnlyCell(sheet, value if isinstance(value, bool) else None)
    if isinstance(value, int | float) and math.isfinite(value):
        cell = WriteOnlyCell(sheet, as_text(value))  # openpyxl would round to 16 digits
        cell.data_type = "n"
        return cell
    cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub(" ", str(value)))
    if cell.data_type != "s" or str(value).startswith(("=", "+", "-", "@")):
        cell.data_type, cell.quotePrefix = "s", True  # stays text when it is edited, too
    return cell


def _sheet_name(title: str, taken: Sequence[str]) -> str:
    plain = re.sub(r"[\\/*?:\[\]\x00-\x1f]", " ", title).strip(" '") or "Sheet"
    name, copy = plain[:_LONGEST_SHEET_NAME], 1
    while name.lower() in map(str.lower, taken):
        copy += 1
        name = f"{plain[: _LONGEST_SHEET_NAME - 4]} {copy}"
    return name
