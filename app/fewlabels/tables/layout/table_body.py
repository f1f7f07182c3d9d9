"""The rows that belong to the table, out of all that follow its header.

Blocks stream through. A search of whole columns picks the few rows that are worth a closer look, and a block
is held back only while its last rows might be the start of a footer.
"""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace

import polars as pl

from fewlabels.tables.blocks import (
    LINE,
    TOO_WIDE,
    Numeric,
    OpenFile,
    RawTable,
    count_in_cells,
    no_rows,
    trimmed,
)
from fewlabels.tables.cells import STORED
from fewlabels.tables.errors import Fault, TableError, error_at, lines_named, listing, quote
from fewlabels.tables.layout.habits import Habits, Line
from fewlabels.tables.layout.looks_like import filled, is_rule, is_word
from fewlabels.tables.layout.summary_rows import Labelled, sort_summaries, statistic_within
from fewlabels.tables.layout.table_start import Layout

_GAP = "after_gap"
_TAIL_ROWS = 60
_TITLE_ROWS = 4
_MOST_LOOKED_AT = 2_000  # in one block
_COLUMNS_SEARCHED = 8
_SAY_END = "Set last_line to say where the table ends."


def within_table(source: RawTable, layout: Layout, reading: OpenFile) -> RawTable:
    return replace(source, blocks=_Body(source, layout, reading).blocks)


