"""Arrow's kinds of numbers as the floats that their digits would give."""

import pyarrow as pa
import pyarrow.compute as pc

_PER_HOUR = {"s": 3600.0, "ms": 3600e3, "us": 3600e6, "ns": 3600e9}


def as_floats(column: pa.Array) -> pa.Array:
    """A duration is a number of hours."""
    if pa.types.is_duration(column.type):
        return pc.divide(column.cast(pa.int64()).cast(pa.float64(), safe=False), _PER_HOUR[column.type.unit])
    if pa.types.is_decimal(column.type):
        column = column.cast(pa.string())  # a direct cast makes 0.35 a hair larger
    return column.cast(pa.float64(), safe=False)
