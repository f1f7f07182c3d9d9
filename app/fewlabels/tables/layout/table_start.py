"""Where the table starts in a sheet or a CSV file: comments, titles, and the header.

A header may have several rows: group headings above the names, and units or labels below them.
"""

import re
from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass
from itertools import pairwise

from fewlabels.tables.blocks import OpenFile, Row, Span, no_rows
from fewlabels.tables.cells import SPACES, STORED
from fewlabels.tables.columns import name_key, tidy_name
from fewlabels.tables.errors import counted, listing, quote
from fewlabels.tables.layout.looks_like import (
    above_values,
    cell_at,
    filled,
    has_digit,
    id_likeness,
    is_reading,
    is_rule,
    is_value,
    is_word,
    names_columns,
    starts_as_comment,
)
from fewlabels.tables.writers.escaping import unescape

_HEAD_ROWS = 100
_HEAD_CHARACTERS = 2**22
_MOST_TITLE_ROWS = 50
_MOST_COMMENTS = 5_000
_MOST_LABEL_ROWS = 3

_BRACKETED = re.compile(r"\(.*\)|\[.*\]")
_UNIT = re.compile(
    r"(?i)[%‰°].{0,6}|deg.{0,8}|[kcdmµμunp]?(?:[gmlsvaw]|mol|pa|hz|bar)[23²³]?|[kchd]|min|sec|hrs?|pp[mbt]|rpm"
    r"|psi|ntu|psu|rfu|rlu|a\.?u\.?|od|mmhg|(?:second|minute|hour|day|week|month|year|met(?:er|re)|count)s?"
    r"|[\w%]{1,5} ?/ ?[\w/]{1,8}|\(.*\)|\[.*\]"
)


@dataclass(frozen=True)
class Layout:
    names: list[str]
    first_line: int  # of the data
    body: list[Row]  # its first rows
    headings: list[Row]  # the header and what was skipped under it, which a file may repeat


def _head_of(rows: Iterable[Row], reading: OpenFile) -> list[Row]:
    """The first rows that hold anything, trimmed. Comments at the top do not count."""
    head: list[Row] = []
    size = comments = 0
    for line, cells in rows:
        reading.limits.check("max_columns", len(cells), "The number of columns")
        if any(trimmed := [cell.strip(SPACES) for cell in cells]):
            comments += comments == len(head) < _MOST_COMMENTS and starts_as_comment(trimmed[0])
            head.append((line, trimmed))
            size += sum(map(len, cells))
        if len(head) == _HEAD_ROWS + comments or (size > _HEAD_CHARACTERS and len(head) > 2):
            break
    return head


def find_layout(rows: Iterable[Row], reading: OpenFile, merged: Sequence[Span] = ()) -> Layout:
    options, everything = reading.options, _head_of(rows, reading)
    head = [row for row in everything if row[0] in options.keep_lines or not is_rule(row[1])] or everything
    if not head:
        raise no_rows()
    start, end = _header_rows(head, reading, merged)
    line, first = head[start]
    if everything[0][0] < line:
        title = filled(everything[0][1])[0]
        kind = "comment line" if starts_as_comment(title) else "title row"
        reading.notice(
            f"Skipped {counted(line - 1, kind)} above the table, from {quote(tidy_name(title))}. "
            "Set skip_rows to change that."
        )
    body = head[end:]
    has_header = options.header
    if has_header is None:
        is_known = options.header_rows or end - start > 1 or _has_landmarks(first, reading)
        has_header = bool(is_known or _guess_header(first, body, reading))
    if not has_header:
        return Layout([""] * max(len(cells) for _, cells in head[start:]), line, head[start:], [])
    headings = head[start:end]
    if len(headings) > 1:
        first = _joined_names(headings, merged, {name_key(name) for one in reading.landmarks for name in one})
        reading.notice(
            f"Lines {line} to {headings[-1][0]} were joined into names such as "
            f"{quote(tidy_name(filled(first)[-1]))}. Set header_rows to change that."
        )
    while options.header is None and len(body) > 1 and len(headings) < end - start + _MOST_LABEL_ROWS:
        if body[0][0] in options.keep_lines or not (
            kind_of_row := _describes_columns(body[0][1], first, _new_below(head, len(head) - len(body)))
        ):
            break
        headings.append(skipped := body.pop(0))
        reading.notice(
            f"Skipped line {skipped[0]} as a row of {kind_of_row} ({listing(filled(skipped[1]), 3)}). "
            f"Set keep_lines={skipped[0]} to keep it."
        )
    if not body:
        raise no_rows()
    # A rule under the header is left for the body to drop and to report.
    first_line = next(line for line, _ in everything if line > headings[-1][0])
    return Layout([tidy_name(unescape(cell)) for cell in first], first_line, body, headings)


