"""The forgiving way through CSV, a row at a time: for a file's head, and for what the fast way rejects."""

import csv
import json
import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import BinaryIO

from fewlabels.tables.blocks import TOO_WIDE, OpenFile, Row
from fewlabels.tables.cells import SPACES
from fewlabels.tables.errors import Fault, TableError, counted, shorten
from fewlabels.tables.formats.quoting import Dialect, read_row, swallows_rows
from fewlabels.tables.limits import Limits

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


def split_rows(file: BinaryIO, first_line: int, dialect: Dialect, limits: Limits) -> Iterator[Row]:
    unread, waiting, line = text_lines(file, limits), deque[str](), first_line

    def coming() -> Iterator[str]:
        """From the start of the row on, as far as one row may go."""
        size = 0
        for at in range(_MOST_LINES_IN_A_ROW):
            if at == len(waiting):
                waiting.extend(islice(unread, 1))
            if at == len(waiting) or size > limits.max_line_bytes:
                return
            size += len(waiting[at])
            yield waiting[at]

    while text := next(coming(), ""):
        if dialect.quotings and '"' not in text and "\\" not in text:
            cells, taken = text.removesuffix("\n").split(dialect.delimiter), 1
        else:
            cells, taken = _fitting_row(coming, dialect) or _forgiven_row(coming(), line, dialect.delimiter)
        if "\r" in "".join(waiting.popleft() for _ in range(taken)):
            cells = [cell.replace("\r\n", "\n").replace("\r", "\n") for cell in cells]
        if cells and text != "\n":
            yield line, cells
        line += taken
        check_line_count(line - 1, limits)


def _fitting_row(coming: Callable[[], Iterator[str]], dialect: Dialect) -> tuple[list[str], int] | None:
    """By the first quoting that gives the table's width, or else by the file's own."""
    own, may_be_unquoted = None, "none" in dialect.quotings
    for quoting in dialect.quotings:
        row = read_row(coming(), dialect.delimiter, quoting)
        if row and row[1] > 1 and swallows_rows(row[0], dialect.delimiter, may_be_unquoted=may_be_unquoted):
            continue
        if row and len(row[0]) == dialect.width:
            return row
        own = row if quoting == dialect.quotings[0] else own
    return own


def _forgiven_row(lines: Iterator[str], line: int, delimiter: str) -> tuple[list[str], int]:
    """As a spreadsheet reads stray quotation marks, but they must not swallow the rows below them."""
    raw: list[str] = []

    def noted() -> Iterator[str]:
        for text in lines:
            text = text.replace("\r", " ")
            raw.append(text.strip(" \n") + "\n" if delimiter == " " else text)
            yield raw[-1]

    cells = next(csv.reader(noted(), delimiter=delimiter, skipinitialspace=True))
    if len(raw) > 1 or (cells and cells[-1].endswith("\n")):
        try:
            list(csv.reader(raw, delimiter=delimiter, skipinitialspace=True, strict=True))
        except csv.Error as error:
            raise _open_quote(line, raw[0]) from error
        if swallows_rows(cells, delimiter, may_be_unquoted=False):
            raise _open_quote(line, raw[0])
    return cells, len(raw)


def check_line_count(lines: int, limits: Limits) -> None:
    """Empty lines are not rows, but a file of nothing else must end too."""
    if lines > 2 * limits.max_rows + 2**20:
        raise limits.exceeded("max_rows", "The number of rows")


def _open_quote(line: int, text: str) -> TableError:
    message = "a quotation mark opens a cell and is not closed"
    return TableError(
        "invalid_table",
        f"Line {line}: {message}. Close it or remove it.",
        [Fault(line, None, shorten(text.strip()), message)],
    )


def fit_rows(rows: Iterable[Row], width: int, delimiter: str, reading: OpenFile) -> Iterator[Row]:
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
        fields=["delimiter", "skip_rows", "last_line", "row_labels"] if any(cells[width:]) else ["decimal"],
    )


def may_be_shifted(cells: list[str], delimiter: str, reading: OpenFile) -> bool:
    """Whether an unquoted decimal comma, as in 1,5, may have pushed the cells after it to the right."""
    if delimiter != "," or reading.options.decimal == ".":
        return False
    row = ",".join(cells)
    return bool(re.search(r"(^|,)\s*[-+]?\d+,\d+(,|$)", row)) and not re.search(r"\d\.\d", row)
