"""A received file, and how its request's options reach the reader."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from fewlabels.schemas.datasets import FileOptions
from fewlabels.service.base.context import Context
from fewlabels.tables import Limits, ReadOptions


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
