"""Parquet files that stay where they are, behind fsspec, and must stay as they were registered."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import PurePosixPath
from typing import Any, Self

import pyarrow as pa

from fewlabels.errors import PoolError

READ_BYTES = 2**22


@dataclass(frozen=True)
class RegisteredFile:
    url: str
    size: int
    # The ETag or time of change, which is cheap to look up.
    stamp: str
    # Of the content. It settles the matter when only the stamp differs, as after a restore from backup.
    digest: str

    @classmethod
    def at(cls, url: str) -> Self:
        size, stamp = _size_and_stamp(url)
        return cls(url, size, stamp, _digest(url, stamp))

    def verify(self) -> None:
        with self._explaining_errors():
            size, stamp = _size_and_stamp(self.url)
            if size != self.size or (stamp != self.stamp and _digest(self.url, stamp) != self.digest):
                raise self._changed("has changed")

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Verifies afterwards, which also catches a change made during the read."""
        try:
            with self._explaining_errors():
                yield
        finally:
            self.verify()

    @contextmanager
    def _explaining_errors(self) -> Iterator[None]:
        try:
            yield
        except (PoolError, MemoryError):
            raise
        except FileNotFoundError as error:
            raise self._changed("is missing") from error
        except Exception as error:  # Each storage back end has exceptions of its own.
            raise PoolError(
                "cluster_unavailable",
                f"The registered file '{self._name}' cannot be read ({type(error).__name__}). "
                "Try again once the operator has restored access to its storage.",
            ) from error

    def _changed(self, how: str) -> PoolError:
        return PoolError(
            "source_changed",
            f"The registered file '{self._name}' {how}. Put the original back, or register the files as a "
            "new dataset. Measurements and fits are not affected.",
        )

    @property
    def _name(self) -> str:
        # API callers read these messages, and have no business with the server's paths.
        return PurePosixPath(self.url).name


def list_parquet_files(url: str) -> dict[str, str]:
    """One file, or those under a folder in order of name, without markers such as _SUCCESS.

    Gives each one's URL, and its path below the folder.
    """
    filesystem, path = _resolve(url)
    paths = [path]
    if not filesystem.isfile(path):
        below = {name: PurePosixPath(name.removeprefix(path)) for name in sorted(filesystem.find(path))}
        paths = [
            name
            for name, relative in below.items()
            if relative.suffix.lower() in (".parquet", ".parq", ".pq")
            and not any(part.startswith(("_", ".")) for part in relative.parts)
        ]
    return {filesystem.unstrip_protocol(name): name.removeprefix(path) for name in paths}


def open_file(url: str) -> Any:
    filesystem, path = _resolve(url)
    if url.startswith("file://"):
        return pa.OSFile(path)  # Arrow reads its own files without the GIL.
    return filesystem.open(path, "rb", cache_type="none")


def _resolve(url: str) -> tuple[Any, str]:
    try:
        import fsspec

        return fsspec.core.url_to_fs(url, use_listings_cache=False)
    except ImportError as error:
        detail = (
            f"Registered Parquet files need a package that is missing ({error}). Install fewlabels[cluster]."
        )
        raise PoolError("invalid_request", detail) from error


def _size_and_stamp(url: str) -> tuple[int, str]:
    filesystem, path = _resolve(url)
    info = filesystem.info(path)
    # For a local file `created` is the inode's time of change, which no copying tool can set back.
    marks = ("ETag", "etag", "generation", "mtime", "created", "last_modified")
    return info["size"], " ".join(str(info[mark]) for mark in marks if mark in info)


@lru_cache(maxsize=65_536)
def _digest(url: str, stamp: str) -> str:
    digest = hashlib.blake2b(digest_size=16)
    with open_file(url) as file:
        while block := file.read(READ_BYTES):
            digest.update(block)
    return digest.hexdigest()