class _Body:
    def __init__(self, source: RawTable, layout: Layout, reading: OpenFile) -> None:
        self._source, self._layout, self._reading = source, layout, reading
        self._width, self._kept = len(source.names), reading.options.keep_lines
        self._habits = Habits(layout, self._width)
        self._headings = [_bare(cells) for _, cells in layout.headings if any(map(is_word, cells))]
        self._dropped: dict[str, set[int]] = {}

    def blocks(self, numeric: Numeric) -> Iterator[pl.DataFrame]:
        held: list[pl.DataFrame] = []
        before: list[Line] = []
        stream, fault = self._cleared(numeric), None
        for block in stream:
            fault = fault or self._first_fault(block, before)
            held.append(block)
            if fault and sum(int((one[LINE] > fault[0]).sum()) for one in held) >= _TAIL_ROWS:
                raise fault[1]
            before = self._tail(held)
            is_plain = not fault and not any(map(self._may_end_table, before))
            while held and (is_plain or held[0][LINE][-1] < before[0].number):
                yield held.pop(0).drop(_GAP)
        left_out = self._end(before, fault) if held else set()
        for block in held:
            if (block := block.filter(~pl.col(LINE).is_in(left_out))).height:
                yield block.drop(_GAP)
        self._report()

    def _cleared(self, numeric: Numeric) -> Iterator[pl.DataFrame]:
        """The source's blocks, without what interrupts the table."""
        options, end = self._reading.options, self._layout.first_line
        for block in trimmed(self._source.blocks(numeric)):
            is_last = options.last_line is not None and block[LINE][-1] >= options.last_line
            block = block.filter(pl.col(LINE) <= options.last_line) if is_last else block
            if block.height:
                gaps, end = self._gaps(block, end)
                block = block.with_columns(gaps)
                unwanted = [*options.skip_lines, *self._interruptions(block)]
                block = block.filter(~pl.col(LINE).is_in(unwanted)) if unwanted else block
            if block.height:
                yield block
            if is_last:
                return

    def _gaps(self, block: pl.DataFrame, end: int) -> tuple[pl.Series, int]:
        """Which rows follow an empty line, and the line after the block. A CSV cell may span lines."""
        lines = block[LINE]
        ends = lines + 1
        if self._source.delimiter and lines[-1] - end >= block.height:
            ends += count_in_cells(block, "\n")
        return (lines > ends.shift(fill_value=end)).alias(_GAP), ends[-1]

    def _interruptions(self, block: pl.DataFrame) -> list[int]:
        is_odd = self._matches(block, self._habits.key, r"^:?[-=_*–—─+]{3}")
        if self._habits.has_comments:
            is_odd |= self._matches(block, 0, "^(#|//)")
        for cells in self._headings:
            at = next(at for at, cell in enumerate(cells) if is_word(cell))
            if at < self._width and block[str(at)].dtype == pl.String:
                is_odd |= (block[str(at)] == cells[at]).fill_null(False)
        found = []
        for at in is_odd.arg_true():
            *before, line = self._lines(block[max(at - 1, 0) : at + 1])
            if line.number not in self._kept and (kind := self._interruption(line, before)):
                self._dropped.setdefault(kind, set()).add(line.number)
                found.append(line.number)
        return found

    def _interruption(self, line: Line, before: Sequence[Line]) -> str | None:
        if is_rule(line.cells):
            # Elsewhere, `---` may be the missing values of a row.
            is_drawn = len(filled(self._layout.body[0][1])) > 1 and max(map(len, line.cells)) > 3
            return "a line of dashes" if is_drawn or line.number < self._layout.body[0][0] else None
        if self._habits.is_comment(line, line.number in self._reading.short_lines):
            return "a comment"
        is_titled = before and self._habits.is_title(before[0]) and not self._interruption(before[0], [])
        if _bare(line.cells) in self._headings and not is_titled and (self._width > 1 or self._habits.values):
            return "a repeat of the header"
        return None

    def _first_fault(self, block: pl.DataFrame, before: list[Line]) -> tuple[int, TableError] | None:
        """The first row that starts a second table or is too wide. It may yet prove to be in a footer."""
        is_wide = self._matches(block, self._width - 1, f"^{TOO_WIDE}")
        starts = block[_GAP] | self._matches(block, self._habits.key, r"^\[")
        is_odd = is_wide | starts.shift(fill_value=True) & ~block[_GAP]
        searched = self._habits.values[:_COLUMNS_SEARCHED]
        if in_text := [at for at in searched if block[str(at)].dtype == pl.String]:
            is_near = starts.cast(pl.Int8).rolling_max(_TITLE_ROWS).fill_null(1) > 0
            for at in in_text:
                is_odd |= is_near & self._matches(block, at, r"^\p{L}")
        for at in is_odd.arg_true().head(_MOST_LOOKED_AT).append(is_wide.arg_true().head(1)):
            *above, line = [*before, *self._lines(block[max(at - _TITLE_ROWS, 0) : at + 1])][
                -_TITLE_ROWS - 1 :
            ]
            if above and line.number not in self._kept and self._habits.starts_table(line, above):
                return line.number, self._second_table(line, above)
            if line.is_wide and self._source.too_wide:
                return line.number, self._source.too_wide((line.number, line.cells))
        return None

    def _second_table(self, line: Line, above: list[Line]) -> TableError:
        titles = [one for one in above if self._habits.is_title(one)]
        start = (titles[0] if titles else line).number
        end = max((one.number for one in above if one.number < start), default=start - 1)
        message = f"A second table starts at line {line.number} ({listing(filled(line.cells), 3)})"
        return TableError(
            "invalid_table",
            f"{message}. Set last_line={end} to read the first, or skip_rows={line.number - 1} to read "
            "the second. If they are one table, leave out the lines between with skip_lines.",
            [Fault(line.number, None, None, message)],
            fields=["last_line", "skip_rows", "skip_lines"],
        )

    def _may_end_table(self, line: Line) -> bool:
        return self._habits.is_foreign(line) or statistic_within(line.label) is not None

    def _end(self, tail: list[Line], fault: tuple[int, TableError] | None) -> set[int]:
        """The lines of the footer and of the summary rows."""
        footer = self._habits.footer(tail) if self._reading.options.last_line is None else []
        last_kept = max((line.number for line in footer if line.number in self._kept), default=0)
        lines = {line.number for line in footer if line.number > last_kept}
        # A header with nothing under it is only a row that does not fit.
        if fault and fault[0] not in lines and (fault[0] < tail[-1].number or tail[-1].is_wide):
            raise fault[1]
        if lines:
            if (start := min(lines)) == self._layout.body[0][0]:
                raise no_rows()
            first = next(line for line in footer if line.number == start)
            if self._habits.may_be_data(first):
                message = f"{quote(first.label)} may be a row of data, or the start of the footer under it"
                raise error_at(
                    Fault(start, None, first.label, message), _SAY_END, "last_line", code="ambiguous_file"
                )
            self._dropped.setdefault("", set()).update(lines)
            self._reading.notice(
                f"Skipped {lines_named(sorted(lines))} as a footer, from {quote(first.label)}. {_SAY_END}"
            )
        return lines | self._summaries([line for line in tail if line.number not in lines], lines)

    def _summaries(self, tail: list[Line], footer: set[int]) -> set[int]:
        habits, labels = self._habits, [line.label for line in tail]
        rows = [
            Labelled(line.number, line.label, line.cells, habits.is_foreign(line) or line.after_gap)
            for line in tail
            if line.number not in self._kept
            and labels.count(line.label) == 1
            and statistic_within(line.label)
        ]
        if not rows:
            return set()
        blocks = (block.filter(~pl.col(LINE).is_in(footer)) for block in self._cleared({}))
        found, doubtful = sort_summaries(rows, habits.values[:_COLUMNS_SEARCHED], blocks)
        if found:
            self._reading.notice(
                f"Skipped {_named(found)} as summing up the other rows. Set keep_lines to keep a line."
            )
        if doubtful:
            self._reading.notice(
                f"Read {_named(doubtful)} as data, since the other rows do not sum up so. "
                "Set skip_lines to leave one out."
            )
        self._dropped.setdefault("", set()).update(row.line for row in found)
        return {row.line for row in found}

    def _report(self) -> None:
        reading = self._reading
        for kind, lines in self._dropped.items():
            if kind:
                reading.notice(
                    f"Skipped {lines_named(sorted(lines))} as {kind}. Set keep_lines to keep a line."
                )
        if any(map(reading.wants, reading.short_lines.difference(*self._dropped.values()))):
            reading.notice_short_rows()

    def _matches(self, block: pl.DataFrame, at: int, pattern: str) -> pl.Series:
        if (cells := block[str(at)]).dtype != pl.String:
            return pl.repeat(False, block.height, eager=True)
        return cells.str.contains(pattern).fill_null(False)

    def _tail(self, blocks: Sequence[pl.DataFrame]) -> list[Line]:
        return [line for block in blocks for line in self._lines(block.tail(_TAIL_ROWS))][-_TAIL_ROWS:]

    def _lines(self, block: pl.DataFrame) -> list[Line]:
        lines = []
        for *row, number, after_gap in block.iter_rows():
            cells = [
                STORED + repr(cell).removesuffix(".0") if isinstance(cell, float) else cell or ""
                for cell in row
            ]
            if is_wide := cells[-1].startswith(TOO_WIDE):
                cells = json.loads(cells[-1][1:])
            lines.append(Line(number, cells, after_gap, is_wide))
        return lines


def _named(rows: Sequence[Labelled]) -> str:
    return f"{lines_named([row.line for row in rows])} ({listing([row.label for row in rows])})"


def _bare(cells: Sequence[str]) -> list[str]:
    """For comparing rows, however their numbers were read and however many blanks end them."""
    bare = [cell.removeprefix(STORED) for cell in cells]
    while bare and not bare[-1]:
        bare.pop()
    return bare
