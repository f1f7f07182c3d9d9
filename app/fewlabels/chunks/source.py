"""A dataset's rows, wherever they are kept."""

import copy
import hashlib
import uuid
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from typing import Self, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike, NDArray

from fewlabels.chunks import id_index
from fewlabels.chunks.cache.files import Arrays
from fewlabels.chunks.chunk import Chunk, FileLoader, OpenChunk, Progress
from fewlabels.chunks.rows import Gathered, joined
from fewlabels.chunks.workspace import Workspace
from fewlabels.tables import ROW_ID
from fewlabels.tables.chunks import CHUNK_ROWS
from fewlabels.tables.packing import as_ids

T = TypeVar("T")

# Up to this many chunks are read on the caller's thread, which then never queues behind a pass.
FEW_CHUNKS = 4


class Source:
    """An unchanging view: after an append, make a new one. `numbered` says that ids are "1", "2", ..."""

    def __init__(self, workspace: Workspace, chunks: Sequence[Chunk], numbered: bool) -> None:
        self.workspace = workspace
        self.chunks = tuple(chunks)
        self.numbered = numbered
        self._columns: Sequence[str] | None = None
        self.rows = sum(chunk.rows for chunk in self.chunks)
        self._starts = np.array([chunk.start for chunk in self.chunks], dtype=np.int64)

    def __sizeof__(self) -> int:
        """Roughly, for a memo: each append leaves another view of all the chunks."""
        return 1000 * len(self.chunks)

    @classmethod
    def in_memory(cls, table: pa.Table, workspace: Workspace) -> Self:
        """A table without ids has its rows numbered."""
        numbered = ROW_ID not in table.column_names
        if numbered:
            table = table.add_column(0, ROW_ID, as_ids(np.arange(1, table.num_rows + 1)))
        name = uuid.uuid4().hex
        chunks = []
        for number, start in enumerate(range(0, table.num_rows, CHUNK_ROWS)):
            rows = min(CHUNK_ROWS, table.num_rows - start)
            chunks.append(Chunk(f"{name}-{number}", number, start, rows, partial(table.slice, start, rows)))
        return cls(workspace, chunks, numbered)

    def head(self, rows: int) -> "Source":
        """The dataset as it was when it had `rows` rows, in case an append has overtaken a pool."""
        if rows == self.rows:
            return self
        earlier = Source(self.workspace, [c for c in self.chunks if c.start < rows], self.numbered)
        if earlier.rows != rows:
            raise ValueError(f"The chunks of these {self.rows} rows do not end at row {rows}.")
        earlier._columns = self._columns
        return earlier

    def narrowed(self, columns: Sequence[str]) -> "Source":
        """The same, but `take` gives only these columns unless it is asked for others."""
        narrow = copy.copy(self)
        narrow._columns = list(dict.fromkeys(columns))
        return narrow

    @property
    def columns(self) -> Sequence[str]:
        """Those that `take` gives."""
        if self._columns is None:
            self._columns = self.workspace.open(self.chunks[0]).contents.names
        return self._columns

    def scan(
        self, function: Callable[[OpenChunk], T], *, start: int = 0, progress: Progress | None = None
    ) -> Iterator[T]:
        """A pass: `function` of each chunk from position `start` on, in order."""
        chunks = [chunk for chunk in self.chunks if chunk.start + chunk.rows > start]
        verify_files(chunks)
        for done, result in enumerate(self.workspace.run(function, chunks), start=1):
            yield result
            if progress:
                progress(done / len(chunks))

    def derived(self, name: str, build: Callable[[], Arrays]) -> Arrays:
        """Cached arrays that depend only on these rows and on `name`."""
        return self.workspace.cache.arrays((*self._key, name), build)

    def take(self, positions: ArrayLike, columns: Sequence[str] | None = None) -> pa.Table:
        """The rows at `positions`, in that order."""
        wanted = np.asarray(positions, dtype=np.int64)
        order = np.argsort(wanted, kind="stable")
        chunks = self._chunks_holding(wanted[order]) if len(wanted) else self.chunks[:1]
        names = self.columns if columns is None else columns
        stored = [name for name in names if not (self.numbered and name == ROW_ID)]
        gather = partial(_gather, wanted[order], stored)
        parts: Iterable[Gathered] = (
            (gather(self.workspace.open(chunk)) for chunk in chunks)
            if len(chunks) <= FEW_CHUNKS
            else self.workspace.run(gather, chunks, brief=True)
        )
        found = joined(list(parts), stored, order)
        if len(stored) < len(names):
            found[ROW_ID] = as_ids(wanted + 1)
        return pa.Table.from_arrays([found[name] for name in names], list(names))

    def locate(self, row_ids: Iterable[str]) -> dict[str, int]:
        """The position of each of `row_ids` that the dataset holds."""
        if self.numbered:
            numbers = ((text, int(text)) for text in row_ids if _is_row_number(text))
            return {text: number - 1 for text, number in numbers if number <= self.rows}
        wanted = set(row_ids)
        hashes = np.sort(id_index.hash_ids(list(wanted)))
        found = [
            run[0].start + id_index.suspects(self._index(key, run), hashes) for key, run in self._index_runs
        ]
        positions = np.concatenate(found)
        if not len(positions):
            return {}
        actual = self.take(positions, [ROW_ID])[ROW_ID].to_pylist()
        return {text: at for text, at in zip(actual, positions.tolist(), strict=True) if text in wanted}

    def search_ids(self, pattern: str, limit: int) -> list[str]:
        """The first ids in which the regular expression (RE2 syntax) finds a match."""
        found: list[str] = []
        for matches in self.scan(partial(_search_chunk, pattern, limit)):
            found += matches
            if len(found) >= limit:
                break
        return found[:limit]

    def _chunks_holding(self, rising: NDArray[np.int64]) -> Sequence[Chunk]:
        if rising[0] < 0 or rising[-1] >= self.rows:
            raise IndexError(f"Positions {rising[0]} to {rising[-1]} are not all among {self.rows} rows.")
        numbers = self._starts.searchsorted(rising, side="right") - 1
        chunks = [self.chunks[number] for number in dict.fromkeys(numbers.tolist())]
        verify_files(chunks)
        return chunks

    @cached_property
    def _key(self) -> tuple[str, str]:
        return _key_of(self.chunks)

    @cached_property
    def _index_runs(self) -> list[tuple[tuple[str, ...], Sequence[Chunk]]]:
        return [((*_key_of(run), id_index.INDEX_NAME), run) for run in id_index.index_runs(self.chunks)]

    def _index(self, key: tuple[str, ...], run: Sequence[Chunk]) -> NDArray[np.uint64]:
        def build() -> Arrays:
            hashes = self.workspace.run(id_index.hash_chunk_ids, run)
            return {"entries": id_index.build_index(hashes, sum(chunk.rows for chunk in run))}

        return self.workspace.cache.arrays(key, build)["entries"]


def verify_files(chunks: Iterable[Chunk]) -> None:
    """A changed file is refused even while the cache still holds its old rows."""
    for loader in {
        chunk.load.url: chunk.load for chunk in chunks if isinstance(chunk.load, FileLoader)
    }.values():
        loader.verify()


def _key_of(chunks: Sequence[Chunk]) -> tuple[str, str]:
    digest = hashlib.sha256("\n".join(chunk.key for chunk in chunks).encode())
    return chunks[0].key, f"run-{digest.hexdigest()[:16]}"


def _is_row_number(text: str) -> bool:
    return text.isascii() and text.isdigit() and text[0] != "0" and len(text) < 19


def _gather(rising: NDArray[np.int64], names: Sequence[str], chunk: OpenChunk) -> Gathered:
    first, last = rising.searchsorted([chunk.start, chunk.start + chunk.rows])
    return chunk.contents.gather(rising[first:last] - chunk.start, names)


def _search_chunk(pattern: str, limit: int, chunk: OpenChunk) -> list[str]:
    row_ids = chunk.column(ROW_ID)
    return row_ids.filter(pc.match_substring_regex(row_ids, pattern))[:limit].to_pylist()
