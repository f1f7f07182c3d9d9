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
from fewlabels.tables.packing.row_numbers import pack_row_numbers

CHUNK_ROWS = 65_536
CHUNK_BYTES = 16 * 2**20

_TRIAL_ROWS, _WORTHWHILE = 4096, 0.85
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

    def __init__(self, columns: Mapping[str, Column], id_key: str | None, first_number: int) -> None:
        """`columns` are by their keys in a block. Without an `id_key`, rows are numbered."""
        self._keys, self._id_key, self._number = list(columns), id_key, first_number
        self._held = chunk_schema(list(columns.values())).empty_table()
        self._sizes = np.empty(0, np.int64)

    def add(self, block: Mapping[str, pa.ChunkedArray]) -> Iterator[pa.Table]:
        """The chunks that the block completes."""
        table = self._as_table(block)
        self._held = pa.concat_tables([self._held, table])
        self._sizes = np.concatenate([self._sizes, _row_bytes(table)])
        while True:
            fitting = np.searchsorted(np.cumsum(self._sizes[:CHUNK_ROWS]), CHUNK_BYTES, side="right")
            if (rows := max(int(fitting), 1)) >= len(self._sizes):
                return
            chunk = self._held.slice(0, rows)
            self._held, self._sizes = self._held.slice(rows), self._sizes[rows:]
            yield chunk

    def rest(self) -> pa.Table:
        """The last chunk, which is never empty."""
        return self._held

    def _as_table(self, block: Mapping[str, pa.ChunkedArray]) -> pa.Table:
        first, schema = self._number, self._held.schema
        self._number += len(block[LINE])
        ids = pa.arange(first, self._number) if self._id_key is None else block[self._id_key]
        arrays = zip([ids, *(block[key] for key in self._keys)], schema.types, strict=True)
        return pa.table([one if one.type == kind else one.cast(kind) for one, kind in arrays], schema=schema)


def _row_bytes(table: pa.Table) -> NDArray[np.int64]:
    sizes = np.full(table.num_rows, 8 * table.num_columns, np.int64)
    for column in table.columns:
        if column.type == pa.string():
            sizes += pc.binary_length(column).fill_null(0).to_numpy()
    return sizes
