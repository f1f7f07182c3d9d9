"""An index from row ids to positions.

A run of chunks is indexed by one sorted array of 64-bit entries: 40 bits of the id's hash, then the row's
place in the run. A match is only a suspect until its id has been compared.
"""

from collections.abc import Iterable, Sequence

import numpy as np
import polars as pl
import pyarrow as pa
from numpy.typing import NDArray

from fewlabels.chunks.chunk import Chunk, OpenChunk
from fewlabels.tables import ROW_ID
from fewlabels.tables.chunks import CHUNK_ROWS

PLACE_MASK = np.uint64(2**24 - 1)
LONGEST_RUN = 2**24 // CHUNK_ROWS
# Polars promises the same hashes only within one version.
INDEX_NAME = f"ids-{pl.__version__}"


def hash_ids(row_ids: Sequence[str] | pa.ChunkedArray) -> NDArray[np.uint64]:
    return pl.Series(values=row_ids, dtype=pl.String).hash(seed=0).to_numpy()


def hash_chunk_ids(chunk: OpenChunk) -> NDArray[np.uint64]:
    return hash_ids(chunk.column(ROW_ID))


def index_runs(chunks: Sequence[Chunk]) -> list[Sequence[Chunk]]:
    """Runs whose lengths are falling powers of two: they are few, and an append seldom changes a long one."""
    runs = []
    while chunks:
        length = min(LONGEST_RUN, 1 << (len(chunks).bit_length() - 1))
        runs.append(chunks[:length])
        chunks = chunks[length:]
    return runs


def build_index(hashes_by_chunk: Iterable[NDArray[np.uint64]], rows: int) -> NDArray[np.uint64]:
    entries = np.arange(rows, dtype=np.uint64)
    first = 0
    for hashes in hashes_by_chunk:
        entries[first : first + len(hashes)] |= hashes & ~PLACE_MASK
        first += len(hashes)
    entries.sort()
    return entries


def suspects(entries: NDArray[np.uint64], hashes: NDArray[np.uint64]) -> NDArray[np.int64]:
    """The places in the run of all rows whose hash agrees with one of `hashes`."""
    first = entries.searchsorted(hashes & ~PLACE_MASK)
    counts = entries.searchsorted(hashes | PLACE_MASK, side="right") - first
    matches = [first[counts > extra] + extra for extra in range(counts.max(initial=0))]
    if not matches:
        return np.empty(0, dtype=np.int64)
    return (entries[np.concatenate(matches)] & PLACE_MASK).astype(np.int64)
