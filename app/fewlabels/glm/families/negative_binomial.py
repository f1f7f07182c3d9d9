"""A count whose log mean is x′β, and whose variance is μ + μ²/θ. The shape θ is estimated."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import digamma, polygamma

from fewlabels.glm.families.poisson import FAMILY as POISSON
from fewlabels.glm.family import Family, ShapedFamily
from fewlabels.glm.predictive import CountSpread, Predictive
from fewlabels.stats.arrays import Floats

_LEAST_SHAPE = 1e-4
# A shape this many times the largest count is Poisson's, to as many digits.
_AS_POISSON = 1e7


@dataclass(frozen=True)
class NegativeBinomial(ShapedFamily):
    """s = log θ."""

    name = "negative_binomial"
    information_peak = math.inf
    link = "log"
    furthest_extrapolation = POISSON.furthest_extrapolation
    bounds = POISSON.bounds

    shape: float = 1.0

    def estimates(self) -> dict[str, Any]:
        return {"shape": self.shape}

    def with_estimates(self, stored: Mapping[str, Any]) -> Family:
        return NegativeBinomial(stored["shape"])

    def at_shape(self, s: float) -> ShapedFamily:
        return NegativeBinomial(math.exp(s))

    def shape_search(self, y: Floats) -> tuple[float, float, float]:
        highest = math.log(_AS_POISSON * max(1.0, y.max()))
        # Nothing but zeros would be likeliest with no shape at all, whatever the mean.
        return (math.log(_LEAST_SHAPE), 1.0, highest) if y.any() else (highest, highest, highest)

    def mean(self, eta: Floats) -> Floats:
        return POISSON.mean(eta)

    def mean_slope(self, eta: Floats) -> Floats:
        return self.mean(eta)

    def log_likelihood(self, y: Floats, eta: Floats) -> Floats:
        odds = eta - math.log(self.shape)
        return -y * np.logaddexp(0, -odds) - self.shape * np.logaddexp(0, odds)

    def score(self, y: Floats, eta: Floats) -> Floats:
        mean = self.mean(eta)
        return (y - mean) / (1 + mean / self.shape)

    def information(self, eta: Floats) -> Floats:
        mean = self.mean(eta)
        return mean / (1 + mean / self.shape)

    def information_slope(self, eta: Floats) -> Floats:
        return 1 / (1 + self.mean(eta) / self.shape)

    def curvature(self, y: Floats, eta: Floats) -> Floats:
        return self.information(eta) * (self.shape + y) / (self.shape + self.mean(eta))

    def shape_derivatives(self, y: Floats, eta: Floats) -> tuple[Floats, Floats, Floats]:
        shape, mean = self.shape, self.mean(eta)
        gap = (y - mean) / (shape + mean)
        log_ratio = np.where(
            gap > -0.5, np.log1p(np.maximum(gap, -0.5)), np.log((y + shape) / (mean + shape))
        )
        (rest, rest_slope), (own, own_slope) = _digamma_rest(y + shape), _digamma_rest(np.array(shape))
        slope = shape * (rest - own + log_ratio - gap)
        bend = shape**2 * (rest_slope - own_slope + gap**2 / (shape + y)) + slope
        return slope, -gap * self.information(eta), -bend

    def starting_eta(self, y: Floats) -> Floats:
        return POISSON.starting_eta(y)

    def predictive(
        self, eta: Floats, errors: Floats, dispersion: float, df: float | None, counts: CountSpread
    ) -> Predictive:
        return POISSON.predictive(eta, errors, dispersion, df, counts)

    def log_size(self, eta: Floats, errors: Floats) -> Floats:
        return eta + errors


def _digamma_rest(x: Floats) -> tuple[Floats, Floats]:
    """ψ(x) − log x and its derivative. For large x, subtracting would leave no digits."""
    large, u = x > 100, 1 / x
    return (
        np.where(large, -u / 2 - u**2 / 12 + u**4 / 120 - u**6 / 252, digamma(x) - np.log(x)),
        np.where(large, u**2 / 2 + u**3 / 6 - u**5 / 30 + u**7 / 42, polygamma(1, x) - u),
    )


FAMILY = NegativeBinomial()
