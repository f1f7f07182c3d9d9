"""What a process keeps between requests. Losing any of it costs time only."""

import sys
import threading
from collections.abc import Callable, Hashable
from dataclasses import fields, is_dataclass
from functools import partial
from itertools import islice
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pyarrow as pa
from cachetools import LRUCache
from pydantic import BaseModel

from fewlabels.errors import PoolError
from fewlabels.service.base.turns import Turns
from fewlabels.service.base.work import Job, WorkQueue

T = TypeVar("T")

MEGABYTE = 2**20
# These come of the world outside, and not of what a key names.
PASSING_FAILURES = ("source_changed", "cluster_unavailable")
SMALL_JOB = Job()
# A longer collection is judged by this many of its items.
ITEMS_WEIGHED = 32


class _Failure(NamedTuple):
    code: str
    detail: str


class _Entry(NamedTuple):
    result: Any
    version: int
    bytes: int


class Memo:
    """The latest results by key, within a count and a size in memory.

    Threads that want the same missing result compute it once, and a `PoolError` is a result too. With a
    `queue`, computing is heavy work.
    """

    def __init__(self, size: int, megabytes: float = 32, queue: WorkQueue | None = None) -> None:
        self._guard = threading.Lock()
        self._capacity = int(megabytes * MEGABYTE)
        least = self._capacity // size
        # One result that is larger than the whole is kept alone, so that those who wait for it get it.
        self._results: LRUCache[Hashable, _Entry] = LRUCache(
            self._capacity, lambda entry: min(max(entry.bytes, least), self._capacity)
        )
        self._queue = queue
        self._turns = Turns()

    def get(self, key: Hashable, compute: Callable[[], T], job: Job = SMALL_JOB) -> T:
        return self.newest(key, 0, lambda: (0, compute), job)

    def newest(
        self, key: Hashable, version: int, begin: Callable[[], tuple[int, Callable[[], T]]], job: Job
    ) -> T:
        """The result of this version or a later one. `begin` gives the present version, and its computation.

        Requests that came while a study moved on thus share one computation, and do not each need their own.
        """
        known = partial(self._at_least, key, version)
        entry = known()
        if entry is None and self._queue:
            entry = self._queue.shared(key, job, known, lambda: self._compute(key, *begin()))
        elif entry is None:
            with self._turns.take(key):
                entry = known() or self._compute(key, *begin())
        if isinstance(entry.result, _Failure):
            raise PoolError(*entry.result)
        return entry.result

    def peek(self, key: Hashable) -> Any:
        entry = self._at_least(key, 0)
        return None if entry is None or isinstance(entry.result, _Failure) else entry.result

    def put(self, key: Hashable, result: Any) -> None:
        if result is not None:
            self._keep(key, result, 0)
            return
        with self._guard:
            self._results.pop(key, None)

    def offer(self, key: Hashable, result: Any) -> None:
        """As `put`, but a result that would crowd out the others is not kept."""
        if (size := bytes_of(result)) <= self._capacity // 16:
            with self._guard:
                self._results[key] = _Entry(result, 0, size)

    def _compute(self, key: Hashable, version: int, compute: Callable[[], Any]) -> _Entry:
        try:
            result = compute()
        except PoolError as error:
            if error.code in PASSING_FAILURES:
                raise
            result = _Failure(error.code, error.detail)
        return self._keep(key, result, version)

    def _at_least(self, key: Hashable, version: int) -> _Entry | None:
        with self._guard:
            entry = self._results.get(key)
        return entry if entry and entry.version >= version else None

    def _keep(self, key: Hashable, result: Any, version: int) -> _Entry:
        entry = _Entry(result, version, bytes_of(result))
        with self._guard:
            self._results[key] = entry
        return entry


def bytes_of(value: Any) -> int:
    """Follows collections, dataclasses and models. Any other object is taken to be shared, and small."""
    return int(_weigh(value, set()))


def _weigh(value: Any, seen: set[int]) -> float:
    if isinstance(value, str | float | int | None):
        return sys.getsizeof(value)
    if id(value) in seen:
        return 0
    seen.add(id(value))
    if isinstance(value, np.ndarray):
        return value.nbytes
    if isinstance(value, pa.Table | pa.Array | pa.ChunkedArray):
        return value.get_total_buffer_size()
    if isinstance(value, BaseModel) or (is_dataclass(value) and hasattr(value, "__dict__")):
        return 300 + sum(_weigh(part, seen) for part in list(vars(value).values()))
    if is_dataclass(value):
        return sys.getsizeof(value) + sum(_weigh(getattr(value, one.name), seen) for one in fields(value))
    if isinstance(value, dict | list | tuple | set | frozenset) and value:
        parts = value.values() if isinstance(value, dict) else value
        some = list(islice(parts, 0, None, max(1, len(value) // ITEMS_WEIGHED)))
        return sys.getsizeof(value) + sum(_weigh(part, seen) for part in some) * len(value) / len(some)
    return sys.getsizeof(value)
