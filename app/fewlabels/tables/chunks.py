"""Chunks: the pieces that a dataset is stored in."""

from collections.abc import Iterator, Mapping, Sequence
from io import BytesIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from fewlabels.tables.blocks import LINE
from fewlabels.tables.columns import ROW_ID, Column
from fewlabels.tables.packing.byte_planes import join_bytes, split_bytes
from fewlabels.tables.packing.decimals import pack_decimals
from fewlabels.tables.packing.row_numbers import as_ids, pack_row_numbers, packed_field

CHUNK_ROWS = 65_536
CHUNK_BYTES = 16 * 2**20

_TRIAL_ROWS, _WORTHWHILE = 4096, 0.85
# As many of them are at most a number as it has digits.
_POWERS_OF_TEN = 10 ** np.arange(19)
_ARROW_TYPES = {"number": pa.float64(), "boolean": pa.bool_()}


def chunk_schema(columns: Sequence[Column]) -> pa.Schema:
    fields = [(column.name, _ARROW_TYPES.get(column.type, pa.string())) for column in columns]
    return pa.schema([(ROW_ID, pa.string()), *fields])


def pack_chunk(table: pa.Table) -> pa.Table:
    """As the cache keeps it. One that is packed already stays as it is."""
    return pack_row_numbers(pack_decimals(table)).combine_chunks()


def encode_chunk(table: pa.Table) -> bytes:
    """Compressed, unless the first rows show that to be a waste of time, as for numbers of many digits."""
    table = split_bytes(pack_chunk(table))
    trial = table.slice(0, _TRIAL_ROWS)
    shrinks = len(as_stream(trial, "lz4")) < _WORTHWHILE * len(as_stream(trial))
    return as_stream(table, "lz4" if shrinks else None)


def as_stream(table: pa.Table, compression: str | None = None) -> bytes:
    # Arrow's own sink would be copied as it grows, and once more to become bytes.
    sink, options = BytesIO(), pa.ipc.IpcWriteOptions(compression=compression)
    with pa.ipc.new_stream(sink, table.schema, options=options) as writer:
        writer.write_table(table)
    return sink.getvalue()


def from_stream(data: bytes) -> pa.Table:
    return pa.ipc.open_stream(data).read_all()


def decode_chunk(data: bytes) -> pa.Table:
    """It stays packed."""
    return join_bytes(from_stream(data))


class ChunkCutter:
    """Cuts by the rows' content alone: seeded draws depend on the boundaries, and must not on the format."""

    def __init__(
        self, columns: Mapping[str, Column], id_key: str | None, first_number: int, *, packs_ids: bool = False
    ) -> None:
        """`columns` are by their keys in a block. Without an `id_key`, rows are numbered.

        One that `packs_ids` never writes those numbers out.
        """
        self._keys = [id_key, *columns] if id_key else list(columns)
        self._is_numbered, self._packs_ids = id_key is None, packs_ids
        # Of the first row that is held.
        self._number = first_number
        self._held = chunk_schema(list(columns.values())).empty_table()
        if self._is_numbered:
            self._held = self._held.set_column(0, pa.field(ROW_ID, pa.null()), pa.nulls(0))
        self._sizes = np.empty(0, np.int64)

    def add(self, block: Mapping[str, pa.ChunkedArray]) -> Iterator[pa.Table]:
        """The chunks that the block completes."""
        table = self._as_table(block)
        sizes = _row_bytes(table)
        if self._is_numbered:
            first = self._number + len(self._held)
            sizes += _POWERS_OF_TEN.searchsorted(np.arange(first, first + len(table)), side="right")
        self._held, self._sizes = pa.concat_tables([self._held, table]), np.concatenate([self._sizes, sizes])
        while True:
            fitting = np.searchsorted(np.cumsum(self._sizes[:CHUNK_ROWS]), CHUNK_BYTES, side="right")
            if (rows := max(int(fitting), 1)) >= len(self._sizes):
                return
            yield self._cut(rows)

    def rest(self) -> pa.Table:
        """The last chunk, which is never empty."""
        return self._cut(len(self._held))

    def _cut(self, rows: int) -> pa.Table:
        chunk, first = self._held.slice(0, rows), self._number
        self._held, self._sizes, self._number = self._held.slice(rows), self._sizes[rows:], first + rows
        if not self._is_numbered:
            return chunk
        if self._packs_ids:
            return chunk.set_column(0, packed_field(first), chunk[0])
        return chunk.set_column(0, ROW_ID, as_ids(np.arange(first, first + rows)))

    def _as_table(self, block: Mapping[str, pa.ChunkedArray]) -> pa.Table:
        ids, schema = [pa.nulls(len(block[LINE]))] * self._is_numbered, self._held.schema
        arrays = zip([*ids, *(block[key] for key in self._keys)], schema.types, strict=True)
        return pa.table([one if one.type == kind else one.cast(kind) for one, kind in arrays], schema=schema)


def _row_bytes(table: pa.Table) -> NDArray[np.int64]:
    sizes = np.full(table.num_rows, 8 * table.num_columns, np.int64)
    for column in table.columns:
        if column.type == pa.string():
            sizes += pc.binary_length(column).fill_null(0).to_numpy()
    return sizes
