"""Files that arrive, with how a request's options reach the reader, and tables that are sent as files."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, fields
from pathlib import Path
from typing import IO, Any

from fewlabels.schemas.datasets import FileOptions
from fewlabels.service.base.context import Context
from fewlabels.tables import Limits, ReadOptions

# A workbook takes about 200 bytes a cell if it is made in memory.
MEMORY_CELLS = 100_000


@dataclass(frozen=True)
class ReceivedFile:
    path: Path
    name: str | None = None


@contextmanager
def scratch_file(context: Context) -> Iterator[Path]:
    """A path in a folder of its own, where the reader may spill too."""
    context.scratch_dir.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=context.scratch_dir, ignore_cleanup_errors=True) as folder:
        yield Path(folder) / "file"


def read_options(options: FileOptions) -> ReadOptions:
    chosen: dict[str, Any] = options.model_dump(include={field.name for field in fields(ReadOptions)})
    chosen["missing"] = tuple(options.missing) or None
    for name in ("types", "censored"):
        chosen[name] = dict(text.rpartition(":")[::2] for text in chosen.get(name, ())) or None
    return ReadOptions(**chosen)


def read_limits(context: Context) -> Limits:
    return Limits(**{field.name: getattr(context.settings, field.name) for field in fields(Limits)})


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
