"""A count whose log mean is x′β."""

import math

import numpy as np

from fewlabels.glm.family import CanonicalFamily
from fewlabels.glm.predictive import CountSpread, NegativeBinomial, Predictive
from fewlabels.stats.arrays import Floats

# exp(η) stops growing here, so that a wild row or step overflows neither μ nor μ².
_LARGEST_LOG_MEAN = 300.0
# Past this standard error of η, a count's interval already spans everything that could be meant.
_WIDEST_ERROR = 3.0


class Poisson(CanonicalFamily):
    name = "poisson"
    information_peak = math.inf
    link = "log"
    # A few wild extrapolations would otherwise be all that Φ and the scores see.
    furthest_extrapolation = 10.0
    bounds = (0.0, math.inf)

    def cumulant(self, eta: Floats) -> Floats:
        return self.mean(eta)

    def mean(self, eta: Floats) -> Floats:
        return np.exp(np.minimum(eta, _LARGEST_LOG_MEAN))

    def variance(self, eta: Floats) -> Floats:
        return self.mean(eta)

    def variance_slope(self, eta: Floats) -> Floats:
        return np.ones_like(eta)

    def starting_eta(self, y: Floats) -> Floats:
        return np.log(y + 0.5)

    def predictive(
        self, eta: Floats, errors: Floats, dispersion: float, df: float | None, counts: CountSpread
    ) -> Predictive:
        mean = np.exp(np.maximum(eta, -100))
        # Overdispersion may grow with the mean or with its square. Allow for whichever is wider here.
        excess = np.maximum(counts.excess, (counts.pearson - 1) / mean if counts.overdispersed else 0)
        excess = (1 + excess) * np.exp(np.minimum(errors, _WIDEST_ERROR) ** 2) - 1
        return NegativeBinomial(mean, 1 / np.maximum(excess, 1e-12))

    def log_size(self, eta: Floats, errors: Floats) -> Floats:
        return eta + errors


FAMILY = Poisson()
