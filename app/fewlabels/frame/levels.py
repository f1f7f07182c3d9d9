"""The values of those columns that have few."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from fewlabels.chunks.chunk import OpenChunk
from fewlabels.chunks.source import Source

# So many rows rule out most columns, which are then not read whole.
FIRST_ROWS = 2000


def few_levels(source: Source, names: Sequence[str], most: int) -> dict[str, list[Any]]:
    """Sorted, and without the missing value. A column that has more than `most` is left out."""
    if not names:
        return {}
    first = source.take(np.arange(min(source.rows, FIRST_ROWS)), names)
    found = {name: set[Any]() for name in names if len(first[name].drop_null().unique()) <= most}
    for levels in source.scan(partial(_levels_of_chunk, tuple(found), most)) if found else ():
        joined = {name: seen.union(levels[name]) for name, seen in found.items()}
        found = {name: seen for name, seen in joined.items() if len(seen) <= most}
    return {name: sorted(seen) for name, seen in found.items()}


def _levels_of_chunk(names: tuple[str, ...], most: int, chunk: OpenChunk) -> dict[str, list[Any]]:
    return {name: chunk.column(name).drop_null().unique()[: most + 1].to_pylist() for name in names}
