"""One estimate's error and interval, from each row's influence on it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fewlabels.solving.clusters import Clustered
from fewlabels.solving.influences import Influences
from fewlabels.stats.arrays import Floats, Integers
from fewlabels.stats.intervals import critical_value

# What helpers leave of skewed readings is taken to have at least this share of their skew: a sample that
# missed the tail is one whose residuals look tame.
OWN_SKEW = 0.5


class Figures(NamedTuple):
    estimate: float
    std_error: float
    ci_low: float
    ci_high: float
    # The variance that sampling leaves, as wide as the interval; and that of one row.
    sampling_variance: float = 0.0
    row_variance: float = 0.0
    # Against 0.
    p_value: float | None = None
    # λ: how far the guesses were believed.
    trust: float = 0.0

    def spanning(self, *others: "Figures") -> "Figures":
        """With an interval that holds theirs too."""
        every = self, *others
        return self._replace(
            ci_low=min(one.ci_low for one in every),
            ci_high=max(one.ci_high for one in every),
            p_value=max(one.p_value or 0.0 for one in every),
        )

    def within(self, low: float, high: float) -> "Figures":
        """With an interval that passes these only to hold the estimate."""
        low, high = min(low, self.estimate), max(high, self.estimate)
        return self._replace(ci_low=max(low, self.ci_low), ci_high=min(high, self.ci_high))

    def reaching(self, low: float, high: float) -> "Figures":
        low, high = min(low, self.ci_low), max(high, self.ci_high)
        variance = max(self.sampling_variance, ((high - low) / 2 / critical_value(0.95, None)) ** 2)
        return self._replace(ci_low=low, ci_high=high, sampling_variance=variance)


def row_scales(weights: Floats) -> Floats:
    """From ψ to its part in the error. A row draws the estimate toward itself, which hides some of its ψ."""
    shares = weights / weights.sum()
    return shares / np.sqrt(1 - shares)


def figures_of(
    estimate: float,
    influences: Influences,
    weights: Floats,
    clusters: Integers | None,
    bounds: tuple[float, float],
    level: float,
) -> Figures:
    """For influences in one coordinate. With two bounds, the estimate is a share."""
    variance, df, shares = float(influences.covariance[0, 0]), math.inf, weights / weights.sum()
    if clusters is not None:
        scores = influences.own * np.sqrt(1 - shares)[:, None]
        clustered = Clustered.of(np.sqrt(shares)[:, None, None], scores, 0.0, clusters)
        variance = float(influences.clustered(clustered.covariance)[0, 0])
        df = float(clustered.df(np.ones((1, 1)))[0])
    error = math.sqrt(variance)
    shape = influences.shape(np.ones((1, 1)), np.array([error]))
    shapes = [shape := replace(shape, df=np.minimum(shape.df, df))]
    if math.isfinite(bounds[1]):
        # A row counts only as far as its reading can move the estimate, as in a gap where two models agree.
        reach = np.abs(influences.surprises).max(axis=(1, 2), initial=0) / (bounds[1] - bounds[0])
        curvature = np.minimum(row_scales(weights), reach) ** 2 @ influences.exposed
        below, above = shape.share_margins(level, float(curvature))
    else:
        unhelped = replace(influences, left=influences.own, others=influences.others[:0])
        its_skew = unhelped.shape(np.ones((1, 1)), np.sqrt(unhelped.covariance[0])).skew
        shapes.append(replace(shape, skew=OWN_SKEW * its_skew))
        below, above = np.max([one.margins(level) for one in shapes], axis=0)
    low, high = np.clip([estimate - error * below[0], estimate + error * above[0]], *bounds).tolist()
    # Where rows that were missed decide the width, the variance alone would flatter the sample's worth.
    guarded = (error * (shape.down[0] + shape.up[0]) * 1.5 / critical_value(0.95, None)) ** 2
    sampling = max(float(influences.sampling_covariance[0, 0]), guarded)
    return Figures(
        estimate,
        error,
        low,
        high,
        sampling,
        float(influences.own[:, 0] ** 2 @ (1 / np.maximum(shares, 1e-18))),
        max(float(one.p_values(np.array([estimate]), np.array([error]))[0]) for one in shapes),
    )


def equivalent_random_rows(found: Sequence[tuple[Figures, int]], pool_rows: int) -> int | None:
    """The simple random sample that would give these estimates, each of so many rows, the same variance."""
    # That of a sample of m rows is this times N/m − 1.
    of_half = sum(figures.row_variance / rows for figures, rows in found)
    if not 0 < of_half < math.inf:
        return None
    return round(pool_rows / (1 + sum(figures.sampling_variance for figures, _ in found) / of_half))