def _header_rows(head: list[Row], reading: OpenFile, merged: Sequence[Span]) -> tuple[int, int]:
    """Where they start and end in `head`."""
    options = reading.options
    if options.header is False:
        return 0, 1
    start = 0
    if options.skip_rows is None:
        start = _comments(head, reading)
        start += _first_table_row(head[start:], reading)
    above = options.skip_rows is None and start > 0 and not starts_as_comment(head[start - 1][1][0])
    if options.header_rows is not None:
        # The row that was found is the last of them, if the next is data.
        while above and start and any(map(is_reading, _cells(head, start + options.header_rows - 1))):
            start -= 1
        return start, start + options.header_rows
    if above and _is_upper_header(head[start - 1], head[start], merged):
        return start - 1, start + 1
    may_go_on = (
        options.header is None and len(head) > start + 1 and head[start + 1][0] not in options.keep_lines
    )
    return start, start + 1 + (
        may_go_on and _is_lower_header(head[start][1], head[start + 1][1], _new_below(head, start + 1))
    )


def _new_below(head: list[Row], at: int) -> list[Row]:
    """Without repeats of the rows so far: in a short table, a repeated header would outvote the data."""
    so_far = [cells for _, cells in head[: at + 1]]
    return [row for row in head[at + 1 :] if row[1] not in so_far]


def _cells(head: list[Row], at: int) -> list[str]:
    return head[at][1] if at < len(head) else []


def _comments(head: list[Row], reading: OpenFile) -> int:
    """How many lines at the top are comments. The last may be the header, as NumPy writes it."""
    count = next((at for at, (_, cells) in enumerate(head) if not starts_as_comment(cells[0])), 0)
    if not count:
        return 0
    last, cells, below = head[count - 1][1], head[count][1], head[count + 1 :]
    if _has_landmarks(cells, reading) or names_columns(cells, below) or _is_axis(cells, below):
        return count
    if id_likeness(cells[0]) and not has_digit(cells[0]):
        return count
    return count - (len(filled(last)) >= len(filled(cells)) or len(last) == len(cells))


def _has_landmarks(cells: Sequence[str], reading: OpenFile) -> bool:
    keys = {name_key(cell) for cell in cells if cell}
    return all(any(name_key(name) in keys for name in group) for group in reading.landmarks)


