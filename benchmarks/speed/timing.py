"""Time, memory, and the table of results."""

import os
import re
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def resident_megabytes(pid: int) -> float:
    """Apart from mapped files, which the system can drop. Linux only."""
    sizes = re.findall(r"Rss(?:Anon|Shmem):\s+(\d+)", Path(f"/proc/{pid}/status").read_text())
    return sum(map(int, sizes)) * 1024 / 1e6


class PeakMemory:
    """Samples a process every 50 ms while the block runs."""

    def __init__(self, pid: int) -> None:
        self.megabytes = 0.0
        self._pid, self._done = pid, threading.Event()
        self._thread = threading.Thread(target=self._watch)

    def _watch(self) -> None:
        while not self._done.wait(0.05):
            self.megabytes = max(self.megabytes, resident_megabytes(self._pid))

    def __enter__(self) -> "PeakMemory":
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._thread.join()


def heading(title: str) -> None:
    print(f"\n{title}\n\n| What | Measured | Against |\n|---|---|---|", flush=True)


def line(what: str, measured: str, against: str = "") -> None:
    print(f"| {what} | {measured} | {against} |", flush=True)


def verdict(is_met: bool, target: str) -> str:
    return f"target {target}: {'met' if is_met else 'MISSED'}"


@contextmanager
def noting_other_load() -> Iterator[None]:
    """Around a whole run, whose servers must have ended by then: says how busy the machine was otherwise."""

    def others_seconds() -> float:
        user, nice, system = map(int, Path("/proc/stat").read_text().split()[1:4])
        return (user + nice + system) / os.sysconf("SC_CLK_TCK") - sum(os.times()[:4])

    start, before = time.monotonic(), others_seconds()
    yield
    seconds = time.monotonic() - start
    line(
        "cores used by other programs",
        f"{(others_seconds() - before) / seconds:.2f}",
        f"over {seconds:.0f} s",
    )
