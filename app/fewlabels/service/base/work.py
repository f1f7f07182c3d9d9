"""The queue of heavy work: new models, fits, forecasts, draws and exports. A single post never enters it.

Work runs on the thread that asks for it, once it has a place.
"""

import ctypes
import sys
import threading
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from typing import TypeVar

import pyarrow as pa

from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.turns import Turns

T = TypeVar("T")

# Work that would take the running work's memory past this waits, unless no other work needs any.
MOST_BYTES = 300 * 2**20
# Less than this is not counted, so that a small fit never waits for a large one.
SMALL_BYTES = 30 * 2**20


@dataclass(frozen=True, eq=False)
class Job:
    """Whose work it is, and roughly how much memory it needs."""

    study_id: str | None = None
    bytes: float = 0

    @property
    def counted_bytes(self) -> float:
        return self.bytes if self.bytes >= SMALL_BYTES else 0


class WorkQueue:
    """`width` jobs run and `most_waiting` requests wait. No study gets more than half of either."""

    def __init__(self, width: int, most_waiting: int) -> None:
        self._width, self._most_waiting = width, most_waiting
        self._changed = threading.Condition()
        self._running: list[Job] = []
        self._queued: list[Job] = []
        self._waiting: Counter[str | None] = Counter()
        self._thread = threading.local()
        self._asking, self._computing = Turns(), Turns()

    @property
    def is_inside(self) -> bool:
        """Whether this thread has a place already."""
        return getattr(self._thread, "inside", False)

    @property
    def waiting(self) -> int:
        with self._changed:
            return self._waiting.total()

    def shared(self, key: Hashable, job: Job, known: Callable[[], T | None], compute: Callable[[], T]) -> T:
        """`compute` must make its result `known`. Equal requests then need one place between them."""
        if (result := known()) is not None:
            return result
        # A thread with a place must not wait for one that has none: every place might be waiting so.
        with nullcontext() if self.is_inside else self.behind(self._asking.take(key), job):
            if (result := known()) is not None:
                return result
            with self.place(job), self._computing.take(key):
                return compute() if (result := known()) is None else result

    @contextmanager
    def place(self, job: Job) -> Iterator[None]:
        """Raises `busy` if too many wait. Work within work needs no second place."""
        if self.is_inside:
            yield
            return
        job = Job(job.study_id, job.bytes)
        with self._changed:
            self._queued.append(job)
            try:
                if self._next() is not job:
                    self._wait(job, lambda: self._changed.wait_for(lambda: self._next() is job))
                self._running.append(job)
            finally:
                self._queued.remove(job)
                self._changed.notify_all()
        self._thread.inside = True
        try:
            if job.bytes > MOST_BYTES / 2:
                release_free_memory()
            yield
        finally:
            self._thread.inside = False
            with self._changed:
                self._running.remove(job)
                self._changed.notify_all()

    def place_if_large(self, job: Job) -> AbstractContextManager[None]:
        """For work that is quick unless it is large."""
        return self.place(job) if job.counted_bytes else nullcontext()

    @contextmanager
    def behind(self, lock: threading.RLock, job: Job) -> Iterator[None]:
        """Hold a lock that heavy work holds, counting among those who wait meanwhile."""
        if not lock.acquire(blocking=False):
            self._wait(job, lock.acquire)
        try:
            yield
        finally:
            lock.release()

    def _wait(self, job: Job, wait: Callable[[], object]) -> None:
        with self._changed:
            its_own = self._waiting[job.study_id]
            if self._waiting.total() >= self._most_waiting or its_own >= _half(self._most_waiting):
                raise Refusal(
                    "busy",
                    "Too many fits, forecasts, draws and exports are waiting. Nothing was changed; try again "
                    "shortly, or ask the operator to raise FEWLABELS_MAX_WAITING.",
                )
            self._waiting[job.study_id] += 1
        try:
            wait()
        finally:
            with self._changed:
                self._waiting -= Counter([job.study_id])

    def _next(self) -> Job | None:
        """The oldest job that may start."""
        if len(self._running) >= self._width:
            return None
        used = sum(job.counted_bytes for job in self._running)
        passed_over = False
        for job in self._queued:
            if sum(other.study_id == job.study_id for other in self._running) >= _half(self._width):
                continue
            if not job.counted_bytes:
                return job
            # Later jobs must not keep taking the memory that an earlier one waits for.
            if not passed_over and (not used or used + job.bytes <= MOST_BYTES):
                return job
            passed_over = True
        return None


def _half(count: int) -> int:
    return max(1, count // 2)


def release_free_memory() -> None:
    """Each thread's allocator keeps what it has freed, and the next large job runs on another thread."""
    pa.default_memory_pool().release_unused()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
