"""A positive amount whose log mean is x′β, and whose noise is in proportion to that mean."""

import math

import numpy as np

from fewlabels.glm.family import Family
from fewlabels.glm.predictive import CountSpread, Predictive, Skewed
from fewlabels.stats.arrays import Floats

# exp stops growing here, so that a wild row or step overflows nothing.
_LARGEST_LOG = 300.0


class Gamma(Family):
    """ℓ = −y/μ − log μ, and φ is the squared coefficient of variation."""

    name = "gamma"
    information_peak = 0.0
    link = "log"
    free_dispersion = True
    even_information = True
    curves_with_y = True

    def mean(self, eta: Floats) -> Floats:
        return np.exp(np.minimum(eta, _LARGEST_LOG))

    def mean_slope(self, eta: Floats) -> Floats:
        return self.mean(eta)

    def log_likelihood(self, y: Floats, eta: Floats) -> Floats:
        return -self.curvature(y, eta) - eta

    def score(self, y: Floats, eta: Floats) -> Floats:
        return self.curvature(y, eta) - 1

    def curvature(self, y: Floats, eta: Floats) -> Floats:
        return self.mean(np.log(y) - eta)

    def information(self, eta: Floats) -> Floats:
        return np.ones_like(eta)

    def information_slope(self, eta: Floats) -> Floats:
        return np.zeros_like(eta)

    def starting_eta(self, y: Floats) -> Floats:
        # From above, where Newton's steps are short. Far below the mean, y/μ says little about η.
        return np.log(y) + 0.5

    def is_exact(self, y: Floats, dispersion: float) -> bool:
        return math.sqrt(dispersion) <= 1e-11

    def predictive(
        self, eta: Floats, errors: Floats, dispersion: float, df: float | None, counts: CountSpread
    ) -> Predictive:
        return Skewed(self.mean(np.maximum(eta, -_LARGEST_LOG)), dispersion, errors**2, df)

    def log_size(self, eta: Floats, errors: Floats) -> Floats:
        return eta + errors


FAMILY = Gamma()
