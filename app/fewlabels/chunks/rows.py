"""A chunk's rows as the cache keeps them. What is packed is unpacked only as far as it is read."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from fewlabels.tables import ROW_ID
from fewlabels.tables.packing.decimals import scale_of
from fewlabels.tables.packing.row_numbers import as_ids, first_number_of

_DTYPES = {pa.int32(): np.int32, pa.float32(): np.float32, pa.float64(): np.float64}


class _Numbers(NamedTuple):
    """Views of a number column: its values times `scale`, and Arrow's bitmap if any is missing."""

    values: NDArray[Any]
    scale: float
    bitmap: NDArray[np.uint8] | None
    offset: int

    def missing(self, rows: NDArray[np.int64]) -> NDArray[np.bool_]:
        if self.bitmap is None:
            return np.zeros(len(rows), dtype=bool)
        bits = rows + self.offset
        return (self.bitmap[bits >> 3] >> (bits & 7)) & 1 == 0


@dataclass(frozen=True)
class Gathered:
    """Some rows of one chunk. `numbers` has a line for each number column; the rest are in `others`."""

    numbers: NDArray[np.float64]
    missing: NDArray[np.bool_] | None
    others: pa.Table | None


class ChunkRows:
    def __init__(self, packed: pa.Table) -> None:
        self._packed = packed
        self._first_number = first_number_of(packed.schema)

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(self._packed.column_names)

    def select(self, names: Sequence[str], rows: slice = slice(None)) -> pa.Table:
        return pa.Table.from_arrays([self.column(name, rows) for name in names], list(names))

    def column(self, name: str, rows: slice = slice(None)) -> pa.ChunkedArray:
        if name == ROW_ID and self._first_number is not None:
            places = np.arange(*rows.indices(len(self._packed)))
            return pa.chunked_array([as_ids(self._first_number + places)])
        one = self._numbers.get(name)
        if one is None or one.values.dtype == np.float64:
            return self._packed[name][rows]
        missing = None if one.bitmap is None else one.missing(np.arange(*rows.indices(len(one.values))))
        return pa.chunked_array([_as_array(np.divide(one.values[rows], one.scale, dtype=float), missing)])

    def write_numbers(self, name: str, rows: slice, out: NDArray[np.float64]) -> None:
        """Of a number or boolean column with none missing."""
        if one := self._numbers.get(name):
            np.divide(one.values[rows], one.scale, out=out, dtype=float)
        else:
            out[:] = self._packed[name][rows].to_numpy()

    def whole_numbers(self, name: str) -> tuple[NDArray[np.int32], float] | None:
        """A packed column with none missing: its values times a scale, and that scale. Otherwise None."""
        one = self._numbers.get(name)
        return (
            (one.values, one.scale) if one and one.bitmap is None and one.values.dtype == np.int32 else None
        )

    def gather(self, rows: NDArray[np.int64], names: Sequence[str]) -> Gathered:
        """A draw takes a few rows from each of many chunks, and Arrow spends longer than that on a column."""
        columns = [self._numbers[name] for name in names if name in self._numbers]
        others = [name for name in names if name not in self._numbers]
        values = np.array([one.values.take(rows) for one in columns], np.float64)
        has_gaps = any(one.bitmap is not None for one in columns)
        return Gathered(
            values.reshape(len(columns), len(rows)) / np.array([one.scale for one in columns])[:, None],
            np.array([one.missing(rows) for one in columns]) if has_gaps else None,
            self._take(rows, others) if others else None,
        )

    def _take(self, rows: NDArray[np.int64], names: list[str]) -> pa.Table:
        table = pc.call_function("take", [self._packed.select(names), pa.array(rows)])
        if self._first_number is None or ROW_ID not in names:
            return table
        return table.set_column(names.index(ROW_ID), ROW_ID, as_ids(self._first_number + rows))

    @cached_property
    def _numbers(self) -> dict[str, _Numbers]:
        found = {}
        for field, column in zip(self._packed.schema, self._packed.columns, strict=True):
            if (scale := scale_of(field)) or field.type in (pa.float32(), pa.float64()):
                array = column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()
                bitmap, data = array.buffers()
                values = np.frombuffer(data, _DTYPES[field.type], array.offset + len(array))
                bits = np.frombuffer(bitmap, np.uint8) if array.null_count else None
                found[field.name] = _Numbers(values[array.offset :], scale or 1.0, bits, array.offset)
        return found


def joined(parts: Iterable[Gathered], names: Sequence[str], order: NDArray[np.int64]) -> dict[str, Any]:
    """The columns `names` of the parts' rows, of which the i-th goes to the place `order[i]`."""
    columns: dict[str, Any] = {}
    numbers, gaps, others, first = np.empty((0, 0)), None, [], 0
    for part in parts:
        if not first:
            numbers = np.empty((len(part.numbers), len(order)))
        rows = slice(first, first := first + part.numbers.shape[1])
        numbers[:, rows] = part.numbers
        if part.missing is not None:
            gaps = np.zeros(numbers.shape, dtype=bool) if gaps is None else gaps
            gaps[:, rows] = part.missing
        if part.others is not None:
            others.append(part.others)
    back = np.argsort(order)
    if others:
        table = pa.concat_tables(others).take(back)
        columns = dict(zip(table.column_names, table.columns, strict=True))
    for line, name in enumerate([name for name in names if name not in columns]):
        columns[name] = _as_array(numbers[line][back], None if gaps is None else gaps[line][back])
    return columns


def _as_array(values: NDArray[np.float64], missing: NDArray[np.bool_] | None) -> pa.Array:
    if missing is not None and missing.any():
        return pa.array(values, mask=missing)
    return pa.Array.from_buffers(pa.float64(), len(values), [None, pa.py_buffer(values)])
