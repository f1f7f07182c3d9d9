"""Passes on Dask distributed. Workers keep nothing: each task reads its chunks from the files again."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from functools import cache, partial
from importlib.metadata import version
from pkgutil import resolve_name
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

from fewlabels.chunks.chunk import Chunk, OpenChunk
from fewlabels.errors import PoolError

T = TypeVar("T")

RELEASE = version("fewlabels")
CONNECT_SECONDS = 10
# Long enough for a supervisor to restart the only worker.
NO_WORKER_SECONDS = 30
POLL_SECONDS = 1
# Sixteen chunks make one row group of Arrow's default size, which a task then reads through once.
MOST_CHUNKS_PER_TASK = 16


class Cluster:
    """Connects at first use, and again after the scheduler has been lost."""

    def __init__(self, address: str) -> None:
        self._address = address
        self._client: Any = None
        self._lock = threading.Lock()
        self._checked: tuple[Any, ...] = ()

    def run(self, function: Callable[[OpenChunk], T], chunks: Sequence[Chunk]) -> Iterator[T]:
        client = self._connect()
        from distributed import KilledWorker

        queued: deque[Any] = deque()
        try:
            self._check_releases(client)
            threads = self._wait_for_threads(client)
            step = max(1, min(MOST_CHUNKS_PER_TASK, len(chunks) // (2 * threads)))
            for first in range(0, len(chunks), step):
                # Bound beforehand, so that Dask does not search the arguments for tasks of its own.
                task = partial(_run_task, function, chunks[first : first + step])
                queued.append(client.submit(task, pure=False))
                if len(queued) > 4 * threads:
                    yield from self._result(client, queued.popleft())
            while queued:
                yield from self._result(client, queued.popleft())
        except KilledWorker as error:
            raise self._unavailable("lost several workers to one task; give them more memory") from error
        except (OSError, CancelledError) as error:
            raise self._unavailable("was lost during the pass") from error
        except Exception as error:
            if client.status == "running":
                raise
            raise self._unavailable("was lost during the pass") from error
        finally:
            for future in queued:
                future.release()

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

    def _wait_for_threads(self, client: Any) -> int:
        deadline = time.monotonic() + NO_WORKER_SECONDS
        while True:
            if client.status != "running":
                raise self._unavailable("was lost during the pass")
            # A worker that is short of memory pauses, and may never resume.
            workers = client.scheduler_info(n_workers=-1)["workers"].values()
            if threads := sum(worker["nthreads"] for worker in workers if worker["status"] == "running"):
                return threads
            if time.monotonic() > deadline:
                raise self._unavailable("has no workers running (they pause when short of memory)")
            time.sleep(POLL_SECONDS / 4)

    def _check_releases(self, client: Any) -> None:
        """The scheduler unpickles each task too, and a worker of another release could give other numbers."""
        members = (client.id, *sorted(client.scheduler_info(n_workers=-1)["workers"]))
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
                return future.result(timeout=POLL_SECONDS)
            except TimeoutError:
                if future.status == "error":
                    raise
                self._wait_for_threads(client)

    def _unavailable(self, cause: str) -> PoolError:
        return PoolError(
            "cluster_unavailable",
            f"The Dask cluster {cause}. Nothing was changed. Try again once the operator has restored it, "
            "or has unset FEWLABELS_DASK_SCHEDULER so that the server does the work itself.",
        )


def _run_task(function: Callable[[OpenChunk], T], chunks: Sequence[Chunk]) -> list[T]:
    _pin_blas()
    return [function(OpenChunk(chunk, cache=None)) for chunk in chunks]


@cache
def _pin_blas() -> None:
    """As on the server, so that sums are taken in the same order."""
    threadpool_limits(1, user_api="blas")
