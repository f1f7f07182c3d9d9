"""The error of any estimate from weighted rows, found from how far each row moves it.

With weights w = 1/q and influences ψ, the estimate is off by about Σ wψ − Σ_pool ψ. Nothing here knows what
is estimated, or how rows were drawn. docs/statistics.md gives the reason for each rule.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fewlabels.stats.arrays import Floats
from fewlabels.stats.intervals import Shape

# The variance is at least what this many surprises would add.
LEAST_SURPRISES = 0.5
# If two rows read the same this often, readings come in steps.
OFTEN_EQUAL = 0.2
# A continuous reading's surprise, in root mean squared residuals.
CONTINUOUS_SURPRISE = 0.5
# Under normal noise, the variance of the skew of a sum is about this times Σ share³.
SKEW_NOISE = 6.0
BLOCK_CELLS = 1_000_000


@dataclass(frozen=True)
class Influences:
    """For n measured rows, in any k coordinates of the estimate."""

    # (n, k) each: wψ, and what is left of it once the helpers' guess is taken off.
    own: Floats
    left: Floats
    # (n,): 1 − q, and 0 for a row that was not drawn at random.
    unsampled: Floats
    # (n, d, k): w times the change of ψ, had the row surprised in one of d ways; and how plausible each is.
    surprises: Floats
    plausibility: Floats
    # Whether each surprise could as well go the other way.
    reversible: bool
    # Whether the error is about the population behind the pool, and not about the pool itself.
    of_population: bool
    # (m, k): further independent parts of the error.
    others: Floats
    # How many times as large as `surprises` the intervals must expect one to be.
    tail: float = 1.0

    @cached_property
    def sampling_covariance(self) -> Floats:
        """(k, k), about the pool's own value: Σ w(w − 1)(ψ − guess)²."""
        seen = _products(self.left, self.unsampled) + self.others.T @ self.others
        return self._with_surprises(seen, self.unsampled)

    @cached_property
    def covariance(self) -> Floats:
        """(k, k). The pool itself differs from its population by Σ wψ²."""
        if not self.of_population:
            return self.sampling_covariance
        seen = self.sampling_covariance + _products(self.own, 1 - self.unsampled)
        return self._with_surprises(seen, self.exposed)

    def clustered(self, unhelped: Floats) -> Floats:
        """The covariance where rows share noise, from what it would be with no guesses and no surprises."""
        change = self.sampling_covariance - _products(self.own, self.unsampled)
        return unhelped + change if self.left is self.own else at_least(unhelped + change, self.covariance)

    def shape(self, directions: Floats, errors: Floats) -> Shape:
        """Of the intervals of some sums of the coordinates, (c, k), whose standard errors are `errors`."""
        units = directions / np.where(errors > 0, errors, np.inf)[:, None]
        blocks = np.array_split(units, 1 + len(units) * self.plausibility.size // BLOCK_CELLS)
        return Shape(*(np.concatenate(parts) for parts in zip(*map(self._shape, blocks), strict=True)))

    def joint_df(self, directions: Floats) -> float:
        """Of the Wishart whose entries vary as much in all as those of the covariance of c sums, (c, k)."""
        expected = (self.surprises @ directions.T) * np.sqrt(self.plausibility * self.exposed[:, None])[
            :, :, None
        ]
        vectors, widths, _ = np.linalg.svd(expected.reshape(-1, len(directions)), full_matrices=False)
        shares = np.square(vectors[:, widths > 1e-9 * widths[0]]).reshape(len(expected), -1).sum(axis=1)
        return (
            float(shares.sum() * (shares.sum() + 1) / (2 * shares @ shares) - 1) if shares.any() else np.inf
        )

    def _shape(self, units: Floats) -> tuple[Floats, ...]:
        unsampled, sampled = self.unsampled[:, None], self.of_population * (1 - self.unsampled[:, None])
        own, left, surprises = self.own @ units.T, self.left @ units.T, self.surprises @ units.T
        # How the variance estimate moves with the estimate itself.
        skew = np.sum((unsampled * left**2 + sampled * own**2) * (unsampled * left + sampled * own), axis=0)
        # Each row's share of the variance that is to be expected, whatever was read.
        shares = (unsampled + sampled) * np.einsum("nd,ndc->nc", self.plausibility, surprises**2)
        shares /= np.where(shares.any(axis=0), shares.sum(axis=0), np.inf)
        effective_rows = 1 / np.maximum(np.square(shares).sum(axis=0), 1e-12)
        jumps, masses = self._jumps(surprises, self.exposed)
        sides = [np.abs(jumps)] * 2 if self.reversible else [np.maximum(side * jumps, 0) for side in (-1, 1)]
        down, up = (self.tail * _typical(side, masses) for side in sides)
        return np.maximum(1, effective_rows - 1), skew, np.sqrt(SKEW_NOISE * np.sum(shares**3, 0)), down, up

    @property
    def exposed(self) -> Floats:
        """(n,): the share of each row's weight that stands for rows which nobody has seen."""
        return np.ones_like(self.unsampled) if self.of_population else self.unsampled

    def _jumps(self, surprises: Floats, exposed: Floats) -> tuple[Floats, Floats]:
        """How far each surprise would move the estimate, and how many unseen rows could give it."""
        masses = self.plausibility * (exposed / np.maximum(1 - self.unsampled, 1e-12))[:, None]
        return (exposed[:, None, None] * surprises).reshape(masses.size, -1), masses.ravel()

    def _with_surprises(self, covariance: Floats, exposed: Floats) -> Floats:
        jumps, masses = self._jumps(self.surprises, exposed)
        if not masses.any():
            return covariance
        return at_least(covariance, _products(jumps, LEAST_SURPRISES * masses / masses.sum()))


def surprise_size(values: Floats, residuals: Floats) -> float:
    """How far off a row that the sample missed may read. It is 0 if all `values` are equal."""
    equal = np.square(np.unique(values, return_counts=True)[1] / len(values)).sum()
    if OFTEN_EQUAL < equal < 1:
        # The root mean squared difference of two rows that differ.
        return float(np.sqrt(2 * values.var() / (1 - equal)))
    return CONTINUOUS_SURPRISE * float(np.sqrt(np.mean(residuals**2))) * bool(equal < 1)


def large_residual(residuals: Floats, weights: Floats) -> float:
    """1.9σ under normal noise, and near the largest one under a heavy tail. `weights` are w − 1, or w."""
    if not (jumps := np.abs(weights * residuals)).any():
        return 0.0
    return float(
        np.average(jumps, weights=(jumps / jumps.max()) ** 3) / np.average(weights, weights=weights**3)
    )


def at_least(covariance: Floats, floor: Floats) -> Floats:
    """The covariance, raised to the floor in the directions where it falls short."""
    if not np.isfinite(shortfall := floor - covariance).all():
        return covariance
    values, vectors = np.linalg.eigh(shortfall)
    return covariance + (vectors * np.maximum(values, 0)) @ vectors.T


def root_of(covariance: Floats) -> Floats:
    if not np.isfinite(covariance).all():
        return np.full_like(covariance, np.inf)
    values, vectors = np.linalg.eigh(covariance)
    return vectors * np.sqrt(np.maximum(values, 0))


def _products(rows: Floats, weights: Floats) -> Floats:
    return (rows.T * weights) @ rows


def _typical(jumps: Floats, masses: Floats) -> Floats:
    """Of all that unseen surprises could add up to, the size of the jump that a typical part comes in."""
    total = masses @ jumps
    return np.divide(masses @ jumps**2, total, out=np.zeros_like(total), where=total > 0)
