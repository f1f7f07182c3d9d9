"""What a process keeps between requests. Losing any of it costs time only."""

import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar
from weakref import WeakValueDictionary

from cachetools import LRUCache

T = TypeVar("T")


class Turns:
    """One lock per key, for as long as anybody wants it."""

    def __init__(self) -> None:
        self._guard = threading.Lock()
        self._locks: WeakValueDictionary[Hashable, Any] = WeakValueDictionary()

    @contextmanager
    def take(self, key: Hashable) -> Iterator[None]:
        with self._guard:
            lock = self._locks.setdefault(key, threading.RLock())
        with lock:
            yield


class Memo:
    """The latest results by key. Threads that want the same missing result compute it once."""

    def __init__(self, size: int) -> None:
        self._guard = threading.Lock()
        self._results: LRUCache[Hashable, Any] = LRUCache(size)
        self._turns = Turns()

    def get(self, key: Hashable, compute: Callable[[], T]) -> T:
        if (result := self.peek(key)) is None:
            with self._turns.take(key):
                if (result := self.peek(key)) is None:
                    result = compute()
                    self.put(key, result)
        return result

    def peek(self, key: Hashable) -> Any:
        with self._guard:
            return self._results.get(key)

    def put(self, key: Hashable, result: Any) -> None:
        with self._guard:
            self._results[key] = result
