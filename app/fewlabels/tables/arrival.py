"""A file that is read while it is still being written, in the hope that it needs no rewriting."""

import codecs
import errno
import hashlib
import io
import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, BinaryIO


class TextCheck:
    """Whether a file's pieces so far are UTF-8, and have a carriage return."""

    def __init__(self) -> None:
        self.is_utf8, self.has_returns = True, False
        self._decoder = codecs.getincrementaldecoder("utf-8")()

    def add(self, piece: bytes, *, is_last: bool = False) -> None:
        self.has_returns = self.has_returns or b"\r" in piece
        if self.is_utf8 and (self._decoder.getstate()[0] or not piece.isascii()):
            try:
                self._decoder.decode(piece, is_last)
            except UnicodeDecodeError:
                self.is_utf8 = False

    @property
    def is_plain(self) -> bool:
        return self.is_utf8 and not self.has_returns


class Arrival:
    """One thread tells what it has written, and others wait for that."""

    def __init__(self, expected_bytes: int, *, is_hashed: bool = False) -> None:
        self.expected_bytes = expected_bytes
        self._changed = threading.Condition()
        self._check = TextCheck()
        self._hash = hashlib.sha256() if is_hashed else None
        self._size = 0
        self._has_ended = self._is_whole = False

    def add(self, pieces: Sequence[bytes]) -> None:
        """Once they can be read from the file."""
        for piece in pieces:
            if self._hash:
                self._hash.update(piece)
            if self._check.is_plain:
                self._check.add(piece)
        with self._changed:
            self._size += sum(map(len, pieces))
            self._changed.notify_all()

    def end(self, *, is_whole: bool) -> None:
        with self._changed:
            self._check.add(b"", is_last=True)
            self._has_ended, self._is_whole = True, is_whole
            self._changed.notify_all()

    def wait_for_start(self) -> None:
        with self._changed:
            self._changed.wait_for(lambda: self._size or self._has_ended)

    def wait(self) -> bool:
        """For the end. Whether the file is plain: UTF-8, with no carriage return."""
        with self._changed:
            self._changed.wait_for(lambda: self._has_ended)
        if not self._is_whole:
            raise OSError(errno.ECANCELED, "The file was cut short")
        return self._check.is_plain

    def digest(self) -> bytes:
        """The whole file's SHA-256, if it `is_hashed`."""
        assert self._hash
        self.wait()
        return self._hash.digest()

    def open(self, path: Path) -> BinaryIO:
        """Reading waits for bytes that are yet to come. It raises OSError once the hope has failed."""
        return io.BufferedReader(_Following(path, self._wait_for))

    def _wait_for(self, size: int) -> None:
        with self._changed:
            self._changed.wait_for(lambda: self._size >= size or self._has_ended or not self._check.is_plain)
            if not self._check.is_plain or (self._has_ended and not self._is_whole):
                raise OSError(errno.ECANCELED, "The file cannot be read as it arrives")


class _Following(io.FileIO):
    def __init__(self, path: Path, wait_for: Callable[[int], None]) -> None:
        # The file exists by the time that it has a byte.
        wait_for(1)
        super().__init__(path)
        self._wait_for = wait_for

    def readinto(self, buffer: Any, /) -> int:
        self._wait_for(self.tell() + len(buffer))
        return super().readinto(buffer)

    def readall(self) -> bytes:
        self._wait_for(2**63)
        return super().readall()
