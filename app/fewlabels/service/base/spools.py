"""Bytes that may be too many for memory: beyond a size they go to a file that has no name."""

from collections.abc import Iterator
from contextlib import contextmanager
from tempfile import SpooledTemporaryFile
from typing import IO

from fewlabels.service.base.context import Context

MEMORY_BYTES = 2 * 2**20


@contextmanager
def filling_spool(context: Context) -> Iterator[IO[bytes]]:
    """Unless the block fails the file stays open, and whoever reads it closes it."""
    context.scratch_dir.mkdir(parents=True, exist_ok=True)
    file = SpooledTemporaryFile(MEMORY_BYTES, dir=str(context.scratch_dir))  # noqa: SIM115
    try:
        yield file
    except BaseException:
        file.close()
        raise
