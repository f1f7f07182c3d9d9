"""A disposable, size-capped cache of memory-mapped files, which several processes may share."""

import contextlib
import os
import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import quote, unquote

import pyarrow as pa
from cachetools import LRUCache
from numpy.typing import NDArray

from fewlabels.chunks.cache.files import Arrays, arrays_to_table, map_table, table_to_arrays, write_table
from fewlabels.chunks.cache.stacking import Blocks, stack
from fewlabels.release import RELEASE

Key = tuple[str, ...]
T = TypeVar("T")

SUFFIX = ".fewlabels"
# Far below the 65,530 mappings that Linux allows a process.
MOST_OPEN_ENTRIES = 8192
UNBOUNDED = 2**60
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
    path: Path | None = None
    inode: int = 0


class Cache:
    """Every failure of the folder is a miss: losing the cache costs time only."""

    def __init__(self, folder: Path | None, capacity: int, most_mapped: float = UNBOUNDED) -> None:
        self._folder = folder
        self._capacity = capacity
        self._held: LRUCache[Key, _Entry] = LRUCache(
            OVERFLOW_BYTES if folder else capacity, lambda one: one.size
        )
        self._mapped: LRUCache[Key, _Entry] = LRUCache(
            most_mapped, lambda one: max(one.size, most_mapped // MOST_OPEN_ENTRIES)
        )
        # The inode and size of each file that was found sound, so that mapping it again does not read it.
        self._sound: LRUCache[Key, tuple[int, int]] = LRUCache(8 * MOST_OPEN_ENTRIES)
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
        with self._lock:
            entry = self._mapped.get(key) or self._held.get(key)
            sound = self._sound.get(key)
        if entry and _still_good(entry):
            return entry.value
        path = self._folder and self._folder / ("+".join(quote(part, safe="") for part in key) + SUFFIX)
        if not (entry := _open(path, wrap, sound)):
            table = build()
            sound = self._store(path, table) if path else None
            entry = (sound and _open(path, wrap, sound)) or _Entry(wrap(table), table.nbytes)
        self._drop([key])
        with self._lock, contextlib.suppress(ValueError):  # It is larger than all the room.
            self._sound[key] = entry.inode, entry.size
            (self._mapped if entry.path else self._held)[key] = entry
        return entry.value

    def has_open(self, key: Key) -> bool:
        return key in self._mapped or key in self._held

    def arrays(self, key: Key, build: Callable[[], Arrays]) -> Arrays:
        """Another release may have worked them out otherwise, so its entries are not used."""
        return self.table((*key, RELEASE), lambda: arrays_to_table(build()), table_to_arrays)

    def stacked(self, blocks: Blocks) -> NDArray[Any]:
        """For building an entry that memory might not hold."""
        return stack(blocks, self._folder)

    def forget(self, prefix: str) -> None:
        """Drop every entry with a part of its key that starts with `prefix`."""
        self._drop([key for key in self._keys() if any(part.startswith(prefix) for part in key)])
        quoted = quote(prefix, safe="")
        paths = [path for path, _ in self._files() if f"+{quoted}" in f"+{path.stem}"]
        with self._room_lock:
            self._unwanted.update(paths)
            self._delete_unwanted()

    def close(self) -> None:
        self._drop(self._keys())
        with self._room_lock:
            self._delete_unwanted()

    def _keys(self) -> list[Key]:
        with self._lock:
            return [*self._mapped, *self._held]

    def _drop(self, keys: Iterable[Key]) -> None:
        with self._lock:
            for key in keys:
                self._mapped.pop(key, None)
                self._held.pop(key, None)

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
        with self._lock:
            gone = set(self._mapped) - set(map(_key_of, files))
        self._drop(gone)
        self._folder_used, self._written_since_survey, self._surveyed_at = used, 0, time.monotonic()

    def _delete_unwanted(self) -> None:
        self._unwanted = {path for path in self._unwanted if not self._delete(path)}

    def _delete(self, path: Path) -> bool:
        """Windows refuses while the file is mapped: by this cache, by a pass, or by another process."""
        self._drop([_key_of(path)])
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


def _key_of(path: Path) -> Key:
    return tuple(map(unquote, path.stem.split("+")))


def _open(path: Path | None, wrap: Callable[[pa.Table], Any], sound: tuple[int, int] | None) -> _Entry | None:
    if path is None:
        return None
    try:
        status = path.stat()
    except OSError:
        return None
    table = map_table(path, checked=sound == (status.st_ino, status.st_size))
    return None if table is None else _Entry(wrap(table), status.st_size, path, status.st_ino)


def _still_good(entry: _Entry) -> bool:
    """Reading the mapping of a truncated file would kill the process, so each use checks the file first."""
    if entry.path is None:
        return True
    try:
        status = entry.path.stat()
        if time.time() - status.st_mtime > TOUCH_SECONDS:
            os.utime(entry.path)
    except OSError:
        return False
    return (status.st_ino, status.st_size) == (entry.inode, entry.size)
