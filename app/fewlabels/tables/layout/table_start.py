"""Where the table starts in a sheet or a CSV file: title rows, the header, a row of units."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from fewlabels.tables.blocks import Reading, Row, no_rows
from fewlabels.tables.columns import name_key, tidy_name
from fewlabels.tables.errors import counted, listing, quote
from fewlabels.tables.limits import Limits
from fewlabels.tables.values.cells import BOOLEAN_WORDS, MISSING_MARKS, SPACES, STORED
from fewlabels.tables.writers.escaping import unescape

_HEAD_ROWS = 100
_HEAD_CHARACTERS = 2**22
_MOST_TITLE_ROWS = 50
_VALUE = re.compile(r"[-+−]?[.,]?\d[\d.,'\s:/-]*(?:[eE][-+]?\d+|T[\d:.+Z-]+)?")
_BRACKETED = re.compile(r"\(.*\)|\[.*\]")


@dataclass(frozen=True)
class Layout:
    names: list[str]
    first_line: int  # of the data
    body: list[Row]  # its first rows


def _head_of(rows: Iterable[Row], limits: Limits) -> list[Row]:
    """The first rows that hold anything, trimmed."""
    head: list[Row] = []
    size = 0
    for line, cells in rows:
        limits.check("max_columns", len(cells), "The number of columns")
        if any(trimmed := [cell.strip(SPACES) for cell in cells]):
            head.append((line, trimmed))
            size += sum(map(len, cells))
        if len(head) == _HEAD_ROWS or (size > _HEAD_CHARACTERS and len(head) > 2):
            break
    return head


def find_layout(rows: Iterable[Row], reading: Reading) -> Layout:
    head = _head_of(rows, reading.limits)
    if not head:
        raise no_rows()
    start_is_given = reading.options.skip_rows is not None or reading.options.header is False
    start = 0 if start_is_given else _first_table_row(head, reading)
    line, first = head[start]
    if start:
        title = next(cell for cell in head[0][1] if cell)
        reading.notice(
            f"Skipped {counted(line - 1, 'title row')} above the table, from {quote(tidy_name(title))}. "
            "Set skip_rows to change that."
        )
    body = head[start + 1 :]
    has_header = reading.options.header
    if has_header is None:
        has_header = _has_landmarks(first, reading) or _guess_header(first, body, reading)
    if not has_header:
        width = max(len(cells) for _, cells in head[start:])
        return Layout([""] * width, line, head[start:])
    if reading.options.header is None and len(body) > 1 and _is_units(body[0][1], body[1:]):
        units = listing([cell for cell in body[0][1] if cell], 3)
        reading.notice(f"Skipped line {body[0][0]} as a row of units ({units}). Set header=true to keep it.")
        body = body[1:]
    if not body:
        raise no_rows()
    return Layout([tidy_name(unescape(cell)) for cell in first], body[0][0], body)


def _is_value(cell: str) -> bool:
    return cell.startswith(STORED) or cell.lower() in BOOLEAN_WORDS or bool(_VALUE.fullmatch(cell))


def _is_word(cell: str) -> bool:
    return bool(cell) and not _is_value(cell) and cell.lower() not in MISSING_MARKS


def _filled(cells: Sequence[str]) -> int:
    return sum(map(bool, cells))


def _above_values(cells: Sequence[str], below: Sequence[Row]) -> list[str]:
    """Those of a row's cells that stand over a column of numbers, dates or booleans."""
    found = []
    for at, cell in enumerate(cells):
        column = [row[at] for _, row in below[:20] if at < len(row)]
        if sum(map(_is_value, column)) > sum(map(_is_word, column)):
            found.append(cell)
    return found


def _names_columns(cells: Sequence[str], below: Sequence[Row]) -> bool:
    if any(map(_is_value, cells)):
        return False
    above = _above_values(cells, below)
    return 2 * sum(map(_is_word, above)) > len(above)


def _has_landmarks(cells: Sequence[str], reading: Reading) -> bool:
    keys = {name_key(cell) for cell in cells if cell}
    return all(any(name_key(name) in keys for name in group) for group in reading.landmarks)


def _first_table_row(head: list[Row], reading: Reading) -> int:
    counts = [_filled(cells) for _, cells in head]
    usual = sorted(counts[len(counts) // 2 :])[len(counts) // 4]  # the median of the later half
    wide = [at for at, count in enumerate(counts[:_MOST_TITLE_ROWS]) if 2 * count > usual] or [0]

    def stands_out(at: int) -> bool:
        """Whether the row is wider than all above it, or starts afresh below `name, value` lines."""
        above = max(counts[:at], default=0)
        after_gap = head[at][0] > head[at - 1][0] + 1 and 2 * at < len(head)
        return above < counts[at] or (after_gap and above <= 2 and not re.search(r"\d", "".join(head[at][1])))

    for at in wide:
        cells = head[at][1]
        is_detail = counts[at] == 2 < usual and any(map(_is_value, cells))  # such as "ID, 4711"
        # One name alone may be a cell of data: ID is also Idaho.
        is_telling = len(reading.landmarks) > 1 or (stands_out(at) and not any(map(_is_value, cells)))
        if not is_detail and (is_telling or at == wide[0]) and _has_landmarks(cells, reading):
            return at
    if counts[0] > 1 and wide[0] == 1 and _names_columns(head[0][1], head[1:2]):
        return 0  # a header with many blanks
    headers = (at for at in wide[1:] if stands_out(at) and _names_columns(head[at][1], head[at + 1 :]))
    return next(headers, wide[0])


def _guess_header(first: Sequence[str], body: Sequence[Row], reading: Reading) -> bool:
    above = _above_values(first, body) if body else [cell for cell in first if _is_value(cell)]
    if any(map(_is_word, above)):
        return True
    if not any(map(_is_value, above)) or _is_axis(above, body):
        reading.notice("The first row was taken as the header. Set header=false if it is data.")
        return True
    reading.notice(
        "The first row looks like data, so the columns are called column_1, column_2 and so on. "
        "Set header=true if it holds their names."
    )
    return False


def _is_axis(cells: Sequence[str], body: Sequence[Row]) -> bool:
    """Whether numbers name the columns: wavelengths, years or 0, 1, 2 over rows that are not like that."""

    def rises_evenly(row: Sequence[str]) -> bool:
        numbers = [cell.removeprefix(STORED) for cell in row if _is_value(cell)]
        if len(numbers) < 3 or not all(number.isdecimal() and len(number) < 10 for number in numbers):
            return False
        steps = {int(b) - int(a) for a, b in zip(numbers, numbers[1:], strict=False)}
        return len(steps) == 1 and min(steps) > 0

    has_fractions = any(re.search(r"\d[.,]\d", cell) for _, row in body for cell in row)
    return rises_evenly(cells) and has_fractions


def _is_units(cells: Sequence[str], below: Sequence[Row]) -> bool:
    filled = [cell for cell in cells if cell]
    if any(_is_value(cell) or cell[0] in "<>" for cell in filled):
        return False
    if not any(_above_values(cells, below)):
        return False
    has_no_id = cells[0].lower() in ("", "unit", "units") and all(row[0] for _, row in below)
    return has_no_id or all(_BRACKETED.fullmatch(cell) for cell in filled)
