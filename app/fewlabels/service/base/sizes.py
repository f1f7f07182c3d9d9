"""Roughly how much memory a result holds, and giving back what is free."""

import ctypes
import sys
from dataclasses import fields, is_dataclass
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
from pydantic import BaseModel

# A longer collection is judged by this many of its items.
ITEMS_WEIGHED = 32


def bytes_of(value: Any) -> int:
    """Follows collections, dataclasses and models. Any other object is taken to be shared, and small."""
    return int(_weigh(value, set()))


def release_free_memory() -> None:
    """Each thread's allocator keeps what it has freed, and the next large job runs on another thread."""
    pa.default_memory_pool().release_unused()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def _weigh(value: Any, seen: set[int]) -> float:
    if isinstance(value, str | float | int | None):
        return sys.getsizeof(value)
    if id(value) in seen:
        return 0
    seen.add(id(value))
    if isinstance(value, np.ndarray):
        return value.nbytes
    if isinstance(value, pa.Table | pa.Array | pa.ChunkedArray):
        return value.get_total_buffer_size()
    if isinstance(value, BaseModel) or (is_dataclass(value) and hasattr(value, "__dict__")):
        return 300 + sum(_weigh(part, seen) for part in list(vars(value).values()))
    if is_dataclass(value):
        return sys.getsizeof(value) + sum(_weigh(getattr(value, one.name), seen) for one in fields(value))
    if isinstance(value, dict | list | tuple | set | frozenset) and value:
        parts = value.values() if isinstance(value, dict) else value
        some = list(islice(parts, 0, None, max(1, len(value) // ITEMS_WEIGHED)))
        return sys.getsizeof(value) + sum(_weigh(part, seen) for part in some) * len(value) / len(some)
    return sys.getsizeof(value)
