"""A disposable, size-capped cache of memory-mapped files, which several processes may share."""

import contextlib
import math
import os
import threading
import time
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import quote, unquote

import pyarrow as pa
from cachetools import LRUCache
from numpy.typing import NDArray

from fewlabels.chunks.cache.files import Arrays, arrays_to_table, map_table, table_to_arrays, write_table
from fewlabels.chunks.cache.stacking import Blocks, stack

Key = tuple[str, ...]
T = TypeVar("T")

SUFFIX = ".fewlabels"
# Far below the 65,530 mappings that Linux allows a process.
MOST_OPEN_ENTRIES = 8192
# Memory for entries that the folder has no room for.
OVERFLOW_BYTES = 128 * 2**20
# Files used this recently are not evicted. Otherwise a pass over a pool larger than the cap would push
# out each chunk just before the next pass needs it.
IN_USE_SECONDS = 120
TOUCH_SECONDS = 20


@dataclass(frozen=True)
class _Entry:
    value: Any
    size: int
    # None for an entry held in memory.
    path: str | None = None
    inode: int = 0


class Cache:
    """Every failure of the folder is a miss: losing the cache costs time only."""

    def __init__(self, folder: Path | None, capacity: int, most_mapped: float = math.inf) -> None:
        self._folder = folder
        self._capacity = capacity
        self._memory_capacity = capacity if folder is None else OVERFLOW_BYTES
        self._entries: OrderedDict[Key, _Entry] = OrderedDict()
        self._memory_used = self._mapped = 0
        self._most_mapped = most_mapped
        # The inode and size of sound files that were unmapped only to make room.
        self._unmapped: LRUCache[Key, tuple[int, int]] = LRUCache(8 * MOST_OPEN_ENTRIES)
        self._lock = threading.Lock()
        self._room_lock = threading.Lock()
        self._folder_used = self._written_since_survey = 0
        # Room that is promised to files which a survey would not see yet.
        self._being_written = 0
        self._surveyed_at = -float("inf")
        # Forgotten files that could not be deleted yet.
        self._unwanted: set[Path] = set()

    def table(self, key: Key, build: Callable[[], pa.Table], wrap: Callable[[pa.Table], T]) -> T:
        """What `wrap` makes of the table is kept for as long as the table is."""
        return self._get(key, build, wrap)

    def has_open(self, key: Key) -> bool:
        return key in self._entries

    def arrays(self, key: Key, build: Callable[[], Arrays]) -> Arrays:
        return self._get(key, lambda: arrays_to_table(build()), table_to_arrays)

    def stacked(self, blocks: Blocks) -> NDArray[Any]:
        """For building an entry that memory might not hold."""
        return stack(blocks, self._folder)

    def forget(self, prefix: str) -> None:
        """Drop every entry with a part of its key that starts with `prefix`."""
        self._drop(lambda key, _: any(part.startswith(prefix) for part in key))
        quoted = quote(prefix, safe="")
        paths = [path for path, _ in self._files() if f"+{quoted}" in f"+{path.stem}"]
        with self._room_lock:
            self._unwanted.update(paths)
            self._delete_unwanted()

    def close(self) -> None:
        self._drop(lambda key, entry: True)
        with self._room_lock:
            self._delete_unwanted()

    def _get(self, key: Key, build: Callable[[], pa.Table], unpack: Callable[[pa.Table], Any]) -> Any:
        with self._lock:
            if entry := self._entries.get(key):
                self._entries.move_to_end(key)
            sound = self._unmapped.pop(key, None)
        if entry and _still_good(entry):
            return entry.value
        path = self._folder / _file_name(key) if self._folder else None
        entry = _open(path, unpack, sound) if path else None
        if entry is None:
            table = build()
            entry = _open(path, unpack, stored) if path and (stored := self._store(path, table)) else None
            entry = entry or _Entry(unpack(table), table.nbytes)
        self._remember(key, entry)
        return entry.value

    def _remember(self, key: Key, entry: _Entry) -> None:
        with self._lock:
            self._pop(key)
            if entry.path is None and entry.size > self._memory_capacity:
                return
            self._entries[key] = entry
            self._memory_used += 0 if entry.path else entry.size
            self._mapped += entry.size if entry.path else 0
            while self._memory_used > self._memory_capacity:
                self._pop(next(key for key, held in self._entries.items() if held.path is None))
            while len(self._entries) > MOST_OPEN_ENTRIES or self._mapped > self._most_mapped:
                oldest, held = next(iter(self._entries.items()))
                self._unmapped[oldest] = held.inode, held.size
                self._pop(oldest)

    def _pop(self, key: Key) -> None:
        if entry := self._entries.pop(key, None):
            self._memory_used -= 0 if entry.path else entry.size
            self._mapped -= entry.size if entry.path else 0

    def _drop(self, unwanted: Callable[[Key, _Entry], bool]) -> None:
        with self._lock:
            for key in [key for key, entry in self._entries.items() if unwanted(key, entry)]:
                self._pop(key)

    def _store(self, path: Path, table: pa.Table) -> tuple[int, int] | None:
        """The file's inode and size."""
        size = table.nbytes + 512 * (table.num_columns + 1)
        if not self._reserve(size):
            return None
        try:
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            return write_table(path, table)
        except OSError:
            return None
        finally:
            with self._room_lock:
                self._being_written -= size

    def _reserve(self, size: int) -> bool:
        with self._room_lock:
            # Other processes write here too, so the running total is soon out of date.
            stale = time.monotonic() - self._surveyed_at > 1
            if stale or self._written_since_survey > self._capacity // 32:
                self._survey(size)
            if self._folder_used + size > self._capacity:
                return False
            self._folder_used += size
            self._written_since_survey += size
            self._being_written += size
            return True

    def _survey(self, wanted: int) -> None:
        """Measure the folder, evicting the least recently used files if it is nearly full."""
        self._delete_unwanted()
        files = dict(sorted(self._files(), key=lambda file: file[1].st_mtime))
        used = self._being_written + sum(status.st_size for status in files.values())
        for path, status in list(files.items()):
            fits = used + wanted + self._capacity // 32 <= self._capacity
            if fits or wanted > self._capacity or time.time() - status.st_mtime < IN_USE_SECONDS:
                break
            if self._delete(path):
                used -= files.pop(path).st_size
        # A deleted file keeps its disk space for as long as it is mapped.
        inodes = {status.st_ino for status in files.values()}
        self._drop(lambda _, entry: entry.path is not None and entry.inode not in inodes)
        self._folder_used, self._written_since_survey, self._surveyed_at = used, 0, time.monotonic()

    def _delete_unwanted(self) -> None:
        self._unwanted = {path for path in self._unwanted if not self._delete(path)}

    def _delete(self, path: Path) -> bool:
        """Windows refuses while the file is mapped: by this cache, by a pass, or by another process."""
        with self._lock:
            self._pop(tuple(unquote(part) for part in path.stem.split("+")))
        try:
            path.unlink(missing_ok=True)
        except OSError:
            return False
        return True

    def _files(self) -> list[tuple[Path, os.stat_result]]:
        files = []
        with contextlib.suppress(OSError):
            for path in self._folder.glob(f"*{SUFFIX}") if self._folder else ():
                with contextlib.suppress(FileNotFoundError):
                    files.append((path, path.stat()))
        return files


@lru_cache(maxsize=MOST_OPEN_ENTRIES)
def _file_name(key: Key) -> str:
    return "+".join(quote(part, safe="") for part in key) + SUFFIX


def _open(
    path: Path, unpack: Callable[[pa.Table], Any], sound: tuple[int, int] | None = None
) -> _Entry | None:
    try:
        status = path.stat()
    except OSError:
        return None
    table = map_table(path, checked=sound == (status.st_ino, status.st_size))
    return None if table is None else _Entry(unpack(table), status.st_size, str(path), status.st_ino)


def _still_good(entry: _Entry) -> bool:
    """Reading the mapping of a truncated file would kill the process, so each use checks the file first."""
    if entry.path is None:
        return True
    try:
        status = os.stat(entry.path)  # noqa: PTH116
        if time.time() - status.st_mtime > TOUCH_SECONDS:
            os.utime(entry.path)
    except OSError:
        return False
    return (status.st_ino, status.st_size) == (entry.inode, entry.size)
