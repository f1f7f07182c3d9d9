"""The forgiving way through CSV, a row at a time: for a file's head, and for what the fast way rejects."""

import csv
import json
import re
from collections.abc import Iterable, Iterator
from typing import BinaryIO

from fewlabels.tables.blocks import TOO_WIDE, Reading, Row
from fewlabels.tables.errors import Fault, TableError, counted, shorten
from fewlabels.tables.limits import Limits
from fewlabels.tables.values.cells import SPACES

_MOST_LINES_IN_A_ROW = 100_000
_MOST_SHORT_LINES = 100_000

csv.field_size_limit(2**31 - 1)  # the limit that counts is max_line_bytes


def read_line(file: BinaryIO, limits: Limits) -> bytes:
    line = file.readline(limits.max_line_bytes + 1)
    limits.check("max_line_bytes", len(line), "The size of one line in bytes")
    return line


def text_lines(file: BinaryIO, limits: Limits) -> Iterator[str]:
    while line := read_line(file, limits):
        yield line.decode()


def split_rows(file: BinaryIO, first_line: int, delimiter: str, limits: Limits) -> Iterator[Row]:
    raw: list[str] = []  # the lines of the row being read

    def lines() -> Iterator[str]:
        size = 0
        for text in text_lines(file, limits):
            size = size + len(text) if raw else len(text)
            if raw and (size > limits.max_line_bytes or len(raw) > _MOST_LINES_IN_A_ROW):
                raise _open_quote(line, raw[0])
            raw.append(text)
            yield text.strip(" \n") + "\n" if delimiter == " " else text

    line = first_line
    for cells in csv.reader(lines(), delimiter=delimiter, skipinitialspace=True):
        if len(raw) > 1 or (cells and cells[-1].endswith("\n")):
            _check_quotes(raw, line, delimiter)
        if cells:
            yield line, cells
        line += len(raw)
        raw.clear()
        check_line_count(line - 1, limits)


def check_line_count(lines: int, limits: Limits) -> None:
    """Empty lines are not rows, but a file of nothing else must end too."""
    if lines > 2 * limits.max_rows + 2**20:
        raise limits.exceeded("max_rows", "The number of rows")


def _check_quotes(raw: list[str], line: int, delimiter: str) -> None:
    """A cell may span lines, but a stray quote must not swallow the rows below it."""
    try:
        list(csv.reader(raw, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error as error:
        raise _open_quote(line, raw[0]) from error


def _open_quote(line: int, text: str) -> TableError:
    message = "a quotation mark opens a cell and is not closed"
    return TableError(
        "invalid_table",
        f"Line {line}: {message}. Close it or remove it.",
        [Fault(line, None, shorten(text.strip()), message)],
    )


def fit_rows(rows: Iterable[Row], width: int, delimiter: str, reading: Reading) -> Iterator[Row]:
    """Mark the rows that are wider than the table, and record those that are narrower."""
    for line, cells in rows:
        if len(cells) != width and not any(cell.strip(SPACES) for cell in cells):
            continue
        if len(cells) < width and len(reading.short_lines) < _MOST_SHORT_LINES:
            reading.short_lines.add(line)
        elif len(cells) > width:
            cells = [cell.strip(SPACES) for cell in cells]
            if any(cells[width:]) or may_be_shifted(cells, delimiter, reading):
                cells[width - 1] = TOO_WIDE + json.dumps(cells)
        yield line, cells[:width]


def too_wide(width: int, delimiter: str, row: Row) -> TableError:
    line, cells = row
    message = f"it has {len(cells)} cells, and the table has {counted(width, 'column')}"
    remedy = "delimiter, skip_rows or last_line" if any(cells[width:]) else "decimal=. if no cell does"
    labels = " If each row starts with a label that has no name, set row_labels=true." * (
        len(cells) == width + 1
    )
    return TableError(
        "invalid_table",
        f"Line {line}: {message}. Put quotation marks around a cell that holds {delimiter!r}, "
        f"or set {remedy}.{labels}",
        [Fault(line, None, shorten(delimiter.join(cells)), message)],
    )


def may_be_shifted(cells: list[str], delimiter: str, reading: Reading) -> bool:
    """Whether an unquoted decimal comma, as in 1,5, may have pushed the cells after it to the right."""
    if delimiter != "," or reading.options.decimal == ".":
        return False
    row = ",".join(cells)
    return bool(re.search(r"(^|,)\s*[-+]?\d+,\d+(,|$)", row)) and not re.search(r"\d\.\d", row)
