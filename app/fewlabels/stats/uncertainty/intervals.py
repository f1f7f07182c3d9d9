"""Wald intervals and p-values. `df` is the degrees of freedom of t, or None for the normal."""

import numpy as np
from scipy.special import ndtr, ndtri, stdtr, stdtrit

from fewlabels.stats.arrays import Floats


def critical_value(level: float, df: float | None) -> float:
    tail = (1 - level) / 2
    return -float(ndtri(tail) if df is None else stdtrit(df, tail))


def p_values(estimates: Floats, errors: Floats, df: float | None) -> Floats:
    """Two-sided, against 0. With no error at all, an estimate is either exactly 0 or certainly not."""
    exact = np.where(estimates == 0, 0.0, np.inf)
    size = np.divide(np.abs(estimates), errors, out=exact, where=errors > 0)
    return 2 * (ndtr(-size) if df is None else stdtr(df, -size))
