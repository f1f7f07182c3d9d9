"""What every format is turned into: a header, and blocks of cells that know their lines."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import polars as pl

from fewlabels.tables.cells import trim
from fewlabels.tables.columns import ColumnType
from fewlabels.tables.errors import TableError
from fewlabels.tables.limits import Limits
from fewlabels.tables.options import ReadOptions

LINE = "line"
BLOCK_BYTES = 8 * 2**20
_BLOCK_CELLS = 1_000_000
# A row with too many cells may be a footer. Until that is known, they travel in its last cell, behind this.
TOO_WIDE = "\ufdd2"

Row = tuple[int, list[str]]  # a line number and its cells
Numeric = Mapping[
    int, str | None
]  # positions of columns of plain numbers, each with its spelling of "missing"


class Span(NamedTuple):
    """Merged cells, by their lines and the positions of their columns."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True)
class OpenFile:
    """One file being read. A row that holds a name from each group of `landmarks` is the header."""

    options: ReadOptions
    limits: Limits
    scratch: Path
    landmarks: Sequence[Sequence[str]]
    notices: list[str] = field(default_factory=list)
    short_lines: set[int] = field(default_factory=set)  # some of those with fewer cells than the header

    @property
    def value_names(self) -> Sequence[str]:
        """Those of a file of results. A dataset has none."""
        return [name for group in self.landmarks[1:] for name in group]

    def notice(self, text: str) -> None:
        if text not in self.notices:
            self.notices.append(text)

    def notice_short_rows(self) -> None:
        self.notice("Some lines have fewer cells than the header. Their last columns were read as blank.")

    def wants(self, line: int) -> bool:
        return line <= (self.options.last_line or line) and line not in self.options.skip_lines

    def chosen(self, rows: Iterable[Row]) -> Iterator[Row]:
        """Those within `last_line` and outside `skip_lines`. Nothing beyond them is even parsed."""
        for row in rows:
            if self.wants(row[0]):
                yield row
            if row[0] >= (self.options.last_line or row[0] + 1):
                return


@dataclass(frozen=True)
class RawTable:
    """A table whose cells have no types yet.

    `blocks(numeric)` starts from the first row at each call. A block has the columns "0", "1", ... and LINE.
    They hold trimmed text or null, but a column whose position is in `numeric` may come as Float64. The
    caller may change `numeric` between blocks.
    """

    names: list[str]  # "" where the header is blank
    blocks: Callable[[Numeric], Iterator[pl.DataFrame]]
    delimiter: str | None = None
    stored_types: Mapping[int, ColumnType] = field(default_factory=dict)  # as the format itself declares
    stored_text: Set[int] = frozenset()  # columns of strings, where the format has numbers too
    is_sheet: bool = False  # a spreadsheet may have written it
    encoding_doubt: TableError | None = None  # to raise if text beyond ASCII is used
    too_wide: Callable[[Row], TableError] | None = None  # the refusal of a row with too many cells
    merged: Mapping[int, Set[int]] = field(default_factory=dict)  # by column, the lines filled from above
    is_from_r: bool = False

    @property
    def shown_names(self) -> list[str]:
        return [name or f"column_{at + 1}" for at, name in enumerate(self.names)]

    @property
    def stored_numbers(self) -> set[int]:
        return {at for at, kind in self.stored_types.items() if kind == "number"}


def blocks_of_rows(rows: Iterable[Row], width: int) -> Iterator[pl.DataFrame]:
    """Gather rows of at most `width` cells into blocks."""
    gathered: list[Row] = []
    size = 0
    for line, cells in rows:
        gathered.append((line, cells + [""] * (width - len(cells))))
        size += sum(map(len, cells))
        if len(gathered) * width >= _BLOCK_CELLS or size >= BLOCK_BYTES:
            yield _block(gathered)
            gathered, size = [], 0
    if gathered:
        yield _block(gathered)


def _block(rows: list[Row]) -> pl.DataFrame:
    lines, cells = zip(*rows, strict=True)
    columns = [pl.Series(str(at), column, pl.String) for at, column in enumerate(zip(*cells, strict=True))]
    return pl.DataFrame([*columns, pl.Series(LINE, lines, pl.Int64)])


def trimmed(blocks: Iterable[pl.DataFrame]) -> Iterator[pl.DataFrame]:
    """With cells trimmed, blanks as null, and no empty rows."""
    for block in blocks:
        if pl.String in block.dtypes:
            block = block.with_columns(trim(pl.col(pl.String)))
        if all(column.has_nulls() for column in block.drop(LINE)):
            block = block.filter(pl.any_horizontal(pl.exclude(LINE).is_not_null()))
        if block.height:
            yield block


def count_in_cells(block: pl.DataFrame, mark: str) -> pl.Series:
    """By row."""
    counts = pl.zeros(block.height, pl.Int64, eager=True)
    for column in block.select(pl.col(pl.String)):
        counts += column.str.count_matches(mark, literal=True).fill_null(0)
    return counts


def no_rows() -> TableError:
    return TableError("invalid_table", "The file has no rows of data. Send a header and at least one row.")
