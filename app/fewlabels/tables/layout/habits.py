"""What a table's rows are like, and so which rows are something else: comments, footers, another header.

Leaving out a row of data would be worse than refusing a file, so each test wants more than one sign.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from fewlabels.tables.columns import name_key
from fewlabels.tables.layout.looks_like import (
    cell_at,
    filled,
    has_digit,
    is_reading,
    is_word,
    starts_as_comment,
    value_columns,
)
from fewlabels.tables.layout.summary_rows import statistic_named, statistic_within
from fewlabels.tables.layout.table_start import Layout

_ABOUT_THE_FILE = re.compile(
    r"(?i)(?:operator|reader|instrument|date|time|exported|printed|generated|created|software|version|user"
    r"|analyst|comments?|notes?|end of|signature|signed|reviewed|approved|source|protocol|method"
    r"|serial)(?:$|[ :])|page \d|\(?\d+ (?:rows?|records?)\b|[^\W\d][\w ]{2,}:$|\*+ ?[^\W\d]{3}"
)
_SHORTEST_PROSE = 12


class Line(NamedTuple):
    number: int
    cells: list[str]
    after_gap: bool
    is_wide: bool

    @property
    def label(self) -> str:
        return next(filter(None, self.cells), "")

    @property
    def is_lone(self) -> bool:
        return len(filled(self.cells)) == 1 < len(self.cells)


class Habits:
    def __init__(self, layout: Layout, width: int) -> None:
        rows = layout.body
        ends = (at for at in range(2, len(rows)) if rows[at][0] > rows[at - 1][0] + 1)
        rows, headings = rows[: next(ends, len(rows))], [cells for _, cells in layout.headings]
        rows = [row for row in rows if row[1] not in headings] or rows
        while len(rows) > 1 and _may_be_remark(rows[-1][1]):
            rows = rows[:-1]
        self.key = min(cells.index(filled(cells)[0]) for _, cells in rows)  # the first column in use
        self.values = value_columns(rows, width)
        keys = filled([cell_at(cells, self.key) for _, cells in rows if not _is_worded_comment(cells[0])])
        self._names = {name_key(name) for name in layout.names if name}
        self._shapes = set(map(_shape, keys))
        self._keys_have_digits = len(keys) > 1 and all(map(has_digit, keys))
        self._keys_are_words = not any(" " in key for key in keys)
        self._keys_are_remarks = any(map(_ABOUT_THE_FILE.match, keys))
        self.has_comments = not any(map(starts_as_comment, keys)) and not any(
            starts_as_comment(cells[0]) and self._is_complete(cells) for _, cells in rows
        )

    def is_foreign(self, line: Line) -> bool:
        """Whether the row starts unlike those of the table."""
        key = cell_at(line.cells, self.key)
        if self._is_remark(line) or (self._keys_have_digits and is_word(key) and not has_digit(key)):
            return True
        return self._keys_are_words and _is_prose(line.label) and (line.after_gap or self._keys_have_digits)

    def is_comment(self, line: Line, is_short: bool) -> bool:
        if not self.has_comments or not starts_as_comment(line.cells[0]):
            return False
        if line.is_wide or is_short:
            return _is_worded_comment(line.cells[0]) or not self._has_readings(line.cells)
        has_no_data = line.is_lone or (self._has_stray_word(line) and not self._has_readings(line.cells))
        return has_no_data and _is_worded_comment(line.cells[0])

    def is_title(self, line: Line) -> bool:
        is_bracketed = (
            bool(re.fullmatch(r"\[[^\W\d].{2,}\]", line.label)) and _shape(line.label) not in self._shapes
        )
        is_apart = line.after_gap and (self.is_foreign(line) or _shape(line.label) not in self._shapes)
        return line.is_lone and (is_bracketed or is_apart)

    def starts_table(self, line: Line, before: Sequence[Line]) -> bool:
        """Whether this is another table's header. `before` holds the few rows above it."""
        cells = filled(line.cells)
        if len(cells) < 2 or not is_word(cells[0]):
            return False
        is_titled = any(map(self.is_title, before)) and before[-1].is_lone
        is_shared = not self._names.isdisjoint(map(name_key, cells))
        if not (is_titled or line.after_gap) or (any(map(is_reading, cells)) and not is_shared):
            return False
        if is_titled and is_shared:
            return True
        is_unfit = line.is_wide or self._has_stray_word(line)
        return is_unfit and (is_shared or self.is_foreign(line) or (is_titled and not has_digit(cells[0])))

    def footer(self, tail: Sequence[Line]) -> Sequence[Line]:
        """The last rows, as far as they are about the file."""
        start = len(tail)
        while start and self._may_be_in_footer(tail[start - 1]):
            start -= 1
        for at in range(start, len(tail)):
            if not self._opens_footer(tail[at]):
                continue
            if tail[at].is_lone and any(map(self.may_be_data, tail[at:])):
                continue  # a heading over more data
            gaps = [back for back in range(start, at + 1) if tail[back].after_gap]
            return tail[gaps[-1] if gaps and not tail[at].is_lone else at :]
        return []

    def may_be_data(self, line: Line) -> bool:
        return self._is_complete(line.cells) and not self._is_remark(line) and not statistic_named(line.label)

    def _may_be_in_footer(self, line: Line) -> bool:
        if self._is_complete(line.cells):
            return self.is_foreign(line) and (len(self.values) == 1 or self._is_remark(line))
        return self.is_foreign(line) or (line.is_lone and _shape(line.label) not in self._shapes)

    def _opens_footer(self, line: Line) -> bool:
        if self._is_remark(line):
            is_unfit = line.is_lone or line.is_wide or self._has_stray_word(line)
            return is_unfit or (
                line.after_gap and (len(self.values) < 2 or not self._is_complete(line.cells))
            )
        if line.is_lone:
            return self.is_foreign(line) and _is_prose(line.label)
        if not line.after_gap or not self.is_foreign(line) or self._has_readings(line.cells):
            return False
        return line.is_wide or self._has_stray_word(line)

    def _is_remark(self, line: Line) -> bool:
        return not self._keys_are_remarks and bool(_ABOUT_THE_FILE.match(line.label))

    def _has_readings(self, cells: Sequence[str]) -> bool:
        return any(is_reading(cell_at(cells, at)) for at in self.values)

    def _is_complete(self, cells: Sequence[str]) -> bool:
        others = [at for at in self.values if at != self.key] or self.values
        return bool(others) and all(is_reading(cell_at(cells, at)) for at in others)

    def _has_stray_word(self, line: Line) -> bool:
        cells = (cell_at(line.cells, at) for at in self.values)
        return any(cell[:1].isalpha() and is_word(cell) and not is_reading(cell) for cell in cells)


def _shape(cell: str) -> str:
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", cell))


def _is_prose(cell: str) -> bool:
    return len(cell) >= _SHORTEST_PROSE and bool(re.search(r"[^\W\d]{3}.* |\s[^\W\d]{3}", cell))


def _is_worded_comment(cell: str) -> bool:
    return starts_as_comment(cell) and " " in cell and (len(cell) > 6 or cell[2:].isalpha() and len(cell) > 4)


def _may_be_remark(cells: Sequence[str]) -> bool:
    label, *others = filled(cells)
    return bool(_ABOUT_THE_FILE.match(label) or statistic_within(label) or (not others and _is_prose(label)))
