"""A mean of rows drawn with unequal chances, with its error and interval."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fewlabels.stats.arrays import Floats, Integers
from fewlabels.stats.fitting import fit_glm
from fewlabels.stats.uncertainty.clusters import Clustered
from fewlabels.stats.uncertainty.influences import Influences
from fewlabels.stats.uncertainty.intervals import critical_value

# A group with fewer random rows cannot tell how good the guesses are.
FEWEST_TO_HELP = 20
MOST_TRUST = 1.25


class MeanFigures(NamedTuple):
    estimate: float
    std_error: float
    ci_low: float
    ci_high: float
    # The variance that sampling leaves, as wide as the interval; and that of one row.
    sampling_variance: float = 0.0
    row_variance: float = 0.0


class Guessed(NamedTuple):
    """Guesses at the readings, none of which has seen its own row."""

    measured: Floats
    # Their mean over all the rows that the weights stand for, and its variance if that is an estimate.
    mean: float
    variance: float


@dataclass(frozen=True)
class Sample:
    """At least two measured rows of one group."""

    values: Floats
    weights: Floats
    # What the measure allows, and how far off a row that was missed may read.
    bounds: tuple[float, float]
    surprise: float
    # From 0, for rows that share noise.
    clusters: Integers | None = None

    def mean(self, level: float, *, of_population: bool, guessed: Guessed | None = None) -> MeanFigures:
        """Hájek's ȳ_w, plus λ(ḡ_pool − ḡ_w). For a simple random sample the variance is (1 − n/N)s²/n."""
        estimate = float(np.average(self.values, weights=self.weights))
        influences = self._influences(estimate, of_population)
        if guessed and (helped := self._helped(influences, guessed)):
            estimate, influences = estimate + helped[0], helped[1]
        estimate = min(max(estimate, self.bounds[0]), self.bounds[1])
        variance, df = float(influences.covariance[0, 0]), math.inf
        if of_population and self.clusters is not None:
            variance, df = self._clustered(influences)
        error = math.sqrt(variance)
        shape = influences.shape(np.ones((1, 1)), np.array([error]))
        shape = replace(shape, df=np.minimum(shape.df, df))
        if math.isfinite(self.bounds[1]):
            stakes = self._scales**2 * (1 if of_population else self._unsampled)
            below, above = shape.share_margins(level, float(stakes.sum()))
        else:
            below, above = shape.margins(level)
        low, high = np.clip([estimate - error * below[0], estimate + error * above[0]], *self.bounds).tolist()
        # Where rows that were missed decide the width, the variance alone would flatter the sample's worth.
        guarded = (error * (shape.down[0] + shape.up[0]) * 1.5 / critical_value(0.95, None)) ** 2
        sampling = max(float(influences.sampling_covariance[0, 0]), guarded)
        of_row = float(
            np.square(influences.own[:, 0]) @ (self.weights.sum() / np.maximum(self.weights, 1e-12))
        )
        return MeanFigures(estimate, error, low, high, sampling, of_row)

    @property
    def _unsampled(self) -> Floats:
        return 1 - 1 / np.maximum(self.weights, 1)

    @property
    def _scales(self) -> Floats:
        """From a residual to wψ. A row draws the mean toward itself, which hides a part of its residual."""
        shares = self.weights / self.weights.sum()
        return shares / np.sqrt(1 - shares)

    def _influences(self, estimate: float, of_population: bool) -> Influences:
        own, scales = (self._scales * (self.values - estimate))[:, None], self._scales[:, None]
        room = np.column_stack([self.bounds[0] - self.values, self.bounds[1] - self.values])
        surprises = scales * np.clip(room, -self.surprise, self.surprise)
        return Influences(
            own, own, self._unsampled, surprises[:, :, None], 1.0 * (room != 0), False, of_population, own[:0]
        )

    def _helped(self, plain: Influences, guessed: Guessed) -> tuple[float, Influences] | None:
        """The step to take, and what is left. None where the guesses do not help."""
        centre = float(np.average(guessed.measured, weights=self.weights))
        own, guesses = plain.own[:, 0], self._scales * (guessed.measured - centre)
        pulls, sizes = plain.unsampled * own * guesses, plain.unsampled * guesses**2
        if np.sum(self.weights > 1) < FEWEST_TO_HELP or not 0 < sizes.max() < sizes.sum():
            return None
        trust = np.clip(pulls.sum() / (sizes.sum() + guessed.variance), 0, MOST_TRUST)
        # As it would be without each row, so that no row's residual flatters the variance.
        held_out = np.clip((pulls.sum() - pulls) / (sizes.sum() - sizes + guessed.variance), 0, MOST_TRUST)
        others = np.array([[trust * math.sqrt(guessed.variance)]])
        helped = replace(plain, left=(own - held_out * guesses)[:, None], others=others)
        if helped.sampling_covariance[0, 0] >= plain.sampling_covariance[0, 0]:
            return None
        return float(trust * (guessed.mean - centre)), helped

    def _clustered(self, influences: Influences) -> tuple[float, float]:
        """The variance and its degrees of freedom, as for a fit with only a constant."""
        fit = fit_glm(np.ones((len(self.values), 1)), self.values, "linear", weights=self.weights)
        assert self.clusters is not None
        clustered = Clustered.of(fit, fit.scatter(float(self.weights.sum())), self.clusters)
        covariance = influences.clustered(fit.root @ clustered.covariance @ fit.root.T)
        return float(covariance[0, 0]), float(clustered.df(np.ones((1, 1)))[0])
