"""Chunks, the unit of every pass over a dataset."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pyarrow as pa
from numpy.typing import NDArray

from fewlabels.chunks.cache.cache import Cache
from fewlabels.chunks.cache.files import Arrays
from fewlabels.chunks.cache.stacking import Blocks, stack

Progress = Callable[[float], None]


@dataclass(frozen=True)
class Chunk:
    """`key` starts with the dataset's id and names these rows for ever. `start` is the first position."""

    key: str
    number: int
    start: int
    rows: int
    load: Callable[[], pa.Table]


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

    def __init__(self, chunk: Chunk, cache: Cache | None) -> None:
        self.start = chunk.start
        self.rows = chunk.rows
        self._chunk = chunk
        self._cache = cache

    @cached_property
    def table(self) -> pa.Table:
        if self._cache is None:
            return self._chunk.load()
        return self._cache.table((self._chunk.key, "rows"), lambda: self._chunk.load().combine_chunks())

    def stacked(self, blocks: Blocks) -> NDArray[Any]:
        return stack(blocks, None) if self._cache is None else self._cache.stacked(blocks)

    def derived(self, name: str, build: Callable[[], Arrays]) -> Arrays:
        """Arrays that depend only on this chunk and on `name`."""
        return build() if self._cache is None else self._cache.arrays((self._chunk.key, name), build)
