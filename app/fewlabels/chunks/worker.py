"""What runs on a Dask worker. Each keeps a cache in its own folder, which Dask removes with the worker."""

import io
import math
import pickle
import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import pyarrow as pa
from threadpoolctl import threadpool_limits

from fewlabels.chunks.cache.cache import Cache
from fewlabels.chunks.chunk import Chunk, OpenChunk
from fewlabels.tables.chunks import as_stream, from_stream

T = TypeVar("T")

# Dask counts mapped files as a worker's memory, and pauses it at 80% of its limit.
SHARE_MAPPED = 0.3

_caches: WeakKeyDictionary[Any, Cache] = WeakKeyDictionary()
_opening = threading.Lock()


def run_task(function: Callable[[OpenChunk], T], chunks: Sequence[Chunk], cache_bytes: int) -> bytes:
    """The results, pickled as one. Dask would send each of their many small arrays as a frame of its own."""
    from distributed import get_worker

    cache = _cache_of(get_worker(), cache_bytes)
    pickler = pickle.Pickler(file := io.BytesIO(), pickle.HIGHEST_PROTOCOL)
    pickler.dispatch_table = {pa.Table: lambda table: (from_stream, (as_stream(table),))}
    pickler.dump([function(OpenChunk(chunk, cache)) for chunk in chunks])
    return file.getvalue()


def forget(prefix: str, dask_worker: Any) -> None:
    if cache := _caches.get(dask_worker):
        cache.forget(prefix)


def _cache_of(worker: Any, capacity: int) -> Cache:
    with _opening:
        if worker not in _caches:
            # As on the server, so that sums are taken in the same order.
            threadpool_limits(1, user_api="blas")
            mapped = SHARE_MAPPED * (worker.memory_manager.memory_limit or math.inf)
            _caches[worker] = Cache(Path(worker.local_directory) / "fewlabels", capacity, most_mapped=mapped)
        return _caches[worker]
