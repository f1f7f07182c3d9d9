"""Uploads step aside for posts, with which they would compete for the cores and the disk."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

# A post that has taken this long is large or behind a lock, and must not hold up every upload too.
MOST_SECONDS = 0.5


class RightOfWay:
    def __init__(self, seconds: float = MOST_SECONDS) -> None:
        self._seconds = seconds
        self._changed = threading.Condition()
        self._deadlines: dict[object, float] = {}

    @contextmanager
    def hold(self) -> Iterator[None]:
        holder = object()
        with self._changed:
            self._deadlines[holder] = time.monotonic() + self._seconds
        try:
            yield
        finally:
            with self._changed:
                del self._deadlines[holder]
                self._changed.notify_all()

    def give_way(self) -> None:
        """To those who hold it now, so that a steady stream of posts slows an upload and does not stop it."""
        with self._changed:
            for holder, deadline in list(self._deadlines.items()):
                while holder in self._deadlines and (left := deadline - time.monotonic()) > 0:
                    self._changed.wait(left)
