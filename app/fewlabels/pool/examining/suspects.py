"""Finding suspect values, in a file as it is uploaded or in a stored dataset."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice, pairwise, starmap

import numpy as np
import pyarrow as pa

from fewlabels.chunks.cache.files import Arrays
from fewlabels.chunks.chunk import OpenChunk
from fewlabels.chunks.source import Source
from fewlabels.frame.faults import Blanks, read_numbers
from fewlabels.pool.findings import Suspect
from fewlabels.pool.pool import Pool
from fewlabels.stats.arrays import Flags
from fewlabels.stats.stray_values import Ends, stray_values
from fewlabels.tables import ROW_ID

IDS_KEPT = 100
CHUNKS_AT_ONCE = 16


class ColumnEnds:
    """The ends of some number columns, gathered chunk by chunk."""

    def __init__(self, names: Sequence[str]) -> None:
        self._ends = {name: Ends.of(np.empty(0)) for name in names}

    def add(self, *chunks: Iterable[Ends]) -> None:
        columns = zip(self._ends.items(), *chunks, strict=True)
        self._ends = {name: old.join(*new) for (name, old), *new in columns}

    def watch(self, tables: Iterable[pa.Table]) -> Iterator[pa.Table]:
        for table in tables:
            self.add(Ends.of(read_numbers(table[name])) for name in self._ends)
            yield table

    def suspects(self, known: Blanks | None = None) -> list[Suspect]:
        """As yet without their rows. `known` values are suspect in any case."""
        found = []
        for name, ends in self._ends.items():
            blanks = (known or {}).get(name, ())
            stray = stray_values(ends) | np.isin(ends.values, blanks)
            for value in sorted({*ends.values[stray].tolist(), *blanks}):
                low, high = ends.values[~stray][[0, -1]].tolist()
                found.append(Suspect(name, value, low, high, np.empty(0, dtype=np.int64), ()))
        return found


def suspects_in_tables(ends: ColumnEnds, tables: Iterable[pa.Table]) -> list[Suspect]:
    """`tables` are those that `ends` has watched. They are read only if there is a suspect."""
    if not (suspects := ends.suspects()):
        return []
    parts, start = [], 0
    for table in tables:
        parts.append(_with_rows(suspects, table, start, np.ones(table.num_rows, dtype=bool)))
        start += table.num_rows
    return _joined(parts)


def find_suspects(
    source: Source, names: Sequence[str], *, pool: Pool | None = None, start: int = 0
) -> list[Suspect]:
    """Values are judged among all rows; the rows given are those of `pool`, in the chunks from `start` on."""
    if not names:
        return []
    ends = ColumnEnds(names)
    parts = source.scan(partial(ends_of_chunk, tuple(names)))
    while some := list(islice(parts, CHUNKS_AT_ONCE)):
        ends.add(*some)
    if not (suspects := ends.suspects(pool.encoding.blanks if pool else None)):
        return []
    return _joined(list(source.scan(partial(_rows_of_chunk, suspects, pool), start=start)))


def ends_of_chunk(names: tuple[str, ...], chunk: OpenChunk) -> list[Ends]:
    def build() -> Arrays:
        ends = [_ends_of_column(chunk, name) for name in names]
        return {
            "values": np.concatenate([one.values for one in ends]),
            "counts": np.concatenate([one.counts for one in ends]),
            "stops": np.cumsum([len(one.values) for one in ends]),
            "rows": np.array([one.rows for one in ends]),
        }

    kept = chunk.derived(f"ends-{hashlib.sha256(repr(names).encode()).hexdigest()[:16]}", build)
    spans = starmap(slice, pairwise([0, *kept["stops"].tolist()]))
    return [
        Ends(kept["values"][at], kept["counts"][at], rows)
        for at, rows in zip(spans, kept["rows"].tolist(), strict=True)
    ]


def _ends_of_column(chunk: OpenChunk, name: str) -> Ends:
    packed = chunk.contents.whole_numbers(name)
    return Ends.of(*packed) if packed else Ends.of(read_numbers(chunk.column(name)))


def _rows_of_chunk(suspects: Sequence[Suspect], pool: Pool | None, chunk: OpenChunk) -> list[Suspect]:
    among = np.ones(chunk.rows, dtype=bool)
    if pool:
        cells = chunk.select(pool.used_columns)
        in_frame = replace(pool.frame, blanks={}).faults_in(cells)[0]
        among = replace(pool.encoding, blanks={}).faults(cells, in_frame)[0]
    table = chunk.select({ROW_ID, *(suspect.column for suspect in suspects)})
    return _with_rows(suspects, table, chunk.start, among)


def _with_rows(suspects: Sequence[Suspect], table: pa.Table, start: int, among: Flags) -> list[Suspect]:
    found = []
    for suspect in suspects:
        rows = np.flatnonzero(among & (read_numbers(table[suspect.column]) == suspect.value))
        row_ids = tuple(table[ROW_ID].take(rows[:IDS_KEPT]).to_pylist())
        found.append(replace(suspect, positions=rows + start, row_ids=row_ids))
    return found


def _joined(parts: Sequence[Sequence[Suspect]]) -> list[Suspect]:
    whole = (
        replace(
            pieces[0],
            positions=np.concatenate([piece.positions for piece in pieces]),
            row_ids=tuple(row_id for piece in pieces for row_id in piece.row_ids)[:IDS_KEPT],
        )
        for pieces in zip(*parts, strict=True)
    )
    return [suspect for suspect in whole if len(suspect.positions)]
