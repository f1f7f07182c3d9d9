"""The rows of a pool that are not barred, grouped by the levels of some columns."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fewlabels.chunks.cache.files import Arrays
from fewlabels.chunks.chunk import OpenChunk
from fewlabels.chunks.source import Source
from fewlabels.errors import PoolError
from fewlabels.frame.caching import digest, json_arrays, json_of
from fewlabels.frame.frame import RowSet
from fewlabels.stats.arrays import Integers, among_rising
from fewlabels.tables import ROW_ID

MOST_GROUPS = 200
# Rows encoded at a time.
SLICE_ROWS = 8192

Level = str | bool | float | None
# One level for each column.
Key = tuple[Level, ...]


@dataclass(frozen=True)
class Groups:
    """Without columns there is one group."""

    rows: RowSet
    columns: tuple[str, ...]
    # Rising.
    barred: Integers
    sizes: dict[Key, int]

    def of(self, table: pa.Table) -> Integers:
        """Each row's place among the groups, or -1."""
        places = {key: place for place, key in enumerate(self.sizes)}
        keys, codes = _keys(table, self.columns)
        return np.array([places.get(key, -1) for key in keys], dtype=np.int64)[codes]


def shown(key: Key) -> Level | Key:
    """As an answer names a group."""
    return key if len(key) > 1 else key[0] if key else None


def find_groups(rows: RowSet, source: Source, barred: Integers, columns: Sequence[str]) -> Groups:
    def build() -> Arrays:
        sizes: Counter[Key] = Counter()
        for found in source.scan(partial(_count_keys, rows, columns)):
            sizes.update(found)
            if len(sizes) > MOST_GROUPS:
                names = " with ".join(f"'{name}'" for name in columns)
                detail = f"{names} has more than {MOST_GROUPS} values. Group by a column with fewer."
                raise PoolError("limit_exceeded", detail)
        return json_arrays(list(sizes.items()))

    counts = (
        json_of(source.derived(f"{rows.key}-groups-{digest(columns)}", build))
        if columns
        else [((), rows.size)]
    )
    sizes = Counter({tuple(key): size for key, size in counts})
    if len(barred):
        table = source.take(barred, list(dict.fromkeys([ROW_ID, *columns, *rows.used_columns])))
        sizes -= _counted(table.filter(rows.faults_in(table)[0]), columns)
    keys = sorted(sizes, key=lambda key: [(level is None, level) for level in key])
    return Groups(rows, tuple(columns), np.sort(barred), {key: sizes[key] for key in keys})


def slices_without(
    pool: RowSet, left_out: Integers, chunk: OpenChunk, columns: Iterable[str]
) -> Iterator[tuple[Integers, pa.Table]]:
    """A chunk's rows but for the rising positions `left_out`: their positions, and some columns."""
    rows, table = np.flatnonzero(pool.in_chunk(chunk)), chunk.select(dict.fromkeys(columns))
    rows = rows[~among_rising(rows + chunk.start, left_out)]
    for first in range(0, len(rows), SLICE_ROWS):
        part = rows[first : first + SLICE_ROWS]
        yield part + chunk.start, table.take(part)


def _count_keys(rows: RowSet, columns: Sequence[str], chunk: OpenChunk) -> Counter[Key]:
    return _counted(chunk.select(columns).filter(rows.in_chunk(chunk)), columns)


def _counted(table: pa.Table, columns: Sequence[str]) -> Counter[Key]:
    keys, codes = _keys(table, columns)
    return Counter(dict(zip(keys[: MOST_GROUPS + 1], np.bincount(codes).tolist(), strict=False)))


def _keys(table: pa.Table, columns: Sequence[str]) -> tuple[list[Key], Integers]:
    """Those that occur, and each row's place among them."""
    codes, firsts = np.zeros(table.num_rows, dtype=np.int64), np.empty(0, dtype=np.int64)
    if not columns:
        return [()], codes
    for name in columns:
        coded = table[name].combine_chunks().dictionary_encode(null_encoding="encode")
        codes = codes * len(coded.dictionary) + coded.indices.to_numpy()
        _, firsts, codes = np.unique(codes, return_index=True, return_inverse=True)
    return list(zip(*(table[name].take(firsts).to_pylist() for name in columns), strict=True)), codes


def number_clusters(cells: pa.ChunkedArray) -> Integers:
    """From 0. A row with no value is a cluster of its own."""
    known = cells.drop_null().unique()
    groups = pc.index_in(cells, value_set=known).fill_null(-1).to_numpy().astype(np.int64)
    groups[groups < 0] = len(known) + np.arange(cells.null_count)
    return groups
