"""The rows of a pool that are not barred, grouped by the levels of one column."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fewlabels.chunks.chunk import OpenChunk
from fewlabels.chunks.source import Source
from fewlabels.errors import PoolError
from fewlabels.frame.frame import RowSet
from fewlabels.stats.arrays import Integers, among_rising

MOST_GROUPS = 200
# Rows encoded at a time.
SLICE_ROWS = 8192

Level = str | bool | float | None


@dataclass(frozen=True)
class Groups:
    """Without a column there is one group, whose level is None."""

    rows: RowSet
    column: str | None
    # Rising.
    barred: Integers
    sizes: dict[Level, int]

    def of(self, table: pa.Table) -> Integers:
        """Each row's place among the groups."""
        if self.column is None:
            return np.zeros(table.num_rows, dtype=np.int64)
        places = {level: place for place, level in enumerate(self.sizes)}
        coded = table[self.column].combine_chunks().dictionary_encode(null_encoding="encode")
        known = np.array([places[level] for level in coded.dictionary.to_pylist()], dtype=np.int64)
        return known[coded.indices.to_numpy()]


def find_groups(rows: RowSet, source: Source, barred: Integers, column: str | None) -> Groups:
    barred = np.sort(barred)
    if column is None:
        return Groups(rows, None, barred, {None: rows.size - len(barred)})
    sizes: Counter[Level] = Counter()
    for found in source.scan(partial(_count_levels, rows, barred, column)):
        sizes.update(found)
        if len(sizes) > MOST_GROUPS:
            raise PoolError(
                "limit_exceeded",
                f"'{column}' has more than {MOST_GROUPS} values. Group by a column with fewer.",
            )
    levels = sorted(sizes, key=lambda level: (level is None, level))
    return Groups(rows, column, barred, {level: sizes[level] for level in levels})


def slices_without(pool: RowSet, left_out: Integers, chunk: OpenChunk) -> Iterator[tuple[Integers, pa.Table]]:
    """A chunk's eligible rows but for the rising positions `left_out`: their positions, and the rows."""
    rows = np.flatnonzero(pool.in_chunk(chunk))
    rows = rows[~among_rising(rows + chunk.start, left_out)]
    for first in range(0, len(rows), SLICE_ROWS):
        part = rows[first : first + SLICE_ROWS]
        yield part + chunk.start, chunk.table.take(part)


def _count_levels(pool: RowSet, barred: Integers, column: str, chunk: OpenChunk) -> Counter[Level]:
    counted = pool.in_chunk(chunk) & ~among_rising(chunk.start + np.arange(chunk.rows), barred)
    found = chunk.column(column).filter(counted).value_counts()[: MOST_GROUPS + 1]
    return Counter({one["values"]: one["counts"] for one in found.to_pylist()})


def number_clusters(cells: pa.ChunkedArray) -> Integers:
    """From 0. A row with no value is a cluster of its own."""
    known = cells.drop_null().unique()
    groups = pc.index_in(cells, value_set=known).fill_null(-1).to_numpy().astype(np.int64)
    groups[groups < 0] = len(known) + np.arange(cells.null_count)
    return groups
