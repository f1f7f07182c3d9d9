"""A count whose log mean is x′β."""

import math

import numpy as np

from fewlabels.stats.arrays import Floats
from fewlabels.stats.diagnostics.dispersion import CountSpread, count_spread
from fewlabels.stats.family import CanonicalFamily, Pilot, Words
from fewlabels.stats.glm_fit import GlmFit
from fewlabels.stats.predictive import NegativeBinomial, Predictive

# Past this, a float no longer holds every whole number.
LARGEST_COUNT = 2**53
# exp(η) stops growing here, so that a wild row or step overflows neither μ nor μ².
_LARGEST_LOG_MEAN = 300.0
# Past this standard error of η, a count's interval already spans everything that could be meant.
_WIDEST_ERROR = 3.0


class Poisson(CanonicalFamily):
    name = "poisson"
    information_peak = math.inf
    words = Words("a count", "Colonies, defects, visits", "Poisson model", "Rate ratio")
    pilot = Pilot(per_term=10, least=30)
    link = "log"
    reading = "count"
    options = ("exposure",)
    wider = "negative_binomial"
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

    def fault(self, value: float) -> str | None:
        return super().fault(value) or count_fault(value, "Poisson")

    def predictive(
        self, eta: Floats, errors: Floats, dispersion: float, df: float | None, counts: CountSpread
    ) -> Predictive:
        mean = np.exp(np.maximum(eta, -100))
        # Overdispersion may grow with the mean or with its square. Allow for whichever is wider here.
        excess = np.maximum(counts.excess, (counts.pearson - 1) / mean if counts.overdispersed else 0)
        excess = (1 + excess) * np.exp(np.minimum(errors, _WIDEST_ERROR) ** 2) - 1
        return NegativeBinomial(mean, 1 / np.maximum(excess, 1e-12))

    def spread(self, fit: GlmFit) -> CountSpread:
        return count_spread(fit)

    def log_size(self, eta: Floats, errors: Floats) -> Floats:
        return eta + errors


def count_fault(value: float, kind: str) -> str | None:
    if value < 0 or value != int(value):
        return f"a {kind} response is a count (a whole number, 0 or more), not {value:.15g}"
    return f"a count can be at most {LARGEST_COUNT}, not {value:.15g}" if value > LARGEST_COUNT else None


FAMILY = Poisson()
