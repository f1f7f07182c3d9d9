"""A filter on a dataset's rows. It is plain JSON: for each column, a list of values or {min, max}."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fewlabels.stats.arrays import Flags

Where = Mapping[str, Sequence[Any] | Mapping[str, float]]


def matches(where: Where, table: pa.Table) -> Flags:
    """Bounds are included. A missing value matches only a list that has None."""
    kept = np.ones(table.num_rows, dtype=bool)
    for name, wanted in where.items():
        column = table[name]
        if isinstance(wanted, Mapping):
            values = column.to_numpy()
            kept &= (values >= wanted.get("min", -math.inf)) & (values <= wanted.get("max", math.inf))
        else:
            kept &= pc.is_in(column, value_set=pa.array(wanted, column.type)).to_numpy()
    return kept
