"""Reading one chunk of a registered Parquet file, in memory that does not grow with its row groups."""

import threading
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from fewlabels.chunks.chunk import FileLoader
from fewlabels.chunks.parquet.files import RegisteredFile, open_file
from fewlabels.tables import ROW_ID
from fewlabels.tables.cells import SPACES
from fewlabels.tables.chunks import CHUNK_ROWS
from fewlabels.tables.formats.parquet import as_floats

# A row group can only be decoded from its start, so each thread keeps the reader that it left inside one.
_parked = threading.local()

# The name, the type, and the value that each row of a file has.
Partition = tuple[tuple[str, str, str | None], ...]


@dataclass(frozen=True)
class ParquetChunk(FileLoader):
    """Part `part` of `parts` of some consecutive row groups, whose first row has position `start`."""

    file: RegisteredFile
    row_groups: tuple[int, ...]
    part: int
    parts: int
    start: int
    rows: int
    id_column: str | None
    # The name in the file, the name in the dataset, and the type.
    columns: tuple[tuple[str, str, str], ...]
    partition: Partition = ()

    @property
    def url(self) -> str:
        return self.file.url

    def verify(self) -> None:
        self.file.verify()

    def __call__(self) -> pa.Table:
        stream = self.file, self.row_groups, self.id_column, self.columns
        last_stream, part, reader = vars(_parked).pop("reader", (None, 0, None))
        if last_stream != stream or part > self.part:
            part, reader = 0, self._batches()
        with self.file.reading():
            table = self._convert(next(islice(reader, self.part - part, None)))
        if self.part + 1 < self.parts:
            _parked.reader = stream, self.part + 1, reader
        return table

    def _batches(self) -> Iterator[pa.RecordBatch]:
        names = [name for name, _, _ in self.columns] + ([self.id_column] if self.id_column else [])
        with open_file(self.url) as handle:
            file = pq.ParquetFile(handle, buffer_size=2**19, pre_buffer=False)
            yield from _whole(file.iter_batches(CHUNK_ROWS, self.row_groups, names, use_threads=False))

    def _convert(self, batch: pa.RecordBatch) -> pa.Table:
        if batch.num_rows != self.rows:
            raise pa.ArrowInvalid(f"Expected {self.rows} rows, and read {batch.num_rows}.")
        numbers = np.arange(self.start + 1, self.start + self.rows + 1)
        row_ids = batch[self.id_column] if self.id_column else pa.array(numbers)
        if self.id_column and not pa.types.is_integer(row_ids.type):
            # As a returned worksheet's are, or they would not match.
            row_ids = pc.utf8_trim(_as_type(row_ids, "text"), SPACES)
        columns = {name: _as_type(batch[stored], kind) for stored, name, kind in self.columns}
        for name, kind, value in self.partition:
            text = pa.repeat(pa.scalar(value, pa.string()), self.rows)
            columns[name] = text.cast(pa.bool_()) if kind == "boolean" else _as_type(text, kind)
        return pa.table({ROW_ID: _as_type(row_ids, "text"), **columns})


def _whole(batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    """Arrow cuts a batch short wherever a column's dictionary changes, as it does with each row group."""
    held: list[pa.RecordBatch] = []
    for batch in batches:
        plain = [
            one.dictionary_decode() if pa.types.is_dictionary(one.type) else one for one in batch.columns
        ]
        held.append(pa.record_batch(plain, names=batch.schema.names))
        if sum(map(len, held)) >= CHUNK_ROWS:
            joined = held[0] if len(held) == 1 else pa.concat_batches(held)
            held = [joined.slice(CHUNK_ROWS)] if len(joined) > CHUNK_ROWS else []
            yield joined.slice(0, CHUNK_ROWS)
    if held:
        yield pa.concat_batches(held)


def _as_type(column: pa.Array, kind: str) -> pa.Array:
    if kind == "boolean":
        return column
    if kind == "number":
        # Widened only as it is read from the cache, where it takes half the room.
        column = column if column.type == pa.float32() else as_floats(column)
        present = pc.is_finite(column)
    else:
        if isinstance(column.type, pa.UuidType):
            column = pa.array([value and str(value) for value in column.to_pylist()], pa.string())
        column = column.cast(pa.string())
        present = pc.greater(pc.binary_length(column), 0)
    return column if present.false_count == 0 else pc.if_else(present, column, None)
