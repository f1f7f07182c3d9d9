"""Chunks: the pieces that a dataset is stored in."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from io import BytesIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from fewlabels.tables.columns import ROW_ID, Column
from fewlabels.tables.packing import as_ids, join_bytes, pack_chunk, split_bytes

CHUNK_ROWS = 65_536
CHUNK_BYTES = 16 * 2**20

_TRIAL_ROWS, _WORTHWHILE = 4096, 0.85
# How a buffer starts that LZ4 or Zstandard has compressed. Before it, Arrow writes its length as an int64.
_FRAMES = re.compile(rb"\x04\x22\x4d\x18|\x28\xb5\x2f\xfd")
_ADDRESSABLE = 2**48
_ARROW_TYPES = {"number": pa.float64(), "boolean": pa.bool_()}


def chunk_schema(columns: Sequence[Column]) -> pa.Schema:
    fields = [(column.name, _ARROW_TYPES.get(column.type, pa.string())) for column in columns]
    return pa.schema([(ROW_ID, pa.string()), *fields])


def encode_chunk(table: pa.Table) -> bytes:
    """Compressed, unless the first rows show that to be a waste of time, as for numbers of many digits."""
    table = split_bytes(pack_chunk(table).combine_chunks())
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


def inflated_size(data: bytes) -> int:
    """The most that reading a stream from outside would take. Arrow has no limit of its own."""
    starts = (frame.start() for frame in _FRAMES.finditer(data))
    sizes = (int.from_bytes(data[at - 8 : at], "little") for at in starts)
    return len(data) + sum(size for size in sizes if size < _ADDRESSABLE)


def decode_chunk(data: bytes) -> pa.Table:
    """It stays packed."""
    return join_bytes(from_stream(data))


def cut_chunks(
    blocks: Iterable[pa.Table],
    columns: Mapping[str, Column],
    id_key: str | None,
    first_number: int,
) -> Iterator[pa.Table]:
    """By the rows' content alone: seeded draws depend on the boundaries, and must not on the format.

    `columns` are by their keys in a block. Without an `id_key`, rows are numbered.
    """
    schema = chunk_schema(list(columns.values()))
    held, sizes, number = schema.empty_table(), np.empty(0, np.int64), first_number
    for block in blocks:
        ids = block[id_key] if id_key else as_ids(np.arange(number, number := number + len(block)))
        table = pa.table([ids, *(block[key] for key in columns)], schema.names).cast(schema)
        held, sizes = pa.concat_tables([held, table]), np.concatenate([sizes, _row_bytes(table)])
        while (rows := _rows_that_fit(sizes)) < len(sizes):
            yield held.slice(0, rows)
            held, sizes = held.slice(rows), sizes[rows:]
    yield held


def _rows_that_fit(sizes: NDArray[np.int64]) -> int:
    return max(1, int(np.searchsorted(np.cumsum(sizes[:CHUNK_ROWS]), CHUNK_BYTES, side="right")))


def _row_bytes(table: pa.Table) -> NDArray[np.int64]:
    sizes = np.full(table.num_rows, 8 * table.num_columns, np.int64)
    for column in table.columns:
        if column.type == pa.string():
            sizes += pc.binary_length(column).fill_null(0).to_numpy()
    return sizes
