"""The spread and shape of some values. Equal ones have scores of 0, and no skew."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def standardised(values: NDArray[Any]) -> NDArray[Any]:
    """Each column has its own mean, and all share one unit."""
    return (values - values.mean(axis=0)) / (values.std() or 1.0)


def skewness(values: NDArray[Any]) -> float:
    scores = standardised(values)
    return float(np.mean(scores * scores * scores))
