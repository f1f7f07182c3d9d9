"""A chunk's rows as the cache keeps them. What is packed is unpacked only as far as it is read."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from fewlabels.tables.packing import FIRST, as_ids, scale_of

Rows = slice | NDArray[np.int64]


class Gathered(NamedTuple):
    """Some rows of one chunk. `numbers` has a line for each number column; the rest are in `others`."""

    numbers: NDArray[np.float64]
    others: pa.Table | None


class ChunkRows:
    def __init__(self, packed: pa.Table) -> None:
        self._packed = packed
        self.names = tuple(packed.column_names)
        self._scales = {
            field.name: scale or 1.0
            for field in packed.schema
            if (scale := scale_of(field)) or pa.types.is_floating(field.type)
        }

    def select(self, names: Sequence[str], rows: Rows = slice(None)) -> pa.Table:
        return pa.Table.from_arrays([self.column(name, rows) for name in names], list(names))

    def column(self, name: str, rows: Rows = slice(None)) -> pa.ChunkedArray:
        field = self._packed.field(name)
        if first := (field.metadata or {}).get(FIRST):
            places = np.arange(*rows.indices(len(self._packed))) if isinstance(rows, slice) else rows
            return pa.chunked_array([as_ids(int(first) + places)])
        if name in self._scales and field.type != pa.float64():
            return pa.chunked_array([_as_array(self._numbers(name, rows))])
        return self._stored(name, rows)

    def write_numbers(self, name: str, rows: slice, out: NDArray[np.float64]) -> None:
        """Of a number or boolean column with none missing."""
        self._numbers(name, rows, out)

    def whole_numbers(self, name: str) -> tuple[NDArray[np.int32], float] | None:
        """A packed column with none missing: its values times a scale, and that scale. Otherwise None."""
        values = self._views.get(name)
        return (values, self._scales[name]) if values is not None and values.dtype == np.int32 else None

    def gather(self, rows: NDArray[np.int64], names: Sequence[str]) -> Gathered:
        """A draw takes a few rows from each of many chunks, and Arrow spends longer than that on a column."""
        numbers = [name for name in names if name in self._scales]
        others = [name for name in names if name not in self._scales]
        scales = np.array([self._scales[name] for name in numbers])
        values = np.array([self._scaled(name, rows) for name in numbers], np.float64)
        return Gathered((values.T / scales).T, self.select(others, rows) if others else None)

    def _numbers(self, name: str, rows: Rows, out: NDArray[np.float64] | None = None) -> NDArray[np.float64]:
        return np.divide(self._scaled(name, rows), self._scales.get(name, 1.0), out=out, dtype=float)

    def _scaled(self, name: str, rows: Rows) -> NDArray[Any]:
        """NaN where one is missing."""
        return self._views[name][rows] if name in self._views else self._stored(name, rows).to_numpy()

    def _stored(self, name: str, rows: Rows) -> pa.ChunkedArray:
        return self._packed[name][rows] if isinstance(rows, slice) else self._packed[name].take(rows)

    @cached_property
    def _views(self) -> dict[str, NDArray[Any]]:
        return {
            name: cells.to_numpy() for name in self._scales if not (cells := self._packed[name]).null_count
        }


def joined(parts: Sequence[Gathered], names: Sequence[str], order: NDArray[np.int64]) -> dict[str, Any]:
    """The columns `names` of the parts' rows, of which the i-th goes to the place `order[i]`."""
    back, columns = np.argsort(order), {}
    if parts[0].others is not None:
        others = pa.concat_tables(part.others for part in parts).take(back)
        columns = dict(zip(others.column_names, others.columns, strict=True))
    for line, name in enumerate([name for name in names if name not in columns]):
        columns[name] = _as_array(np.concatenate([part.numbers[line] for part in parts])[back])
    return columns


def _as_array(values: NDArray[np.float64]) -> pa.Array:
    return pa.array(values, mask=missing if (missing := np.isnan(values)).any() else None)
