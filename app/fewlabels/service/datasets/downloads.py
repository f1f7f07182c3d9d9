"""A table that is sent as a file."""

from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from fewlabels.service.base.context import Context
from fewlabels.service.datasets.received_files import scratch_file

# A workbook takes about 200 bytes a cell if it is made in memory.
MEMORY_CELLS = 100_000


@dataclass(frozen=True)
class Download:
    # To be read from where it stands, and closed.
    content: IO[bytes]
    name: str


def download(
    context: Context, name: str, cells: int, write: Callable[[IO[bytes], Path | None], None]
) -> Download:
    """`write` is given the file and, for a large table, a folder to work in."""
    with (
        context.filling_spool() as file,
        scratch_file(context) if cells > MEMORY_CELLS else nullcontext() as scratch,
    ):
        write(file, scratch and scratch.parent)
    return Download(file, name)
