"""Where one new reading should fall, given η, its standard error, and the scatter seen so far."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.special import betainc, betaincc, expit, fdtr, fdtrc, fdtri, ndtr, ndtri, stdtr

from fewlabels.stats.arrays import Floats
from fewlabels.stats.intervals import critical_value


@dataclass(frozen=True)
class CountSpread:
    """How widely counts scatter about their fitted means."""

    # Σ e²/μ over the residual degrees of freedom: 1 for Poisson counts.
    pearson: float = 1.0
    # α in Var y = μ + αμ², by moments.
    excess: float = 0.0
    overdispersed: bool = False


class Predictive(Protocol):
    def tail(self, values: Floats) -> Floats:
        """The chance of a reading at least as far out as each value, on that value's side."""

    def interval(self, level: float) -> tuple[Floats, Floats] | None:
        """Equal-tailed, or None where an interval means nothing."""


@dataclass(frozen=True)
class Student:
    centre: Floats
    spread: Floats
    df: float | None

    def tail(self, values: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return stdtr(self.df, -np.abs(values - self.centre) / self.spread)

    def interval(self, level: float) -> tuple[Floats, Floats]:
        margins = critical_value(level, self.df) * self.spread
        return self.centre - margins, self.centre + margins


@dataclass(frozen=True)
class NegativeBinomial:
    """Mean μ and variance μ + μ² / size."""

    mean: Floats
    size: Floats

    def at_most(self, counts: Floats) -> Floats:
        return betaincc(counts + 1, self.size, self.mean / (self.mean + self.size))

    def tail(self, values: Floats) -> Floats:
        counts = np.maximum(values, 0)
        at_least = np.where(counts > 0, betainc(counts, self.size, self.mean / (self.mean + self.size)), 1)
        return np.where(values < 0, 0, np.minimum(self.at_most(counts), at_least))

    def interval(self, level: float) -> tuple[Floats, Floats]:
        return self._quantile((1 - level) / 2), self._quantile((1 + level) / 2)

    def _quantile(self, chance: float) -> Floats:
        """The least count with `chance` at or below it, by bisection from Cantelli's bound."""
        deviation = np.sqrt(self.mean + self.mean**2 / self.size)
        low = np.full_like(self.mean, -1.0)
        high = np.ceil(self.mean + deviation * np.sqrt(chance / max(1 - chance, 1e-16)))
        while (unsettled := high - low > np.maximum(1, 1e-12 * high)).any():
            middle = np.where(unsettled, np.floor((low + high) / 2), high)
            enough = self.at_most(middle) >= chance
            low, high = np.where(enough, low, middle), np.where(enough, middle, high)
        return high


@dataclass(frozen=True)
class Skewed:
    """y / centre is a gamma variable over an independent one, which stands for the centre's own error."""

    centre: Floats
    # The squared coefficients of variation of the two.
    dispersion: float
    uncertainty: Floats
    # Of the dispersion. Its error widens each tail as Student's t widens the normal's.
    df: float | None

    def tail(self, values: Floats) -> Floats:
        ratio = np.maximum(values, 0) / self.centre
        chance = np.minimum(fdtr(*self._degrees, ratio), fdtrc(*self._degrees, ratio))
        return stdtr(self.df, ndtri(chance))

    def interval(self, level: float) -> tuple[Floats, Floats]:
        tail = ndtr(-min(critical_value(level, self.df), 8))
        return self.centre * fdtri(*self._degrees, tail), self.centre * fdtri(*self._degrees, 1 - tail)

    @property
    def _degrees(self) -> tuple[float, Floats]:
        return 2 / max(self.dispersion, 1e-12), 2 / np.maximum(self.uncertainty, 1e-12)


@dataclass(frozen=True)
class Successes:
    """k of n, with `excess` times the binomial variance: as if there were that many times fewer trials."""

    chance: Floats
    trials: Floats
    excess: Floats

    def tail(self, values: Floats) -> Floats:
        hits, misses = values / self.excess, (self.trials - values) / self.excess
        at_least = np.where(hits > 0, betainc(hits, misses + 1, self.chance), 1)
        at_most = np.where(misses > 0, betaincc(hits + 1, misses, self.chance), 1)
        return np.where((hits < 0) | (misses < 0), 0, np.minimum(at_least, at_most))

    def interval(self, level: float) -> None:
        return None


@dataclass(frozen=True)
class Outcome:
    eta: Floats
    errors: Floats

    def tail(self, values: Floats) -> Floats:
        # The outcome is given the benefit of one standard error.
        return expit(np.where(values > 0.5, self.eta, -self.eta) + self.errors)

    def interval(self, level: float) -> None:
        return None
