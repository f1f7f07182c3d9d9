"""Chunks: the pieces that a dataset is stored in."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from fewlabels.tables.columns import ROW_ID, Column
from fewlabels.tables.decimals import pack_decimals, unpack_decimals

CHUNK_ROWS = 65_536
CHUNK_BYTES = 16 * 2**20

_TRIAL_ROWS, _WORTHWHILE = 4096, 0.85
_ARROW_TYPES = {"number": pa.float64(), "boolean": pa.bool_()}


def chunk_schema(columns: Sequence[Column]) -> pa.Schema:
    fields = [(column.name, _ARROW_TYPES.get(column.type, pa.string())) for column in columns]
    return pa.schema([(ROW_ID, pa.string()), *fields])


def encode_chunk(table: pa.Table) -> bytes:
    """Compressed, unless the first rows show that to be a waste of time, as for numbers of many digits."""
    table = pack_decimals(table)
    trial = table.slice(0, _TRIAL_ROWS)
    shrinks = _stream(trial, "lz4").size < _WORTHWHILE * _stream(trial, None).size
    return _stream(table, "lz4" if shrinks else None).to_pybytes()


def _stream(table: pa.Table, compression: str | None) -> pa.Buffer:
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(
        sink, table.schema, options=pa.ipc.IpcWriteOptions(compression=compression)
    ) as writer:
        writer.write_table(table)
    return sink.getvalue()


def decode_chunk(data: bytes) -> pa.Table:
    return unpack_decimals(pa.ipc.open_stream(data).read_all())


def cut_into_chunks(tables: Iterable[pa.Table]) -> Iterator[pa.Table]:
    """Cut by the rows' content alone: seeded draws depend on the boundaries, and must not on the format."""
    held: pa.Table | None = None
    sizes = np.empty(0, np.int64)
    for table in tables:
        held = table if held is None else pa.concat_tables([held, table])
        sizes = np.concatenate([sizes, _row_bytes(table)])
        while True:
            fitting = np.searchsorted(np.cumsum(sizes[:CHUNK_ROWS]), CHUNK_BYTES, side="right")
            rows = max(int(fitting), 1)
            if rows >= len(sizes):
                break
            yield held.slice(0, rows).combine_chunks()
            held, sizes = held.slice(rows), sizes[rows:]
    if held is not None:
        yield held.combine_chunks()


def _row_bytes(table: pa.Table) -> NDArray[np.int64]:
    sizes = np.full(table.num_rows, 8 * table.num_columns, np.int64)
    for column in table.columns:
        if column.type == pa.string():
            sizes += pc.binary_length(column).fill_null(0).to_numpy()
    return sizes
