"""A filter on a dataset's rows. It is plain JSON: for each column, a list of values or {min, max}."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fewlabels.stats.arrays import Flags

Where = Mapping[str, Sequence[Any] | Mapping[str, Any]]


def matches(where: Where, table: pa.Table) -> Flags:
    """Bounds are included. A missing value matches only a list that has None."""
    kept = np.ones(table.num_rows, dtype=bool)
    for name, wanted in where.items():
        column = table[name]
        if isinstance(wanted, Mapping) and pa.types.is_string(column.type):
            # Dates are in ISO 8601, so they sort as text. A day includes all its times.
            days = pc.utf8_slice_codeunits(column, 0, len("2026-04-25"))
            for end, is_within in (("min", pc.greater_equal), ("max", pc.less_equal)):
                if end in wanted:
                    kept &= is_within(days, wanted[end]).fill_null(False).to_numpy()
        elif isinstance(wanted, Mapping):
            values = column.to_numpy()
            kept &= (values >= wanted.get("min", -math.inf)) & (values <= wanted.get("max", math.inf))
        else:
            kept &= pc.is_in(column, value_set=pa.array(wanted, column.type)).to_numpy()
    return kept
