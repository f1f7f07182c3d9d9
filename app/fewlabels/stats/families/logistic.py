"""A yes or no whose log odds are x′β."""

import numpy as np
from scipy.special import expit

from fewlabels.stats.arrays import Floats
from fewlabels.stats.dispersion import CountSpread
from fewlabels.stats.family import CanonicalFamily, Pilot, Words
from fewlabels.stats.predictive import Outcome, Predictive
from fewlabels.stats.scores import variances


class Logistic(CanonicalFamily):
    name = "logistic"
    words = Words("a yes or no", "Active or not, passed or failed", "logistic model", "Odds ratio")
    pilot = Pilot(per_term=15, least=50)
    reading = "class"
    options = ("labels",)
    # A flipped yes/no can only be so unlikely, and a false alarm on one is rare anyway.
    surprising = 1e-3
    bounds = (0.0, 1.0)

    def cumulant(self, eta: Floats) -> Floats:
        return np.maximum(eta, 0) + np.log1p(np.exp(-np.abs(eta)))

    def mean(self, eta: Floats) -> Floats:
        return expit(eta)

    def variance(self, eta: Floats) -> Floats:
        tail = np.exp(-np.abs(eta))
        return tail / (1 + tail) ** 2

    def variance_slope(self, eta: Floats) -> Floats:
        return -np.tanh(eta / 2)

    def starting_eta(self, y: Floats) -> Floats:
        return np.log((y + 0.5) / (1.5 - y))

    def residual(self, y: Floats, eta: Floats) -> Floats:
        # 1 − μ rounds to zero long before μ does, so work from the nearer end.
        tail = expit(-np.abs(eta))
        return np.where(eta > 0, (y - 1) + tail, y - tail)

    def fault(self, value: float) -> str | None:
        if value in (0, 1):
            return None
        return super().fault(value) or f"a logistic response is 0 or 1, not {value:.15g}"

    def predictive(
        self, eta: Floats, errors: Floats, dispersion: float, df: float | None, counts: CountSpread
    ) -> Predictive:
        return Outcome(eta, errors)

    def information_within(self, eta: Floats, errors: Floats) -> Floats:
        # A row chosen for its fitted chance of ½ has a true one further off.
        shrink = 1 / np.sqrt(1 + np.pi / 8 * errors**2)
        return shrink * variances(self, shrink * eta)


FAMILY = Logistic()
