"""CSV a row at a time, in each of the three ways in which programs protect a cell's text.

It is the forgiving way: for a file's head, and for what the fast way rejects.
"""

import csv
import json
import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import islice
from typing import BinaryIO, Literal, NamedTuple

from fewlabels.tables.blocks import TOO_WIDE, OpenFile, Row
from fewlabels.tables.cells import SPACES
from fewlabels.tables.errors import Fault, TableError, counted, error_at, shorten
from fewlabels.tables.layout.looks_like import is_value, is_word
from fewlabels.tables.limits import Limits

_MOST_LINES_IN_A_ROW = 100_000
_MOST_SHORT_LINES = 100_000

csv.field_size_limit(2**31 - 1)  # the limit that counts is max_line_bytes

# Quotation marks around a cell and doubled within it; a backslash before a mark; or nothing at all.
Quoting = Literal["doubled", "escaped", "none"]
_ESCAPE = re.compile(r"(?s)\\.")


class Dialect(NamedTuple):
    """`quotings` are those that read the file's first lines equally well. A row takes the first that fits."""

    delimiter: str
    quotings: tuple[Quoting, ...]
    width: int


def quotings_for(delimiter: str) -> tuple[Quoting, ...]:
    """Prose seldom holds a tab or a pipe, so only these are trusted to need no quotes."""
    if delimiter == " ":
        return ()
    return ("doubled", "escaped", "none") if delimiter in "\t|" else ("doubled", "escaped")


def read_row(lines: Iterable[str], delimiter: str, quoting: Quoting) -> tuple[list[str], int] | None:
    """The first row's cells and how many lines it takes. None if it is not written in that way."""
    taken, quotes = [], 0
    for line in lines:
        if quoting == "none":
            return line.removesuffix("\n").split(delimiter), 1
        taken.append(line)
        bare = _ESCAPE.sub("", line) if quoting == "escaped" else line
        quotes += bare.count('"')
        if not quotes % 2 and bare.endswith("\n") == line.endswith("\n"):
            break
    text = "".join(taken).removesuffix("\n") + delimiter
    pattern, cells, end = _cell(delimiter, quoting), [], 0
    while end < len(text):
        if not (found := pattern.match(text, end)):
            return None
        cell, end = found[1] or found[2] or "", found.end()
        if quoting == "escaped":
            cell = re.sub(rf'"(")|\\([\\"\r\n{re.escape(delimiter)}])', r"\1\2", cell)
        cells.append(cell.replace('""', '"') if quoting == "doubled" else cell)
    return cells, len(taken)


@cache
def _cell(delimiter: str, quoting: Quoting) -> re.Pattern[str]:
    mark = re.escape(delimiter)
    slash, escape = (r"\\", r"|\\.") if quoting == "escaped" else ("", "")
    quoted, bare = f'(?:[^"{slash}]++|""{escape})*+', rf'(?:[^"{slash}{mark}\n]++{escape})*+'
    return re.compile(rf'(?: *+"({quoted})"[ \r]*+|({bare})){mark}', re.DOTALL)


def swallows_rows(cells: Sequence[str], delimiter: str, *, may_be_unquoted: bool) -> bool:
    """Whether a cell's lines are whole rows, between two quotation marks that were only text."""
    if any('"' in cell and "\n" in cell for cell in cells):
        return False  # whoever protected that mark was quoting the cell
    rows = [line.split(delimiter) for line in delimiter.join(cells).split("\n")]
    if len(rows) < 2 or any(len(row) != len(cells) or not row[0].strip() for row in rows):
        return False
    columns = [[row[at].strip() for row in rows] for at, cell in enumerate(cells) if is_value(cell)]
    if any(is_word(cell) for column in columns for cell in column):
        return False
    return may_be_unquoted or sum(all(map(is_value, column)) for column in columns) > 1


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
    return error_at(Fault(line, None, shorten(text.strip()), message), "Close it or remove it.")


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
    fault = Fault(line, None, shorten(delimiter.join(cells)), message)
    remedy = f"Put quotation marks around a cell that holds {delimiter!r}, or set "
    remedy += "delimiter, skip_rows or last_line." if any(cells[width:]) else "decimal=. if no cell does."
    if len(cells) == width + 1:
        remedy += " If each row starts with a label that has no name, set row_labels=true."
    fields = ["delimiter", "skip_rows", "last_line", "row_labels"] if any(cells[width:]) else ["decimal"]
    return error_at(fault, remedy, *fields)


def may_be_shifted(cells: list[str], delimiter: str, reading: OpenFile) -> bool:
    """Whether an unquoted decimal comma, as in 1,5, may have pushed the cells after it to the right."""
    if delimiter != "," or reading.options.decimal == ".":
        return False
    row = ",".join(cells)
    return bool(re.search(r"(^|,)\s*[-+]?\d+,\d+(,|$)", row)) and not re.search(r"\d\.\d", row)
