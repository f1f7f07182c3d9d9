"""Tables as CSV and Excel files, in which text stays text and numbers keep every digit."""

import datetime
import io
import math
import numbers
import re
from codecs import BOM_UTF8
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import IO, Any, Literal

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


def write_table(
    format: Literal["csv", "xlsx"],
    header: Sequence[str],
    rows: Rows,
    file: IO[bytes],
    folder: Path | None = None,
) -> None:
    """Leaves the file at the table's start. With a `folder` to work in, a workbook is not held in memory."""
    if format == "csv":
        # A byte-order mark only where Excel needs one: to see UTF-8, or when the file starts with `ID`.
        is_ascii = fill_csv(file, header, rows)
        file.seek(len(BOM_UTF8) if is_ascii and not _csv_line(header).startswith("ID") else 0)
        return
    with new_sheet(file, "Table", folder) as (workbook, sheet):
        fill_sheet(workbook, sheet, header, rows)
    file.seek(0)


def write_csv(header: Sequence[str], rows: Rows) -> bytes:
    write_table("csv", header, rows, file := io.BytesIO())
    return file.read()


def fill_csv(file: IO[bytes], header: Sequence[str], rows: Rows) -> bool:
    """Write a table after a byte-order mark, and return whether it is all ASCII."""
    file.write(BOM_UTF8)
    is_ascii = True
    for line in map(_csv_line, chain([header], rows)):
        is_ascii = is_ascii and line.isascii()
        file.write(line.encode("utf-8", "replace"))
    return is_ascii


def _csv_line(row: Sequence[object]) -> str:
    return ",".join(map(csv_cell, row)) + "\r\n"


def _plain(value: object) -> bool | int | float | str | None:
    if type(value) is float:  # Most cells, and the tests below are slow.
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real):
        return float(value) if math.isfinite(value) else None
    return value.isoformat() if isinstance(value, datetime.date) else str(value)


def csv_cell(value: object) -> str:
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
def new_sheet(file: IO[bytes], name: str, folder: Path | None) -> Iterator[tuple[Any, Any]]:
    """Write its rows in order: with a `folder`, each leaves memory when the next is begun."""
    on_disk = {"constant_memory": True, "tmpdir": folder, "use_zip64": True}
    with xlsxwriter.Workbook(file, on_disk if folder else {"in_memory": True}) as workbook:
        yield workbook, workbook.add_worksheet(name)


def fill_sheet(
    workbook: Any, sheet: Any, header: Sequence[str], rows: Rows, finish: Callable[[int], None] | None = None
) -> int:
    """Write a table under a frozen header, and return its number of rows. `finish` may add to each row."""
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
        if finish:
            finish(count)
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
