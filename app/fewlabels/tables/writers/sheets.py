"""Tables as CSV and Excel files, in which text stays text and numbers keep every digit."""

import datetime
import io
import math
import numbers
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import xlsxwriter

from fewlabels.tables.errors import TableError
from fewlabels.tables.writers.escaping import escape, unescape

Rows = Iterable[Sequence[object]]

# Also at ; tab and |, where a spreadsheet in another locale would start a new cell.
_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]|^\s|\s$')
_SHEET_ROWS, _SHEET_COLUMNS = 1_048_576, 16_384
_CELL_LENGTH = 32_767
_WIDTHS = (10, 45)


def write_csv(header: Sequence[str], rows: Rows) -> bytes:
    """With a byte-order mark only where Excel needs one: to see UTF-8, or when the file starts with `ID`."""
    text = csv_text(header, rows)
    return text.encode("utf-8" if text.isascii() and not text.startswith("ID") else "utf-8-sig", "replace")


def csv_text(header: Sequence[str], rows: Rows) -> str:
    return "".join(",".join(map(_csv_cell, row)) + "\r\n" for part in ([header], rows) for row in part)


def write_xlsx(header: Sequence[str], rows: Rows) -> bytes:
    file = io.BytesIO()
    with new_sheet(file, "Table") as (workbook, sheet):
        fill_sheet(workbook, sheet, header, rows)
    return file.getvalue()


def _plain(value: object) -> bool | int | float | str | None:
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real):
        return float(value) if math.isfinite(value) else None
    return value.isoformat() if isinstance(value, datetime.date) else str(value)


def _csv_cell(value: object) -> str:
    value = _plain(value)
    if value is None:
        return ""
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if not isinstance(value, str):
        return repr(value).removesuffix(".0")
    text = escape(value)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


class _FullPrecision(float):
    """XlsxWriter formats numbers to 16 digits, and a double can need 17."""

    def __format__(self, spec: str) -> str:
        return repr(float(self)).removesuffix(".0").upper()


@contextmanager
def new_sheet(file: io.BytesIO, name: str) -> Iterator[tuple[Any, Any]]:
    with xlsxwriter.Workbook(file, {"in_memory": True}) as workbook:
        yield workbook, workbook.add_worksheet(name)


def fill_sheet(workbook: Any, sheet: Any, header: Sequence[str], rows: Rows) -> int:
    """Write a table under a frozen header, and return its number of rows."""
    bold = workbook.add_format({"bold": True, "bottom": 1, "bg_color": "#EEEEEE", "num_format": "@"})
    text_format = workbook.add_format({"num_format": "@"})
    widths = [len(name) for name in header]
    for column, name in enumerate(header):
        _write_text(sheet, 0, column, name, bold)
    count = 0
    for count, row in enumerate(rows, 1):
        if count >= _SHEET_ROWS or len(row) > _SHEET_COLUMNS:
            raise TableError(
                "limit_exceeded", "The table is too large for an Excel sheet. Download it as CSV."
            )
        for column, value in enumerate(map(_plain, row)):
            if isinstance(value, str):
                _write_text(sheet, count, column, value, text_format)
                widths[column] = max(widths[column], len(value))
            elif isinstance(value, bool):
                sheet.write_boolean(count, column, value)
            elif value is not None:
                sheet.write_number(count, column, _FullPrecision(value))
    for column, width in enumerate(widths):
        sheet.set_column(column, column, min(max(width, _WIDTHS[0]), _WIDTHS[1]) + 2)
    sheet.freeze_panes(1, 1)
    return count


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    # A text cell is never run, so only an apostrophe that reading would remove needs another.
    text = text if unescape(text) == text else escape(text)
    if len(text) > _CELL_LENGTH // 2 and len(text.encode("utf-16-le", "replace")) > 2 * _CELL_LENGTH:
        raise TableError(
            "limit_exceeded",
            f"Row {row + 1}, column {column + 1} holds more than the {_CELL_LENGTH:,} characters of an Excel "
            "cell. Download the table as CSV.",
        )
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would copy this into the file as markup; as two runs it is escaped.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)
