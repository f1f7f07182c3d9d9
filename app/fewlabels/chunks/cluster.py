"""Passes on Dask distributed. A chunk goes to the same worker each time, which has it cached."""

import pickle
import threading
import time
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from functools import partial
from importlib.metadata import version
from pkgutil import resolve_name
from typing import Any, TypeVar

from fewlabels.chunks import worker
from fewlabels.chunks.chunk import Chunk, OpenChunk
from fewlabels.errors import PoolError

T = TypeVar("T")

RELEASE = version("fewlabels")
CONNECT_SECONDS = 10
# Long enough for a supervisor to restart the only worker.
NO_WORKER_SECONDS = 30
POLL_SECONDS = 1
# Sixteen chunks make one row group of Arrow's default size, which a task then reads through once.
CHUNKS_PER_RUN = 16
# Scheduling a task takes longer than reading a few rows from each chunk of a run.
RUNS_PER_BRIEF_TASK = 4


class Cluster:
    """Connects at first use, and again after the scheduler has been lost."""

    def __init__(self, address: str, cache_bytes: int) -> None:
        self._address = address
        self._cache_bytes = cache_bytes
        self._client: Any = None
        self._lock = threading.Lock()
        self._checked: tuple[Any, ...] = ()

    def run(
        self, function: Callable[[OpenChunk], T], chunks: Sequence[Chunk], *, brief: bool = False
    ) -> Iterator[T]:
        found: dict[int, T] = {}
        done = 0
        for places, results in self._run_tasks(function, chunks, RUNS_PER_BRIEF_TASK if brief else 1):
            found.update(zip(places, results, strict=True))
            while done in found:
                yield found.pop(done)
                done += 1

    def _run_tasks(
        self, function: Callable[[OpenChunk], T], chunks: Sequence[Chunk], runs: int
    ) -> Iterator[tuple[list[int], list[T]]]:
        client = self._connect()
        from distributed import KilledWorker

        queued: deque[tuple[list[int], Any]] = deque()
        try:
            members = client.scheduler_info(n_workers=-1)["workers"]
            self._check_releases(client, members)
            workers = _running(members) or self._wait_for_workers(client)
            for address, places in _tasks(chunks, workers, runs):
                # Bound beforehand, so that Dask does not search the arguments for tasks of its own.
                task = partial(worker.run_task, function, [chunks[at] for at in places], self._cache_bytes)
                future = client.submit(task, pure=False, workers=[address], allow_other_workers=True)
                queued.append((places, future))
                if len(queued) > 4 * sum(workers.values()):
                    yield self._result(client, *queued.popleft())
            while queued:
                yield self._result(client, *queued.popleft())
        except KilledWorker as error:
            raise self._unavailable("lost several workers to one task; give them more memory") from error
        except (OSError, CancelledError) as error:
            raise self._unavailable("was lost during the pass") from error
        except Exception as error:
            if client.status == "running":
                raise
            raise self._unavailable("was lost during the pass") from error
        finally:
            for _, future in queued:
                future.release()

    def forget(self, prefix: str) -> None:
        """If the cluster is at hand. Otherwise its files go when the room is needed."""
        if self._client is not None and self._client.status == "running":
            with suppress(OSError):
                self._client.run(worker.forget, prefix, on_error="ignore")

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

    def _result(self, client: Any, places: list[int], future: Any) -> tuple[list[int], list[Any]]:
        # Dask runs a dead worker's tasks again elsewhere, but would wait for ever if none were left.
        while True:
            try:
                return places, pickle.loads(future.result(timeout=POLL_SECONDS))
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


def _tasks(chunks: Sequence[Chunk], workers: dict[str, int], runs: int) -> Iterator[tuple[str, list[int]]]:
    """Places among `chunks`, of up to `runs` runs, for the worker whose cache has them from the last pass."""
    threads = [address for address, count in sorted(workers.items()) for _ in range(count)]
    groups: dict[tuple[int, int], list[int]] = defaultdict(list)
    for place, chunk in enumerate(chunks):
        turn, thread = divmod(chunk.number // CHUNKS_PER_RUN, len(threads))
        groups[turn // runs, thread].append(place)
    # A small pass is cut finer, so that idle workers can take a share.
    step = runs * max(1, min(CHUNKS_PER_RUN, len(chunks) // len(threads)))
    for (_, thread), places in groups.items():
        for first in range(0, len(places), step):
            yield threads[thread], places[first : first + step]
