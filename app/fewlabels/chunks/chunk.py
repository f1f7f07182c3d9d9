"""Chunks, the unit of every pass over a dataset."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from fewlabels.chunks.cache.cache import Cache, Key
from fewlabels.chunks.cache.files import Arrays
from fewlabels.chunks.cache.stacking import Blocks
from fewlabels.chunks.rows import ChunkRows
from fewlabels.tables import ROW_ID

Progress = Callable[[float], None]


@dataclass(frozen=True)
class Chunk:
    """`key` starts with the dataset's id and names these rows for ever. `start` is the first position."""

    key: str
    number: int
    start: int
    rows: int
    # It may be packed, and hold float32.
    load: Callable[[], pa.Table]

    @property
    def rows_key(self) -> Key:
        return self.key, "packed"


class FileLoader(ABC):
    """A `Chunk.load` that reads a file outside the database. It can be pickled, so Dask can run it."""

    @property
    @abstractmethod
    def url(self) -> str: ...

    @abstractmethod
    def verify(self) -> None:
        """Raise `source_changed` unless the file is as it was registered."""

    @abstractmethod
    def __call__(self) -> pa.Table: ...


class OpenChunk:
    """What the function of a pass receives: one chunk, read only if it is needed."""

    def __init__(self, chunk: Chunk, cache: Cache) -> None:
        self.start = chunk.start
        self.rows = chunk.rows
        self._chunk = chunk
        self._cache = cache

    @cached_property
    def contents(self) -> ChunkRows:
        return self._cache.table(self._chunk.rows_key, lambda: self._chunk.load().combine_chunks(), ChunkRows)

    @cached_property
    def table(self) -> pa.Table:
        """Every column, which takes longer than `select` of a few."""
        return self.contents.select(self.contents.names)

    def select(self, names: Iterable[str], rows: slice = slice(None)) -> pa.Table:
        """Without any names it has the ids, since a table's columns hold its length."""
        return self.contents.select(list(names) or [ROW_ID], rows)

    def take(self, rows: NDArray[np.int64], names: Iterable[str]) -> pa.Table:
        return self.contents.select(list(names) or [ROW_ID], rows)

    def column(self, name: str) -> pa.ChunkedArray:
        return self.contents.column(name)

    def stacked(self, blocks: Blocks) -> NDArray[Any]:
        return self._cache.stacked(blocks)

    def derived(self, name: str, build: Callable[[], Arrays]) -> Arrays:
        """Arrays that depend only on this chunk and on `name`."""
        return self._cache.arrays((self._chunk.key, name), build)
