"""Work beside a request or after its answer. A server that stops drops it."""

import threading
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager

from fewlabels.service.base.errors import problem_of

RETRY_SECONDS, TRIES = 2, 30


class Chores:
    """One at a time, on a thread that lasts while there are any."""

    def __init__(self) -> None:
        self._guard = threading.Lock()
        self._waiting: dict[Hashable, Callable[[], object]] = {}
        self._closed = False
        self.is_busy = False

    def add(self, key: Hashable, work: Callable[[], object]) -> None:
        """Of those with one key that have not begun, only the first is done."""
        with self._guard:
            self._waiting.setdefault(key, work)
            if not self.is_busy:
                self.is_busy = True
                threading.Thread(target=self._work, daemon=True).start()

    def close(self) -> None:
        self._closed = True

    def _work(self) -> None:
        while True:
            with self._guard:
                if self._closed or not self._waiting:
                    self.is_busy = False
                    return
                work = self._waiting.pop(next(iter(self._waiting)))
            self._try(work)

    def _try(self, work: Callable[[], object]) -> None:
        for _ in range(TRIES):
            try:
                work()
                return
            except Exception as error:
                if self._closed or problem_of(error).status != 503:
                    return
            time.sleep(RETRY_SECONDS)


@contextmanager
def repeating(task: Callable[[], object], seconds: float) -> Iterator[None]:
    """Run the task every so often until the block ends. A failure is logged, and tried again."""
    stopped = threading.Event()

    def repeat() -> None:
        while not stopped.wait(seconds):
            try:
                task()
            except Exception as error:
                problem_of(error)

    thread = threading.Thread(target=repeat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        stopped.set()
        thread.join()
