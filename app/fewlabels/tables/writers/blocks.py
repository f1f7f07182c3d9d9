"""Many rows at once: what `sheets.py` does for a cell, done for whole columns.

Columns go by their places here, since Polars takes some names for patterns.
"""

from collections.abc import Sequence
from io import BytesIO
from typing import IO

import numpy as np
import polars as pl

from fewlabels.measures.readings import as_typed
from fewlabels.stats.arrays import Floats
from fewlabels.tables.writers.sheets import csv_cell

# The powers of ten that a double holds exactly.
POWERS = np.array([float(10**power) for power in range(23)])


def with_typed_numbers(columns: Sequence[pl.Series]) -> list[pl.Series]:
    """Each in one piece too: parsing leaves dozens, and every later step would pay for each."""
    whole = (column.rechunk() for column in columns)
    return [_typed(column) if column.dtype == pl.Float64 else column for column in whole]


def _typed(column: pl.Series) -> pl.Series:
    numbers = column.to_numpy()
    typed = all_as_typed(numbers)
    return column if typed is numbers else pl.Series(typed, nan_to_null=True)


@np.errstate(all="ignore")
def all_as_typed(numbers: Floats) -> Floats:
    """`as_typed` of each; the same array if all are plainly short."""
    is_short = (np.rint(numbers * 1e6) / 1e6 == numbers) & (np.abs(numbers) < 1e7)
    if is_short.all() or not (long := ~is_short & np.isfinite(numbers) & (np.rint(numbers) != numbers)).any():
        return numbers
    own, typed = numbers[long], numbers.copy()
    places = 12 - np.floor(np.log10(np.abs(own))).astype(np.int64)
    scale, coarse = (POWERS[np.clip(places - fewer, 0, len(POWERS) - 1)] for fewer in (0, 3))
    # Rounded to 14 digits, a number has only 10 if this is under 5e-5.
    gap = np.abs(own * coarse - np.rint(own * coarse))
    found, single = own.copy(), own.astype(np.float32)
    is_single = single == own
    found[is_single] = pl.Series(single[is_single]).cast(pl.String).cast(pl.Float64).to_numpy()
    found = np.where(gap < 4e-5, np.rint(own * coarse) / coarse, found)
    found = np.where(np.rint(own * scale) / scale == own, own, found)
    unsure = (places < 3) | (places >= len(POWERS)) | (np.abs(gap - 5e-5) <= 1e-5)
    found[unsure] = list(map(as_typed, own[unsure].tolist()))
    typed[long] = found
    return typed


def as_frame(columns: Sequence[pl.Series]) -> pl.DataFrame:
    return pl.DataFrame({str(place): column for place, column in enumerate(columns)})


def append_csv(file: IO[bytes], columns: Sequence[pl.Series]) -> None:
    """Columns of finite numbers, booleans and text."""
    texts = [column for column in columns if column.dtype == pl.String]
    distinct = pl.concat(texts).unique().drop_nulls().to_list() if texts else []
    escaped = {text: cell for text in distinct if (cell := csv_cell(text)) != text}
    changes = pl.Series(list(escaped), dtype=pl.String), pl.Series(list(escaped.values()), dtype=pl.String)
    written = []
    for place, column in enumerate(columns):
        cells, kind = pl.col(str(place)), column.dtype
        if kind == pl.Float64:
            if (np.rint(numbers := column.to_numpy()) == numbers).any():
                written.append(cells.cast(pl.String).str.strip_suffix(".0"))
        elif kind == pl.Boolean:
            written.append(cells.cast(pl.String).str.to_uppercase())
        elif escaped:
            written.append(cells.replace(*changes))
    # Given a spooled file, Polars would move it to disk to get at its descriptor.
    as_frame(columns).with_columns(written).write_csv(
        lines := BytesIO(), include_header=False, quote_style="never", line_terminator="\r\n"
    )
    file.write(lines.getbuffer())
