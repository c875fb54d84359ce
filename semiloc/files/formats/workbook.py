"""The cells of a workbook, in and out."""

import io
import json
import math
import re
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain, islice
from typing import Any

from semiloc.core.errors import Fault, InputError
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
    """The rows that hold anything, by sheet."""
    if format_of(name, content) == "spreadsheet":
        return {
            title: rows for title, rows in _other_sheets(name, content).items() if wanted(title)
        }
    # openpyxl, unlike calamine, keeps the zeros of 007 and tells #REF! from an empty cell.
    from openpyxl import load_workbook  # slow to import

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            return {s.title: _rows(name, s) for s in book.worksheets if wanted(s.title)}
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        message = "is an .xlsx workbook that is damaged or incomplete; save it again"
        raise InputError(Fault(message, name)) from error


def _other_sheets(name: str, content: bytes) -> dict[str, list[Row]]:
    suffix = ".xls"
    if is_zip(content):
        suffix = ".xlsb" if "xl/workbook.bin" in open_zip(name, content).namelist() else ".ods"
    sheets = json.loads(read_isolated(name, f"an {suffix} workbook", "sheets", {suffix: content}))
    return {
        title: _filled(name, ((number, map(_as_cell, row)) for number, row in rows))
        for title, rows in sheets.items()
    }


def _rows(name: str, sheet: Any) -> list[Row]:
    sheet.reset_dimensions()  # some programs declare a wrong size
    rows = enumerate(sheet.iter_rows(), 1)
    return _filled(name, ((n, map(_read_cell, row[: limits.COLUMNS + 1])) for n, row in rows))


def _filled(name: str, numbered: Iterable[tuple[int, Iterable[Cell]]]) -> list[Row]:
    rows: list[Row] = []
    for number, row in numbered:
        cells = list(row)
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            rows.append((number, cells))
            limits.check_count(name, len(rows) - 1, limits.ROWS, "rows")
    return rows


def _read_cell(cell: Any) -> Cell:
    if type(cell.value) is int and re.fullmatch("00+", cell.number_format or ""):
        return str(cell.value).zfill(len(cell.number_format))  # 7 shown as 007
    return _as_cell(cell.value)


def _as_cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return value
    return "" if value is None else trim(str(value))


def write_sheets(sheets: Mapping[str, Iterable[Sequence[object]]]) -> bytes:
    """One sheet per entry, whose first row is the header. Text never becomes a formula."""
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


def _is_plain(value: object) -> bool:
    """True for what openpyxl writes rightly, and much faster, without being given a cell."""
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
