"""CSV and its relatives. Blocks go through Polars; one that holds a surprise is read row by row."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import dropwhile, islice, tee
from pathlib import Path
from typing import BinaryIO

import numpy as np
import polars as pl
from numpy.typing import NDArray

from fewlabels.tables.blocks import (
    BLOCK_BYTES,
    LINE,
    Numeric,
    OpenFile,
    RawTable,
    blocks_of_rows,
    count_in_cells,
)
from fewlabels.tables.formats.csv_rows import (
    Dialect,
    Quoting,
    check_line_count,
    fit_rows,
    may_be_shifted,
    read_line,
    split_rows,
    swallows_rows,
    text_lines,
    too_wide,
)
from fewlabels.tables.formats.delimiter import guess_delimiter, guess_dialect
from fewlabels.tables.formats.r_text import as_plain_csv, has_bare_na, has_row_labels
from fewlabels.tables.layout.looks_like import starts_as_comment
from fewlabels.tables.layout.table_body import within_table
from fewlabels.tables.layout.table_start import Layout, find_layout
from fewlabels.tables.options import is_delimiter

_FIRST_BLOCK_BYTES = 2**15  # small, since it is read as text to learn which columns hold numbers
_SAMPLE_BYTES = 2**18
_QUOTE, _NEWLINE = b'"\n'
_AS_ZLIB_STARTS = (b"x\x01", b"x^", b"x\xda")  # Polars would try to unpack such text


def open_delimited(path: Path, reading: OpenFile) -> RawTable:
    options, limits = reading.options, reading.limits
    with path.open("rb") as file:
        declared = re.fullmatch(r'"?sep=(.)"?[,;\t]*\n?', read_line(file, limits).decode(), re.IGNORECASE)
        line = max(options.skip_rows or 0, 1 if declared else 0) + 1
        sample = _sample(file, line, reading)
    delimiter = options.delimiter or (declared[1] if declared and is_delimiter(declared[1]) else None)
    given = delimiter or guess_delimiter(sample, reading)
    path, delimiter = as_plain_csv(path, sample, given, reading)
    with path.open("rb") as file:
        dialect = guess_dialect(_sample(file, line, reading), delimiter)
        _seek_line(file, line, reading)
        layout = find_layout(reading.chosen(split_rows(file, line, dialect, limits)), reading)
        offset = _seek_line(file, layout.first_line, reading)
        _refuse_too_many_lines(file, path.stat().st_size, reading)
    if is_labelled := has_row_labels(layout, sample, given, reading):
        reading.notice(
            "The header is one name short, so each row's first cell was taken for its label, as R writes it. "
            "Set row_labels=false to change that."
        )
        layout = replace(layout, names=["", *layout.names])
    names = layout.names + [""] * _has_closing_delimiters(layout, delimiter, reading)
    body = _Body(path, offset, layout.first_line, delimiter, dialect.quotings, len(names), reading)
    source = RawTable(
        names,
        body.blocks,
        delimiter=delimiter,
        is_sheet=True,
        too_wide=partial(too_wide, len(names), delimiter),
        is_from_r=is_labelled or has_bare_na(sample, given),
    )
    return within_table(source, layout, reading)


def _sample(file: BinaryIO, line: int, reading: OpenFile) -> list[str]:
    """The first lines from there on that hold anything, without the comments at their top."""
    _seek_line(file, line, reading)
    text = (file.read(_SAMPLE_BYTES) + read_line(file, reading.limits)).decode().replace("\r", " ")
    wanted = (
        one for number, one in enumerate(io.StringIO(text), line) if one.strip() and reading.wants(number)
    )
    lines, again = tee(wanted)
    return list(islice(dropwhile(_is_comment, lines), 200)) or list(islice(again, 200))


def _is_comment(line: str) -> bool:
    """A spreadsheet quotes one that holds the delimiter."""
    return starts_as_comment(line.removeprefix('"') if line.count('"') == 2 else line)


def _has_closing_delimiters(layout: Layout, delimiter: str, reading: OpenFile) -> bool:
    """Whether every row but the header ends in a delimiter."""
    rows = [cells for _, cells in layout.body]
    if not all(len(cells) == len(layout.names) + 1 and not cells[-1] for cells in rows):
        return False
    return not all(may_be_shifted(cells, delimiter, reading) for cells in rows)


def _refuse_too_many_lines(file: BinaryIO, size: int, reading: OpenFile) -> None:
    """Counting lines is far quicker than parsing them, and is done only if a sample suggests too many."""
    lines = _count(file.read(_SAMPLE_BYTES), _NEWLINE)
    if lines * size / _SAMPLE_BYTES > reading.limits.max_rows:
        while data := file.read(BLOCK_BYTES):
            lines += _count(data, _NEWLINE)
            check_line_count(lines, reading.limits)


def _seek_line(file: BinaryIO, line: int, reading: OpenFile) -> int:
    file.seek(0)
    for number, _ in enumerate(text_lines(file, reading.limits) if line > 1 else (), 2):
        check_line_count(number, reading.limits)
        if number == line:
            break
    return file.tell()


@dataclass(frozen=True)
class _Body:
    path: Path
    offset: int
    first_line: int
    delimiter: str
    quotings: tuple[Quoting, ...]
    width: int
    reading: OpenFile

    def blocks(self, numeric: Numeric) -> Iterator[pl.DataFrame]:
        line, size = self.first_line, _FIRST_BLOCK_BYTES
        with self.path.open("rb") as file:
            file.seek(self.offset)
            while data := self._whole_rows(file, size):
                if not self._is_well_quoted(data):
                    file.seek(
                        -len(data), io.SEEK_CUR
                    )  # where rows end is no longer known, so there is no way back
                    yield from self._row_by_row(file, line)
                    return
                lines = _count(data, _NEWLINE) + (not data.endswith(b"\n"))
                block = self._at_once(data, line, lines, numeric)
                yield from self._row_by_row(io.BytesIO(data), line) if block is None else [block]
                line, size = line + lines, BLOCK_BYTES
                check_line_count(line, self.reading.limits)

    def _whole_rows(self, file: BinaryIO, size: int) -> bytes:
        limits = self.reading.limits
        parts = [file.read(min(size, limits.max_line_bytes)), read_line(file, limits)]
        quotes = sum(_count(part, _QUOTE) for part in parts if self._has_quotes(part))
        while quotes % 2 and len(parts) < 1000 and len(parts[-1]) < _FIRST_BLOCK_BYTES:
            parts.append(read_line(file, limits))
            quotes += parts[-1].count(b'"')
        return b"".join(parts)

    def _has_quotes(self, data: bytes) -> bool:
        return "doubled" in self.quotings and b'"' in data

    def _is_well_quoted(self, data: bytes) -> bool:
        """Whether quotation marks only wrap whole cells, as RFC 4180 has it."""
        has_escaped_breaks = "escaped" in self.quotings and b"\\" in data and b"\\\n" in data
        if has_escaped_breaks or self.quotings[:1] not in (("doubled",), ("none",)):
            return False
        if not self._has_quotes(data):
            return True
        view = np.frombuffer(b"\n" + data + b"\n", np.uint8)
        quotes = np.flatnonzero(view == _QUOTE)
        outside = np.concatenate([view[quotes[0::2] - 1], view[quotes[1::2] + 1]])
        return len(quotes) % 2 == 0 and bool(np.isin(outside, [ord(self.delimiter), _NEWLINE, _QUOTE]).all())

    def _row_by_row(self, file: BinaryIO, line: int) -> Iterator[pl.DataFrame]:
        dialect = Dialect(self.delimiter, self.quotings, self.width)
        rows = self.reading.chosen(split_rows(file, line, dialect, self.reading.limits))
        return blocks_of_rows(fit_rows(rows, self.width, self.delimiter, self.reading), self.width)

    def _at_once(self, data: bytes, line: int, lines: int, numeric: Numeric) -> pl.DataFrame | None:
        if lines * self.width > 2 * len(data):
            return None  # mostly empty lines, each of which would be padded to the full width
        if data.startswith(_AS_ZLIB_STARTS) or b"\r" in data or (block := self._parse(data, numeric)) is None:
            return None
        spans = np.ones(block.height, np.int64)
        if block.height != lines:
            spans += count_in_cells(block, "\n").to_numpy()
            if self._swallows_rows(block, spans - 1):
                return None
        if spans.sum() != lines or not self._is_rectangular(block, data):
            return None
        return block.hstack([pl.Series(LINE, spans.cumsum() - spans + line)])

    def _swallows_rows(self, block: pl.DataFrame, breaks: NDArray[np.int64]) -> bool:
        marks = count_in_cells(block, self.delimiter).to_numpy()
        suspects = block.filter((breaks > 0) & (marks == breaks * (self.width - 1)))
        return any(
            swallows_rows(row, self.delimiter, may_be_unquoted="none" in self.quotings)
            for row in suspects.cast(pl.String).fill_null("").iter_rows()
        )

    def _parse(self, data: bytes, numeric: Numeric) -> pl.DataFrame | None:
        schema = {str(at): pl.Float64() if at in numeric else pl.String() for at in range(self.width)}
        missing = {str(at): mark for at, mark in numeric.items() if mark}
        quote = '"' if self._has_quotes(data) else None
        try:
            return pl.read_csv(
                data,
                has_header=False,
                separator=self.delimiter,
                schema=schema,
                quote_char=quote,
                null_values=missing or None,
            )
        except pl.exceptions.PolarsError:
            return self._parse(data, {}) if numeric else None

    def _is_rectangular(self, block: pl.DataFrame, data: bytes) -> bool:
        """Polars pads short rows and forgives a last delimiter without a word, so count the delimiters."""
        found = _count(data, ord(self.delimiter))
        if self._has_quotes(data):
            found -= int(count_in_cells(block, self.delimiter).sum())
        if found == block.height * (self.width - 1):
            return True
        if found > block.height * (self.width - 1) or len(data) < _SAMPLE_BYTES:
            return False  # a small block is cheap to check exactly
        filled = block.select(pl.any_horizontal(pl.all().is_not_null()).sum()).item()
        if found < filled * (self.width - 1):
            self.reading.notice_short_rows()
        return True


def _count(data: bytes, byte: int) -> int:
    view, step = np.frombuffer(data, np.uint8), 2**18  # several times faster than bytes.count
    return sum(int(np.count_nonzero(view[at : at + step] == byte)) for at in range(0, len(view), step))