def _first_table_row(head: list[Row], reading: OpenFile) -> int:
    counts = [len(filled(cells)) for _, cells in head]
    usual = sorted(counts[len(counts) // 2 :])[len(counts) // 4]  # the median of the later half
    wide = [at for at, count in enumerate(counts[:_MOST_TITLE_ROWS]) if 2 * count > usual] or [0]

    def stands_out(at: int) -> bool:
        """Whether the row is wider than all above it, or starts afresh below `name, value` lines."""
        above = max(counts[:at], default=0)
        after_gap = head[at][0] > head[at - 1][0] + 1 and 2 * at < len(head)
        is_new = head[at][1] not in (cells for _, cells in head[:at])
        return above < counts[at] or (
            after_gap and is_new and above <= 2 and not has_digit("".join(head[at][1]))
        )

    for at in wide:
        cells = head[at][1]
        is_detail = counts[at] == 2 < usual and any(map(is_value, cells))  # such as "ID, 4711"
        # One name alone may be a cell of data: ID is also Idaho.
        is_telling = len(reading.landmarks) > 1 or (stands_out(at) and not any(map(is_value, cells)))
        if not is_detail and (is_telling or at == wide[0]) and _has_landmarks(cells, reading):
            return at
    if counts[0] > 1 and wide[0] == 1 and names_columns(head[0][1], head[1:2]):
        return 0  # a header with many blanks
    for at in filter(stands_out, wide[1:]):
        if names_columns(head[at][1], head[at + 1 :]) or _is_axis(head[at][1], head[at + 1 :]):
            return at
    return wide[0]


def _guess_header(first: Sequence[str], body: Sequence[Row], reading: OpenFile) -> bool:
    above = above_values(first, body) if body else [cell for cell in first if is_value(cell)]
    if any(map(is_word, above)):
        return True
    if not any(map(is_value, above)) or _is_even_axis(above, body) or _is_axis(first, body):
        reading.notice("The first row was taken as the header. Set header=false if it is data.")
        return True
    reading.notice(
        "The first row looks like data, so the columns are called column_1, column_2 and so on. "
        "Set header=true if it holds their names."
    )
    return False


def _is_even_axis(cells: Sequence[str], body: Sequence[Row]) -> bool:
    """Whether numbers name the columns: wavelengths, years or 0, 1, 2 over rows that are not like that."""
    numbers = [cell.removeprefix(STORED) for cell in cells if is_value(cell)]
    if len(numbers) < 3 or not all(number.isdecimal() and len(number) < 10 for number in numbers):
        return False
    steps = {int(b) - int(a) for a, b in pairwise(numbers)}
    has_fractions = any(re.search(r"\d[.,]\d", cell) for _, row in body for cell in row)
    return len(steps) == 1 and min(steps) > 0 and has_fractions


def _is_axis(cells: Sequence[str], body: Sequence[Row]) -> bool:
    """Likewise for uneven steps, after a word that heads the ids, as in `Sample, 260, 280, 340`."""
    places = [at for at, cell in enumerate(cells) if _number(cell) is not None]
    if len(places) < 2 or not body or not is_word(cells[0]) or has_digit(cells[0]):
        return False
    axis = [_number(cells[at]) or 0 for at in places]
    if axis not in (sorted(set(axis)), sorted(set(axis), reverse=True)):
        return False
    if id_likeness(cells[0]) and not any(id_likeness(row[0]) and not has_digit(row[0]) for _, row in body):
        return True
    below = [number for _, row in body for at in places if (number := _number(cell_at(row, at))) is not None]
    is_apart = bool(below) and (2 * max(below) < min(axis) or min(below) > 2 * max(axis))
    return (
        is_apart
        and all(number % 1 == 0 for number in axis)
        and all(has_digit(row[0]) for _, row in body[:20])
    )


def _number(cell: str) -> float | None:
    found = re.fullmatch(rf"{STORED}?(-?[0-9]+(?:[.,][0-9]+)?)", cell)
    return float(found[1].replace(",", ".")) if found else None


def _is_lower_header(upper: Sequence[str], lower: Sequence[str], below: Sequence[Row]) -> bool:
    """Whether the upper row names groups of columns, and the lower one tells them apart."""
    if not below or not names_columns(lower, below) or not any(above_values(lower, below)):
        return False
    first = next(at for at, cell in enumerate(upper) if cell)
    over = [cell_at(upper, at) for at, cell in enumerate(lower) if at >= first and is_word(cell)]
    has_repeats = len(set(over)) < len(over) and not all(map(_UNIT.fullmatch, filled(lower)))
    stands_apart = not cell_at(lower, first) or cell_at(lower, first) == upper[first] or _repeats(lower)
    return ("" in over or has_repeats) and stands_apart


def _is_upper_header(upper: Row, lower: Row, merged: Sequence[Span]) -> bool:
    """Whether names need the row above them. Where they do not, it is a title."""
    if upper[0] + 1 != lower[0]:
        return False
    if any(span.top == upper[0] and span.bottom == lower[0] for span in merged):
        return True
    return _repeats(lower[1]) and not _repeats(_joined_names([upper, lower], merged, set()))


def _repeats(cells: Sequence[str]) -> bool:
    return len(set(filled(cells))) < len(filled(cells))


def _joined_names(rows: Sequence[Row], merged: Sequence[Span], landmarks: Set[str]) -> list[str]:
    """A heading reaches as far as its merged cell, else to the next. An expected name stands alone."""
    width = max(len(cells) for _, cells in rows)
    names = [cell_at(rows[-1][1], at) for at in range(width)]
    for line, cells in reversed(rows[:-1]):
        ends = {span.left: span.right for span in merged if span.top == line and span.left < span.right}
        heading, end = "", -1
        for at, name in enumerate(names):
            if own := cell_at(cells, at):
                heading, end = own, ends.get(at, at) if ends else width
            if at > end or not (own or name) or name == heading or name_key(name) in landmarks:
                continue
            stands_alone = own and name_key(own) in landmarks and _UNIT.fullmatch(name)
            names[at] = own if stands_alone else f"{heading} {name}".strip()
    return names


def _describes_columns(cells: Sequence[str], names: Sequence[str], below: Sequence[Row]) -> str | None:
    """What a row under the header holds in place of data: "units" or "labels"."""
    if any(is_reading(cell) or cell[0] in "<>" for cell in filled(cells)):
        return None
    above = above_values(cells, below)
    if not any(above):
        return None
    first, ids = cells[0], [row[0] for _, row in below[:20]]
    has_no_id = first.lower() in ("", "unit", "units") and all(ids)
    if has_no_id or all(map(_BRACKETED.fullmatch, filled(cells))):
        return "units"
    if all(cell.startswith('{"') for cell in cells):
        return "labels"  # as survey tools write them
    words = list(filter(is_word, above))
    if len(set(words)) > 1 and all(map(_UNIT.fullmatch, words)) and not has_digit(first):
        return "units"
    own, name = name_key(first), name_key(names[0])
    echoes_name = len(min(own, name, key=len)) > 1 and (own in name or name in own)
    is_unlike_ids = not has_digit(first) and 2 * sum(map(has_digit, ids)) > len(ids)
    if not words or not (is_unlike_ids or not is_word(first) or (echoes_name and not has_digit(first))):
        return None
    if all(map(_UNIT.fullmatch, words)):
        return "units"
    are_distinct = len(set(words)) == len(above) and (len(words) > 1 or echoes_name)
    return "labels" if are_distinct and all(cells[: len(names)]) else None
