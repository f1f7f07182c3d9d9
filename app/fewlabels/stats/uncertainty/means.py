"""A weighted mean of rows drawn with unequal chances, with its design-based error and interval."""

import math
from typing import NamedTuple

import numpy as np

from fewlabels.stats.arrays import Floats
from fewlabels.stats.uncertainty.intervals import critical_value


class MeanFigures(NamedTuple):
    estimate: float
    std_error: float
    ci_low: float
    ci_high: float


def weighted_mean(values: Floats, weights: Floats, level: float, *, is_share: bool) -> MeanFigures:
    """Hájek's mean, for at least two rows. Its variance is Σ w(w − 1) e² / (1 − w/Σw), over (Σw)².

    For a simple random sample that is the textbook (1 − n/N) s²/n.
    """
    mean, stakes = float(np.average(values, weights=weights)), mean_stakes(weights)
    return mean_figures(mean, float(stakes @ (values - mean) ** 2), stakes, level, is_share=is_share)


def mean_stakes(weights: Floats) -> Floats:
    """Each row's part of the variance, per unit of its squared residual."""
    total = weights.sum()
    return weights * (weights - 1) / (1 - weights / total) / total**2


def mean_figures(
    mean: float, variance: float, stakes: Floats, level: float, *, is_share: bool
) -> MeanFigures:
    if not stakes.any():
        return MeanFigures(mean, 0.0, mean, mean)
    df = max(1.0, stakes.sum() ** 2 / (stakes @ stakes) - 1)
    cut, error = critical_value(level, df), math.sqrt(variance)
    if not is_share:
        return MeanFigures(mean, error, mean - cut * error, mean + cut * error)
    # Wilson's interval, for the random sample that is as precise. With no events, the weights alone say that.
    share = min(1.0, max(0.0, mean))
    spread = cut**2 * (variance / (share * (1 - share)) if 1e-12 < share < 1 - 1e-12 else float(stakes.sum()))
    centre, margin = share + spread / 2, math.sqrt(spread * share * (1 - share) + spread**2 / 4)
    low, high = np.clip([(centre - margin) / (1 + spread), (centre + margin) / (1 + spread)], 0, 1).tolist()
    return MeanFigures(share, error, low, high)
