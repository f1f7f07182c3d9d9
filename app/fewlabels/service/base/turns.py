"""Locks by key, within one process."""

import threading
import time
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from typing import Any
from weakref import WeakValueDictionary

from fewlabels.store.errors import Locked

# Behind a holder that has taken this long, only so many wait: each of them keeps a thread from other studies.
STUCK_SECONDS = 2
MOST_BEHIND_STUCK = 32


class Turns:
    """One lock per key, for as long as anybody wants it."""

    def __init__(self) -> None:
        self._guard = threading.Lock()
        self._locks: WeakValueDictionary[Hashable, Any] = WeakValueDictionary()

    def take(self, key: Hashable) -> threading.RLock:
        with self._guard:
            return self._locks.setdefault(key, threading.RLock())


class WriterTurns:
    """A study's writers queue here and not in the database, where each would hold a connection."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._guard = threading.Lock()
        self._lines: WeakValueDictionary[str, _Line] = WeakValueDictionary()

    @contextmanager
    def take(self, study_id: str) -> Iterator[None]:
        with self._guard:
            line = self._lines.setdefault(study_id, _Line())
            if line.length > MOST_BEHIND_STUCK and time.monotonic() - line.moved_at > STUCK_SECONDS:
                raise Locked
            line.length += 1
        try:
            if not line.lock.acquire(timeout=self._seconds):
                raise Locked
            try:
                yield
                line.moved_at = time.monotonic()
            finally:
                line.lock.release()
        finally:
            with self._guard:
                line.length -= 1


class _Line:
    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.length = 0
        self.moved_at = time.monotonic()
