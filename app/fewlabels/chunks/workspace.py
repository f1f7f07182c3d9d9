"""Where passes run: on this process's threads, or on a Dask cluster."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

import scipy.linalg  # noqa: F401  (loads SciPy's own BLAS, so that it is pinned too)
from threadpoolctl import threadpool_limits

from fewlabels.chunks.cache.cache import Cache
from fewlabels.chunks.chunk import Chunk, FileLoader, OpenChunk
from fewlabels.chunks.cluster import Cluster

T = TypeVar("T")

# Each thread holds a chunk in memory, and more threads than this would only queue for the GIL.
MOST_THREADS = 8


class Workspace:
    """One per process; thread-safe. Without a `cache_dir` it works in memory, on the caller's thread."""

    def __init__(
        self, cache_dir: Path | None = None, cache_bytes: int = 2**30, dask_scheduler: str | None = None
    ) -> None:
        self.cache = Cache(cache_dir, cache_bytes)
        self._cluster = Cluster(dask_scheduler, cache_bytes) if dask_scheduler else None
        self._threads = 1 if cache_dir is None else min(_usable_cores(), MOST_THREADS)
        self._executor = ThreadPoolExecutor(self._threads, thread_name_prefix="fewlabels-pass")
        # Chunks are the unit of parallel work; BLAS's own threads would only compete with them.
        self._blas_limits = threadpool_limits(1, user_api="blas")

    def run(
        self, function: Callable[[OpenChunk], T], chunks: Sequence[Chunk], *, brief: bool = False
    ) -> Iterator[T]:
        """`function` of each chunk, in the chunks' order wherever it ran. It must be pure and picklable.

        One that is `brief` takes less time than handing it over does, once its chunks are at hand.
        """
        if self._cluster and all(isinstance(chunk.load, FileLoader) for chunk in chunks):
            return self._cluster.run(function, chunks)
        is_at_hand = brief and all(self.cache.has_open(chunk.rows_key) for chunk in chunks)
        if self._threads == 1 or len(chunks) == 1 or is_at_hand:
            return (function(self.open(chunk)) for chunk in chunks)
        return self._run_on_threads(function, chunks)

    def open(self, chunk: Chunk) -> OpenChunk:
        return OpenChunk(chunk, self.cache)

    def forget(self, prefix: str) -> None:
        """Drop the cached files of a dataset, given its id, or of a study, given its pool's `key`."""
        self.cache.forget(prefix)
        if self._cluster:
            self._cluster.forget(prefix)

    def close(self) -> None:
        self._executor.shutdown(cancel_futures=True)
        if self._cluster:
            self._cluster.close()
        self.cache.close()
        self._blas_limits.restore_original_limits()

    def _run_on_threads(self, function: Callable[[OpenChunk], T], chunks: Sequence[Chunk]) -> Iterator[T]:
        # A short queue bounds the results held, and lets a small pass slip in beside a long one.
        queued: deque[Future[T]] = deque()
        try:
            for chunk in chunks:
                queued.append(self._executor.submit(lambda one: function(self.open(one)), chunk))
                if len(queued) > 4 * self._threads:
                    yield queued.popleft().result()
            while queued:
                yield queued.popleft().result()
        finally:
            for future in queued:
                future.cancel()


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
