"""Short names for the array types that numerical code passes around."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Integers = NDArray[np.int64]


def among_rising(values: Integers, rising: Integers) -> Flags:
    """As `np.isin`, without the cost of sorting what is sorted already."""
    if not len(rising):
        return np.zeros(len(values), dtype=bool)
    return rising.take(rising.searchsorted(values), mode="clip") == values
