"""Passes on Dask distributed. A chunk goes to the same worker each time, which has it cached."""

import io
import pickle
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from functools import partial
from itertools import groupby, islice
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import pyarrow as pa
from threadpoolctl import threadpool_limits

from fewlabels.chunks.cache.cache import UNBOUNDED, Cache
from fewlabels.chunks.chunk import Chunk, OpenChunk
from fewlabels.errors import PoolError
from fewlabels.release import RELEASE
from fewlabels.tables.chunks import as_stream, from_stream

T = TypeVar("T")

CONNECT_SECONDS = 10
# Long enough for a supervisor to restart the only worker.
NO_WORKER_SECONDS = 30
POLL_SECONDS = 1
# Sixteen chunks make one row group of Arrow's default size, which a task then reads through once.
CHUNKS_PER_RUN = 16

# Dask counts mapped files as a worker's memory, and pauses it at 80% of its limit.
SHARE_MAPPED = 0.3

_caches: WeakKeyDictionary[Any, Cache] = WeakKeyDictionary()
_opening = threading.Lock()


class Cluster:
    """Connects at first use, and again after the scheduler has been lost."""

    def __init__(self, address: str, cache_bytes: int) -> None:
        self._address = address
        self._cache_bytes = cache_bytes
        self._client: Any = None
        self._lock = threading.Lock()
        self._checked: tuple[Any, ...] = ()

    def run(self, function: Callable[[OpenChunk], T], chunks: Sequence[Chunk]) -> Iterator[T]:
        client = self._connect()
        from distributed import KilledWorker

        queued: deque[Any] = deque()
        try:
            members = client.scheduler_info(n_workers=-1)["workers"]
            self._check_releases(client, members)
            workers = _running(members) or self._wait_for_workers(client)
            for address, run in _tasks(chunks, workers):
                # Bound beforehand, so that Dask does not search the arguments for tasks of its own.
                task = partial(_run_task, function, run, self._cache_bytes)
                queued.append(client.submit(task, pure=False, workers=[address], allow_other_workers=True))
                if len(queued) > 4 * sum(workers.values()):
                    yield from self._result(client, queued.popleft())
            while queued:
                yield from self._result(client, queued.popleft())
        except KilledWorker as error:
            raise self._unavailable("lost several workers to one task; give them more memory") from error
        except Exception as error:
            if client.status == "running" and not isinstance(error, OSError | CancelledError):
                raise
            raise self._unavailable("was lost during the pass") from error
        finally:
            for future in queued:
                future.release()

    def forget(self, prefix: str) -> None:
        """If the cluster is at hand. Otherwise its files go when the room is needed."""
        if self._client is not None and self._client.status == "running":
            with suppress(OSError):
                self._client.run(_forget, prefix, on_error="ignore")

    def close(self) -> None:
        with self._lock:
            if self._client is not None:
                self._client.close()
                self._client = None

    def _connect(self) -> Any:
        try:
            from distributed import Client
        except ImportError as error:
            raise self._unavailable("needs Dask here too: install fewlabels[cluster]") from error
        with self._lock:
            if self._client is None or self._client.status != "running":
                try:
                    self._client = Client(self._address, timeout=CONNECT_SECONDS, set_as_default=False)
                except (OSError, ValueError) as error:
                    raise self._unavailable("does not answer") from error
            return self._client

    def _wait_for_workers(self, client: Any) -> dict[str, int]:
        deadline = time.monotonic() + NO_WORKER_SECONDS
        while True:
            if client.status != "running":
                raise self._unavailable("was lost during the pass")
            if workers := _running(client.scheduler_info(n_workers=-1)["workers"]):
                return workers
            if time.monotonic() > deadline:
                raise self._unavailable("has no workers running (they pause when short of memory)")
            time.sleep(POLL_SECONDS / 4)

    def _check_releases(self, client: Any, workers: Iterable[str]) -> None:
        """The scheduler unpickles each task too, and a worker of another release could give other numbers."""
        members = (client.id, *sorted(workers))
        if members == self._checked:
            return
        # The standard library's function, which a process can run without this package.
        ask = partial(resolve_name, f"{__name__}:RELEASE")
        try:
            releases = [("its scheduler", client.run_on_scheduler(ask))]
        except (ImportError, AttributeError):
            releases = [("its scheduler", None)]
        releases += [("a worker", found) for found in client.run(ask, on_error="return").values()]
        for place, found in releases:
            # An OSError is a worker that has just died.
            if found != RELEASE and not isinstance(found, OSError):
                raise self._unavailable(f"lacks Fewlabels {RELEASE} on {place}: install it there")
        self._checked = members

    def _result(self, client: Any, future: Any) -> list[Any]:
        # Dask runs a dead worker's tasks again elsewhere, but would wait for ever if none were left.
        while True:
            try:
                return pickle.loads(future.result(timeout=POLL_SECONDS))
            except TimeoutError:
                if future.status == "error":
                    raise
                self._wait_for_workers(client)

    def _unavailable(self, cause: str) -> PoolError:
        return PoolError(
            "cluster_unavailable",
            f"The Dask cluster {cause}. Nothing was changed. Try again once the operator has restored it, "
            "or has unset FEWLABELS_DASK_SCHEDULER so that the server does the work itself.",
        )


def _running(workers: dict[str, Any]) -> dict[str, int]:
    """Threads by address. A worker that is short of memory pauses, and may never resume."""
    return {address: one["nthreads"] for address, one in workers.items() if one["status"] == "running"}


def _tasks(chunks: Sequence[Chunk], workers: dict[str, int]) -> Iterator[tuple[str, list[Chunk]]]:
    """Runs of chunks, each for the worker whose cache has them from the last pass."""
    threads = [address for address, count in sorted(workers.items()) for _ in range(count)]
    # A small pass is cut finer, so that idle workers can take a share.
    step = max(1, len(chunks) // len(threads))
    for number, run in groupby(chunks, lambda chunk: chunk.number // CHUNKS_PER_RUN):
        while part := list(islice(run, step)):
            yield threads[number % len(threads)], part


def _run_task(function: Callable[[OpenChunk], T], chunks: Sequence[Chunk], cache_bytes: int) -> bytes:
    """The results, pickled as one. Dask would send each of their many small arrays as a frame of its own."""
    from distributed import get_worker

    cache = _cache_of(get_worker(), cache_bytes)
    pickler = pickle.Pickler(file := io.BytesIO(), pickle.HIGHEST_PROTOCOL)
    pickler.dispatch_table = {pa.Table: lambda table: (from_stream, (as_stream(table),))}
    pickler.dump([function(OpenChunk(chunk, cache)) for chunk in chunks])
    return file.getvalue()


def _forget(prefix: str, dask_worker: Any) -> None:
    if cache := _caches.get(dask_worker):
        cache.forget(prefix)


def _cache_of(worker: Any, capacity: int) -> Cache:
    """Each worker keeps one in its own folder, which Dask removes with the worker."""
    with _opening:
        if worker not in _caches:
            # As on the server, so that sums are taken in the same order.
            threadpool_limits(1, user_api="blas")
            mapped = SHARE_MAPPED * (worker.memory_manager.memory_limit or UNBOUNDED)
            _caches[worker] = Cache(Path(worker.local_directory) / "fewlabels", capacity, most_mapped=mapped)
        return _caches[worker]
