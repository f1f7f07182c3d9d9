"""What every format is turned into: a header, and blocks of cells that know their lines."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

from fewlabels.tables.columns import ColumnType
from fewlabels.tables.errors import TableError
from fewlabels.tables.limits import Limits
from fewlabels.tables.options import ReadOptions

LINE = "line"
BLOCK_BYTES = 8 * 2**20
_BLOCK_CELLS = 1_000_000

Row = tuple[int, list[str]]  # a line number and its cells
Numeric = Mapping[
    int, str | None
]  # positions of columns of plain numbers, each with its spelling of "missing"


@dataclass(frozen=True)
class Reading:
    """One file being read. A row that holds a name from each group of `landmarks` is the header."""

    options: ReadOptions
    limits: Limits
    scratch: Path
    landmarks: Sequence[Sequence[str]]
    notices: list[str] = field(default_factory=list)

    def notice(self, text: str) -> None:
        if text not in self.notices:
            self.notices.append(text)


@dataclass(frozen=True)
class Source:
    """A table whose cells have no types yet.

    `blocks(numeric)` starts from the first row at each call. A block has the columns "0", "1", ... and LINE.
    They hold text, but a column whose position is in `numeric` may come as Float64. The caller may change
    `numeric` between blocks.
    """

    names: list[str]  # "" where the header is blank
    blocks: Callable[[Numeric], Iterator[pl.DataFrame]]
    delimiter: str | None = None
    stored_types: Mapping[int, ColumnType] = field(default_factory=dict)  # as the format itself declares
    is_sheet: bool = False  # a spreadsheet may have written it
    encoding_doubt: TableError | None = None  # to raise if text beyond ASCII is used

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


def no_rows() -> TableError:
    return TableError("invalid_table", "The file has no rows of data. Send a header and at least one row.")
