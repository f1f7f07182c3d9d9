"""Work that repeats beside a request or a server."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta

from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import problem_of
from fewlabels.service.base.stamps import now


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


def heartbeat_seconds(context: Context) -> float:
    return min(1.0, context.settings.stale_seconds / 5)


def stale_before(context: Context) -> datetime:
    """Work whose last heartbeat is older than this has lost its server."""
    return now() - timedelta(seconds=context.settings.stale_seconds)
